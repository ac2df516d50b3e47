"""The command that marks a folder."""

import argparse
import math
import re
import sys
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import loky
import psutil

from robustge.book.labs._stations import code_of, share_out

from ..class_list import read_class_list
from ..teaching import rubrics
from . import pages
from .counting import Mark, count, flag_shared_students
from .running import Limits, Run, run_file

NO_SANDBOX = (
    "Marking runs the students' code with your rights, and is no sandbox: a notebook "
    "can read, change or send anything that you can."
)


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python run.py mark",
        description="Run each notebook afresh, and write its marks into _build/marks.",
        epilog=NO_SANDBOX,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="sub-folders are searched too")
    for flag, default, unit in ("--timeout", 120, "SECONDS"), ("--memory", 2000, "MB"):
        about = f"the limit for one notebook (default {default})"
        add(flag, type=_positive, default=default, metavar=unit, help=about)
    add("--class-list", type=Path, metavar="FILE", help="the one given to handouts")
    add("--project", type=Path, default=Path(), help=argparse.SUPPRESS)
    return parser


def _handed_in(folder: Path) -> tuple[list[str], list[str]]:
    """List the notebooks and the other files, apart from hidden ones."""
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder. Unpack a zip before marking it.")
    names = sorted(
        path.relative_to(folder).as_posix()
        for path in folder.rglob("*")
        if path.is_file() or not path.exists()  # a broken link gets its row
    )
    names = [name for name in names if not re.search(r"(^|/)(\.|__MACOSX/)", name)]
    # A browser may add .txt or .json to a notebook that it downloads.
    notebooks = [n for n in names if re.search(r"(?i)\.ipynb(\.txt|\.json)?$", n)]
    if not notebooks:
        raise ValueError(f"There is no notebook (.ipynb) in {folder}.")
    return notebooks, [name for name in names if name not in notebooks]


def _page_names(files: Sequence[str]) -> list[str]:
    """Name a page after each file, in letters that any system and address takes."""
    taken, names = {"index"}, []
    for file in files:
        stem = re.sub(r"(?i)\.ipynb[.\w]*$", "", file)
        name = stem = (
            re.sub(r"[^\w-]+", "-", stem, flags=re.A).strip("-")[:80] or "page"
        )
        while name.lower() in taken:
            name = f"{stem}-{len(taken)}" if name == stem else f"{name}x"
        taken.add(name.lower())
        names.append(f"{name}.html")
    return names


def _assess(
    file: str, run: Run, gauges: Mapping[str, str] | None, project: Path
) -> tuple[Mark, str]:
    """Return a file's mark and the body of its page."""
    try:
        with warnings.catch_warnings(action="ignore"):
            mark = count(file, run, gauges)
            number = None if mark.lab is None else mark.lab._number
            rubric = rubrics(project).get(number, [])
            return mark, pages.work_of(mark, run.cells, rubric)
    except Exception as error:  # one notebook must not cost the others their marks
        cause = f"It could not be marked ({type(error).__name__}: {error})."
        return Mark(file, problems=[*run.problems, cause]), ""


def mark_folder(
    folder: Path, project: Path, limits: Limits, students: Sequence[str] | None = None
) -> Path:
    """Mark every notebook under `folder`, and return the folder of the results."""
    files, others = _handed_in(folder)
    output = project.resolve() / "_build" / "marks"
    if folder.resolve().is_relative_to(output):
        raise ValueError(
            f"The marks are written into {output}; move the notebooks out."
        )
    gauges = None if students is None else share_out(students)
    output.mkdir(parents=True, exist_ok=True)
    (output / "marks.csv").open("a").close()  # fail now if a spreadsheet has locked it
    room = psutil.virtual_memory().total / 2**20 / limits.megabytes
    workers = max(1, min(loky.cpu_count(), int(room) - 1))
    print(f"{NO_SANDBOX}\nMarking {len(files)} files, {workers} at a time.", flush=True)
    results = {}
    with ThreadPoolExecutor(workers) as pool:
        try:
            runs = {pool.submit(run_file, folder / f, limits): f for f in files}
            for future in as_completed(runs):
                file = runs.pop(future)
                mark, _ = results[file] = _assess(
                    file, future.result(), gauges, project
                )
                score = f"{mark.passed} of {len(mark.verdicts)}"
                print(f"{len(results):4}  {file!r}: {score}", flush=True)
        finally:
            limits.cancelled.set()
            pool.shutdown(cancel_futures=True)
    marks, names = [results[file][0] for file in files], _page_names(files)
    flag_shared_students(marks)
    seen = {code_of(mark.student) for mark in marks if mark.student}
    absent = [student for student in students or () if code_of(student) not in seen]
    notes = [
        f"{lead}: {', '.join(map(repr, listed))}."
        for lead, listed in [("Not notebooks", others), ("Nothing from", absent)]
        if listed
    ]
    for stale in output.glob("*.html"):
        stale.unlink()
    for mark, name in zip(marks, names, strict=True):
        pages.write_page(output / name, mark, results[mark.file][1])
    pages.write_index(output / "index.html", marks, names, notes)
    pages.write_table(output / "marks.csv", marks)
    flagged = sum(bool(mark.problems) for mark in marks)
    print(*notes, f"Files with a problem: {flagged} of {len(marks)}.", sep="\n")
    return output


def main(arguments: list[str] | None = None) -> None:
    """Mark the folder that the command line names."""
    options = _parser().parse_args(arguments)
    try:
        students = options.class_list and read_class_list(options.class_list)
        limits = Limits(options.timeout, options.memory)
        output = mark_folder(options.folder, options.project, limits, students)
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. No marks were written.")
    print(f"Wrote {output / 'marks.csv'}\nOpen {(output / 'index.html').as_uri()}")


if __name__ == "__main__":
    main()
