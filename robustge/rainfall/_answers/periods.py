"""Cut every year of a record into months, dekads or weeks, and add each up."""

import numpy as np
import pandas as pd

from ..._core.numerics.types import Floats, Indices
from .._totals.dated import Record, dates_of
from .._totals.steps import day_of_month, ordinals_of

#: The number of periods in a year.
PERIODS = {"month": 12, "dekad": 36, "week": 52}
#: The days before each month, and before the next year, if February has 28.
DAYS_BEFORE = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def period_totals(record: Record, by: str) -> tuple[Indices, Floats]:
    """Return the years, and the totals as [year, period, gauge]; NaN if incomplete."""
    if not len(record.ordinals):
        raise ValueError("The record is empty.")
    if record.step == "annual":
        raise ValueError(
            "The record has one value a year, which cannot be split into periods. For "
            'its dry and wet years, use rg.fit(record, method="root", family="auto").'
        )
    if record.step == "monthly" and by != "month":
        raise ValueError(
            f"by={by!r} needs daily amounts, and these add up to whole months only. "
            "Use by='month'."
        )
    years = np.arange(record.years()[0], record.years()[-1] + 1)
    ends = dates_of(np.array([years[0], years[-1] + 1]) - 1970, "annual")
    steps = np.arange(*ordinals_of(ends, record.step))
    dates = dates_of(steps, record.step)
    period = PERIODS[by] * ordinals_of(dates, "annual") + _place_in_year(dates, by)
    firsts = np.unique(period, return_index=True)[1]
    sums = np.add.reduceat(record.look_up(period, steps), firsts)
    return years, sums.reshape(len(years), PERIODS[by], -1)


def _place_in_year(dates: np.ndarray, by: str) -> Indices:
    """Number each date's period from 0."""
    month, day = ordinals_of(dates, "monthly") % 12, day_of_month(dates) - 1
    if by == "dekad":
        return 3 * month + np.minimum(day // 10, 2)
    if by == "week":  # 29 February shares the place of 1 March, in the ninth week
        week: Indices = np.minimum((DAYS_BEFORE[month] + day) // 7, 51)
        return week
    return month


def keys_of(record: pd.Series | pd.DataFrame, by: str) -> pd.Index:
    """Label each period of each gauge, the gauges outermost."""
    periods = pd.RangeIndex(1, PERIODS[by] + 1, name="period")
    if isinstance(record, pd.Series):
        return periods
    return keys_with(record.columns.to_flat_index().rename("station"), periods)


def keys_with(outer: pd.Index, inner: pd.Index) -> pd.MultiIndex:
    """Pair each of the `outer` keys with each of the `inner`."""
    repeated = outer.repeat(len(inner))
    levels = [repeated.get_level_values(i) for i in range(outer.nlevels)]
    names = [*outer.names, inner.name]
    return pd.MultiIndex.from_arrays([*levels, np.tile(inner, len(outer))], names=names)
