"""The step of a record: whether its dates stand for days, months or years."""

import numpy as np
import pandas as pd

from ..._core.numerics.types import Floats, Indices
from .errors import RecordError, offer

#: NumPy's and pandas' code for each step. Both count periods from 1970.
STEPS = {"daily": "D", "monthly": "M", "annual": "Y"}
ONE_DAY = np.timedelta64(1, "D")


def step_of(days: np.ndarray) -> str:
    """Say what full dates stand for, given as ``datetime64[D]``.

    One date a month, always at the same place in it, labels that month. Every
    1 January or every 31 December labels a year.
    """
    days = np.sort(days)
    months = days.astype("datetime64[M]")
    share_a_month = (months[1:] == months[:-1]) & (days[1:] != days[:-1])
    if not len(days) or days[0] == days[-1] or share_a_month.any():
        return "daily"
    for edge in (days, days + ONE_DAY):
        if (edge == edge.astype("datetime64[Y]")).all():
            return "annual"
    day = day_of_month(days)
    same_place = np.ptp(day) == 0 or day.min() >= 28 or set(day) <= {14, 15, 16}
    return "monthly" if same_place else "daily"


def weeks_error(cause: str, kind: str = "Weekly") -> RecordError:
    """Return the refusal of weekly amounts and their like."""
    return RecordError(
        f"{cause} {kind} amounts run across the ends of months, so they give no "
        "monthly totals. Use the daily or monthly record."
    )


def checked_step(days: np.ndarray, finest: str, wanted: str | None) -> str:
    """Return the `wanted` step, or else the one that the dates show.

    `finest` is the shortest step that such dates could stand for.
    """
    if wanted is not None and [*STEPS].index(wanted) < [*STEPS].index(finest):
        raise RecordError(f"step={wanted!r} is finer than the {finest} dates.")
    if wanted is not None or finest != "daily":
        return wanted or finest
    gaps = _gaps(days)
    if len(gaps) >= 4 and gaps.min() == 1:
        return "daily"
    if (step := step_of(days)) != "daily" or len(gaps) < 4:
        return step
    usual = int(np.median(gaps))
    if 2 < usual < 28 and np.mean(gaps == usual) > 0.7:
        apart, kind = ("a week", "Weekly") if usual == 7 else (f"{usual} days", "Such")
        raise weeks_error(f"The dates are {apart} apart.", kind)
    if len(gaps) > 5 and usual < 40:
        shared = len(np.unique(ordinals_of(days, "monthly"))) <= len(gaps)
        likely, covers = ("daily", "day") if shared else ("monthly", "calendar month")
        raise RecordError(
            f"No two dates are closer than {gaps.min()} days, so it is not clear what "
            "an amount covers.",
            offers=[offer(f"Each is the rain of its own {covers}", step=likely)],
        )
    return step


def _gaps(days: np.ndarray) -> Indices:
    gaps: Indices = np.diff(np.sort(days.astype(np.intp))).astype(np.intp)
    return gaps[gaps > 0]


def doubt_months(
    values: Floats, ordinals: Indices, hint: str = ""
) -> RecordError | None:
    """Ask whether months that never adjoin stand for longer periods.

    The question is raised if that is likely, and returned as a warning if it is only
    possible. `hint` is any text that suggests years.
    """
    seen = ~np.isnan(values)
    values, gaps = values[seen], _gaps(ordinals[seen])
    if len(gaps) < 2 or gaps.min() == 1:
        return None
    month, *others = np.unique(ordinals[seen] % 12) + 1
    monthly = offer("Each is one month's rain", step="monthly", likely=False)
    apart = int(np.gcd.reduce(gaps))
    if others and apart * (len(others) + 1) == 12 and len(gaps) > len(others):
        return RecordError(
            f"The dates are {apart} months apart, so each amount may cover {apart} "
            "months. If so, use the monthly record.",
            offers=[monthly],
        )
    if others:
        return None
    problem = f"There is one amount a year, always in month {month}"
    offers = [offer("Each is the whole year's rain", step="annual"), monthly]
    # Years are large and vary little; months are neither.
    size, spread = np.median(values), values.std(ddof=1) / (values.mean() or 1)
    yearly = spread < (0.35 if size > 250 else 0.2) and len(values) >= 5
    if hint or (month in (1, 12) and yearly):
        why = f"the file says {hint}" if hint else "they vary as years do"
        raise RecordError(f"{problem}, and {why}.", offers=offers)
    doubtful = (month in (1, 12) and spread < 0.5) or (size > 500 and yearly)
    return RecordError(f"{problem}.", offers=offers) if doubtful else None


def parts_of_month(days: np.ndarray, values: Floats) -> int:
    """Return 3 if the dates are dekads, 2 for half months, 6 for pentads, or 0.

    The days between them may be listed too, if they are blank.
    """
    return _parts(days) or _parts(days[~np.isnan(values)])


def _parts(days: np.ndarray) -> int:
    if len(gaps := _gaps(days)) < 3 or gaps.min() < 3:
        return 0
    ends_month = day_of_month(days + ONE_DAY) == 1
    places = np.unique(np.where(ends_month, 30, day_of_month(days)))
    count = len(places)
    even = count in (2, 3, 6) and (abs(np.diff(places) - 30 / count) <= 1).all()
    return count if even and len(gaps) >= count else 0


def add_parts(
    values: Floats, days: np.ndarray, count: int
) -> tuple[Floats, np.ndarray]:
    """Add up the `count` parts of each month. A month that lacks one is missing."""
    groups = pd.Series(values).groupby(ordinals_of(days, "monthly"))
    sums = groups.sum(min_count=count)
    return sums.to_numpy(), sums.index.to_numpy().astype("datetime64[M]")


def lacks_dry_days(values: Floats, traces: int = 0) -> bool:
    """Say whether short wet spells lie between gaps, where zeros would be expected."""
    gaps, wet = np.isnan(values), np.sum(values > 0)
    spells = np.count_nonzero(gaps[1:] & ~gaps[:-1])
    few_zeros = np.sum(values == 0) - traces < min(wet, gaps.sum()) / 5
    return bool(few_zeros and gaps.mean() > 1 / 3 and spells >= max(8, wet / 10))


def day_of_month(days: np.ndarray) -> Indices:
    """Return the number of each day in its month, from 1."""
    day: Indices = (days - days.astype("datetime64[M]")).astype(np.intp) + 1
    return day


def following(periods: np.ndarray) -> np.ndarray:
    """Return the month or year after each of these ``datetime64``."""
    return (periods.astype(np.intp) + 1).astype(periods.dtype)


def ordinals_of(days: np.ndarray, step: str) -> Indices:
    """Number the periods that hold `days`."""
    return days.astype(f"datetime64[{STEPS[step]}]").astype(np.intp)


def periods_of(ordinals: Indices, step: str) -> pd.PeriodIndex:
    """Turn numbered periods into an index."""
    return pd.PeriodIndex.from_ordinals(ordinals, freq=STEPS[step], name="date")
