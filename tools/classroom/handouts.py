"""Write the handouts: the students' copies of the labs, loose and in a zip."""

import argparse
import json
import sys
import zipfile
from collections.abc import Mapping
from pathlib import Path

from robustge.book.labs._table import LABS
from robustge.rainfall._datasets import texas

from ..copies.cells import Notebook, text_of
from ..copies.copies import is_lab_master, student_copy
from ..copies.masters import (
    files,
    learner_copies,
    learner_files,
    masters,
    serialised,
    without_dead_links,
)
from .class_list import ClassList, read_class_list
from .teaching import write_papers

_LEAVE_ALONE = "# Leave the next line as it is. It says what each student gets."
_SETTINGS = {
    "LabApp": {"default_url": "/lab/tree/chapters/labs"},
    # Jupyter's own limit on a message, and so on an upload, is 10 MB.
    "ServerApp": {"tornado_settings": {"websocket_max_message_size": 200 * 2**20}},
}
_BUNDLE = "robustge-labs"
#: What pip needs in order to install the package, which is not on PyPI.
_PACKAGE = ("pyproject.toml", "README.md", "LICENSE", "robustge", "data")
_README = """\
# Robust rainfall fitting: the labs

The four labs and the problem set are in `chapters/labs/`. The chapters that they refer
to are in `chapters/`, and the `robustge` package that they use is in `package/`.

## Set up, once

You need Python 3.11 or newer, and the internet for this step. Unpack the zip, open a
terminal in this folder, and run these lines. On Windows, write `py` for `python3`
and `.venv\\Scripts\\python` for `.venv/bin/python`, and keep this folder's whole path
under 90 characters, or the install can fail.

    python3 -m venv .venv
    .venv/bin/python -m pip install --only-binary=:all: "./package[lab]"

If your instructor gave you a folder called `wheelhouse`, put it in this folder and
use this for the second line. It needs no internet.

    .venv/bin/python -m pip install --no-index --find-links wheelhouse "robustge[lab]"

## Start, each time

    .venv/bin/python -m jupyterlab --config=jupyter_settings.json

In the browser tab that opens, double-click a lab in the list. Run a cell with
Shift+Enter. Replace each `...` with your answer; the check below it replies at once.
The labs need no internet.
{texas}

To stop, save, then press Ctrl-C in the terminal and answer y. Hand in the lab's
own `.ipynb` file, from `chapters/labs/`.
"""


def _lab_masters(root: Path) -> dict[str, Notebook]:
    labs = {name: page for name, page in masters(root).items() if is_lab_master(page)}
    if not labs:
        raise ValueError(
            f"There is no master lab under {root / 'chapters'}. Run this in the "
            "project's top folder, in a copy that still has its solutions."
        )
    return labs


def _deal(
    copies: Mapping[str, Notebook], number: int | str, gauges: Mapping[str, str]
) -> None:
    """Write the class's table into a lab, so that one handout serves everybody."""
    call = f"lab = labs.Lab({json.dumps(number)}, student"
    cells = [
        cell
        for notebook in copies.values()
        for cell in notebook["cells"]
        if cell["cell_type"] == "code" and f"{call})" in text_of(cell)
    ]
    if not cells:
        title = LABS[number].title
        raise ValueError(f"A class list needs the line '{call})' in {title}.")
    dealt = f"{_LEAVE_ALONE}\ngauges = {json.dumps(gauges)}\n{call}, gauges=gauges)"
    for cell in cells:
        cell["source"] = text_of(cell).replace(f"{call})", dealt)


def _texas_extract() -> bytes | None:
    """Return the paper's two stations if they are at hand. This never downloads."""
    try:
        return texas.lines() if texas.at_hand() else None
    except texas.DataError as error:
        print(f"The zip goes without the Texas data. {error}", file=sys.stderr)
        return None


def _write_zip(root: Path, copies: Mapping[str, Notebook], target: Path) -> None:
    """Pack the labs with the chapters that they link to, and the package."""
    pages = learner_files(root)
    extract, carried = _texas_extract(), f"data/{texas.EXTRACT}"
    chapter_5 = (
        "Chapter 5 has its data too (Doug Nychka, GSP/IMAGe, NCAR)."
        if extract
        else "Chapter 5 downloads its data when it is first run."
    )
    with zipfile.ZipFile(
        target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
    ) as bundle:
        bundle.writestr(f"{_BUNDLE}/README.md", _README.format(texas=chapter_5))
        settings = json.dumps(_SETTINGS, indent=1)
        bundle.writestr(f"{_BUNDLE}/jupyter_settings.json", settings)
        for name in pages:
            if name in copies:
                notebook = without_dead_links(copies[name], name, pages)
                bundle.writestr(f"{_BUNDLE}/{name}", serialised(notebook))
            else:
                bundle.write(root / name, f"{_BUNDLE}/{name}")
        for name in (name for part in _PACKAGE for name in files(root, part)):
            if name != carried:
                bundle.write(root / name, f"{_BUNDLE}/package/{name}")
        if extract:
            bundle.writestr(f"{_BUNDLE}/package/{carried}", extract)


def write_handouts(root: Path, class_list: ClassList | None = None) -> list[Path]:
    """Write _build/handouts and _build/teaching, and return the files' paths."""
    labs, copies = _lab_masters(root), learner_copies(root)
    if missing := [part for part in _PACKAGE if not (root / part).exists()]:
        raise ValueError(f"The zip needs {', '.join(missing)} from {root}.")
    if class_list:
        for number in (number for number, lab in LABS.items() if lab.personal):
            _deal(copies, number, class_list.table(number))
    papers = write_papers(root, class_list)  # first, since a key may be open in Excel
    folder = root / "_build" / "handouts"
    folder.mkdir(parents=True, exist_ok=True)
    written = [folder / Path(name).name for name in labs]
    for name, path in zip(labs, written, strict=True):
        # A loose notebook may be handed out alone, so it links to no other file.
        path.write_bytes(serialised(without_dead_links(copies[name], name, ())))
    _write_zip(root, copies, folder / f"{_BUNDLE}.zip")
    return [*written, folder / f"{_BUNDLE}.zip", *papers]


def replace_masters(root: Path) -> list[Path]:
    """Overwrite each lab's master with its student copy, and return their paths."""
    labs = _lab_masters(root)
    learner_copies(root)  # this names a broken master before any is overwritten
    for name, master in labs.items():
        (root / name).write_bytes(serialised(student_copy(master)))
    return [root / name for name in labs]


def main(arguments: list[str] | None = None) -> None:
    """Make the handouts of the project in the current folder."""
    parser = argparse.ArgumentParser(
        prog="python run.py handouts",
        description="Write the student labs and a zip into _build/handouts, and the "
        "instructor's plan, rubrics and keys into _build/teaching.",
        allow_abbrev=False,
    )
    parser.add_argument("--project", type=Path, help=argparse.SUPPRESS)
    either = parser.add_mutually_exclusive_group()
    either.add_argument(
        "--class-list",
        type=Path,
        metavar="FILE",
        help="a workbook, CSV or text file of names or IDs: give each student a "
        "different gauge, and write their keys",
    )
    either.add_argument(
        "--in-place",
        action="store_true",
        help="overwrite the labs' masters instead; their solutions are lost",
    )
    options = parser.parse_args(arguments)
    root = options.project or Path.cwd()
    try:
        class_list = options.class_list and read_class_list(options.class_list)
        if class_list:
            print(class_list.describe())
        written = (
            replace_masters(root)
            if options.in_place
            else write_handouts(root, class_list)
        )
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    for path in written:
        print(f"Wrote {path}")


if __name__ == "__main__":
    main()
