"""Take a table through the steps that turn it into one series."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from .._totals.errors import RecordError
from .._totals.running import refuse_running_sums
from .._totals.steps import step_of
from . import ghcn
from .amounts.amounts import GAP, Amounts, read_amounts
from .amounts.beside import days_gathered, incomplete_rows, is_anothers
from .amounts.column import Gauge, choose_gauge
from .amounts.flags import Flags, account_for, apply_flags
from .amounts.rows import record_rows
from .dates.dates import Parts, as_days, read_dates, spread_across
from .dates.layout import Layout, find_layout
from .errors import Notes, ReadError, quoted
from .options import Options
from .table import Table, legend
from .timeline import Dated, doubt_single_months, place
from .units.plausible import Hints, doubt_size, hints_in, refuse_impossible
from .units.scale import ask_of_wording, given_unit, in_unit, per_part
from .units.sizes import RECORDS, Numbers
from .units.units import Unit, about_rain, is_unit, one_unit, stated_unit, unit_in
from .vocabulary import words

_DECLARED = re.compile(
    r"(?i)(?:missing|no ?data|fill.?value)[a-z _]{0,24}[ :=\"']+"
    r"((?:-\d+|[89]{3,})(?:\.\d+)?)(?!\d)"
)
_RUNNING = (
    r"(?i)\b([2-9]|\d\d)-{}\b|(running|moving|rolling)( \S+){{0,2}} (sum|total|mean|av)"
)


def read_record(table: Table, options: Options) -> tuple[pd.Series, list[RecordError]]:
    """Return the amounts, with what was understood in ``attrs``, and any doubts."""
    table, options = ghcn.with_a_row_a_day(table, options)
    layout = find_layout(table, options)
    parts = read_dates(table, layout, options)
    keep, skipped = record_rows(table, layout, parts, options)
    gauge = choose_gauge(table, keep, layout, parts, options)
    table, notes = gauge.table, gauge.table.notes
    parts = spread_across(gauge.parts, layout, options, notes)

    labels = _labels(gauge)
    around = about_rain([*table.title, table.sheet, *list(skipped.values())[-20:]])
    j, first = gauge.columns[0], {part: parts[part][:400] for part in parts}
    daily = "day" in parts and step_of(as_days(first)[0]) == "daily"
    is_ghcn = daily and not layout.labels and ghcn.is_export(table, j)
    if is_ghcn:
        flags = ghcn.apply_rules(table, j, options)
    else:
        flags = apply_flags(table, gauge.columns, options, daily=daily)
    amounts = _amounts(gauge, parts, flags, [*labels, *around], options, daily=daily)
    unit = stated_unit([_unit_beside(gauge, amounts), *labels], around)
    text = [" ".join(labels), *(t for t in around if not words.is_mixed(t))]
    hints = hints_in(text)
    if is_ghcn and not unit_in(gauge.name) and not (amounts.values % 1 > 0).any():
        # Without its flags, the file may have been converted since.
        unit = Unit("mm", 0.1) if ghcn.has_tenths(table, j) else unit
        hints = hints._replace(tenths="GHCN's own files are in tenths of mm")
    if _is_averaged(table, layout):
        hints = hints._replace(rates="the year's column is the months' mean")
    unit = unit if options.unit is None else given_unit(options.unit)

    dated = Dated(pd.Series(amounts.values), None, int(amounts.trace.sum()))
    if parts:
        dated = place(parts, amounts, options, notes)
    if dated.series.isna().all():
        raise ReadError(f"Every amount in {quoted(gauge.name)} is missing.")
    if dated.part and unit.per:
        factor = per_part(unit, dated.part, notes, given=options.unit is not None)
        dated = dated._replace(series=dated.series * factor)
        unit = unit._replace(per="")
    notes += _check(dated, unit, text, hints, amounts.codes, options)
    series = in_unit(dated.series, dated.step, unit, notes).rename(gauge.name)
    series.attrs = {
        "column": gauge.name,
        "columns": gauge.choices,
        "station": gauge.station,
        "step": dated.step,
        "unit": unit.name or None,
        "n_missing": int(series.isna().sum()),
        "n_trace": dated.n_trace,
        "n_skipped": len(skipped),
        "skipped_lines": tuple(skipped)[:20],
        "gathered": dated.gathered,
        "notes": tuple(dict.fromkeys(map(str, notes))),
    }
    return series, [note for note in notes if isinstance(note, RecordError)]


def _labels(gauge: Gauge) -> list[str]:
    """Return the name of the amounts, their units row and their lines of the legend."""
    table = gauge.table
    own, of_element = (legend(key, table.title) for key in (gauge.name, gauge.element))
    # The first line of a legend, taken alone, may end in an "in" that is no inch.
    detail = table.details[gauge.columns[0]].removesuffix("".join(own[:1]))
    return [gauge.name, detail, " ".join(own), " ".join(of_element)]


def _amounts(
    gauge: Gauge,
    parts: Parts,
    flags: Flags,
    text: list[str],
    options: Options,
    *,
    daily: bool,
) -> Amounts:
    """Read the flagged cells, with what the `text` and other columns say of them."""
    table, (j, *others) = gauge.table, gauge.columns
    if code := re.search(r"(-\d+) \w+ ?< ?0", " ".join(text[:4])):  # "-1 for <0.05 mm"
        options = replace(options, trace=(*options.trace, code[1]))
    declared = [float(code) for line in text for code in _DECLARED.findall(line)]
    if not others:
        flags.cells[incomplete_rows(table, j, parts, options, daily=daily)] = GAP
    amounts = read_amounts(table, flags.cells, [*declared, *flags.codes], options)
    table.notes += account_for(flags, amounts, text, options, daily=daily)
    spans = parts.get("span", flags.spans)
    if daily and not others and "span" not in parts:
        counted = days_gathered(table, j, parts, amounts.values)
        spans = np.where(counted > 1, counted, spans)
    return amounts._replace(spans=spans)


def _unit_beside(gauge: Gauge, amounts: Amounts) -> str:
    """Return the unit that is written in the cells, or in a column of units."""
    table, j, units = gauge.table, gauge.columns[-1], set(amounts.units)
    for k, name in enumerate(table.names):
        near = k == j + 1 or len(gauge.choices) == 1
        by_cells = near and table.share(k, is_unit) == 1
        named = words.is_unit_name(name) and table.share(k, lambda c: unit_in(f"({c})"))
        if named or (by_cells and not is_anothers(table, k, j)):
            units |= set(table.column(k)) - {""}
    return one_unit(units)


def _is_averaged(table: Table, layout: Layout) -> bool:
    """Say whether the column for the year holds the mean of the twelve months."""
    if len(layout.labels) != 12:
        return False
    beside = {min(layout.labels) - 1, max(layout.labels) + 1}
    for j in beside.intersection(range(len(table.names))):
        rows = np.column_stack([table.numbers(k) for k in (*layout.labels, j)])
        rows = rows[(rows >= 0).all(axis=1) & (rows[:, 12] > 0)]
        close = np.isclose(rows[:, :12].mean(axis=1), rows[:, 12], 0.05, 0.05)
        honest = re.search(r"mean|av|m[eé]d|moy|mittel|gem", table.names[j].lower())
        if 2 * close.sum() > len(rows) and not honest:
            return True
    return False


def _check(
    dated: Dated,
    unit: Unit,
    text: list[str],
    hints: Hints,
    codes: tuple[str, ...],
    options: Options,
) -> Notes:
    """Stop, or warn, if the numbers may not be the rain of their periods in `unit`."""
    series, step, notes = dated.series, dated.step, Notes()
    if step:
        running = re.compile(_RUNNING.format("day" if step == "daily" else "month"))
        hint = next(filter(running.search, text), "").strip()
        refuse_running_sums(series.to_numpy(), series.index.asi8, step, hint)
    if step == "monthly" and options.step is None:
        notes += doubt_single_months(series, text)
    if options.unit is None:
        ask_of_wording(series, step, unit)
    if step is None:
        return notes
    if dated.gathered:  # which may exceed a day's record
        ends = np.array(dated.gathered, dtype="datetime64[D]")[:, 1].astype(int)
        beyond = np.isin(series.index.asi8, ends) & (series > RECORDS[step])
        series = series.mask(beyond)
    numbers = Numbers(series, step)
    if options.unit is None:
        notes += doubt_size(numbers, unit, hints)
    return notes + refuse_impossible(numbers, unit, (*options.known_gaps, *codes))
