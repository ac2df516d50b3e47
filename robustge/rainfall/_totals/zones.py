"""The gauge's own date for a stamp in UTC.

East of Greenwich a day begins on the day before by UTC: July in Berlin is stamped
30 June, 22:00. Cutting off the time would move every amount a day or a month back.
"""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ..._core.numerics.types import Indices
from .errors import RecordError
from .steps import day_of_month

_NOON, _EVENING = 12 * 60, 18 * 60


def local_days(
    stamps: np.ndarray, offsets: Indices, timezone: str | None, *, zoned: bool
) -> np.ndarray:
    """Return the gauge's date for each ``datetime64``, or ask for its `timezone`.

    The stamps are as written, `offsets` minutes ahead of UTC. Unless they are `zoned`,
    nothing says so, and midnights are plain dates.
    """
    stamps = stamps.astype("datetime64[m]")
    days: np.ndarray = stamps.astype("datetime64[D]")
    if timezone is None:
        _refuse_local_midnights(stamps, zoned=zoned, utc=not offsets.any())
        return days
    try:
        zone = ZoneInfo(timezone)
    except (KeyError, ValueError, OSError, TypeError):
        raise RecordError(
            f"timezone must be a name such as 'Europe/Berlin'; got {timezone!r}.",
            "timezone",
        ) from None
    if zoned or ((stamps - days).astype(int) % 1439).any():  # not 00:00 or 23:59
        index = pd.DatetimeIndex((stamps - offsets).astype("datetime64[s]"), tz="UTC")
        days = index.tz_convert(zone).tz_localize(None).to_numpy().astype(days.dtype)
    return days


def _refuse_local_midnights(stamps: np.ndarray, *, zoned: bool, utc: bool) -> None:
    """Ask for the time zone if the stamps may be midnights of the next day.

    Without a word of their zone, only summer time gives them away.
    """
    stamps = np.sort(stamps)
    days = stamps.astype("datetime64[D]")
    minutes = (stamps - days).astype(int)
    times = np.unique((minutes - 1) % 1440 + 1)  # 00:00 follows 23:00
    if not len(times) or not 11 * 60 <= times[0] < 1440 or (times % 15).any():
        return
    changes = np.count_nonzero(np.diff(minutes))
    years = np.ptp(days).astype(int) / 365
    summer_time = np.diff(times).tolist() == [60] and changes <= 2 * years + 2
    # Few records begin on a month's last day, and few fill whole months by chance.
    first, on_the_eve, last = day_of_month(days[[0, 0, -1]] + [0, 1, 1]) == 1
    if first and (last or (day_of_month(days) == 1).all()) and minutes.all():
        return
    if summer_time:
        doubtful = zoned or bool(changes > 1)
    else:
        # Gauges are read at 12 and 18 UTC, and at any hour of their own time.
        reading_hour = times[0] <= _NOON or times[0] == _EVENING or not utc
        doubtful = zoned and len(times) <= 3 and (on_the_eve or not reading_hour)
    if doubtful:
        example = str(stamps[np.argmax(minutes > 0)]).replace("T", " ")
        raise RecordError(
            f"Stamps such as {example} look like a local midnight written in "
            f"{'UTC' if utc else 'another zone'}, which belongs to the next day. "
            "Name the gauge's time zone, as in "
            "timezone='Europe/Berlin', or timezone='UTC' if its days are those of UTC.",
            "timezone",
        )
