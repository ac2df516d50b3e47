"""Put amounts on an unbroken run of days, months or years."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._core.numerics.types import Floats, Indices, Mask
from .._totals.steps import (
    add_parts,
    checked_step,
    doubt_months,
    ordinals_of,
    parts_of_month,
    periods_of,
)
from .amounts.amounts import Amounts
from .dates.dates import Parts, as_days
from .dates.layout import Layout
from .errors import Doubt, ReadError, listed
from .options import Options
from .table import Table
from .vocabulary import words
from .vocabulary.calendars import lengths_named, month_range, months_in

_YEARLY = re.compile(
    r"\b(ann?u[ae]l|yearly|jahres|jaar\w|годов|12 month|twelve month)|年間"
)


class Dated(NamedTuple):
    """The file's numbers in order of time."""

    series: pd.Series
    step: str | None
    n_trace: int
    #: The first and last day of each amount that covers several.
    gathered: tuple[tuple[str, str], ...] = ()
    #: Whether the months were added up from their parts.
    added: bool = False


def place(
    table: Table,
    layout: Layout,
    parts: Parts,
    amounts: Amounts,
    spans: Floats,
    options: Options,
) -> Dated:
    """Give each amount its period. `spans` count the days that each one covers."""
    notes, lines = table.grid.notes, np.repeat(table.lines, len(layout.labels) or 1)
    days, real = as_days(parts)
    # A wide table has cells for 30 February, which may be blank or padded with zeros.
    lost = ~real & (amounts.values > 0)
    if lost.any() and options.unreadable == "error":
        raise ReadError(
            f"Line {lines[lost.argmax()]} has an amount on a day that its month lacks. "
            "Correct it, or pass unreadable='missing' to leave it out.",
            "unreadable",
            ["missing"],
        )
    days, lines, values = days[real], lines[real], amounts.values[real]
    _refuse_hours(table, layout, days, ~np.isnan(values))
    count = 3 if "dekad" in parts else 0
    if not count and "day" in parts and options.step in (None, "monthly"):
        count = parts_of_month(days, values)
    finest = "daily" if "day" in parts else "monthly" if "month" in parts else "annual"
    step = "daily" if count else checked_step(days, finest, options.step)
    series, kept = _on_timeline(values, days, lines, step, options.duplicates, notes)
    n_trace = int(amounts.trace[real][kept].sum())
    if count:
        values, days = add_parts(values[kept], days[kept], count)
        series, _ = _on_timeline(values, days, lines, "monthly", "error", notes)
        notes.append(f"The {count} parts of each month were added up.")
        return Dated(series, "monthly", n_trace, added=True)
    found = _gathered(series, days[kept], spans[real][kept]) if step == "daily" else []
    if found:
        notes.append(
            f"Amounts gathered over several days stand on the last ({len(found)}). "
            "totals counts each only in a period that holds all of its days."
        )
    return Dated(series, step, n_trace, tuple(found))


def _refuse_hours(table: Table, layout: Layout, days: np.ndarray, seen: Mask) -> None:
    """Refuse readings within a day, even equal ones, which are not repeats."""
    if layout.across or not seen.any():
        return
    repeats = pd.Index(days[seen].astype(int)).duplicated()
    if repeats.mean() < 0.3:
        return
    clocks = [
        j
        for j, name in enumerate(table.names)
        if words.fold(name) in ("hh", "time")
        or "hour" in lengths_named(words.fold(name).partition(" ")[0])
        if len(name) > 1
    ]
    stamps = pd.DataFrame(
        {j: table.column(j)[seen] for j in [*layout.columns, *clocks]}
    )
    if (within := repeats & ~stamps.duplicated().to_numpy()).any():
        raise ReadError(
            f"Line {table.lines[seen][within.argmax()]} is a second reading on the "
            "same day. Only daily, monthly and annual amounts are read: add the "
            "readings up to days first."
        )


def spread_across(
    parts: Parts, layout: Layout, options: Options, notes: list[str]
) -> Parts:
    """Date every cell of a wide table, row by row."""
    labels = np.array(list(layout.labels.values()))
    rows = len(next(iter(parts.values())))
    parts = {part: np.repeat(values, len(labels)) for part, values in parts.items()}
    parts[layout.across] = np.tile(labels, rows)
    if layout.across != "month":
        return parts
    if absent := sorted({*range(1, 13)} - {*labels.tolist()}):
        notes.append(f"No column was read for months {', '.join(map(str, absent))}.")
    steps = np.diff(labels)
    if (steps % 12 == 1).all() and (steps < 0).any():
        if options.water_year is None:
            raise ReadError(
                "The months of each row run across New Year. Say whether its year is "
                "the one in which they start or end, with water_year='start' or 'end'; "
                "'calendar' puts them all in that year.",
                "water_year",
                ("start", "end", "calendar"),
            )
        early = parts["month"] >= labels[0]
        shifts = {"start": 1 - early, "end": -1 * early, "calendar": 0 * early}
        parts["year"] = parts["year"] + shifts[options.water_year]
    return parts


def doubt_single_months(series: pd.Series, text: list[str], notes: list[str]) -> None:
    """Ask if months that never adjoin may label longer periods, such as their years."""
    ordinals = series.dropna().index.asi8
    if len(ordinals) < 3 or (np.diff(ordinals) == 1).any():
        return
    named = {m for line in text for m, _ in months_in(words.fold(line).split())}
    ranges = [line for line in text if month_range(line)]
    if ranges or not named.issuperset(ordinals % 12 + 1):
        hints = ranges or [line for line in text if _YEARLY.search(words.fold(line))]
        doubt = doubt_months(series.dropna().to_numpy(), ordinals, listed(hints[:1]))
        plain = "No two months adjoin. Each amount was read as one month's."
        notes.append(Doubt(doubt) if doubt else plain)


def _gathered(
    series: pd.Series, days: np.ndarray, spans: Floats
) -> list[tuple[str, str]]:
    """Return the first and last day of each amount that covers several.

    A span of 0 reaches back through the gap before it.
    """
    values, start = series.to_numpy(), np.datetime64(int(series.index.asi8[0]), "D")
    seen = np.append(-1, np.flatnonzero(~np.isnan(values)))
    found = []
    for day, span in zip(days[spans != 1], spans[spans != 1], strict=True):
        last = int((day - start).astype(int))
        first = (
            last - int(span) + 1 if span else seen[np.searchsorted(seen, last) - 1] + 1
        )
        if (
            first < last
            and values[last] >= 0
            and not (values[max(first, 0) : last] > 0).any()
        ):
            found.append((str(start + first), str(day)))
    return found


def _on_timeline(
    values: Floats,
    days: np.ndarray,
    lines: Indices,
    step: str,
    duplicates: str,
    notes: list[str],
) -> tuple[pd.Series, Indices]:
    """Return the series in order of time, and the positions of the values kept."""
    ordinals = ordinals_of(days, step)
    order = np.argsort(ordinals, kind="stable")
    blank = np.isnan(values[order])
    if (
        blank.any() and (np.diff(ordinals[order]) == 0).any()
    ):  # a blank yields to a value
        order = order[~(blank & np.isin(ordinals[order], ordinals[order[~blank]]))]
    ordinals, values = ordinals[order], values[order]
    again = np.flatnonzero(ordinals[1:] == ordinals[:-1])
    pairs = values[again], values[again + 1]
    clashes = again[~np.isclose(*pairs, rtol=0, atol=0, equal_nan=True)]
    if len(clashes) and duplicates == "error":
        k = clashes[0]
        problem = (
            f"{periods_of(ordinals[k : k + 1], step)[0]} has two amounts: "
            f"{values[k]:g} on line {lines[order[k]]} and {values[k + 1]:g} on line "
            f"{lines[order[k + 1]]}."
        )
        wet = len(np.unique(ordinals[values > 0]))
        if len(np.unique(ordinals[clashes])) > wet / 2 and len(clashes) > 5:
            raise ReadError(
                f"{problem} So have most dates, so the rows are parts of a period, or "
                "of several stations, and choosing one would lose rain. Name all the "
                "date columns with date=, or call the stations' column 'station'."
            )
        raise ReadError(
            f"{problem} Correct the file, or pass duplicates='first', 'last' or "
            "'missing'.",
            "duplicates",
            ("first", "last", "missing"),
        )
    kept = np.delete(np.arange(len(values)), again + (duplicates != "last"))
    if len(again) > len(clashes):
        notes.append(f"Exact repeats were counted once ({len(again) - len(clashes)}).")
    if len(clashes):
        dates = periods_of(np.unique(ordinals[clashes]), step)
        notes.append(f"duplicates={duplicates!r} settled {listed(dates, 3)}.")
    if duplicates == "missing":
        kept = kept[~np.isin(ordinals[kept], ordinals[clashes])]
    every = np.arange(ordinals[0], ordinals[-1] + 1)
    amounts = np.full(len(every), np.nan)
    amounts[ordinals[kept] - ordinals[0]] = values[kept]
    series = pd.Series(amounts, periods_of(every, step))
    if step == "monthly" and 1 not in np.bincount(ordinals[kept] % 12):
        # A file of Julys is not a record with eleven gaps a year.
        series = series[np.isin(every % 12, ordinals % 12)]
    return series, order[kept]
