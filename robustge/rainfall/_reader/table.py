"""Find the table in a grid: its names, its units, its rows and the text around it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from ..._core.numerics.types import Floats, Indices
from .errors import Notes, ReadError, choose
from .vocabulary import words
from .vocabulary.calendars import is_month
from .vocabulary.cells import Grid, clean, is_figure, kind, spread
from .vocabulary.spellings import is_compact_date

#: The names must be within this many lines that are not blank.
_HEAD = 500
_UNITS_ROW = re.compile(r"(?i)(-?|\D*(unit|yy|jjjj|aaaa)\D*)(\|0[.,]0?1 ?[a-z]+)+")

#: The first rows that are not blank, by their position in the grid.
Head = dict[int, list[str]]


@dataclass
class Table:
    """Named columns of text cells."""

    #: The header's cell above each column, which may be blank or repeated.
    headings: list[str]
    #: For each column, its units row and any line above the table that explains it.
    details: list[str]
    cells: np.ndarray
    lines: Indices
    #: The lines above the table, and any notes beside it.
    title: list[str] = field(default_factory=list)
    delimiter: str | None = None
    sheet: str = ""
    #: Every stage reports here, and no stage reads it.
    notes: Notes = field(default_factory=list)
    _columns: dict[int, np.ndarray] = field(default_factory=dict, init=False)
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False)

    @cached_property
    def names(self) -> list[str]:
        """A name for each column that no other has."""
        names = [name or f"column {j}" for j, name in enumerate(self.headings, 1)]
        for j in np.flatnonzero(pd.Index(names).duplicated(keep=False)):
            names[j] += f" (column {j + 1})"
        return names

    @cached_property
    def named(self) -> int:
        """The number of columns that the header covers; 0 if there is no header."""
        pairs = enumerate(zip(self.headings, self.details, strict=True), 1)
        return max((count for count, pair in pairs if any(pair)), default=0)

    def label(self, j: int) -> str:
        """Return a column's name with its details."""
        return f"{self.names[j]} {self.details[j]}".strip()

    def column(self, j: int) -> np.ndarray:
        """Return a column's clean cells."""
        if j not in self._columns:
            cells = self.cells[:, j]
            joined = "".join(cells.tolist())
            if any(mark in joined for mark in " \t\n'\""):
                tidy = clean if "'" in joined or '"' in joined else str.strip
                cells = np.array(list(map(tidy, cells.tolist())), dtype=object)
            self._columns[j] = cells
        return self._columns[j]

    def sample(self, j: int) -> list[str]:
        """Return some of a column's cells that are not blank, from all through it."""
        if j not in self._samples:
            cells = map(clean, self.cells[spread(len(self.cells)), j])
            self._samples[j] = [cell for cell in cells if cell]
        return self._samples[j]

    def share(self, j: int, test: Callable[[str], Any]) -> float:
        """Return the share of a column's sampled cells that pass `test`."""
        cells = self.sample(j)
        return sum(map(bool, map(test, cells))) / max(len(cells), 1)

    def text_share(self, j: int) -> float:
        """Return the share of a column's sampled cells that are words."""
        return self.share(j, lambda cell: kind(cell) == "text")

    def numbers(self, j: int) -> Floats:
        """Return a column as numbers, with NaN for any other cell."""
        codes, distinct = pd.factorize(self.column(j))
        cells = [cell.replace(",", ".").rstrip("%") for cell in distinct]
        return np.asarray(pd.to_numeric(cells, "coerce")[codes], dtype=float)

    def rewrite(self, j: int, cells: list[str]) -> None:
        """Replace a column's cells."""
        self.cells = self.cells.copy()
        self.cells[:, j] = cells
        self._columns, self._samples = {}, {}

    def where(self, keep: np.ndarray) -> "Table":
        """Return the rows that `keep` marks."""
        if keep.all():
            return self
        return replace(self, cells=self.cells[keep], lines=self.lines[keep])

    def find(self, name: str | None) -> int | None:
        """Return the column of this name, in any letter case and without its unit."""
        if name is None:
            return None
        for form in (str, str.casefold, words.bare):
            same = [j for j, own in enumerate(self.names) if form(own) == form(name)]
            if len(same) == 1:
                return same[0]
        return None

    def require(self, name: str, argument: str) -> int:
        """Return the column that an argument names."""
        if (j := self.find(name)) is None:
            problem = f"No one column is called {name!r}. There are"
            raise choose(problem, argument, self.names)
        return j


def find_table(grid: Grid, header: int | None) -> Table:
    """Return the main table; `header` is the line of its names, or 0 for none."""
    head: Head = {}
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
    return _dates_down(_without_side_notes(_assemble(grid, head, top, first)))


def _is_data(row: list[str]) -> bool:
    """Say whether a row holds readings, and not names, units or a comment."""
    kinds = [kind(cell) for cell in row if cell]
    if row[0].startswith("#") and kind(row[0]) == "text":
        return False
    if not {"number", "date"} & set(kinds):
        return set(kinds) == {"marker"} and "----" not in "".join(row)
    if _UNITS_ROW.fullmatch("|".join([row[0], *filter(is_figure, row[1:])])):
        return False
    if len(_dated(row)) > max(5, len(kinds) / 2):
        return False
    # Days, months or years may head the columns, beside a name such as "Year".
    labels = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 5]
    if len(labels) == kinds.count("number") and sorted(labels) == [*range(1, 13)]:
        return "text" not in kinds and bool(row[0])
    counting = len(labels) > 2 and set(np.diff(labels)) == {1}
    return not (counting and any(words.date_part(c) for c in row if kind(c) == "text"))


def _dated(row: list[str]) -> list[int]:
    return [j for j, c in enumerate(row) if kind(c) == "date" or is_compact_date(c)]


def _heads_dates(above: list[str], row: list[str], below: list[str]) -> bool:
    """Recognise a header with numbers in it, by a word such as Date above the dates."""
    if "date" in map(kind, row):
        return False
    unnamed = above is row and not row[0] and kind(below[0]) == "date"
    return unnamed or any(
        is_figure(lower) and words.is_time(cell) and not is_figure(upper)
        for upper, cell, lower in zip(above, row, below, strict=True)
        if kind(cell) == "text" and len(cell.split()) < 3
    )


def _runs(head: Head) -> list[list[int]]:
    """Group the rows of figures that no line of text parts."""
    runs: list[list[int]] = [[]]
    rows = list(head.values())
    for k, (i, row) in enumerate(head.items()):
        above, below = rows[max(k - 1, 0)], rows[min(k + 1, len(rows) - 1)]
        if _is_data(row) and not (k < 50 and _heads_dates(above, row, below)):
            runs[-1].append(i)
        elif runs[-1]:
            runs.append([])
    return [run for run in runs if any(is_figure(c) for i in run for c in head[i])]


def _score(row: list[str]) -> int:
    """Say how much a row looks like the names of a rainfall table, from 0 to 3."""
    months = sum(map(is_month, row)) > 2 or len(_dated(row)) > 5
    times = [cell for cell in row if words.is_time(cell)]
    timed = sum(map(bool, row)) > 1 and any(cell.lower() != "mm" for cell in times)
    rainy = any(map(words.mentions_rain, row))
    return 3 if months else (2 if timed else 0) + (1 if rainy else 0)


def _lines_above(head: Head, first: int) -> list[int]:
    """List the lines of text that stand together just above row `first`, upwards."""
    above: list[int] = []
    for i in reversed([i for i in head if i < first][-5:]):
        figures = _is_data(head[i]) and any(map(is_figure, head[i]))
        if figures and not _heads_dates(head[i], head[i], head[first]):
            break
        parted = above and above[0] == first - 1 and i < above[-1] - 1
        if parted and any(head[above[-1]][:2]):
            break  # names and units stand together
        setting = ": " in head[i][0] and not any(head[i][1:])
        if setting and any(_score(head[k]) >= 2 for k in above):
            break  # above "Units: mm" is a title, whatever commas it has
        above.append(i)
    return above


def _names_row(head: Head, first: int) -> int | None:
    """Choose the names among the lines of text just above row `first`."""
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

    fitting = [i for i in _lines_above(head, first) if fits(head[i])]
    return max(fitting, key=merit, default=None)


def _repeats_date(rows: list[list[str]], j: int) -> bool:
    """Recognise a spreadsheet's helper column, such as the month of the first."""
    return len(rows) > 2 and all(
        kind(row[0]) == "date" and row[j].zfill(2) in re.findall(r"\d+", row[0])
        for row in rows
    )


def _first_row(head: Head, runs: list[list[int]]) -> int:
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


def _assemble(grid: Grid, head: Head, top: int | None, first: int) -> Table:
    """Make the table whose names are in row `top`, and whose data begin at `first`."""
    start = first if top is None else top
    title = [" ".join(filter(None, row)) for i, row in head.items() if i < start]
    names, lines = [""] * grid.cells.shape[1], list[list[str]]()
    if top is not None:
        names, lines = _header(grid, head, top, first)
    if len(names) == 1:
        # In a bare column, a word under the name is a bad value unless it is a unit.
        under = [i for i in head if start < i < first]
        first = min([first, *(i for i in under if not words.is_plain_amount(*head[i]))])
    details = [
        " ".join([row[j] for row in lines if row[j]] + legend(name, title)[:1])
        for j, name in enumerate(names)
    ]
    body = grid.cells[first:], grid.lines[first:]
    return Table(names, details, *body, title, grid.delimiter, grid.name)


def _header(
    grid: Grid, head: Head, top: int, first: int
) -> tuple[list[str], list[list[str]]]:
    """Return the names, and the header's other lines with a cell for each column."""
    names = [" ".join(cell.split()) for cell in head[top]]
    names[0] = names[0].lstrip("# ")
    if _skips_row_numbers(names, [row for i, row in head.items() if i >= first][:20]):
        names = ["", *names[:-1]]
    lines = [_placed(head[i], names, grid) for i in head if top < i < first]
    if upper := head.get(top - 1):
        as_many = sum(map(bool, upper)) == sum(map(bool, names)) > 2
        if grid.delimiter != " " and (as_many or not upper[0]):
            lines.insert(0, upper)
        elif not any(map(words.mentions_rain, names)):
            names = _joined(_placed(upper, names, grid), names)
    return names, lines


def _without_side_notes(table: Table) -> Table:
    """Move a few remarks, which a blank column parts from the table, to the title."""
    for j in range(2, len(table.names) - 1):
        if table.headings[j] or table.column(j).any():
            continue
        left, right = table.headings[:j], table.headings[j + 1 :]
        rows = [right, *table.cells[:_HEAD, j + 1 :].tolist()]
        remarks = [line for row in rows if (line := " ".join(row).strip())]
        few = len(rows) > len(remarks) < 2 * len(set(remarks))
        worded = table.text_share(j + 1) > 0.5 or not table.sample(j + 1)
        lesser = _score(left) > _score(right) and not any(map(is_month, right))
        if few and worded and lesser:
            columns = {"headings": left, "details": table.details[:j]}
            title = [*table.title, *remarks]
            return replace(table, cells=table.cells[:, :j], title=title, **columns)  # type: ignore[arg-type]
    return table


def _dates_down(table: Table) -> Table:
    """Turn a column for each date, or for each hour, into a row for each."""
    names = [re.sub(r"^X(\d{4})\.", r"\1-", name) for name in table.headings]  # R's
    key, across = "date", _dated(names)
    hours = [j for j, name in enumerate(names) if re.fullmatch(r"\d\d?:00", name)]
    if len(hours) == 24:
        key, across = "hour", hours
    rest = np.setdiff1d(np.arange(len(table.names)), across)
    parts = [j for j in rest if words.date_part(table.names[j]) and key == "date"]
    parted = any(table.share(j, is_month) or not table.text_share(j) for j in parts)
    if len(across) < 6 or parted:
        return table
    filled = (table.cells[:, across] != "").any(axis=1)
    table = table.where(filled) if filled.any() else table
    keys = np.tile(np.array(names, dtype=object)[across], len(table.lines))
    labels = np.repeat(table.cells[:, rest], len(across), axis=0)
    return replace(
        table,
        headings=[*(table.headings[j] for j in rest), key, "value"],
        details=[""] * (len(rest) + 2),
        cells=np.column_stack([labels, keys, table.cells[:, across].ravel()]),
        lines=np.repeat(table.lines, len(across)),
    )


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
