"""Check a Series or frame, from the reader or from anywhere else, as dated rain."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._core.numerics import arguments
from ..._core.numerics.errors import warn
from ..._core.numerics.types import Floats, Indices
from ..._core.sample.doubts import as_dates
from ..._core.sample.series import read_values, refuse_missing_codes
from .hours import add_hours, is_finer_than_days, midnight_closes
from .running import refuse_running_sums
from .steps import (
    STEPS,
    add_parts,
    checked_step,
    doubt_months,
    ordinals_of,
    parts_of_month,
    periods_of,
)
from .zones import gauge_clock, local_days


class Record(NamedTuple):
    """Amounts, each in a numbered day, month or year of its own."""

    #: A column for each gauge.
    values: Floats
    ordinals: Indices
    step: str
    #: The first and last day of each amount that was gathered over several.
    gathered: list[tuple[int, int]]

    def years(self) -> Indices:
        """List the calendar years in which the record has a date."""
        days = dates_of(self.ordinals, self.step)
        return np.unique(ordinals_of(days, "annual")) + 1970

    def look_up(self, period: Indices, ordinals: Indices) -> Floats:
        """Return the amounts of the steps `ordinals`, each of which lies in a `period`.

        An amount gathered over several days is spread over them if they all lie in one
        period. Otherwise nobody knows how it divides, and those days are missing.
        """
        known = pd.Index(self.ordinals)
        rows = known.get_indexer(ordinals)
        amounts = np.full((len(rows), self.values.shape[1]), np.nan)
        amounts[rows >= 0] = self.values[rows[rows >= 0]]
        for first, last in self.gathered:
            i, j = np.searchsorted(ordinals, [first, last + 1])
            inside = j - i > last - first and period[i] == period[j - 1]
            amounts[i:j] = np.nan
            if inside:
                amounts[i:j] = 0.0
                amounts[j - 1] = self.values[known.get_loc(last)]
        return amounts


def dates_of(ordinals: Indices, step: str) -> np.ndarray:
    """Return the first day of each numbered day, month or year."""
    return ordinals.astype(f"datetime64[{STEPS[step]}]").astype("datetime64[D]")


def dated_record(
    series: pd.Series | pd.DataFrame,
    step: str | None = None,
    timezone: str | None = None,
) -> Record:
    """Return the amounts and what each covers, or say why they cannot be added up."""
    step = None if step is None else arguments.choice("step", step, STEPS)
    index = _dates(series)
    one_gauge = isinstance(series, pd.Series)
    values = _amounts(series)[:, None] if one_gauge else _amounts_of_frame(series)
    if isinstance(index, pd.DatetimeIndex):
        (days, values), finest = _days(index, values, step, timezone), "daily"
    else:
        finest = _step_of_periods(index)
        days = dates_of(index.asi8, finest)
    parted = finest == "daily" and step in (None, "monthly")
    count = parts_of_month(days, _wettest(values)) if parted else 0
    if count and len(np.unique(days)) == len(days):
        sums, months = zip(*(add_parts(v, days, count) for v in values.T), strict=True)
        values, days, step = np.transpose(sums), months[0], "monthly"
    guessed = step is None and finest == "daily"
    step = checked_step(days, finest, step)
    ordinals = ordinals_of(days, step)
    if (again := pd.Index(ordinals).duplicated()).any():
        raise ValueError(
            f"The record holds {periods_of(ordinals[again], step)[0]} more than once. "
            "Give it one value for each day, month or year."
        )
    monthly = guessed and step == "monthly"
    if monthly and (doubt := doubt_months(_wettest(values), ordinals)):
        warn(str(doubt), UserWarning)
    if one_gauge:
        refuse_running_sums(values[:, 0], ordinals, step)
    else:
        for i in _unlike_rain(values[np.argsort(ordinals)]):
            with _naming(series.columns[i]):
                refuse_running_sums(values[:, i], ordinals, step)
    one_daily = step == "daily" and values.shape[1] == 1
    spans = series.attrs.get("gathered", ()) if one_daily else ()
    return Record(values, ordinals, step, _gathered(spans, values[:, 0], ordinals))


def _wettest(values: Floats) -> Floats:
    """Stand one column in for all gauges. It is NaN only where they all are."""
    wettest: Floats = np.fmax.reduce(values, axis=1)
    return wettest


@contextmanager
def _naming(gauge: Hashable) -> Iterator[None]:
    """Say which gauge an error is about."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"Gauge {gauge!r}: {error}") from None


def _unlike_rain(values: Floats) -> Indices:
    """Find the columns that seldom fall or seldom peak, as sums of amounts do."""
    before, now, after = values[:-2], values[1:-1], values[2:]
    around = before + after
    falls = (now < 0.9 * before).sum(axis=0) / (1 + (before > 0).sum(axis=0))
    peaks = (now > 1.05 * around).sum(axis=0) / (1 + (around >= 0).sum(axis=0))
    return np.flatnonzero((falls < 0.25) | (peaks < 0.03))


def _dates(series: pd.Series | pd.DataFrame) -> pd.DatetimeIndex | pd.PeriodIndex:
    """Return the index as dates, with periods shorter than a day as their starts."""
    if not isinstance(series, pd.Series | pd.DataFrame):
        raise ValueError(
            "The record must be a pandas Series, or a frame with dates down and gauges "
            f"across; got a {type(series).__name__}."
        )
    index = as_dates(series.index)
    if index is None:
        raise ValueError(_no_dates(series.index))
    if index.hasnans:
        raise ValueError(f"The date at position {index.isna().argmax()} is missing.")
    hourly = isinstance(index, pd.PeriodIndex) and index.freqstr.endswith(("h", "min"))
    return index.to_timestamp() if hourly else index


def _days(
    index: pd.DatetimeIndex, values: Floats, step: str | None, timezone: str | None
) -> tuple[np.ndarray, Floats]:
    """Return the gauge's date for each row, once readings within a day are added up."""
    stamps, zoned = index.tz_localize(None).to_numpy(), index.tz is not None
    in_utc = index.tz_convert(None).to_numpy() if zoned else stamps
    offsets = (stamps - in_utc).astype("timedelta64[m]").astype(np.intp)
    times = stamps.astype("datetime64[m]").astype(np.intp)
    if step not in (None, "daily") or not is_finer_than_days(times, _wettest(values)):
        return local_days(stamps, offsets, timezone, zoned=zoned), values
    utc, offsets = gauge_clock(times, offsets, timezone, zoned=zoned)
    if (again := pd.Index(utc).duplicated()).any():
        raise ValueError(
            f"The record holds {index[again.argmax()]} more than once. Give it one "
            "value for each time, or timezone= if its clock goes back in autumn."
        )
    order, closing = np.argsort(utc), midnight_closes(times)
    added = [
        add_hours(utc[order], offsets[order], v[order], closing=closing)
        for v in values.T
    ]
    return added[0][1], np.transpose([sums for sums, *_ in added])


def _step_of_periods(index: pd.PeriodIndex) -> str:
    for step, code in STEPS.items():
        if index.dtype == pd.PeriodDtype(code):
            return step
    weeks = " Weeks run across the ends of months." if index.freqstr[0] == "W" else ""
    raise ValueError(
        "The step must be an hour, a day, a month or a calendar year; got "
        f"{index.freqstr}.{weeks}"
    )


def _no_dates(index: pd.Index) -> str:
    """Say what to do about an index that is not of dates."""
    if index.inferred_type == "string":
        return (
            f"The index is text, from {index[0]!r}, that is not all dates such as "
            "1990-07-31. Convert it with pd.to_datetime(record.index, format=...)."
        )
    return (
        "The record has no dates to add up by. If they are in a column, make that the "
        "index, or name it to read_rainfall with date=. Only if there is one total a "
        "year, pass it straight to fit."
    )


def _amounts_of_frame(frame: pd.DataFrame) -> Floats:
    """Take plain numbers at once, and check any other column as a Series."""
    if not frame.shape[1] or not frame.columns.is_unique:
        raise ValueError("The frame needs a column for each gauge, named just once.")
    numeric = np.array([dtype.kind in "iuf" for dtype in frame.dtypes])
    values = np.full(frame.shape, np.inf)
    values[:, numeric] = frame.loc[:, numeric].to_numpy(float, na_value=np.nan)
    for i in np.flatnonzero(((values < 0) | np.isinf(values)).any(axis=0)):
        with _naming(frame.columns[i]):
            values[:, i] = _amounts(frame.iloc[:, i])
    return values


def _amounts(series: pd.Series) -> Floats:
    """Refuse a negative amount here, because a sum would hide it."""
    values, labels = read_values(series)
    refuse_missing_codes(values, labels)
    negative = values < -1e-11 * np.nanmax(values, initial=0)
    if negative.any():
        i = int(negative.argmax())
        raise ValueError(
            f"The value {values[i]:g} at {series.index[i]} is negative, which rainfall "
            "cannot be. Correct it, or replace it with NaN if it is missing."
        )
    return values


def _gathered(
    spans: tuple[tuple[str, str], ...], values: Floats, ordinals: Indices
) -> list[tuple[int, int]]:
    """Keep the spans that still describe the record, which may have been edited."""
    if not spans:
        return []
    first, last = np.array(spans, dtype="datetime64[D]").astype(np.intp).T
    wet = np.sort(ordinals[values > 0])
    alone = np.searchsorted(wet, first) == np.searchsorted(wet, last)
    keep = alone & np.isin(last, ordinals[~np.isnan(values)])
    return list(zip(first[keep].tolist(), last[keep].tolist(), strict=True))
