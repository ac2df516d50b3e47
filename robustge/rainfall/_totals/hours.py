"""Add hourly and finer readings up to days. Times are minutes since 1970."""

import numpy as np
import pandas as pd

from ..._core.numerics.types import Floats, Indices
from .errors import RecordError
from .running import refuse_running_readings

DAY = 1440
_MOST_READINGS = 50_000_000


def is_finer_than_days(times: Indices, values: Floats) -> bool:
    """Say whether many amounts share their day with one at another time."""
    if 5 * np.sum(values == 0) > np.sum(
        values > 0
    ):  # else the blanks may be the dry readings
        times = times[~np.isnan(values)]
    return len(pd.unique(times // DAY)) < 0.7 * len(pd.Index(times).unique())


def midnight_closes(times: Indices) -> bool:
    """Say whether a record runs from one reading after a midnight up to a midnight.

    Its stamps are then the ends of the readings, so 00:00 belongs to the day before.
    """
    first, second = np.partition(times, 1)[:2]
    return bool(times.max() % DAY == 0 and first % DAY == second - first)


def add_hours(
    utc: Indices, offsets: Indices, values: Floats, *, closing: bool
) -> tuple[Floats, np.ndarray, int]:
    """Return each day's sum, the days, and the minutes between readings.

    The times are distinct and in order, and the gauge's clock is `offsets` ahead of
    them. A day is NaN unless each of its intervals has exactly one amount.
    """
    gaps = np.diff(utc)
    interval = int(np.bincount(gaps.clip(max=DAY + 1)).argmax())
    phase = np.bincount(utc % interval).argmax()
    slots = (utc - phase + interval // 2) // interval  # a logger may be a little late
    crowded = slots[1:][np.diff(slots) == 0]
    regular = np.mean(abs(gaps - interval) <= interval / 4) > 0.5
    if DAY % interval or not regular or len(crowded) > len(slots) / 3:
        raise RecordError(
            "There are several readings a day, at uneven times, so a missing one "
            "cannot be told from a dry spell. Add them up to days first."
        )
    refuse_running_readings(values, slots, interval)
    # Two spare days at each end make a day that is covered only in part NaN.
    first, last = slots[0] - 2 * DAY // interval, slots[-1] + 2 * DAY // interval
    if last - first > _MOST_READINGS:
        raise RecordError("The readings span too many years. Look for a mistyped date.")
    amounts, ahead = np.full((2, last - first), np.nan)
    amounts[slots - first], ahead[slots - first] = values, offsets
    amounts[crowded - first] = np.nan
    ahead = pd.Series(ahead).ffill().bfill().to_numpy(np.intp)
    clock = np.arange(first, last) * interval + phase + ahead
    days = (clock - 1 if closing else clock) // DAY
    sums = np.bincount(days - days[0], amounts)
    listed = np.arange(days[slots[0] - first], days[slots[-1] - first] + 1)
    return sums[listed - days[0]], listed.astype("datetime64[D]"), interval
