"""GHCN-Daily's rules, for its ``.dly`` format and for its exports as CSV.

Amounts are tenths of mm unless they have decimals. One that failed a quality check is
missing. MDPR is an amount that was gathered over DAPR days.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .errors import ReadError, listed
from .options import Options
from .table import Table
from .vocabulary.cells import Grid, grid_of, kind
from .vocabulary.folding import fold
from .vocabulary.spellings import is_date

_RECORD = re.compile(r"(\w{2}[\w-]{9})(\d{4})(\d\d)([A-Z][A-Z\d*]{3})(?=[ \d-]{4}\d)")
_STATION = re.compile(r"(GHCND:)?[A-Z]{2}[A-Z\d][\w-]{5}[A-Z\d]{3}(?<![A-Z]{11})")
_ELEMENT = re.compile(r"[A-Z][A-Z\d]{3}")
_MONTH = re.compile(r"\d{4}(-?\d\d)?")
_ELEMENTS = ["PRCP", "MDPR", "DAPR"]
_TENTHS = "PRCP (0.1 mm)"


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
            for day in range(
                pd.Period(month).days_in_month if "01" <= record[3] <= "12" else 1
            ):
                cell = line[21 + 8 * day : 29 + 8 * day]
                fields = record[4], cell[:5].strip(), f"{cell[5]},{cell[6]}"
                rows.append((record[1], f"{month}-{day + 1:02}", *fields, number))
    if "PRCP" not in elements:
        raise ReadError(
            f"The file has no PRCP records, only {listed(sorted(elements))}."
        )
    table = _by_date(rows, ["station", "date"], grid_of([], None))
    table = _with_rules(table, 2, tenths=True)
    table.names[2] = _TENTHS
    return table


def with_ghcn_rules(table: Table, options: Options) -> tuple[Table, Options]:
    """Apply the rules if the table is a daily export of GHCN's, in either layout."""

    def first(test: Callable[[str], Any], start: int = 0) -> int | None:
        columns = range(start, min(len(table.names), 12))
        return next((j for j in columns if table.share(j, test) > 0.9), None)

    if table.names[2:3] == [_TENTHS]:
        return table, options
    station = first(_STATION.fullmatch)
    element = None if station is None else first(_ELEMENT.fullmatch)
    if station is not None and element is not None and "PRCP" in table.column(element):
        date, value = first(_is_day), first(lambda c: kind(c) == "number", element + 1)
        wanted = options.value or "PRCP"
        if date is None or value is None:
            return table, options
        if wanted.upper() == "PRCP" or table.find(wanted) == value:
            table = table.where(pd.Index(table.column(element)).isin(_ELEMENTS))
            found = _flag_columns(table, "", value, named=bool(table.named))
            cells = map(table.column, (station, date, element, value))
            rows = zip(*cells, _flags(table, found), table.lines, strict=True)
            keys = [table.names[station], table.names[date]]
            table = _by_date(list(rows), keys, table.grid)
            options = replace(options, value=None)
    names = [*map(fold, table.names)]
    dates = [j for j, name in enumerate(names) if name == "date"]
    if "prcp" not in names or any(
        table.share(j, _MONTH.fullmatch) > 0.5 for j in dates
    ):
        return table, options
    j = names.index("prcp")
    flagged = bool(_flag_columns(table, "prcp", j, named=True))
    if station is None and not {"prcp attributes", "mdpr"} & {*names}:
        return table, options
    whole = not re.search("[.,]", "".join(table.column(j)))
    if whole and not flagged:  # perhaps it was converted since
        table.title.append("GHCN gives tenths of mm")
    return _with_rules(table, j, tenths=whole and flagged), options


def _is_day(cell: str) -> bool:
    return len(cell) > 7 and is_date(cell)


def _flag_columns(table: Table, element: str, j: int, *, named: bool) -> list[int]:
    """Find the one column that holds all the flags, or those for how and how good."""
    names = [*map(fold, table.names)]
    if (packed := f"{element} attributes".strip()) in names:
        return [names.index(packed)]
    apart = re.fullmatch(r"m.*flag.*\|q.*flag.*", "|".join(names[j + 1 : j + 3]))
    return [j + 1, j + 2] if apart or (not named and len(names) > j + 2) else []


def _flags(table: Table, columns: list[int]) -> np.ndarray:
    flags = np.full(len(table.lines), "", dtype=object)
    for j in columns:
        flags += table.column(j) + ","
    return flags


def _by_date(rows: list[Any], keys: list[str], grid: Grid) -> Table:
    """Turn a row for each element into a row for each date, as the other export has."""
    long = pd.DataFrame(rows, columns=[0, 1, "element", "", "_ATTRIBUTES", "line"])
    long = long.drop_duplicates([0, 1, "element", "", "_ATTRIBUTES"])
    long[2] = long.groupby([0, 1, "element"]).cumcount()  # conflicts stay, to be asked
    wide = long.set_index([0, 1, 2, "element"]).unstack("element")
    pairs = [(part, name) for name in _ELEMENTS for part in ("", "_ATTRIBUTES")]
    cells = wide.reindex(columns=pairs).astype(object).fillna("").droplevel(2)
    names = [*keys, *(name + part for part, name in pairs)]
    lines = wide["line"].min(axis=1).to_numpy(np.intp)
    body = cells.reset_index().to_numpy(object)
    return Table(names, [""] * len(names), [], body, lines, len(names), grid)


def _with_rules(table: Table, j: int, *, tenths: bool) -> Table:
    """Leave one column of amounts, with the usual marks for a trace and a gathering."""
    cells, notes = table.cells.copy(), table.grid.notes
    names = [*map(fold, table.names)]
    failed = presumed = 0
    amounts = {}
    for element in {"prcp", "mdpr"} & set(names):
        k = names.index(element)
        found = _flag_columns(table, element, k, named=True)
        flags, cells[:, found] = _flags(table, found), ""
        codes, distinct = pd.factorize(flags)
        fields = [[f.strip() for f in f"{cell},,".split(",")[:2]] for cell in distinct]
        how, quality = np.array(fields)[codes].T
        column = np.where(table.column(k) == "-9999", "", table.column(k))
        failed += int(np.sum((quality != "") & (column != "")))
        presumed += int(np.sum(how == "P"))
        amounts[element] = np.where(
            quality != "", "", np.where(how == "T", "T", column)
        )
        cells[:, k] = ""
    cells[:, j] = amounts["prcp"]
    if "mdpr" in amounts:
        gathered = amounts["mdpr"] != ""
        for i in np.flatnonzero(gathered):
            if not re.search("[1-9]", cells[i, j]):
                cells[i, j] = amounts["mdpr"][i].replace("T", "0") + "A"
    if failed:
        notes.append(
            f"Values that failed GHCN's quality checks are missing ({failed})."
        )
    if presumed:
        notes.append(f"Days that GHCN presumes dry are kept as zero ({presumed}).")
    details = table.details.copy()
    details[j] += " (0.1 mm)" * tenths
    title = [*table.title, "Missing: -9999"]
    return replace(table, cells=cells, details=details, title=title, _columns={})
