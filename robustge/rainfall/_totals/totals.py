"""Add a record up to one total a year: of a month, a season, a window or the year."""

import calendar
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._core.numerics import arguments
from ..._core.numerics.errors import warn
from ..._core.numerics.types import Floats, Indices
from .dated import Record, dated_record, dates_of
from .periods import period_of
from .steps import day_of_month, lacks_dry_days, ordinals_of

#: A day of the year has a usual amount of its own once it was seen this often.
_FEW_YEARS = 5
_NO_DRY_DAYS = (
    "Hardly any day is dry. If only wet days are listed, give the others a 0, as "
    "record.resample('D').sum() does."
)


def totals(
    series: pd.Series | pd.DataFrame,
    month: int | Iterable[int] | None = None,
    *,
    start: str | None = None,
    days: int | None = None,
    max_missing: int = 0,
    step: str | None = None,
    timezone: str | None = None,
) -> pd.Series | pd.DataFrame:
    """Return the total of a month, a season, a window or the year, if it is complete.

    A period across New Year belongs to the year in which it ends.

    Parameters
    ----------
    series : Series or DataFrame
        Hourly or finer, daily, ten-day, monthly or annual amounts, indexed by periods,
        dates or ISO text, in any order. A NaN and a date that is not listed are both
        missing, and so is a day that lacks a reading. A reading stamped at midnight
        counts in the day that begins then, unless the record runs from the first
        reading after a midnight up to a midnight. Weeks, counters and running sums
        are refused. A frame has a gauge a column.
    month : int or sequence of int, optional
        A month from 1 to 12, or every month of a season in order, such as
        ``[12, 1, 2]``. By default, the calendar year.
    start : str, optional
        In place of `month`, the first day of a window, such as ``"06-15"``.
    days : int, optional
        The length of that window.
    max_missing : int
        How many of a period's days (or months, in a monthly record) may be missing.
        They do not count as dry: the sum of the rest is divided by the share of the
        period's rain that the rest usually bring in this record.
    step : {"daily", "monthly", "annual"}, optional
        What each amount covers, if the dates mislead.
    timezone : str, optional
        The gauge's time zone, such as ``"Europe/Berlin"``, if the stamps are in UTC.

    Returns
    -------
    Series or DataFrame
        Indexed by year. It keeps the record's unit and station in ``attrs``, where
        ``"incomplete"`` lists the years left out and ``"scaled"`` those scaled up.
        A frame has the years that any gauge completed, with NaN for the others.

    Warns
    -----
    UserWarning
        If no period is complete, so that the result is empty, or if a gap lies in a
        month that the record never observed.

    Examples
    --------
    >>> monthly = rg.datasets.colorado()["053005"]
    >>> print(rg.totals(monthly, month=4)[1900])
    26.8
    >>> daily = pd.Series(2.0, pd.period_range("2023-12-01", "2024-02-28", freq="D"))
    >>> rg.totals(daily, month=[12, 1, 2], max_missing=1).to_dict()
    {2024: 182.0}
    >>> rg.totals(daily, start="12-25", days=21).to_dict()
    {2024: 42.0}
    """
    period = period_of(month, start, days)
    max_missing = arguments.count("max_missing", max_missing, 0)
    record = dated_record(series, step, timezone)
    years = record.years()
    year, ordinals = period.spread(np.union1d(years, years + 1), record.step)
    amounts = record.look_up(year, ordinals)
    groups = pd.DataFrame(amounts).groupby(year.astype(np.int64))
    gaps = groups.count().rsub(groups.size(), axis=0).where(groups.count() > 0)
    sums = groups.sum().where(gaps <= max_missing)
    for i in np.flatnonzero((sums.notna() & (gaps > 0)).any()):
        used = np.isin(year, sums.index[sums[i].notna()])
        steps = year[used], ordinals[used], amounts[used, i]
        sums[i] /= _share_seen(record._replace(values=record.values[:, i]), *steps)
    sums = sums.dropna(how="all").rename_axis("year")
    scaled = (sums.notna() & (gaps.loc[sums.index] > 0)).any(axis=1)
    if scaled.any() and _lacks_dry_days(record):
        warn(f"The totals were scaled up for gaps. {_NO_DRY_DAYS}", UserWarning)
    if sums.empty:
        length = int(groups.size().max()) if len(year) else 0
        advice = _advice(record, gaps.min(axis=1).dropna().astype(int), length)
        warn(f"The period is not complete in any year. {advice}", UserWarning)
    listed = year[np.isin(ordinals, record.ordinals)]
    span = range(listed[0], listed[-1] + 1) if len(listed) else ()
    if isinstance(series, pd.Series):
        result = sums[0].rename(series.name)
    else:
        result = sums.set_axis(series.columns, axis=1)
    kept = {k: series.attrs[k] for k in ("unit", "station") if k in series.attrs}
    result.attrs = kept | {
        "incomplete": tuple(sorted(set(span) - set(sums.index))),
        "scaled": tuple(sums.index[scaled].tolist()),
    }
    return result


def _share_seen(
    record: Record, year: Indices, ordinals: Indices, amounts: Floats
) -> pd.Series:
    """Return the share of each period's rain that its observed steps usually bring.

    It is NaN if they never bring any, since nothing can then be scaled.
    """

    def places(ordinals: Indices) -> tuple[Indices, Indices]:
        dates = dates_of(ordinals, record.step)
        month = ordinals_of(dates, "monthly") % 12
        return month, 31 * month + day_of_month(dates)

    seen = ~np.isnan(record.values)
    values = pd.Series(record.values[seen])
    by_month, by_day = (values.groupby(p) for p in places(record.ordinals[seen]))
    month, day = places(ordinals)
    means = by_month.mean()
    if unseen := sorted(set(month) - set(means.index)):
        names = " or ".join(calendar.month_name[m + 1] for m in unseen)
        warn(
            f"The record has no {names} in any year, so it does not tell the usual "
            "share of the gap. That was guessed from the months on either side, and "
            "the totals may be far off.",
            UserWarning,
        )
    of_month = np.interp(month, means.index, means, period=12)
    of_day = by_day.mean()[by_day.count() >= _FEW_YEARS].reindex(day).to_numpy()
    usual = pd.Series(np.where(np.isnan(of_day), of_month, of_day))
    whole = usual.groupby(year).sum()
    share = usual.where(~np.isnan(amounts), 0.0).groupby(year).sum() / whole
    return share.where(share > 0).where(whole > 0, 1.0)


def _advice(record: Record, gaps: pd.Series, length: int) -> str:
    """Say what would give totals, but never an allowance that would invent them."""
    seen = ~np.isnan(record.values).all(axis=1)
    if gaps.empty:
        return "The record has no value in it."
    months = np.unique(record.ordinals[seen] % 12) + 1
    if record.step == "monthly" and len(months) == 1:
        return (
            f"The record has one value a year. Pass month={months[0]} if that is the "
            "month's rain, or step='annual' if it is the year's."
        )
    if _lacks_dry_days(record):
        return _NO_DRY_DAYS
    if gaps.min() <= length / 3:
        return f"max_missing={gaps.min()} would admit the fullest."
    return f"Even the fullest lacks {gaps.min()} of its {length} values."


def _lacks_dry_days(record: Record) -> bool:
    days = np.arange(record.ordinals.min(), record.ordinals.max() + 1)
    gauges = pd.DataFrame(record.values, record.ordinals).reindex(days)
    return record.step == "daily" and all(map(lacks_dry_days, gauges.to_numpy().T))
