"""Find the table in a grid: its names, its units, its rows and the text around it."""

import re
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from ..._core.numerics.types import Indices
from .errors import ReadError, choose
from .vocabulary import words
from .vocabulary.calendars import is_month
from .vocabulary.cells import Grid, clean, is_figure, kind, spread

#: The names must be within this many lines that are not blank.
_HEAD = 500
_UNITS_ROW = re.compile(r"(?i)(-?|\D*(unit|yy|jjjj|aaaa)\D*)(\|0[.,]0?1 ?[a-z]+)+")


@dataclass
class Table:
    """Named columns of text cells."""

    names: list[str]
    #: For each column, its units row and any line above the table that explains it.
    details: list[str]
    #: The lines above the table.
    title: list[str]
    cells: np.ndarray
    lines: Indices
    #: The number of columns that the header covers; 0 if there is no header.
    named: int
    grid: Grid
    _columns: dict[int, np.ndarray] = field(default_factory=dict)

    def column(self, j: int) -> np.ndarray:
        """Return a column's clean cells."""
        if j not in self._columns:
            cells = self.cells[:, j].tolist()
            joined = "".join(cells)
            tidy = clean if "'" in joined or '"' in joined else str.strip
            self._columns[j] = np.array(list(map(tidy, cells)), dtype=object)
        return self._columns[j]

    def sample(self, j: int) -> list[str]:
        """Return some of a column's cells that are not blank, from all through it."""
        cells = map(clean, self.cells[spread(len(self.cells)), j])
        return [cell for cell in cells if cell]

    def share(self, j: int, test: Any) -> float:
        """Return the share of a column's sampled cells that pass `test`."""
        cells = self.sample(j)
        return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)

    def numbers(self, columns: list[int]) -> np.ndarray:
        """Return the first rows of some columns, with NaN for what is no number."""
        cells = [c.replace(",", ".") for c in self.cells[:400, columns].ravel()]
        return np.reshape(pd.to_numeric(cells, "coerce"), (-1, len(columns)))

    def rewrite(self, j: int, cells: list[str]) -> None:
        """Replace a column's cells."""
        self.cells = self.cells.copy()
        self.cells[:, j] = self.column(j)[:] = cells

    def where(self, keep: np.ndarray) -> "Table":
        """Return the rows that `keep` marks."""
        if keep.all():
            return self
        columns = {j: cells[keep] for j, cells in self._columns.items()}
        return replace(
            self, cells=self.cells[keep], lines=self.lines[keep], _columns=columns
        )

    def find(self, name: str) -> int | None:
        """Return the column of this name, in any letter case and without its unit."""
        for form in (str, str.casefold, _bare):
            found = [j for j, own in enumerate(self.names) if form(own) == form(name)]
            if len(found) == 1:
                return found[0]
        return None

    def require(self, name: str, argument: str) -> int:
        """Return the column that an argument names."""
        if (j := self.find(name)) is None:
            raise choose(
                f"No one column is called {name!r}. There are", argument, self.names
            )
        return j


def _bare(name: str) -> str:
    return words.fold(re.sub(r"[(\[].*", "", name))


def find_table(grid: Grid, header: int | None) -> Table:
    """Return the main table; `header` is the line of its names, or 0 for none."""
    head: dict[int, list[str]] = {}
    for i, cells in enumerate(grid.cells):
        if any(row := [clean(cell) for cell in cells]):
            head[i] = row
        if len(head) >= _HEAD + (header or 0):
            break
    runs = _runs({i: r for i, r in head.items() if grid.lines[i] > (header or -1)})
    if not runs:
        raise ReadError(
            "No rows of numbers were found." if head else "The file is empty."
        )
    first = _first_row(head, runs)
    top = None if header == 0 else _names_row(head, first)
    if header:
        top = next((i for i in head if grid.lines[i] == header), None)
        if top is None:
            raise ReadError(f"header={header} is a blank line.", "header")
        first = runs[0][0]
    return _assemble(grid, head, top, first)


def _is_data(row: list[str]) -> bool:
    kinds = [kind(cell) for cell in row if cell]
    if row[0].startswith("#") and kind(row[0]) == "text":
        return False
    if not {"number", "date"} & set(kinds):
        return set(kinds) == {"marker"} and "----" not in "".join(row)
    if _UNITS_ROW.fullmatch("|".join([row[0], *filter(is_figure, row[1:])])):
        return False
    # Days, months or years may head the columns, beside a name such as "Year".
    labels = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 5]
    if len(labels) == kinds.count("number") and sorted(labels) == [*range(1, 13)]:
        return "text" not in kinds and bool(row[0])
    counting = len(labels) > 2 and set(np.diff(labels)) == {1}
    return not (counting and any(words.date_part(c) for c in row if kind(c) == "text"))


def _runs(head: dict[int, list[str]]) -> list[list[int]]:
    """Group the rows of figures that no line of text parts."""
    runs: list[list[int]] = [[]]
    for i, row in head.items():
        if _is_data(row):
            runs[-1].append(i)
        elif runs[-1]:
            runs.append([])
    return [run for run in runs if any(is_figure(c) for i in run for c in head[i])]


def _score(row: list[str]) -> int:
    """Say how much a row looks like the names of a rainfall table, from 0 to 3."""
    months = sum(map(is_month, row)) > 2
    times = [cell for cell in row if words.is_time(cell)]
    timed = sum(map(bool, row)) > 1 and any(cell.lower() != "mm" for cell in times)
    return 2 * (timed or months) + (months or any(map(words.mentions_rain, row)))


def _names_row(head: dict[int, list[str]], first: int) -> int | None:
    """Choose the names among the lines of text just above row `first`."""
    above: list[int] = []
    for i in reversed([i for i in head if i < first][-5:]):
        if _is_data(head[i]) and any(map(is_figure, head[i])):
            break
        parted = above and above[0] == first - 1 and i < above[-1] - 1
        if parted and any(head[above[-1]][:2]):
            break  # names and units stand together
        setting = ": " in head[i][0] and not any(head[i][1:])
        if setting and any(_score(head[k]) >= 2 for k in above):
            break  # above "Units: mm" is a title, whatever commas it has
        above.append(i)
    figures = [j for j, cell in enumerate(head[first]) if is_figure(cell)]
    rows = [row for i, row in head.items() if i >= first][:20]
    reach = max((j for j in figures if not _repeats_date(rows, j)), default=0)

    def fits(row: list[str]) -> bool:
        filled = [j for j, cell in enumerate(row) if cell]
        if reach == 0 and len(filled) == 1:
            return ": " not in row[0]
        prose = row[0].startswith("#") or sum(map(bool, row)) < reach
        return _score(row) >= 2 or (filled[-1] >= reach and not prose)

    def merit(i: int) -> tuple[bool, int, int]:
        covers = sum(bool(head[i][j]) for j in range(reach + 1)) > (reach + 1) / 2
        return covers, _score(head[i]), i

    return max((i for i in above if fits(head[i])), key=merit, default=None)


def _repeats_date(rows: list[list[str]], j: int) -> bool:
    """Recognise a spreadsheet's helper column, such as the month of the first."""
    return len(rows) > 2 and all(
        kind(row[0]) == "date" and row[j].zfill(2) in re.findall(r"\d+", row[0])
        for row in rows
    )


def _first_row(head: dict[int, list[str]], runs: list[list[int]]) -> int:
    """Tell the record from the blocks of figures that describe a station."""

    def names(run: list[int]) -> list[str]:
        top = _names_row(head, run[0])
        return [] if top is None else head[top]

    def size(run: list[int]) -> int:
        return sum(is_figure(cell) for i in run for cell in head[i])

    def opening(i: int) -> str:
        return kind(head[i][0]).replace("marker", "number")

    largest = max(runs, key=size)
    serious = [run for run in runs[:50] if len(run) > 2 or _score(names(run)) > 0]
    best = max([largest, *serious], key=lambda run: (_score(names(run)), size(run)))
    if _score(names(best)) >= 2:
        return next(run[0] for run in runs if names(run) == names(best))
    # With no names to go by, a line of text may lie inside the table, not above it.
    usual = opening(best[len(best) // 2])
    first = next(i for run in runs for i in run if opening(i) == usual)
    start = next(run[0] for run in runs if first in run)
    described = any(
        is_figure(c) for i in head if start <= i < first for c in head[i][1:]
    )
    return first if described or _names_row(head, start) is None else start


def _skips_row_numbers(names: list[str], rows: list[list[str]]) -> bool:
    """Recognise a table as R writes it, with one name fewer than it has columns."""
    if len(names) < 3 or names[-1] or not words.is_time(names[0]):
        return False
    if words.date_part(names[0]) not in ("year", None):
        return False

    # Not any four digits: "1,1200,5" is a count and an amount with a decimal comma.
    def is_when(cell: str) -> bool:
        return kind(cell) == "date" or bool(re.fullmatch(r"(1[89]|20)\d\d", cell))

    return len(rows) > 1 and all(
        row[0].isdecimal() and len(rows[0][0]) < 4 and is_when(row[1]) and row[-1]
        for row in rows
    )


def _assemble(
    grid: Grid, head: dict[int, list[str]], top: int | None, first: int
) -> Table:
    width = grid.cells.shape[1]
    given = [""] * width if top is None else [" ".join(c.split()) for c in head[top]]
    given[0] = given[0].lstrip("# ")
    if _skips_row_numbers(given, [row for i, row in head.items() if i >= first][:20]):
        given = ["", *given[:-1]]
    earlier = [i for i in head if i < (first if top is None else top)]
    title = [" ".join(filter(None, head[i])) for i in earlier]
    extra = [] if top is None else [i for i in head if top < i < first]
    if width == 1 and top is not None:
        # In a bare column, a word under the name is a bad value unless it is a unit.
        stray = [i for i in extra if not words.is_plain_amount(head[i][0])]
        first = min([first, *stray])
    below = [_placed(head[i], given, grid) for i in extra]
    if top is not None and earlier[-1:] == [top - 1]:
        upper, count = head[top - 1], sum(map(bool, head[top - 1]))
        if grid.delimiter != " " and (
            not upper[0] or count == sum(map(bool, given)) > 2
        ):
            below.insert(0, upper)
        elif not any(map(words.mentions_rain, given)):
            given = _joined(_placed(upper, given, grid), given)
    names: list[str] = []
    details = []
    for j, name in enumerate(given):
        lines = [row[j] for row in below if row[j]]
        details.append(" ".join(lines + legend(name, title)[:1]))
        name = name or f"column {j + 1}"
        names.append(f"{name} (column {j + 1})" if given.count(name) > 1 else name)
    named = max((j + 1 for j in range(width) if given[j] or details[j]), default=0)
    body = grid.cells[first:], grid.lines[first:]
    return Table(names, details, title, *body, named, grid)


def _placed(row: list[str], names: list[str], grid: Grid) -> list[str]:
    """Put a line with a word for each quantity under those names, aligned or not."""
    measured = [j for j, name in enumerate(names) if name and not words.is_time(name)]
    tokens = re.findall(r"[(\[].*?[)\]]|\S+", " ".join(row))
    if grid.delimiter != " " or len(tokens) != len(measured) or len(tokens) < 2:
        return row
    places = dict(zip(measured, tokens, strict=True))
    return [places.get(j, "") for j in range(len(row))]


def _joined(upper: list[str], names: list[str]) -> list[str]:
    """Join a header of two lines, if the upper one names rain above one column."""
    rainy = [j for j, cell in enumerate(upper) if words.is_rain(cell)]
    short = all(len(cell.split()) < 3 and not is_figure(cell) for cell in upper)
    others = any(map(words.is_other, upper))
    units = bool(rainy) and bool(re.fullmatch(r"[(\[].*", names[rainy[0]]))
    if not (rainy and rainy[0] and short and (others or units)):
        return names
    return [
        name
        if words.is_time(name) and not name.startswith(("(", "[")) and j < rainy[0]
        else f"{above} {name}".strip()
        for j, (above, name) in enumerate(zip(upper, names, strict=True))
    ]


def legend(name: str, title: list[str]) -> list[str]:
    """Find a line such as ``RH = precipitation (0.1 mm)``, and those it wraps to."""
    if not name:
        return []
    spaced = re.escape(name).replace("_", "[_ ]+")
    entry = re.compile(rf"[#\s]*(?:\d+- ?\d+\s+)?{spaced}(?:\s*[=:]|\s)\s*(\S.*)")
    another = re.compile(r"[#\s]*(\d+- ?\d+\s|\S+ ?[=:]|[A-Z][A-Z\d_]+\s)")
    for i, line in enumerate(title):
        if match := entry.fullmatch(line):
            rest = takewhile(lambda t: not another.match(t), title[i + 1 : i + 4])
            return [match[1], *(t.lstrip("# ") for t in rest if not words.is_other(t))]
    return []
