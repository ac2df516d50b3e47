"""The command that marks a folder."""

import argparse
import math
import re
import sys
import unicodedata
import warnings
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import loky
import psutil

from robustge.book.labs._table import LABS

from ..class_list import ClassList, read_class_list
from ..results import set_aside
from ..teaching import rubrics
from . import pages
from .authorship import handed_out, parts_of
from .counting import Marked, count
from .handed_in import HandedIn, list_folder
from .matching import identify
from .register import rows_of, usual_lab
from .running import Limits, Run, run_notebook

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
    add("folder", type=Path, metavar="FOLDER", help="sub-folders and zips are searched")
    for flag, default, unit in ("--timeout", 120, "SECONDS"), ("--memory", 2000, "MB"):
        about = f"the limit for one notebook (default {default})"
        add(flag, type=_positive, default=default, metavar=unit, help=about)
    add("--class-list", type=Path, metavar="FILE", help="the one given to handouts")
    add(
        "--lab",
        choices=[str(number) for number in LABS],
        help="the one that was set (default: the one that most handed in)",
    )
    add("--project", type=Path, default=Path(), help=argparse.SUPPRESS)
    return parser


def _page_names(files: Sequence[str]) -> list[str]:
    """Name a page after each file, in letters that any system and address takes."""
    taken, names = {"index"}, []
    for file in files:
        letters = unicodedata.normalize("NFKD", file)
        stem = re.sub(r"(?i)\.ipynb[.\w]*$|[\u0300-\u036f]", "", letters)
        name = stem = (
            re.sub(r"[^\w-]+", "-", stem, flags=re.A).strip("-")[:80] or "page"
        )
        while name.lower() in taken:
            name = f"{stem}-{len(taken)}" if name == stem else f"{name}x"
        taken.add(name.lower())
        names.append(f"{name}.html")
    return names


def _assess(
    file: str, run: Run, class_list: ClassList | None, project: Path
) -> tuple[Marked, str]:
    """Return a file's mark and the body of its page."""
    try:
        with warnings.catch_warnings(action="ignore"):
            mark = count(file, run, class_list)
            rubric = rubrics(project).get(mark.number, [])
            parts = list(parts_of(run.cells, handed_out(project)))
            return mark, pages.work_of(mark, parts, run.cells, rubric)
    except Exception as error:  # one notebook must not cost the others their marks
        cause = f"It could not be marked ({type(error).__name__}: {error})."
        owner = identify(file, "", class_list)
        return Marked(file, owner, problems=[*run.problems, cause]), ""


def _mark_all(
    files: Sequence[HandedIn],
    class_list: ClassList | None,
    project: Path,
    limits: Limits,
) -> dict[str, tuple[Marked, str]]:
    """Run and assess the notebooks among `files`, and keep their order."""
    notebooks = {file.name: file.read for file in files if file.read}
    room = psutil.virtual_memory().total / 2**20 / limits.megabytes
    workers = max(1, min(loky.cpu_count(), int(room) - 1))
    print(NO_SANDBOX)
    print(f"Marking {len(notebooks)} files, {workers} at a time.", flush=True)
    results = {}
    with ThreadPoolExecutor(workers) as pool:
        try:
            runs = {
                pool.submit(run_notebook, read, limits): name
                for name, read in notebooks.items()
            }
            for future in as_completed(runs):
                name = runs.pop(future)
                results[name] = _assess(name, future.result(), class_list, project)
                score = results[name][0].score
                print(f"{len(results):4}  {name!r}: {score}", flush=True)
        finally:
            limits.cancelled.set()
            pool.shutdown(cancel_futures=True)
    return {name: results[name] for name in notebooks}


def _notes(rows: Sequence[Marked], meant: int | str | None) -> list[str]:
    others = [m.file for r in rows for m in (r, *r.beside) if not m.is_notebook]
    unsure = {student for row in rows for student in row.owner.maybe}
    absent = [row for row in rows if not row.file and row.owner.student not in unsure]
    lists = {
        "Not notebooks": [repr(file) for file in others if file],
        "Nothing from": [str(row.owner.student) for row in absent],
    }
    flagged = sum(bool(row.problems) for row in rows)
    return [
        *([] if meant is None else [f"Marked as {LABS[meant].title}."]),
        *(f"{lead}: {'; '.join(items)}." for lead, items in lists.items() if items),
        f"Rows with a problem: {flagged} of {len(rows)}.",
    ]


def mark_folder(
    folder: Path,
    project: Path,
    limits: Limits,
    class_list: ClassList | None = None,
    lab: int | str | None = None,
    skip: Collection[Path] = (),
) -> Path:
    """Mark what is under `folder`, but for `skip`, and return the results' folder."""
    output = project.resolve() / "_build" / "marks"
    if folder.resolve().is_relative_to(output):
        raise ValueError(
            f"The marks are written into {output}; move the notebooks out."
        )
    files = list_folder(folder, [output, output.with_name("earlier"), *skip])
    if not any(file.read or file.problem or class_list for file in files):
        raise ValueError(f"There is no notebook (.ipynb) in {folder}.")
    if (table := output / "marks.csv").exists():
        table.open("a").close()  # fail now if a spreadsheet has locked it
    output.mkdir(parents=True, exist_ok=True)
    results = _mark_all(files, class_list, project, limits)
    marks = [mark for mark, _ in results.values()]
    meant = lab or usual_lab(marks)
    with warnings.catch_warnings(action="ignore"):
        rows = rows_of(marks, [f for f in files if not f.read], class_list, meant)
    notes = _notes(rows, meant)
    set_aside([*output.glob("marks.csv"), *output.glob("*.html")], "marks")
    names = dict(zip(results, _page_names(list(results)), strict=True))
    for file, (mark, work) in results.items():
        pages.write_page(output / names[file], mark, work, names)
    pages.write_index(output / "index.html", rows, names, notes)
    pages.write_table(table, rows)
    print(*notes, sep="\n")
    return output


def main(arguments: list[str] | None = None) -> None:
    """Mark the folder that the command line names."""
    options = _parser().parse_args(arguments)
    lab = next((number for number in LABS if str(number) == options.lab), None)
    limits = Limits(options.timeout, options.memory)
    try:
        class_list, skip = None, []
        if options.class_list:
            class_list = read_class_list(options.class_list)
            skip = [options.class_list.resolve()]
            print(class_list.describe())
        output = mark_folder(
            options.folder, options.project, limits, class_list, lab, skip
        )
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. No marks were written.")
    print(f"Wrote {output / 'marks.csv'}\nOpen {(output / 'index.html').as_uri()}")


if __name__ == "__main__":
    main()
