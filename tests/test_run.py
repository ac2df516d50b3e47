"""run.py, with pip and the jobs replaced by a record of the calls; and the README."""

import ast
import importlib.util
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest

import robustge as rg

ROOT = Path(__file__).parents[1]


@pytest.fixture
def run(tmp_path, monkeypatch):
    for name in "run.py", "requirements.txt", "pyproject.toml":
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.calls, module.commands, module.status = [], [], 0

    def create(*args, **options):
        module.BIN.mkdir(parents=True)
        module.PYTHON.touch()
        (module.BIN / "pip").touch()

    def call(command, **options):
        if "pip>=25" in command:  # its failure must stop nothing
            return 1
        module.calls.append(command[command.index("-m") + 1] if "-m" in command else "")
        module.commands.append((command, options["cwd"]))
        return module.status

    monkeypatch.setattr(module.venv, "create", create)
    monkeypatch.setattr(module.subprocess, "call", call)
    return module


def test_it_installs_only_when_the_requirements_change(run):
    run.main(["test"])
    run.main(["lab", "--masters"])
    (run.ROOT / "requirements.txt").write_text("numpy")
    run.main(["test"])
    assert run.calls == ["pip", "pytest", "jupyterlab", "pip", "pytest"]


def test_each_job_installs_its_own_needs_from_wheels_at_the_tested_versions(run):
    for job in "lab", "mark", "lab", "book":
        run.main([job])
    installs = [command for command, _ in run.commands if "pip" in command]
    assert [command[-1] for command in installs] == [".[lab]", ".[mark]", ".[book]"]
    assert all("--only-binary=:all:" in command for command in installs)
    pins = (run.ROOT / installs[0][installs[0].index("--constraint") + 1]).read_text()
    assert "jupyterlab==" in pins and "-e " not in pins
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    extras = project["project"]["optional-dependencies"]
    assert set(",".join(run.EXTRAS.values()).split(",")) == set(extras)


def test_learners_get_copies_and_authors_the_masters(run):
    (run.ROOT / "mine.ipynb").touch()
    run.main(["lab", "mine.ipynb", "--no-browser"])
    (copying, _), (command, folder) = run.commands[1:]
    assert copying[-1] == str(folder) != str(run.ROOT)
    assert command[-2:] == [str(run.ROOT / "mine.ipynb"), "--no-browser"]
    run.main(["lab", "--masters"])
    command, folder = run.commands[3]
    assert folder == run.ROOT and "--masters" not in command


@pytest.mark.parametrize(
    ("version", "message"),
    [((3, 8, 18), "3.11 or newer.*3.8.18"), ((3, 99, 0), "3.99.0.*no wheels")],
)
def test_a_python_without_wheels_stops_at_once(run, monkeypatch, version, message):
    monkeypatch.setattr(
        run, "sys", SimpleNamespace(version_info=version, exit=sys.exit)
    )
    with pytest.raises(SystemExit, match=message):
        run.main(["lab"])
    assert run.calls == []


def test_an_old_python_can_read_it():
    tree = ast.parse((ROOT / "run.py").read_bytes(), feature_version=(3, 7))
    for node in ast.walk(tree):
        for hint in getattr(node, "annotation", None), getattr(node, "returns", None):
            assert not isinstance(hint, ast.Subscript | ast.BinOp), ast.unparse(hint)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no process groups")
def test_ctrl_c_is_left_to_the_job():
    job = (
        "import os, signal, time; "
        "assert signal.getsignal(signal.SIGINT) is signal.default_int_handler; "
        "signal.signal(signal.SIGINT, lambda *_: None); "
        "os.killpg(0, signal.SIGINT); time.sleep(0.5); print('still here')"
    )
    code = f"import run, sys; run.PYTHON = sys.executable; run.run('-c', {job!r})"
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=ROOT,
        start_new_session=True,
        capture_output=True,
    )
    assert (done.returncode, done.stdout) == (0, b"still here\n"), done.stderr


def test_a_failed_install_is_reported_and_tried_again(run, capsys):
    run.status = 3
    with pytest.raises(SystemExit, match="3"):
        run.main(["book"])
    assert "Open" not in capsys.readouterr().out
    run.status = 0
    run.main(["book"])
    assert run.calls[:2] == ["pip", "pip"]
    assert "_build/html/index.html" in capsys.readouterr().out


def test_the_tests_reuse_a_site_only_while_it_is_current(run, monkeypatch):
    def site_for_tests():
        run.main(["test"])
        return run.os.environ.pop("ROBUSTGE_SITE", None)

    monkeypatch.setattr(run.os, "environ", {})
    run.SITE.mkdir(parents=True)
    (chapter := run.ROOT / "chapters" / "one.ipynb").parent.mkdir()
    chapter.write_text("first")
    assert site_for_tests() is None
    run.main(["book"])
    assert site_for_tests() == str(run.SITE)
    run.os.environ["ROBUSTGE_DATA"] = "archive"
    assert site_for_tests() is None
    run.main(["book", "--quiet"])
    assert site_for_tests() == str(run.SITE)
    for bundled in "README.md", "LICENSE":  # they go into the site's zip
        (run.ROOT / bundled).write_text("new")
        assert site_for_tests() is None
        run.main(["book"])
    chapter.write_text("second")
    assert site_for_tests() is None
    run.main(["book", "--builder=linkcheck"])
    assert site_for_tests() is None
    run.main(["book"])
    run.status = 1
    with pytest.raises(SystemExit):
        run.main(["book"])
    run.status = 0
    assert site_for_tests() is None


@pytest.mark.parametrize("job", ["handouts", "mark"])
def test_nothing_is_imported_from_the_instructors_folder(run, job):
    run.main([job])
    command, folder = run.commands[-1]
    assert folder == Path.cwd() and command[1:3] == ["-P", "-m"]
    assert importlib.util.find_spec(command[3]).origin.startswith(str(ROOT / "tools"))


def test_an_unknown_job_gets_the_usage(run):
    with pytest.raises(SystemExit, match=r"run\.py book"):
        run.main(["build"])
    assert run.calls == []


@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
def test_the_readmes_examples_run_and_print_what_it_shows(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    rain = rg.datasets.colorado()["053005"]
    rain.rename("rain (cm)").rename_axis("date").to_csv("gauge.csv")
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example = r"```python\n(.*?)```(?:\s+```text\n(.*?)```)?"
    names = {}
    for code, shown in re.findall(example, readme, re.S):
        exec(code, names)
        printed = capsys.readouterr().out
        assert printed == shown if shown else "nan" not in printed.lower()
    assert list(names["july"].dropna()) == list(rain[rain.index.month == 7].dropna())
