"""Cut text into cells at whichever delimiter it uses."""

import csv
import io
import re

import numpy as np
import pandas as pd

from ..errors import ReadError
from ..vocabulary.cells import (
    NUMBER,
    Grid,
    check_size,
    clean,
    grid_of,
    is_figure,
    spread,
)
from ..vocabulary.words import is_time
from .aligned import cut_aligned

_DELIMITERS = "\t;|, "
_TIME_OR_AMOUNT = re.compile(r"\d[^\s,]{7,} (\d{2,4}),\d+")


def cut(text: str, decimal: str | None) -> Grid:
    """Return the cells of `text`, a row for each line."""
    lines = text.split("\n")
    sample = [lines[i][:5000] for i in spread(len(lines))]
    delimiter = _agreeing(lines[:500], sample) or _likeliest(sample)
    if _is_one_column(lines, sample, delimiter, decimal):
        rows = np.array([line.strip().strip('"') for line in lines], dtype=object)
        return Grid(rows[:, None], np.arange(1, len(lines) + 1), "")
    if delimiter == " ":
        return grid_of(cut_aligned(lines), " ")
    count, data = len(lines), f"\n{text}\n".encode(errors="replace")
    del lines
    # Keep only the delimiters and line ends, to count the most cells in a line.
    marks = data.translate(None, bytes({*range(256)} - {ord(delimiter), ord("\n")}))
    width = int(np.diff(np.flatnonzero(np.frombuffer(marks, np.uint8) == 10)).max())
    check_size(count, width)
    try:
        frame = pd.read_csv(
            # The first line sets the width, and the last keeps a blank one before it.
            io.BytesIO(delimiter.join("x" * width).encode() + data),
            sep=delimiter,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            index_col=False,
        )
    except pd.errors.ParserError as error:
        odd = (n for n, line in enumerate(text.split("\n"), 1) if line.count('"') % 2)
        raise _open_quote(next(odd, count)) from error
    cells = frame.to_numpy()
    starts = np.arange(1, len(cells) + 1)
    if len(cells) < count:
        starts = _first_lines(cells, delimiter)
    return Grid(cells, starts, delimiter)


def _agreeing(head: list[str], sample: list[str]) -> str | None:
    """Return the delimiter that cuts a header and most rows into as many cells."""
    for delimiter in _DELIMITERS.strip(" "):
        rows = [_split(line, delimiter) for line in sample if delimiter in line]
        widths = [len(row) for row in rows if any(map(is_figure, row))]
        if len(widths) <= len(sample) / 2:
            continue
        for names in (_split(line[:5000], delimiter) for line in head):
            most = widths.count(len(names)) > len(sample) / 2
            if most and any(is_time(name) for name in names if name.count(" ") < 3):
                return delimiter
    return None


def _likeliest(sample: list[str]) -> str:
    """Return the delimiter that leaves the most digits in whole numbers and dates."""
    delimiter = max(_DELIMITERS, key=lambda d: _digits_explained(sample, d))
    if delimiter == " " and _tabs_suffice(sample):
        return "\t"
    # In "31.12.1990 2400,5" the 2400 is a time if it recurs, and else an amount.
    times = [m[1] for line in sample if (m := _TIME_OR_AMOUNT.fullmatch(line.strip()))]
    if delimiter in ", " and 2 * len(times) > len(sample):
        recurs = len(set(times)) <= max(1, len(times) // 5)
        return "," if recurs and len({*map(len, times)}) == 1 else " "
    return delimiter


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in line.split()]
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _digits_explained(sample: list[str], delimiter: str) -> int:
    # A line that is mostly words may be a title, whose spaces prove nothing.
    rows = [[clean(cell) for cell in _split(line, delimiter)] for line in sample]
    if delimiter == " ":
        rows = [r for r in rows if sum(map(is_figure, r)) >= min(len(r) / 2, 3)]
    figures = (cell for row in rows if len(row) > 1 for cell in row if is_figure(cell))
    return sum(c.isdigit() for cell in figures for c in cell)


def _tabs_suffice(sample: list[str]) -> bool:
    """Say whether spaces, which split at tabs too, lead only by a few odd lines."""
    tabs, spaces = (
        np.array([_digits_explained([line], d) for line in sample]) for d in "\t "
    )
    return bool(2 * ((tabs >= spaces) & (tabs > 0)).sum() > (spaces > 0).sum())


def _is_one_column(
    lines: list[str], sample: list[str], delimiter: str, decimal: str | None
) -> bool:
    """Tell ``12,5`` or ``1 250`` alone on a line from two cells."""
    data = [line.strip() for line in sample if re.match(r'\s*"?[-+.]?\d', line)]
    if not data:
        return not _digits_explained(sample, delimiter)
    whole = [line for line in data if NUMBER.fullmatch(line.strip('"'))]
    split = [line for line in whole if len(_split(line, delimiter)) > 1]
    if len(whole) - len(split) > len(data) / 2:
        return True
    if len(whole) < 0.8 * len(data) or any(line.count(",") > 1 for line in whole):
        return False
    if all(re.match(r"\d{4}", line) for line in split):
        return False
    first = next(i for i, line in enumerate(lines) if line.strip() == data[0])
    above = [line for line in lines[:first] if re.search("[A-Za-z]{2}", line)]
    one_name = len(_split(above[-1], delimiter)) == 1 if above else decimal == ","
    return one_name or len(split) < len(whole)


def _first_lines(cells: np.ndarray, delimiter: str) -> np.ndarray:
    """Number rows whose quoted cells hold line breaks, and check they hold no rows."""
    starts, line = np.empty(len(cells), dtype=np.intp), 1
    for i, row in enumerate(cells):
        starts[i] = line
        for cell in row:
            for inner in cell.split("\n")[1:]:
                line += 1
                if sum(is_figure(c.strip('" ')) for c in inner.split(delimiter)) > 1:
                    raise _open_quote(starts[i])
        line += 1
    return starts


def _open_quote(line: int) -> ReadError:
    return ReadError(
        f"Line {line} opens a quotation mark and does not close it, which hides the "
        "rows below. Remove or close it."
    )
