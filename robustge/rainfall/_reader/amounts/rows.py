"""Choose the rows: those of the record, of one station and of one element."""

import re
from functools import cache

import numpy as np
import pandas as pd

from ...._core.numerics.types import Mask
from ..dates.dates import Parts, as_days
from ..dates.layout import Layout
from ..errors import ReadError, choose, offer, quoted
from ..options import Options
from ..table import Head, Table
from ..units.units import unit_in
from ..vocabulary import words
from ..vocabulary.cells import clean, is_figure, kind, spread


def record_rows(
    table: Table, layout: Layout, parts: Parts, options: Options
) -> tuple[Mask, dict[int, str]]:
    """Mark the rows of the record, and return the text of the others by their lines."""
    if parts:
        # A stand-in for the part that runs across: a leap year, or a long month.
        filler = np.full(len(table.lines), 2000 if layout.across == "year" else 1)
        keep = as_days(parts | ({layout.across: filler} if layout.across else {}))[1]
    else:
        keep = _undated_rows(table)
    others = {i: [*map(clean, table.cells[i])] for i in np.flatnonzero(~keep).tolist()}
    others = {i: row for i, row in others.items() if any(row)}
    last = int(np.flatnonzero(keep).max(initial=-1))
    strange = _strange_rows(table, others, last)
    if parts and options.unreadable == "error":
        _refuse_lost(table, layout, keep, strange, last)
    if not keep.any():
        raise ReadError("No row has a date that can be read.", "date", table.names)
    return keep, {int(table.lines[i]): " ".join(r).strip() for i, r in others.items()}


def _strange_rows(table: Table, rows: Head, last: int) -> Head:
    """Drop comments and repeats of the header, and refuse a header of another table."""
    names, heading, strange = [*map(words.fold, table.headings)], "", {}
    for i, row in rows.items():
        again = all(words.fold(c) == n for c, n in zip(row, names, strict=True) if c)
        changed = words.is_other(heading) and not words.mentions_rain(heading)
        heading = " ".join(row) if sum(map(bool, row)) == 1 else ""
        if row[0].startswith("#") or (again and not changed):
            continue
        if i < last and (again or _is_heading(row)):
            raise ReadError(
                f"Line {table.lines[i]} begins a second table of something else. "
                "Save each table in a file of its own."
            )
        strange[i] = row
    return strange


def _refuse_lost(
    table: Table, layout: Layout, keep: Mask, rows: Head, last: int
) -> None:
    """Stop at a row that has no usable date, and may yet hold a reading."""

    @cache
    def usual(j: int) -> set[str]:
        return set(table.column(j)[keep])

    others = [j for j in range(len(table.names)) if j not in layout.columns]
    for i, row in rows.items():
        date = " ".join(row[j] for j in layout.columns).strip()
        # A word that dated rows have too, such as Ann Arbor, labels no summary.
        labels = [j for j in others[:3] if words.is_summary(row[j])]
        if words.is_summary(date) or any(row[j] not in usual(j) for j in labels):
            continue
        if _is_lost(date, [row[j] for j in others], footer=i > last):
            problem = f"Line {table.lines[i]} has {quoted(date) if date else 'nothing'}"
            problem += " where a date should be"
            if keep.mean() < 0.5 and len(keep) > 40:  # the rest are dates by chance
                raise ReadError(f"{problem}, as most do. Write dates like 1998-07-31.")
            leave = offer("Such rows are to be left out", unreadable="missing")
            raise ReadError(f"{problem}. Correct it.", offers=[leave])


def _is_heading(row: list[str]) -> bool:
    timed = [cell for cell in row if words.is_time(cell) and kind(cell) == "text"]
    return bool(timed) and sum(map(bool, row)) > 1 and not any(map(is_figure, row))


def _is_lost(date: str, rest: list[str], *, footer: bool) -> bool:
    amounts = [c for c in rest if kind(c) == "number" and not re.match(r"-9", c)]
    if date[:1].isdigit() and not re.search(r"[^\W\d_]{4}", date):
        # 30 February may be listed, if it is empty; a row that was not cut may not.
        return bool(amounts) or not re.fullmatch(r"\d+([-/. ]\d+){2}", date)
    mistyped = bool(re.fullmatch(r"\S*\d\S*", date))
    return bool(amounts) and (not footer or mistyped or kind(date) == "date")


def _undated_rows(table: Table) -> Mask:
    """Keep everything down to the last figure, so that a stray word is reported."""
    keep = np.zeros(len(table.lines), dtype=bool)
    found = False
    everywhere = table.share(0, words.is_summary) > 0.5  # and so a station's name
    for i in reversed(range(len(keep))):
        row = [cell for cell in map(clean, table.cells[i]) if cell]
        if row and (everywhere or not _is_aside(row[0], table)):
            lone_word = len(row) == 1 and (" " not in row[0] or row[0][0].isdigit())
            found = keep[i] = found or lone_word or any(map(is_figure, row))
    return keep


def _is_aside(cell: str, table: Table) -> bool:
    aside = cell.startswith("#") or words.is_summary(cell) or cell == table.names[0]
    return aside and kind(cell) == "text"


def helper_columns(table: Table, parts: Parts) -> list[int]:
    """List the columns that only repeat a part of the date."""
    rows = spread(len(table.lines))
    dates = [[str(n) for n in values[rows]] for values in [*parts.values()][:3]]
    return [
        j
        for j in range(len(table.names) if len(rows) > 4 else 0)
        if [clean(cell).lstrip("0") for cell in table.cells[rows, j]] in dates
        and not words.mentions_rain(table.names[j])
    ]


def refuse_overflow(table: Table, helpers: list[int]) -> None:
    """Refuse a number beyond the last name, the sign of a delimiter inside a cell."""
    if not table.named or table.delimiter in (None, " "):
        return
    for j in range(table.named, len(table.names)):
        if not table.column(j).any():
            return  # whatever stands beyond a blank column is a table of its own
        for cell in [] if j in helpers else pd.unique(table.column(j)):
            if kind(cell) == "number":
                line = table.lines[(table.column(j) == cell).argmax()]
                raise ReadError(
                    f"Line {line} has more values than the header has names, so they "
                    f"may be in the wrong columns. Look for {table.delimiter!r} "
                    "in a number or a name.",
                    "header",
                    advice="Or give the header's line with header=.",
                )


def element_rows(
    table: Table, parts: Parts, wanted: str | None
) -> tuple[int, str] | None:
    """Return the column that says what each row measures, and its word for rainfall."""
    for j, name in enumerate(table.names):
        if table.text_share(j) < 0.9 or not _lists_elements(table, j, parts):
            continue
        elements = [cell for cell in pd.unique(table.column(j)) if cell]
        chosen = [e for e in elements if e.casefold() == (wanted or "").casefold()]
        rainy = chosen or [*filter(words.is_rain, elements)]
        if len(rainy) != 1:
            problem = "More than one" if rainy else "No"
            problem += f" entry in column {name!r} is named as rainfall"
            raise choose(problem, "value", rainy or elements)
        return j, rainy[0]
    return None


def _lists_elements(table: Table, j: int, parts: Parts) -> bool:
    """Tell a column of elements from one of places, or from a diary of the weather."""
    if words.is_element(table.names[j]):
        return True
    if words.station_rank(table.names[j]) or any(map(words.is_rain, table.names)):
        return False
    cells = set(table.sample(j))
    known = [c for c in cells if words.mentions_rain(c) or words.names_other(c)]
    if 2 * len(known) <= len(cells) or (table.column(j) == "").any():
        return False
    return _dates_repeat(parts) if len(cells) > 1 else len(known[0]) < 30


def _dates_repeat(parts: Parts, share: float = 0.2) -> bool:
    return bool(parts) and bool(pd.DataFrame(parts).duplicated().mean() > share)


def station_rows(
    table: Table, parts: Parts, free: list[int], wanted: str | None
) -> tuple[Mask, str | None, list[int]]:
    """Return one station's rows, its name, and the `free` columns of stations."""
    named = [j for j in free if _names_stations(table, j, parts)]
    named.sort(key=lambda j: -words.station_rank(table.names[j]))
    if wanted is not None:
        headed = table.find(wanted) is not None  # then only a column of stations wins
        for j in named if headed else [*named, *free]:
            cells = _filled_down(table.column(j))
            station = _matching(cells, wanted)
            if station and (j in named or _identifies(table, j, parts)):
                return cells == station, station, [*named, j]
        if headed:
            return np.ones(len(table.lines), dtype=bool), None, []
    told = (j for j in free if _may_be_stations(table, j))
    columns = named or [j for j in told if _parts_the_dates(table, j, parts)]
    stations = [*pd.unique(_filled_down(table.column(columns[0])))] if columns else []
    if wanted is not None and stations:
        problem = f"There is no station {wanted!r}. The file has"
        raise choose(problem, "station", stations)
    if len(stations) > 1:
        raise choose(f"The file holds {len(stations)} stations", "station", stations)
    return np.ones(len(table.lines), dtype=bool), next(iter(stations), None), columns


def _identifies(table: Table, j: int, parts: Parts) -> bool:
    """Tell a column of any name that holds identifiers from one of measurements."""
    labels = table.text_share(j) > 0 or _in_blocks(_filled_down(table.column(j)))
    return labels or _parts_the_dates(table, j, parts)


def _matching(cells: np.ndarray, wanted: str) -> str | None:
    """Find the station as written, or else whatever its case and leading zeros."""
    distinct, key = pd.unique(cells), wanted.casefold().lstrip("0")
    same = [cell for cell in distinct if cell.casefold().lstrip("0") == key]
    return wanted if wanted in same else same[0] if len(same) == 1 else None


def _filled_down(cells: np.ndarray) -> np.ndarray:
    above = np.maximum.accumulate(np.where(cells == "", 0, np.arange(len(cells))))
    filled: np.ndarray = cells[above]
    return filled


def _in_blocks(cells: np.ndarray) -> bool:
    """Say whether equal cells stand together, as the rows of a station do."""
    blocks = np.count_nonzero(cells[1:] != cells[:-1]) + 1
    return bool(blocks == len(pd.unique(cells)) <= max(len(cells) / 2, 3))


def _is_identifiers(table: Table, j: int) -> bool:
    decimal = re.compile(r"-?\d+[.,]\d*[1-9]\d*").fullmatch
    return bool(table.sample(j)) and not table.share(j, decimal)


def _names_stations(table: Table, j: int, parts: Parts) -> bool:
    """Say whether a column is named for stations, and its cells bear that out."""
    name = table.names[j]
    rank, figures = words.station_rank(name), table.share(j, is_figure) > 0.9
    if not rank or re.search(r"\d$|[ _][A-Z]$", name) or unit_in(name):
        return False  # "Station 2" heads amounts
    cells = table.column(j)
    remarks = len(set(cells[:2]) - {""}) == 2 and np.mean(cells == "") > 0.5
    if remarks or not _is_identifiers(table, j):
        return False
    cells = _filled_down(cells)
    distinct = len(pd.unique(cells))
    if figures and distinct > max(len(cells) / 2, 3 if rank == 2 else 1):
        return False
    sure = not parts or (rank == 2 and not figures)
    return sure or _in_blocks(cells) or _dates_repeat(parts, 0.02)


def _may_be_stations(table: Table, j: int) -> bool:
    """Rule out decimals and small numbers, which may as well be amounts or hours."""
    small = table.share(j, lambda cell: is_figure(cell) and len(cell) < 3) > 0.5
    return _is_identifiers(table, j) and not small


def _parts_the_dates(table: Table, j: int, parts: Parts) -> bool:
    """Say whether a column of any name is what tells rows of the same date apart."""
    varies = len(set(table.sample(j))) > 1 and not words.is_rain(table.names[j])
    if not (varies and _dates_repeat(parts)):
        return False
    rows = pd.DataFrame(parts | {"cell": table.column(j)})
    few = rows["cell"].nunique() <= max(len(rows) / 2, 3) or table.text_share(j) > 0.9
    return few and not rows.duplicated().any()
