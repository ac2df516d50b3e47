"""Put amounts on an unbroken run of days, months or years."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._core.numerics.types import Floats, Indices
from .._totals import hours, steps
from .._totals.zones import gauge_clock, local_days
from .amounts.amounts import Amounts
from .dates.dates import Parts, as_days
from .errors import Notes, ReadError, listed, offer
from .options import Options
from .vocabulary import words
from .vocabulary.calendars import month_range, months_in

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
    #: If the periods were added up, the days in each part; NaN for parts of a month.
    part: float = 0.0


def place(parts: Parts, amounts: Amounts, options: Options, notes: Notes) -> Dated:
    """Give each amount its period."""
    days, real = as_days(parts)
    # A wide table has cells for 30 February, which may be blank or padded with zeros.
    lost = ~real & (amounts.values > 0)
    if lost.any() and options.unreadable == "error":
        raise ReadError(
            f"Line {amounts.lines[lost.argmax()]} has an amount on a day that its "
            "month lacks. Correct it.",
            offers=[offer("It is to be left out", unreadable="missing")],
        )
    if not real.all():
        days, amounts = days[real], amounts.where(real)
    if "clock" in parts:
        clock, offsets = parts["clock"][real], parts["offset"][real].astype(np.intp)
        times, zoned = days.astype(np.intp) * hours.DAY + clock, 1 in parts["zoned"]
        within = np.where(clock == hours.DAY, times - 1, times)  # 24:00 ends its day
        finer = hours.is_finer_than_days(within, amounts.values)
        if finer and options.step in (None, "daily"):
            closing = hours.DAY in clock or hours.midnight_closes(times)
            clocks = gauge_clock(times, offsets, options.timezone, zoned=zoned)
            return _from_hours(*clocks, amounts, options, notes, closing=closing)
        stamps = within.astype("datetime64[m]")
        days = local_days(stamps, offsets, options.timezone, zoned=zoned)
        if options.timezone is not None:
            notes.append(f"The dates are those of {options.timezone}.")
    return _from_days(days, parts, amounts, options, notes)


def _from_hours(
    utc: Indices,
    offsets: Indices,
    amounts: Amounts,
    options: Options,
    notes: Notes,
    *,
    closing: bool,
) -> Dated:
    kept = _one_each(utc.astype("datetime64[m]"), amounts, options, notes)
    amounts = amounts.where(kept)
    _ask_if_dry(amounts.values, amounts, options)
    sums, days, minutes = hours.add_hours(
        utc[kept], offsets[kept], amounts.values, closing=closing
    )
    if np.isnan(sums).all():
        raise ReadError(
            f"The readings are {minutes} minutes apart, and no day has them all."
        )
    zone = options.timezone or "the file's clock (timezone= gives the gauge's)"
    notes.append(
        f"Readings {minutes} minutes apart were added up to the days of {zone}. "
        f"One stamped at midnight counts in the day that "
        f"{'ends' if closing else 'begins'} then. A day that lacks one is missing."
    )
    series = pd.Series(sums, steps.periods_of(days.astype(np.intp), "daily"))
    return Dated(series, "daily", int(amounts.trace.sum()), part=minutes / hours.DAY)


def _from_days(
    days: np.ndarray, parts: Parts, amounts: Amounts, options: Options, notes: Notes
) -> Dated:
    count = 3 if "dekad" in parts else 0
    if not count and "day" in parts and options.step in (None, "monthly"):
        count = steps.parts_of_month(days, amounts.values)
    finest = "daily" if "day" in parts else "monthly" if "month" in parts else "annual"
    step = "daily" if count else steps.checked_step(days, finest, options.step)
    periods = days.astype(f"datetime64[{steps.STEPS[step]}]")
    kept = _one_each(periods, amounts, options, notes)
    periods, amounts = periods[kept], amounts.where(kept)
    n_trace = int(amounts.trace.sum())
    if count:
        notes.append(f"The {count} parts of each month were added up.")
        series = _unbroken(*steps.add_parts(amounts.values, periods, count), "monthly")
        return Dated(series, "monthly", n_trace, part=np.nan)
    series = _unbroken(amounts.values, periods, step)
    if step != "daily":
        return Dated(series, step, n_trace)
    if "" in options.trace:
        series = _with_unlisted_dry(series, periods, amounts, notes)
    _ask_if_dry(series.to_numpy(), amounts, options)
    if found := _gathered(series, periods, amounts.spans):
        notes.append(
            f"Amounts gathered over several days stand on the last ({len(found)}). "
            "totals counts each only in a period that holds all of its days."
        )
    return Dated(series, step, n_trace, tuple(found))


def _ask_if_dry(values: Floats, amounts: Amounts, options: Options) -> None:
    """Ask about gaps between short wet spells, in a record that has no dry reading."""
    if not steps.lacks_dry_days(values, int(amounts.trace.sum())):
        return
    cells = pd.Series(amounts.cells[np.isnan(amounts.values)])
    marker = cells.mode()[0] if 2 * len(cells) > np.isnan(values).sum() else ""
    if marker not in (*options.known_gaps, *options.trace) and options.missing != ():
        what = f"marked {marker!r}" if marker else "blank or not listed"
        markers = (*options.trace, marker) if options.trace else marker
        gaps = (*options.known_gaps, marker)
        raise ReadError(
            f"Hardly any amount is zero, and {np.isnan(values).mean():.0%} are {what}.",
            offers=[
                offer("Those were dry", trace=markers),
                offer("Those are gaps", missing=gaps, likely=False),
            ],
        )


def _with_unlisted_dry(
    series: pd.Series, days: np.ndarray, amounts: Amounts, notes: Notes
) -> pd.Series:
    """Take the days that are not listed as dry, if the file lists only wet ones."""
    unlisted = ~np.isin(series.index.asi8, days.astype(np.intp))
    dry = (amounts.cells == "") | ((amounts.values == 0) & ~amounts.trace)
    if 5 * dry.sum() < min(unlisted.sum(), np.sum(amounts.values > 0)):
        notes.append(f"Days that are not listed were taken as dry ({unlisted.sum()}).")
        series = series.mask(unlisted, 0.0)
    longest = np.diff(np.flatnonzero(np.r_[1, series != 0, 1])).max() - 1
    if longest > 180:
        problem = f"{longest} days in a row were taken as dry, and may be a gap."
        notes.append(ReadError(f"{problem} If so, mark them as missing in the file."))
    return series


def doubt_single_months(series: pd.Series, text: list[str]) -> Notes:
    """Ask if months that never adjoin may label longer periods, such as their years."""
    ordinals = series.dropna().index.asi8
    if len(ordinals) < 3 or (np.diff(ordinals) == 1).any():
        return []
    named = {m for line in text for m, _ in months_in(words.fold(line).split())}
    ranges = [line for line in text if month_range(line)]
    if not ranges and named.issuperset(ordinals % 12 + 1):
        return []
    hints = ranges or [line for line in text if _YEARLY.search(words.fold(line))]
    doubt = steps.doubt_months(series.dropna().to_numpy(), ordinals, listed(hints[:1]))
    return [doubt or "No two months adjoin. Each amount was read as one month's."]


def _gathered(
    series: pd.Series, days: np.ndarray, spans: Floats
) -> list[tuple[str, str]]:
    """Return the first and last day of each amount that covers several."""
    values, start = series.to_numpy(), days[0]
    seen = np.append(-1, np.flatnonzero(~np.isnan(values)))
    found = []
    for day, span in zip(days[spans != 1], spans[spans != 1], strict=True):
        last = int((day - start).astype(int))
        after_gap = seen[np.searchsorted(seen, last) - 1] + 1
        first = last - int(span) + 1 if span else after_gap
        alone = not (values[max(first, 0) : last] > 0).any()
        if first < last and values[last] >= 0 and alone:
            found.append((str(start + first * steps.ONE_DAY), str(day)))
    return found


def _one_each(
    dates: np.ndarray, amounts: Amounts, options: Options, notes: Notes
) -> Indices | slice:
    """Return the positions, in order of time, that leave one amount for each date."""
    if (dates[1:] > dates[:-1]).all():
        return slice(None)
    order = np.argsort(dates, kind="stable")
    blank = np.isnan(amounts.values[order])  # which yields to an amount
    order = order[~(blank & np.isin(dates[order], dates[order[~blank]]))]
    dates, values = dates[order], amounts.values[order]
    again = np.flatnonzero(dates[1:] == dates[:-1])
    clashes = again[abs(values[again] - values[again + 1]) > 0]
    if len(clashes) and options.duplicates == "error":
        k, (one, other) = clashes[0], amounts.lines[order[clashes[0] :][:2]]
        problem = (
            f"{dates[k]} has two amounts: {values[k]:g} on line {one} and "
            f"{values[k + 1]:g} on line {other}."
        )
        wet = len(np.unique(dates[values > 0]))
        if len(np.unique(dates[clashes])) > wet / 2 and len(clashes) > 5:
            raise ReadError(
                f"{problem} So have most dates, and choosing one would lose rain. If a "
                "column tells the rows apart, head it 'station', 'day' or 'hour'."
            )
        offers = [
            offer("The first is right", duplicates="first"),
            offer("The last is right", duplicates="last"),
            offer("Neither can be trusted", duplicates="missing"),
        ]
        raise ReadError(problem, offers=offers)
    if len(again) > len(clashes):
        notes.append(f"Exact repeats were counted once ({len(again) - len(clashes)}).")
    if len(clashes):
        settled = listed(np.unique(dates[clashes]), 3)
        notes.append(f"duplicates={options.duplicates!r} settled {settled}.")
    if options.duplicates == "missing":
        amounts.values[order[np.isin(dates, dates[clashes])]] = np.nan
    return np.delete(order, again if options.duplicates == "last" else again + 1)


def _unbroken(values: Floats, periods: np.ndarray, step: str) -> pd.Series:
    """Return values in order of time, with NaN for each period that is not listed."""
    ordinals = periods.astype(np.intp)
    every = np.arange(ordinals[0], ordinals[-1] + 1)
    amounts = np.full(len(every), np.nan)
    amounts[ordinals - ordinals[0]] = values
    series = pd.Series(amounts, steps.periods_of(every, step))
    if step == "monthly" and 1 not in np.bincount(ordinals % 12):
        # A file of Julys is not a record with eleven gaps a year.
        series = series[np.isin(every % 12, ordinals % 12)]
    return series
