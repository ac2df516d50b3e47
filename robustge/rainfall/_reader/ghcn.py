"""GHCN-Daily's rules, for its ``.dly`` format and for its exports as CSV.

Beside flags, whole numbers are tenths of mm. An amount that failed a quality check is
missing. MDPR is an amount that was gathered over DAPR days.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .amounts.amounts import GAP
from .amounts.flags import Flags, is_listed
from .errors import ReadError, listed, offer
from .options import Options
from .table import Table
from .vocabulary.cells import each, kind
from .vocabulary.spellings import is_date
from .vocabulary.words import bare

_RECORD = re.compile(r"(\w{2}[\w-]{9})(\d{4})(\d\d)([A-Z][A-Z\d*]{3})(?=[ \d-]{4}\d)")
_STATION = re.compile(r"(GHCND:)?[A-Z]{2}[A-Z\d][\w-]{5}[A-Z\d]{3}(?<![A-Z]{11})")
_ELEMENT = re.compile(r"[A-Z][A-Z\d]{3}")
_ABSENT = re.compile("(-9999)?")
_ELEMENTS = ["PRCP", "MDPR", "DAPR"]


def is_dly(text: str) -> bool:
    """Say whether `text` begins with a GHCN-Daily record."""
    return bool(_RECORD.match(text[:1000].lstrip()))


def dly_table(text: str) -> Table:
    """Return the precipitation of a ``.dly`` file, whose fields run together."""
    rows, elements = [], set()
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := line.strip()):
            continue
        record = _RECORD.match(line)
        if not record or (record[4] in _ELEMENTS and not 266 <= len(line) <= 269):
            raise ReadError(
                f"Line {number} is not a whole GHCN-Daily record. Download it again."
            )
        elements.add(record[4])
        if record[4] in _ELEMENTS:
            line, month = line.ljust(269), f"{record[2]}-{record[3]}"
            days = pd.Period(month).days_in_month if "01" <= record[3] <= "12" else 1
            for day in range(days):
                cell = line[21 + 8 * day : 29 + 8 * day]
                fields = record[4], cell[:5].strip(), f"{cell[5]},{cell[6]}"
                rows.append((record[1], f"{month}-{day + 1:02}", *fields, number))
    if "PRCP" not in elements:
        others = listed(sorted(elements))
        raise ReadError(f"The file has no PRCP records, only {others}.")
    table = _by_date(rows, ["station", "date"])
    table.headings[2] = "PRCP (0.1 mm)"
    return table


def with_a_row_a_day(table: Table, options: Options) -> tuple[Table, Options]:
    """Rearrange the export that has a row for each element; leave any other table."""
    station = _first(table, _STATION.fullmatch)
    element = None if station is None else _first(table, _ELEMENT.fullmatch)
    if station is None or element is None or "PRCP" not in table.column(element):
        return table, options
    date = _first(table, lambda cell: len(cell) > 7 and is_date(cell))
    value = _first(table, lambda cell: kind(cell) == "number", element + 1)
    wanted = options.value or "PRCP"
    other = wanted.upper() != "PRCP" and table.find(wanted) != value
    if date is None or value is None or other:
        return table, options
    table = table.where(each(table.column(element), _ELEMENTS.__contains__))
    cells = map(table.column, (station, date, element, value))
    rows = zip(*cells, _flags(table, "", value), table.lines, strict=True)
    wide = _by_date(list(rows), [table.names[station], table.names[date]])
    return replace(wide, notes=table.notes), replace(options, value=None)


def _first(table: Table, test: Callable[[str], Any], start: int = 0) -> int | None:
    columns = range(start, len(table.names))
    return next((j for j in columns if table.share(j, test) > 0.9), None)


def _by_date(rows: list[Any], keys: list[str]) -> Table:
    long = pd.DataFrame(rows, columns=[0, 1, "element", "", "_ATTRIBUTES", "line"])
    long = long.drop_duplicates([0, 1, "element", "", "_ATTRIBUTES"])
    long["_ATTRIBUTES"] += ","
    long[2] = long.groupby([0, 1, "element"]).cumcount()  # conflicts stay, to be asked
    wide = long.set_index([0, 1, 2, "element"]).unstack("element")
    pairs = [(part, name) for name in _ELEMENTS for part in ("", "_ATTRIBUTES")]
    cells = wide.reindex(columns=pairs).astype(object).fillna("").droplevel(2)
    names = [*keys, *(name + part for part, name in pairs)]
    lines = wide["line"].min(axis=1).to_numpy(np.intp)
    return Table(names, [""] * len(names), cells.reset_index().to_numpy(object), lines)


def _flags(table: Table, element: str, j: int) -> np.ndarray:
    """Return the flags of column `j` as "how,quality", from one column or from two."""
    names = [*map(bare, table.names)]
    if (packed := f"{element} attributes".strip()) in names:
        return table.column(names.index(packed))
    apart = re.fullmatch(r"m.*flag.*\|q.*flag.*", "|".join(names[j + 1 : j + 3]))
    if apart or (not table.named and len(names) > j + 2):
        flags: np.ndarray = table.column(j + 1) + "," + table.column(j + 2)
        return flags
    return np.full(len(table.lines), "", dtype=object)


def _has_flags(table: Table, j: int) -> bool:
    """Say whether column `j` has flags in GHCN's form, which has several fields."""
    return bool(each(_flags(table, "prcp", j), lambda flags: "," in flags).any())


def has_tenths(table: Table, j: int) -> bool:
    """Say whether column `j` is as GHCN wrote it: with flags, and no decimal marks."""
    return _has_flags(table, j) and not re.search("[.,]", "".join(table.column(j)))


def is_export(table: Table, j: int) -> bool:
    """Say whether column `j` of a daily table is GHCN's, by its flags or station."""
    if bare(table.names[j]) != "prcp":
        return False
    if _has_flags(table, j) or table.find("mdpr") is not None:
        return True
    known = _first(table, _STATION.fullmatch) is not None
    return known and not _flags(table, "prcp", j).any()


def apply_rules(table: Table, j: int, options: Options) -> Flags:
    """Return the daily amounts of column `j`, with MDPR on the last of its days."""
    cells, spans = _checked(table, j, options), np.ones(len(table.lines))
    if (k := table.find("mdpr")) is None:
        return Flags(cells, cells[:0], spans, codes=(-9999,))
    several = _checked(table, k, options)
    both = (
        each(cells, re.compile("[1-9]").search) & (several != GAP) & (several != cells)
    )
    used = (several != GAP) & ~(both & (options.duplicates == "first"))
    cells[used], spans[used] = several[used], 0
    if both.any() and options.duplicates in ("error", "missing"):
        cells[both] = GAP
    if both.any():
        lines = ", ".join(map(str, table.lines[both][:5]))
        clash = f"Some days have both PRCP and MDPR ({both.sum()}, see line {lines})"
        table.notes.append(
            f"{clash}, which duplicates={options.duplicates!r} settled."
            if options.duplicates != "error"
            else ReadError(f"{clash}, and were left missing.", offers=_BOTH)
        )
    return Flags(cells, cells[:0], spans, codes=(-9999,))


_BOTH = [
    offer("MDPR includes that day's PRCP", duplicates="last"),
    offer("Only PRCP is right", duplicates="first", likely=False),
    offer("Neither can be trusted", duplicates="missing", likely=False),
]


def _checked(table: Table, j: int, options: Options) -> np.ndarray:
    """Return an element's cells, with a T for a trace and a gap for a failure."""
    flags = _flags(table, bare(table.names[j]), j)
    cells, absent = table.column(j).copy(), each(table.column(j), _ABSENT.fullmatch)
    given = is_listed(flags, options.missing)
    failed = each(flags, re.compile(r"[^,]*, ?[^, ]").match) & ~absent
    presumed = each(flags, re.compile("P").match) & ~given
    cells[absent] = GAP
    cells[each(flags, re.compile("T").match)] = "T"
    cells[failed | given] = GAP
    if failed.any():
        note = f"Values that failed GHCN's quality checks are missing ({failed.sum()})."
        table.notes.append(note)
    if presumed.any():
        table.notes.append(
            f"Days that GHCN presumes dry are kept as zero ({presumed.sum()}). "
            "missing='P' leaves them out."
        )
    return cells
