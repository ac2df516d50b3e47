"""The gauge's own date for a stamp in UTC.

East of Greenwich a day begins on the day before by UTC: July in Berlin is stamped
30 June, 22:00. Cutting off the time would move every amount a day or a month back.
"""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ..._core.numerics.types import Indices
from .errors import RecordError, offer
from .steps import ONE_DAY, day_of_month

_NOON, _EVENING = 12 * 60, 18 * 60


def local_days(
    stamps: np.ndarray, offsets: Indices, timezone: str | None, *, zoned: bool
) -> np.ndarray:
    """Return the gauge's date for each ``datetime64``, or ask for its `timezone`.

    The stamps are as written, `offsets` minutes ahead of UTC. Unless they are `zoned`,
    nothing says so, and midnights are plain dates.
    """
    stamps = stamps.astype("datetime64[m]")
    times = stamps.astype(np.intp)
    if timezone is None:
        _refuse_local_midnights(stamps, zoned=zoned, utc=not offsets.any())
    else:
        ahead = _ahead(times - offsets, _zone(timezone))
        if zoned or (times % 1440 % 1439).any():  # not 00:00 or 23:59
            times = times - offsets + ahead
    return (times // 1440).astype("datetime64[D]")


def gauge_clock(
    times: Indices, offsets: Indices, timezone: str | None, *, zoned: bool
) -> tuple[Indices, Indices]:
    """Return readings' minutes since 1970 in UTC, and how far the gauge is ahead.

    Times that are not `zoned` are taken for UTC, unless they skip just the hour that
    the clocks of `timezone` skip in spring.
    """
    if timezone is None:
        return times - offsets, offsets
    zone, utc = _zone(timezone), times - offsets
    if not zoned:
        index = pd.DatetimeIndex((60 * times).astype("datetime64[s]"))
        local = index.tz_localize(zone, ~index.duplicated(), nonexistent="NaT")
        own = local.asi8 // 60
        spring = np.diff(times - own) > 0
        usual = np.median(np.diff(times)) if spring.any() else 0
        if not local.hasnans and 0 < usual <= 60 and usual in np.diff(own)[spring]:
            utc = own
    return utc, _ahead(utc, zone)


def _zone(timezone: str) -> ZoneInfo:
    try:
        return ZoneInfo(timezone)
    except (KeyError, ValueError, OSError, TypeError):
        raise RecordError(
            f"timezone must be a name such as 'Europe/Berlin'; got {timezone!r}.",
            "timezone",
        ) from None


def _ahead(utc: Indices, zone: ZoneInfo) -> Indices:
    """Return the minutes by which the zone's clocks are ahead of each UTC time."""
    index = pd.DatetimeIndex((60 * utc).astype("datetime64[s]"), tz="UTC")
    ahead: Indices = index.tz_convert(zone).tz_localize(None).asi8 // 60 - utc
    return ahead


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
    edges = days[[0, 0, -1]] + np.array([0, 1, 1]) * ONE_DAY
    first, on_the_eve, last = day_of_month(edges) == 1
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
            f"{'UTC' if utc else 'another zone'}, which belongs to the next day.",
            offers=[offer("Its days are those of UTC", timezone="UTC", likely=False)],
            advice="Name the gauge's time zone, as in timezone='Europe/Berlin', or "
            "timezone='UTC' if its days are those of UTC.",
        )
