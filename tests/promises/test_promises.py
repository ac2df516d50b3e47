"""Programs written against a release keep working, and what it stored still opens."""

import csv
import io
import json
import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import release
from numpy.testing import assert_allclose

ARCHIVES = {
    commit: zipfile.Path(Path(__file__).with_name(f"{commit}.zip"))
    for commit in ["05a8e87", "cff5bde"]
}
RECORDS = {c: json.loads((a / "record.json").read_bytes()) for c, a in ARCHIVES.items()}
# The search for alpha stops within about 1e-5, and the surface's is looser still.
CLOSE = {"rtol": 1e-3, "atol": 1e-5}


def names_of(part):
    return list(dict.fromkeys(name for r in RECORDS.values() for name in r[part]))


def released(part, name):
    """What each release that had this name recorded under it."""
    return {c: r[part][name] for c, r in RECORDS.items() if name in r[part]}


@pytest.mark.parametrize("name", names_of("signatures"))
def test_every_released_call_still_binds(name):
    thing = release.resolve(name)
    for old in released("signatures", name).values():
        new = release.parameters(thing) if old else []
        positional = [p for p in old if "POSITIONAL" in p[1]]
        assert new[: len(positional)] == positional
        now = {parameter: default for parameter, _, default in new}
        for parameter, _, default in old:
            # None is the method's own alpha, which is what leaving it out always gave.
            assert (parameter, now.pop(parameter)) in [
                (parameter, default),
                ("alpha", "None"),
            ]
        variadic = {p for p, kind, _ in new if kind.startswith("VAR")}
        assert all(default or p in variadic for p, default in now.items())


@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
@pytest.mark.parametrize("name", names_of("computed"))
def test_results_are_as_released(name):
    result = release.flat(release.COMPUTED[name]())
    for numbers in released("computed", name).values():
        assert_allclose(result, numbers, **CLOSE)


@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
@pytest.mark.parametrize("name", names_of("stored"))
def test_a_released_pickle_opens_and_equals_a_new_result(name):
    make, read = release.STORED[name]
    new = make()
    for commit, numbers in released("stored", name).items():
        assert_allclose(release.flat(read(new)), numbers, **CLOSE)
        written_by = RECORDS[commit]["pandas"]
        if int(pd.__version__.split(".")[0]) < int(written_by.split(".")[0]):
            pytest.skip("pandas does not open a later version's pickles")
        old = pickle.loads((ARCHIVES[commit] / f"{name}.pickle").read_bytes())
        assert type(old) is type(new)
        for result in old, pickle.loads(pickle.dumps(old)):
            assert_allclose(release.flat(read(result)), numbers, rtol=1e-6)
            assert repr(result).split()[0][:4] == repr(new).split()[0][:4]


def test_a_released_pickle_opens_before_the_package_is_imported():
    code = "import pickle, sys; print(type(pickle.load(sys.stdin.buffer)).__name__)"
    stored = (ARCHIVES["05a8e87"] / "bootstrap.pickle").read_bytes()
    done = subprocess.run(
        [sys.executable, "-c", code], input=stored, capture_output=True
    )
    assert done.stdout.strip() == b"Uncertainty", done.stderr


def test_every_student_keeps_their_data():
    data = release.lab_data()
    assert all(data == record["labs"] for record in RECORDS.values())


def test_the_panel_writes_every_released_column_and_name():
    def names(file):
        header, *rows = csv.reader(io.StringIO(file.decode("utf-8-sig")))
        return header, {(row[0], row[1]) for row in rows if row[0] != "note"}

    new = names(release.panel_csv())
    for archive in ARCHIVES.values():
        old = names((archive / "panel.csv").read_bytes())
        assert new[0] == old[0]
        assert not old[1] - new[1]
