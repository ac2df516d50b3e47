"""Write an instructor's tables, and keep the earlier ones."""

import csv
import io
import itertools
import re
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_NUMBER = re.compile(r"-[\d.]+(e[+-]\d+)?")


def as_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """Return a table that Excel reads as UTF-8, and in which it finds no formula."""

    def inert(value: Any) -> str:
        text = str(value)
        return (
            f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
        )

    table = io.StringIO()
    csv.writer(table).writerows(map(inert, row) for row in rows)
    return table.getvalue().encode("utf-8-sig", "replace")


def set_aside(paths: Sequence[Path], what: str) -> None:
    """Move files from a folder of _build to a new one in _build/earlier, and say so."""
    if not paths:
        return
    written = time.localtime(max(path.stat().st_mtime for path in paths))
    stem = f"{what}-{time.strftime('%Y-%m-%d-%H%M', written)}"
    names = itertools.chain([stem], (f"{stem}-{n}" for n in itertools.count(2)))
    earlier = paths[0].parents[1] / "earlier"
    folder = next(earlier / name for name in names if not (earlier / name).exists())
    folder.mkdir(parents=True)
    for path in paths:
        path.rename(folder / path.name)
    print(f"The earlier {what} were moved to {folder}")
