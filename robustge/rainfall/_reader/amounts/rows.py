"""Choose the rows: those of the record, of one station and of one element."""

import re

import numpy as np
import pandas as pd

from ...._core.numerics.types import Mask
from ..dates.dates import Parts, as_days
from ..dates.layout import Layout
from ..errors import ReadError, choose, quoted
from ..options import Options
from ..table import Table
from ..units.units import unit_in
from ..vocabulary import words
from ..vocabulary.cells import clean, is_figure, kind, spread


def record_rows(
    table: Table, layout: Layout, parts: Parts, options: Options
) -> tuple[Mask, list[int]]:
    """Mark the rows of the record, and list the lines of text and summaries skipped."""
    if parts:
        # A stand-in for the part that runs across: a leap year, or a long month.
        filler = np.full(len(table.lines), 2000 if layout.across == "year" else 1)
        keep = as_days(parts | ({layout.across: filler} if layout.across else {}))[1]
    else:
        keep = _undated_rows(table)
    last = np.flatnonzero(keep).max(initial=-1)
    names = [words.fold(name.partition(" (column")[0]) for name in table.names]
    skipped, heading = [], ""
    for i in np.flatnonzero(~keep):
        row = [clean(cell) for cell in table.cells[i]]
        if not any(row):
            continue
        skipped.append(int(table.lines[i]))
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
        date = " ".join(row[j] for j in layout.columns).strip()
        rest = [cell for j, cell in enumerate(row) if j not in layout.columns]
        if options.unreadable == "error" and parts and _is_lost(date, rest, i > last):
            problem = f"Line {table.lines[i]} has {quoted(date) if date else 'nothing'}"
            problem += " where a date should be"
            if keep.mean() < 0.5 and len(keep) > 40:  # the rest are dates by chance
                raise ReadError(f"{problem}, as most do. Write dates like 1998-07-31.")
            advice = "Correct it, or pass unreadable='missing' to leave such rows out."
            raise ReadError(f"{problem}. {advice}", "unreadable", ["missing"])
    if not keep.any():
        raise ReadError("No row has a date that can be read.", "date", table.names)
    return keep, skipped


def _is_heading(row: list[str]) -> bool:
    timed = [cell for cell in row if words.is_time(cell) and kind(cell) == "text"]
    return bool(timed) and sum(map(bool, row)) > 1 and not any(map(is_figure, row))


def _is_lost(date: str, rest: list[str], footer: bool) -> bool:
    """Say whether a row without a usable date may yet hold a reading."""
    labels = [date, *(cell for cell in rest[:3] if kind(cell) == "text")]
    if any(map(words.is_summary, labels)):
        return False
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
    for i in reversed(range(len(keep))):
        row = [cell for cell in map(clean, table.cells[i]) if cell]
        if row and not (kind(row[0]) == "text" and _is_aside(row[0], table)):
            lone_word = len(row) == 1 and (" " not in row[0] or row[0][0].isdigit())
            found = keep[i] = found or lone_word or any(map(is_figure, row))
    return keep


def _is_aside(cell: str, table: Table) -> bool:
    return cell.startswith("#") or words.is_summary(cell) or cell == table.names[0]


def helper_columns(table: Table, parts: Parts) -> list[int]:
    """List the columns that only repeat a part of the date."""
    rows = spread(len(table.lines))
    dates = [[str(n) for n in values[rows]] for values in parts.values()]
    return [
        j
        for j in range(len(table.names) if len(rows) > 4 else 0)
        if [clean(cell).lstrip("0") for cell in table.cells[rows, j]] in dates
        and not words.mentions_rain(table.names[j])
    ]


def refuse_overflow(table: Table, helpers: list[int]) -> None:
    """Refuse a number beyond the last name, the sign of a delimiter inside a cell."""
    if not table.named or table.grid.delimiter in (None, " "):
        return
    for j in range(table.named, len(table.names)):
        if not table.column(j).any():
            return  # whatever stands beyond a blank column is a table of its own
        for cell in [] if j in helpers else pd.unique(table.column(j)):
            if kind(cell) == "number":
                line = table.lines[(table.column(j) == cell).argmax()]
                raise ReadError(
                    f"Line {line} has more values than the header has names, so they "
                    f"may be in the wrong columns. Look for {table.grid.delimiter!r} "
                    "in a number or a name, or give the header's line with header=.",
                    "header",
                )


def element_rows(
    table: Table, parts: Parts, options: Options
) -> tuple[Mask, int | None, str]:
    """Where a column says what each row measures, mark the rows of rainfall.

    Also returns that column and the element chosen.
    """
    everything = np.ones(len(table.lines), dtype=bool)
    for j, name in enumerate(table.names):
        named = words.is_element(name)
        if table.share(j, lambda cell: kind(cell) == "text") < 0.9 or (
            not named
            and (words.station_rank(name) or table.share(j, _is_element) < 0.5)
        ):
            continue
        elements = [cell for cell in pd.unique(table.column(j)) if cell]
        if not named and (len(elements) > 100 or (table.column(j) == "").any()):
            continue
        if not named and any(map(words.is_rain, table.names)):
            continue
        if not named and len(elements) > 1 and not _dates_repeat(parts):
            continue  # a diary of the weather
        wanted = [
            e for e in elements if e.casefold() == (options.value or "").casefold()
        ]
        rainy = wanted or [e for e in elements if words.is_rain(e)]
        if len(rainy) != 1:
            problem = "More than one" if rainy else "No"
            problem += f" entry in column {name!r} is named as rainfall"
            raise choose(problem, "value", rainy or elements)
        return table.column(j) == rainy[0], j, rainy[0]
    return everything, None, ""


def _dates_repeat(parts: Parts) -> bool:
    return bool(parts) and bool(pd.DataFrame(parts).duplicated().mean() > 0.2)


def _is_element(cell: str) -> bool:
    return len(cell) < 30 and (words.is_rain(cell) or words.is_other(cell))


def station_rows(
    table: Table, parts: Parts, free: list[int], wanted: str | None
) -> tuple[Mask, str | None]:
    """Mark the rows of the one station, and name it if a `free` column does."""
    named = [
        j for j in free if names_stations(table, j) and not _cycles(table, j, parts)
    ]
    named.sort(key=lambda j: -words.station_rank(table.names[j]))
    text = [j for j in free if table.share(j, lambda cell: kind(cell) == "text") > 0.9]
    columns = named or [j for j in text if _parts_the_dates(table, j, parts)]
    if wanted is not None:
        for j in [*named, *text]:
            cells = _filled_down(table.column(j))
            distinct = pd.unique(cells)
            same = [c for c in distinct if c == wanted] or [
                c for c in distinct if _key(c) == _key(wanted)
            ]
            if len(same) == 1:
                return cells == same[0], same[0]
    stations = (
        list(pd.unique(_filled_down(table.column(columns[0])))) if columns else []
    )
    if wanted is not None and stations:
        raise choose(
            f"There is no station {wanted!r}. The file has", "station", stations
        )
    if len(stations) > 1:
        raise choose(f"The file holds {len(stations)} stations", "station", stations)
    return np.ones(len(table.lines), dtype=bool), stations[0] if stations else None


def _cycles(table: Table, j: int, parts: Parts) -> bool:
    """Recognise a "Month name" or the like, which recurs though no date does."""
    cells = _filled_down(table.column(j)[:800])
    recurs = np.sum(cells[1:] != cells[:-1]) >= len(set(cells)) > 6
    vague = bool(parts) and words.station_rank(table.names[j]) == 1
    return bool(vague and recurs and not pd.DataFrame(parts).duplicated().any())


def _key(station: str) -> str:
    return station.casefold().lstrip("0")


def _filled_down(cells: np.ndarray) -> np.ndarray:
    filled: np.ndarray = cells[
        np.maximum.accumulate((cells != "") * np.arange(len(cells)))
    ]
    return filled


def names_stations(table: Table, j: int) -> bool:
    """Tell a column of stations from a row count, or the amounts of "Station 2"."""
    name, cells = table.names[j], table.sample(j)
    if not words.station_rank(name) or not cells or re.search(r"\d$|[ _][A-Z]$", name):
        return False
    if unit_in(name) or any(re.fullmatch(r"-?\d+[.,]\d*[1-9]\d*", c) for c in cells):
        return False
    if not all(map(is_figure, cells)):
        return True
    rows, distinct = len(table.lines), len(pd.unique(table.column(j)))
    return distinct <= max(rows / 2, 3 if words.station_rank(name) == 2 else 1)


def _parts_the_dates(table: Table, j: int, parts: Parts) -> bool:
    """Say whether a column of text is what tells rows of the same date apart."""
    if not parts or len(set(table.sample(j))) < 2:
        return False
    if table.share(j, lambda cell: re.match(r"\d\d?:\d\d", cell)):
        return False
    rows = pd.DataFrame(parts | {"cell": table.column(j)})
    return _dates_repeat(parts) and not rows.duplicated().any()
