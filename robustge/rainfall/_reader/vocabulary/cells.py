"""A grid of text cells, and what a single cell looks like."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ...._core.numerics.types import Indices, Mask
from ..errors import ReadError
from .spellings import is_date

#: The most cells in a grid, blank ones included.
MOST_CELLS = 100_000_000

MISSING = re.compile(
    r"|m|-+|\.+|\*+|\?+|/+|x+|n\.?/?[ad]\.?|<na>|nan|nul+[oa]?|none|missing|"
    r"no ?data|s/d|#(n/a|value!|div/0!|ref!|num!)",
    re.IGNORECASE,
)
TRACE = re.compile(r"(0[.,]?0* ?)?(t|tr\.?|trace|ip)|< ?0?[.,]\d+", re.IGNORECASE)
#: A number, with a unit or a mark that leaves its value alone.
NUMBER = re.compile(
    r"(?P<number>[-+]?(?:\d+(?:[.,]\d+)*\.?|\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]\d+)"
    r"(?:e[-+]?\d+)?) ?(?P<unit>mm|cm|in|inch|inches|\")?"
    r"\s*(?:[*#]*\s*\(?(?:provisional|estimated)\)?|[*#]+|(?<= )e|(?<=\d)e)?",
    re.IGNORECASE | re.ASCII,
)


@dataclass
class Grid:
    """Rows of text cells, with the line or sheet row on which each begins."""

    cells: np.ndarray
    lines: Indices
    #: The delimiter, or None where numbers are known to have a decimal point.
    delimiter: str | None
    name: str = ""


def grid_of(rows: list[list[str]], delimiter: str | None) -> Grid:
    """Pad ragged rows, one for each line, into a grid."""
    width = max(map(len, rows), default=0) or 1
    check_size(len(rows), width)
    cells = np.full((len(rows), width), "", dtype=object)
    for i, row in enumerate(rows):
        cells[i, : len(row)] = row
    return Grid(cells, np.arange(1, len(rows) + 1), delimiter)


def check_size(rows: int, width: int) -> None:
    """Refuse a grid that would fill the memory."""
    if rows * width > MOST_CELLS or width > 20_000:
        raise ReadError(
            f"The table is too large: {rows:,} rows of up to {width:,} cells. Export "
            "one station, or only the dates and the rainfall."
        )


def clean(cell: str) -> str:
    """Strip spaces, and the quoting with which spreadsheets keep a cell as text."""
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return cell.strip("'") if cell.startswith("'") else cell


@lru_cache(maxsize=4096)
def kind(cell: str) -> str:
    """Class a clean cell as ``blank``, ``number``, ``date``, ``marker`` or ``text``."""
    if not cell:
        return "blank"
    if len(cell) > 60:
        return "text"
    if is_date(cell) and not re.fullmatch(r"\d+([.,]\d*)?", cell):
        return "date"
    if NUMBER.fullmatch(cell):
        return "number"
    return "marker" if MISSING.fullmatch(cell) or TRACE.fullmatch(cell) else "text"


def is_figure(cell: str) -> bool:
    """Say whether a clean cell is a number or a date."""
    return kind(cell) in ("number", "date")


def each(cells: np.ndarray, test: Callable[[str], Any]) -> Mask:
    """Mark the cells that pass `test`, which sees each distinct one once."""
    codes, distinct = pd.factorize(cells)
    marked: Mask = np.array([bool(test(cell)) for cell in distinct], dtype=bool)[codes]
    return marked


def spread(count: int, most: int = 300) -> Indices:
    """Pick positions from all through a sequence, at no fixed stride."""
    if count <= most:
        return np.arange(count)
    # Steps of the golden ratio never fall in with a cycle, such as twelve months.
    return np.unique((np.arange(most) * 0.6180339887 % 1 * count).astype(np.intp))
