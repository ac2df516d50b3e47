"""Install the project as a user would, in a clean environment outside the checkout.

It installs the last commit, and needs a package index. Linux and macOS only.
"""

import argparse
import os
import re
import subprocess
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

GAUGE_FILE = """
import robustge as rg
(10 * rg.datasets.colorado()["053005"]).round().rename("rain_mm").to_csv("gauge.csv")
"""
PLAIN = """
import importlib.util, pathlib, robustge
for name in "jupyter_book", "sphinx", "ipywidgets", "statsmodels", "tools":
    assert importlib.util.find_spec(name) is None, f"a plain install pulled in {name}"
package = pathlib.Path(robustge.__file__).parent
for name in "py.typed", "book/_explorer/drag.js", "data/colorado_monthly.csv.gz":
    assert (package / name).exists(), f"{name} was not installed"
"""
EXPLORER = """
import robustge as rg
from robustge import book
def layout(ax):
    ax.set(xlim=(0, 4), ylim=(0, 1))
    return {"f": book.line(ax)}
def compute(nu):
    return {"f": ([1, 2, 3], rg.GE(1, nu).pdf([1, 2, 3]))}
sliders = {"nu": book.Slider("nu", [1, 5])}
explorer = book.Explorer(compute, layout, sliders, caption="", alt="")
slider, panels, *_ = explorer.widget.children
before = panels.children[0].value
slider.index = 1
assert "<svg" in before and panels.children[0].value != before
from robustge.book.upload import UploadPanel
assert UploadPanel("gauge.csv").fit.n > 50  # only if its templates were installed
"""


class Machine:
    """A new virtual environment and home folder, with a clone of the project."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.clone = folder, folder / "clone"
        venv.create(folder / "env", with_pip=True)
        self.env = {k: v for k, v in os.environ.items() if not k.startswith("ROBUSTGE")}
        self.env["PATH"] = f"{folder / 'env' / 'bin'}{os.pathsep}{os.environ['PATH']}"
        self.env["ROBUSTGE_CACHE"] = str(folder / "cache")
        self.env.pop("PYTHONPATH", None)
        self.install("pip>=25")  # which is twice as quick
        self.run("git", "clone", "--quiet", str(ROOT), str(self.clone))

    def run(self, *command: str, cwd: Path | None = None) -> None:
        """Run a command, and stop if it fails."""
        subprocess.run(command, cwd=cwd or self.folder, env=self.env, check=True)

    def install(self, *arguments: str) -> None:
        """Run pip install."""
        self.run(
            "python", "-m", "pip", "install", "--quiet", "--no-compile", *arguments
        )


def check_package(machine: Machine, kind: str) -> None:
    """Run the README's examples after a plain install, then the widgets."""
    if kind == "git":
        source = f"git+{machine.clone.as_uri()}"
    else:
        machine.install("build")
        machine.run("python", "-m", "build", f"--{kind}", "-o", "dist", "clone")
        source = next((machine.folder / "dist").iterdir()).as_uri()
    machine.install(source)
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", readme, re.S)
    machine.run("python", "-c", GAUGE_FILE)
    machine.run("python", "-c", "".join(examples))
    machine.run("python", "-c", PLAIN)
    machine.install("robustge[notebook]")  # it is installed, so this adds the extra
    machine.run("python", "-c", EXPLORER)


def check_binder(machine: Machine) -> None:
    """Replay repo2docker's install steps without Docker, then run two notebooks."""
    machine.install("jupyterlab")  # stands in for the base image
    machine.install("-r", "clone/.binder/requirements.txt")
    # An empty folder makes the Texas step fail, which the image must survive.
    machine.env["ROBUSTGE_DATA"] = str(machine.folder / "nothing")
    # postBuild writes Jupyter's settings into the home folder.
    machine.env["JUPYTER_CONFIG_DIR"] = str(machine.folder / "jupyter")
    machine.run("./.binder/postBuild", cwd=machine.clone)
    for name in "index", "labs/lab2_mdpde":
        path = machine.clone / "chapters" / f"{name}.ipynb"
        if re.search(b'BEGIN SOLUTION|"claims"', path.read_bytes()):
            raise SystemExit(f"{name} is still the master.")
        machine.run("jupyter", "execute", str(path))


def main() -> None:
    """Check each way of installing that is named."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ways", nargs="+", choices=["wheel", "sdist", "git", "binder"])
    for way in parser.parse_args().ways:
        with tempfile.TemporaryDirectory() as folder:
            machine = Machine(Path(folder))
            if way == "binder":
                check_binder(machine)
            else:
                check_package(machine, way)
        print(f"The {way} install works.", flush=True)


if __name__ == "__main__":
    main()
