"""Columns that each hold one part of a date, known by name or else by content."""

import re
from collections.abc import Sequence

import numpy as np

from ..._totals.steps import weeks_error
from ..errors import ReadError, offer
from ..options import Options
from ..table import Table
from ..vocabulary import words
from ..vocabulary.calendars import lengths_named, months_in
from ..vocabulary.cells import kind

#: A spreadsheet's count of days, or a year and the number of a day in it.
DAY_NUMBER = re.compile(r"\d{5}(\.\d+)?|(1[6-9]|2[01])\d\d[0-3]\d\d", re.ASCII)
_WHOLE = re.compile(
    r"(\d{1,4})(?:[.,]0*)?\s*(?:\*|\(?provisional\)?|[年月日월])?", re.I | re.A
)
_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
_RANGES = {
    "year": (0, 9999),
    "month": (1, 12),
    "day": (1, 31),
    "day of year": (1, 366),
    "dekad": (1, 36),
}


def whole_number(cell: str, part: str) -> int:
    """Read one part of a date that is written as a number; -1 if it is not."""
    if match := _WHOLE.fullmatch(cell):
        return int(match[1])
    if part == "year":
        spaced = re.fullmatch(r"[12][,. ]\d{3}", cell, re.ASCII)
        return int(cell[0] + cell[2:]) if spaced else -1
    if part != "day" and (match := re.fullmatch(r"(?:[MD]|\w{3,9} )(\d\d?)", cell)):
        return int(match[1])
    return _ROMAN.index(cell) + 1 if cell in _ROMAN else -1


def numbers_of(cells: Sequence[str], part: str) -> list[int]:
    """Read the cells of one column, in which a month may be named inside a label."""
    numbers = [whole_number(cell, part) for cell in cells]
    if part == "month":
        texts = [
            *{cell for cell in cells if re.fullmatch(r"(\d\d?)?\D+(\d\d)?", cell)}
        ][:500]
        months = dict(zip(texts, (month for month, _ in months_in(texts)), strict=True))
        numbers = [months.get(c) or n for c, n in zip(cells, numbers, strict=True)]
    if part == "dekad" and max(numbers, default=1) < 1:
        # Any three labels will do, since the three are only added up.
        labels = sorted(c for c in set(cells) if c and not words.is_summary(c))
        if len(labels) == 3:
            return [labels.index(c) + 1 if c in labels else -1 for c in cells]
    return numbers


def holds(table: Table, j: int, part: str) -> set[int]:
    """Return the values of this part in a column, if most of its cells are one."""
    low, high = _RANGES[part]
    pairs = zip(table.sample(j), numbers_of(table.sample(j), part), strict=True)
    numbers = [n for cell, n in pairs if n >= 0 or kind(cell) != "text"]
    fitting = [n for n in numbers if low <= n <= high]
    return set(fitting) if len(fitting) > 0.7 * len(numbers) else set()


def has_years(table: Table, j: int) -> bool:
    """Say whether a column runs through years, and is not just amounts of that size."""
    cells = [cell for cell in table.sample(j) if kind(cell) != "text"]
    years = [y for cell in cells if 1600 <= (y := whole_number(cell, "year")) <= 2300]
    steps = np.diff(np.unique(years))
    return len(years) > 0.8 * len(cells) and (not len(steps) or np.median(steps) <= 2)


def named_parts(table: Table) -> dict[str, int]:
    """Return the column of each part whose name and cells agree."""
    parts: dict[str, int] = {}
    for j, name in enumerate(table.headings):
        part = words.date_part(name)
        if words.is_time(name) and not part and has_years(table, j):
            part = "year"
        if part == "day" and "month" not in parts and not holds(table, j, "day"):
            part = "day of year"
        if part and part not in parts and holds(table, j, part):
            parts[part] = j
    # "mm" beside a year alone is the amount, however small.
    if "month" in parts and len(table.names) == 2 and "year" in parts:
        del parts["month"]
    return parts


def unnamed_parts(
    table: Table, named: dict[str, int], free: list[int], spare: int
) -> dict[str, int]:
    """Find a year, then perhaps a month and a day, leaving `spare` of `free`."""
    parts = named.copy()
    free = [j for j in free if j not in parts.values()]
    for part in ("year", "month", "day"):
        if part in parts:
            continue
        keys = [tuple(row) for row in table.cells[:400, list(parts.values())]]
        if len(free) <= spare or (part != "year" and len(set(keys)) == len(keys)):
            break
        last = free[-1] if spare else None
        if part == "year":
            found = [j for j in free if _is_year(table, j, last)]
        else:
            after = parts["year" if part == "month" else "month"] + 1
            usual = None if "year" in named or after == last else after
            nearest = sorted(free, key=lambda j: (j < after, abs(j - after)))
            found = [j for j in nearest if _is_part(table, j, part, follows=j == usual)]
        if not found:
            break
        parts[part] = found[0]
        free.remove(found[0])
    return parts


def _is_year(table: Table, j: int, last: int | None) -> bool:
    """Elsewhere than in front, years must be in order, or they may be heights."""
    leading = j < 3 and j + 1 < len(table.names) and j != last
    cells = table.column(j)[:400].tolist()
    ordered = len(cells) > 5 and cells == sorted(cells) and cells[0] != cells[-1]
    return has_years(table, j) and (leading or ordered)


def _is_part(table: Table, j: int, part: str, *, follows: bool) -> bool:
    """In its usual place a few values will do. Elsewhere it takes nearly all."""
    values = holds(table, j, part)
    if part == "day":
        return len(values) >= 28 or (follows and max(values, default=0) > 6)
    spelt = table.text_share(j) > 0.7
    return len(values) >= (1 if follows else 3 if spelt else 12)


def dekad_column(
    table: Table, free: list[int], *, monthly: bool, options: Options
) -> dict[str, int]:
    """Find a column that numbers the thirds of each month, and refuse one of weeks."""
    for j in free:
        name, count = table.names[j], 3 if monthly else 36
        values = holds(table, j, "day of year")
        if words.is_dekad(name) and holds(table, j, "dekad"):
            return {"dekad": j}
        numbers = numbers_of(table.column(j)[:400].tolist(), "dekad")
        counts = (
            len(values) > 2
            and len(numbers) > 5
            and np.mean(np.diff(numbers) == 1) > 0.6
        )
        weekly = any(
            "week" in lengths_named(w) for w in words.fold(name).split() if w[1:]
        )
        if counts and (weekly or (not monthly and max(values, default=0) in (52, 53))):
            raise weeks_error(f"The column {name!r} numbers weeks.")
        if counts and not monthly and max(values, default=0) in (365, 366):
            return {"day of year": j}
        if counts and max(values, default=0) == count and len(numbers) > count:
            if options.step == "monthly":
                return {"dekad": j}
            raise ReadError(
                f"The column {name!r} counts from 1 to {count} again and again. If it "
                "numbers stations, call it 'station'.",
                offers=[offer("It numbers ten-day periods", step="monthly")],
            )
    return {}
