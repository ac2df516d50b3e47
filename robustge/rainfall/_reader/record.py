"""Take a table through the steps that turn it into one series."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.numerics.types import Floats
from .._totals.running import refuse_running_sums
from .._totals.steps import step_of
from .amounts.amounts import Amounts, read_amounts
from .amounts.column import (
    amount_columns,
    check_title,
    choose_column,
    refuse_unknown_months,
)
from .amounts.flags import account_for, apply_flags
from .amounts.rows import (
    element_rows,
    helper_columns,
    names_stations,
    record_rows,
    refuse_overflow,
    station_rows,
)
from .dates.dates import Parts, as_days, read_dates
from .dates.layout import Layout, find_layout
from .errors import ReadError, quoted
from .ghcn import with_ghcn_rules
from .options import Options
from .table import Table, legend
from .timeline import Dated, doubt_single_months, place, spread_across
from .units.plausible import doubt_size, refuse_impossible
from .units.scale import ask_of_wording, given_unit, in_unit
from .units.sizes import RECORDS, Numbers
from .units.units import Unit, about_rain, is_unit, one_unit, stated_unit
from .vocabulary import words
from .vocabulary.cells import clean

_DECLARED = re.compile(
    r"(?i)(?:missing|no ?data|fill.?value)[a-z _]{0,24}[ :=\"']+"
    r"((?:-\d+|[89]{3,})(?:\.\d+)?)(?!\d)"
)
_RUNNING = (
    r"(?i)\b([2-9]|\d\d)-{}\b|(running|moving|rolling)( \S+){{0,2}} (sum|total|mean|av)"
)


def read_record(table: Table, options: Options) -> pd.Series:
    """Return the amounts, with what was understood in ``attrs``."""
    notes = table.grid.notes
    table, options = with_ghcn_rules(table, options)
    layout = find_layout(table, options)
    parts = read_dates(table, layout, options, notes)
    keep, skipped = record_rows(table, layout, parts, options)
    footer = [" ".join(map(clean, row)).strip() for row in table.cells[~keep][-20:]]
    table, parts = _narrow(table, parts, keep)
    helpers = helper_columns(table, parts)
    refuse_overflow(table, helpers)
    keep, element_column, element = element_rows(table, parts, options)
    table, parts = _narrow(table, parts, keep)

    taken = [*layout.columns, *layout.labels]
    taken += [] if element_column is None else [element_column]
    value = None if options.value is None else table.find(options.value)
    others = [j for j in range(len(table.names)) if j not in (*taken, value)]
    # Unless the amounts are accounted for, the last column left must be them.
    spare = others if len(others) > 1 or layout.labels or value is not None else []
    keep, station = station_rows(table, parts, spare, options.station)
    table, parts = _narrow(table, parts, keep)
    if station is not None:
        taken += [j for j in spare if names_stations(table, j)]

    choices = amount_columns(table, [*taken, *helpers])
    columns, name = _columns(table, layout, choices, element, station, options)
    own, of_element = (legend(key, table.title) for key in (name, element))
    # The first line of a legend, taken alone, may end in an "in" that is no inch.
    detail = table.details[columns[0]].removesuffix("".join(own[:1]))
    labels = [name, detail, " ".join(own), " ".join(of_element)]
    around = about_rain([*table.title, table.grid.name, *footer])
    if layout.across:
        parts = spread_across(parts, layout, options, notes)
    amounts, spans = _amounts(table, columns, parts, labels, around, options)

    units = amounts.units.copy()
    for j, heading in enumerate(table.names):
        follows = j == columns[-1] + 1 and table.share(j, is_unit) == 1
        if follows or words.fold(heading) in ("unit", "units"):
            units |= set(table.column(j)) - {""}
    stated = stated_unit([one_unit(units), *labels], around)
    text = [" ".join(labels), *(t for t in around if not words.is_other(t))]
    unit = stated if options.unit is None else given_unit(options.unit)
    dated = Dated(pd.Series(amounts.values), None, int(amounts.trace.sum()))
    if parts:
        dated = place(table, layout, parts, amounts, spans, options)
    if dated.series.isna().all():
        raise ReadError(f"Every amount in {quoted(name)} is missing.")
    if dated.added and unit.per:
        unit = _per_part(unit)
    markers = (*(options.missing or ()), *amounts.codes)
    _check(dated, unit, text, _is_averaged(table, layout), markers, options, notes)
    series = in_unit(dated.series, dated.step, unit, notes)
    series = series.rename(name)
    series.attrs = {
        "column": name,
        "columns": tuple(table.names[j] for j in choices),
        "station": station,
        "step": dated.step,
        "unit": unit.name or None,
        "n_missing": int(series.isna().sum()),
        "n_trace": dated.n_trace,
        "n_skipped": len(skipped),
        "skipped_lines": tuple(skipped[:20]),
        "gathered": dated.gathered,
        "notes": tuple(notes),
    }
    return series


def _narrow(table: Table, parts: Parts, keep: np.ndarray) -> tuple[Table, Parts]:
    return table.where(keep), {part: values[keep] for part, values in parts.items()}


def _columns(
    table: Table,
    layout: Layout,
    choices: list[int],
    element: str,
    station: str | None,
    options: Options,
) -> tuple[list[int], str]:
    """Return the columns of amounts, and a name for them."""
    notes, value = table.grid.notes, options.value
    if value is not None and value.casefold() == element.casefold():
        value = None
    if options.station is not None and station is None:
        # With no column of stations, each station may have a column of its own.
        j = table.require(options.station, "station")
        if value is not None and table.find(value) != j:
            raise ReadError("station= and value= name two columns; give one of them.")
        value = table.names[j]
    if layout.labels:
        first, *_, last = [table.names[j] for j in layout.labels] * 2
        span = first if first == last else f"{first} to {last}"
        name = element or (
            layout.quantity if words.mentions_rain(layout.quantity) else span
        )
        if value not in (None, name, layout.quantity):
            table.require(value, "value")
        elif value is None and not element:
            check_title(table, name, notes)
        return list(layout.labels), name
    if value is not None:
        j = table.require(value, "value")
        if j in layout.columns:
            raise ReadError(
                f"Column {table.names[j]!r} holds dates.", "value", table.names
            )
        if words.is_other(table.names[j]):
            notes.append("This column's name does not suggest rainfall.")
    elif element:
        plain = [j for j in choices if words.is_plain_amount(table.names[j])]
        j = plain[0] if len(plain) == 1 else choose_column(table, choices, [])
    else:
        if [*layout.parts] == ["year"]:
            refuse_unknown_months(table, choices)
        j = choose_column(table, choices, notes)
    return [j], element or table.names[j]


def _amounts(
    table: Table,
    columns: list[int],
    parts: Parts,
    labels: list[str],
    around: list[str],
    options: Options,
) -> tuple[Amounts, Floats]:
    """Read the amounts row by row, with what the legend and the flags say of them.

    Also returns the days over which each was gathered.
    """
    notes, lines = table.grid.notes, np.repeat(table.lines, len(columns))
    if code := re.search(r"(-\d+) \w+ ?< ?0", " ".join(labels)):  # "-1 for <0.05 mm"
        options = replace(options, trace=(*(options.trace or ()), code[1]))
    first = {part: values[:400] for part, values in parts.items()}
    daily = "day" in parts and step_of(as_days(first)[0]) == "daily"
    flags = apply_flags(table, columns, parts, daily, options)
    text = [*labels, *around]
    declared = [float(code) for line in text for code in _DECLARED.findall(line)]
    amounts = read_amounts(
        flags.cells, lines, table.grid.delimiter, declared, options, notes
    )
    account_for(flags, amounts.values, amounts.codes, text, daily, options, notes)
    return amounts, parts.get("span", flags.spans)


def _is_averaged(table: Table, layout: Layout) -> bool:
    """Say whether the column for the year holds the mean of the twelve months."""
    if len(layout.labels) != 12:
        return False
    beside = {min(layout.labels) - 1, max(layout.labels) + 1}
    for j in beside.intersection(range(len(table.names))):
        rows = table.numbers([*layout.labels, j])
        rows = rows[(rows >= 0).all(axis=1) & (rows[:, 12] > 0)]
        close = np.isclose(rows[:, :12].mean(axis=1), rows[:, 12], 0.05, 0.05)
        honest = re.search(r"mean|av|m[eé]d|moy|mittel|gem", table.names[j].lower())
        if 2 * close.sum() > len(rows) and not honest:
            return True
    return False


def _per_part(unit: Unit) -> Unit:
    if not words.is_dekad(unit.per):
        raise ReadError(
            f"The amounts are rates per {unit.per} over parts of a month, which differ "
            "in length. Multiply each by its length first."
        )
    return unit._replace(per="")


def _check(
    dated: Dated,
    unit: Unit,
    text: list[str],
    averaged: bool,
    markers: tuple[str, ...],
    options: Options,
    notes: list[str],
) -> None:
    """Stop, or warn, if the numbers may not be the rain of their periods in `unit`."""
    series, step = dated.series, dated.step
    if step:
        running = re.compile(_RUNNING.format("day" if step == "daily" else "month"))
        hint = next(filter(running.search, text), "").strip()
        refuse_running_sums(series.to_numpy(), series.index.asi8, step, hint)
    if step == "monthly" and options.step is None:
        doubt_single_months(series, text, notes)
    if options.unit is None:
        ask_of_wording(series, step, unit)
    if step is None:
        return
    if dated.gathered:  # which may exceed a day's record
        ends = np.array(dated.gathered, dtype="datetime64[D]")[:, 1].astype(int)
        series = series.mask(
            np.isin(series.index.asi8, ends) & (series > RECORDS[step])
        )
    numbers = Numbers(series, step)
    if options.unit is None:
        doubt_size(numbers, unit, text, averaged, notes)
    refuse_impossible(numbers, unit, markers, notes)
