import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import robustge as rg

ROOT = Path(__file__).parents[1]
LONGEST_BUILD = 3600  # s


@pytest.fixture(params=["ml", "mm", "pt", "ls", "wls", "lm", "mdpde"])
def method(request):
    return request.param


@pytest.fixture(scope="session")
def texas():
    names = ["brazoria_july", "castro_annual"]
    if not all(map(rg.datasets.available, names)):
        pytest.skip("the NCAR archive is not at hand; set ROBUSTGE_DATA")
    return {name: rg.datasets.load(name) for name in names}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.fixture(scope="session")
def build_book():
    """Build a book with warnings as errors, and return its HTML folder."""

    def build(source, output, **environment):
        command = ["-c", "from jupyter_book.cli.main import main; main()", "build"]
        options = [str(source), "--path-output", str(output), "-W", "--keep-going"]
        done = subprocess.run(
            [sys.executable, *command, *options],
            env={**os.environ, "PYTHONUTF8": "1", **environment},
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-6000:]
        return output / "_build" / "html"

    return build


@pytest.fixture(scope="session")
def build_once(build_book, tmp_path_factory):
    """Build a book once in a run: the first worker to ask does it, and others wait."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent

    def build(name, sources_for):
        folder = shared / name
        outcome = folder / "outcome.txt"
        try:
            folder.mkdir()
        except FileExistsError:
            deadline = time.monotonic() + LONGEST_BUILD
            while not outcome.exists():
                assert time.monotonic() < deadline, f"no worker finished {folder}"
                time.sleep(0.5)
            assert outcome.read_text() == "built", "the build failed in another test"
            return folder / "_build" / "html"
        draft = folder / "draft.txt"
        draft.write_text("failed")
        try:
            html = build_book(sources_for(folder), folder)
            draft.write_text("built")
            return html
        finally:
            draft.rename(outcome)

    return build


@pytest.fixture(scope="session")
def site(build_once):
    """The whole book. ROBUSTGE_SITE names one that is already built."""
    if built := os.environ.get("ROBUSTGE_SITE"):
        return Path(built).resolve()
    return build_once("site", lambda _: ROOT)
