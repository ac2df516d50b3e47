"""The standardized precipitation index: is this a drought?"""

from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammainc, ndtr, ndtri

from ..._core.batch import warn_of_gaps
from ..._core.estimation.fits import Fits
from ..._core.numerics import arguments
from ..._core.numerics.types import Floats, Indices, Mask
from ..._core.sample.rounding import is_wet
from .._totals.dated import dated_record, dates_of
from .._totals.steps import ordinals_of, periods_of
from .periods import keys_of, period_totals
from .recommended import FEWEST_YEARS, fit_rows, warn_of_years

#: A score this far out has a chance of 1 in 30,000, and no record can tell more.
LIMIT = 4.0


def spi(
    record: pd.Series | pd.DataFrame,
    months: int = 3,
    *,
    reference: tuple[int, int] | None = None,
    robust: bool = True,
) -> pd.Series | pd.DataFrame:
    """Return the standardized precipitation index (SPI) of every month.

    The total of the last `months` months is set against the totals that end in the
    same calendar month of the reference years. Its chance is given as a normal score:
    -1.28 comes one year in ten, and -2 or less, an extreme drought, one year in 44.

    Parameters
    ----------
    record : Series or DataFrame
        Dated amounts, as in `totals`. A frame has a gauge in each column.
    months : int
        How many months each total covers.
    reference : (int, int), optional
        The first and last year of the reference; by default, the whole record.
    robust : bool
        By default, the recommended fit is used, with an allowance for its own error,
        and a dry total scores at the middle of the dry share. False gives the
        standard index: Thom's gamma fit, and dry totals at the top of their share.

    Returns
    -------
    Series or DataFrame
        By month, between -4 and 4; NaN where a total lacks a day or a month. A calendar
        month without a fit, such as one that is nearly always dry, is scored by rank.
        ``attrs["status"]`` gives the reason for each such month.

    Warns
    -----
    FitWarning
        If the reference has few complete years, or zeros that look like gaps.

    Examples
    --------
    >>> index = rg.spi(rg.datasets.colorado()["053005"], 12, reference=(1961, 1990))
    >>> print(index.idxmin(), round(index.min(), 1))
    1925-05 -3.1
    """
    months = arguments.count("months", months)
    if not isinstance(robust, bool | np.bool_):
        raise ValueError(f"robust must be True or False; got {robust!r}.")
    checked = dated_record(record)
    years, monthly = period_totals(checked, "month")
    sums = _moving_sums(monthly.reshape(12 * len(years), -1), months)
    rows = sums.reshape(monthly.shape).T.reshape(-1, len(years))
    past, keys = rows[:, _reference_years(reference, years)], keys_of(record, "month")
    counts = np.count_nonzero(~np.isnan(past), axis=1)
    if counts.max() < FEWEST_YEARS:
        raise ValueError(
            f"The index needs at least {FEWEST_YEARS} complete {months}-month totals "
            f"for a calendar month, and the reference has at most {counts.max()}. The "
            f"record runs from {years[0]} to {years[-1]}."
        )
    status = warn_of_years(keys, counts)
    chance, reasons = _robust(rows, past, keys) if robust else _standard(rows, past)
    chance[status != "ok"] = np.nan
    for row in np.flatnonzero((status == "ok") & (reasons != "ok")):
        open_ = np.isnan(chance[row])
        chance[row, open_] = _by_rank(rows[row], past[row])[open_]
        status[row] = f"Scored by rank. {reasons[row]}"

    scores = np.clip(ndtri(chance), -LIMIT, LIMIT)
    scores = scores.reshape(-1, 12, len(years)).T.reshape(sums.shape)
    calendar = np.arange(len(scores)) + 12 * (years[0] - 1970)
    listed = ordinals_of(dates_of(checked.ordinals, checked.step), "monthly")
    within = (calendar >= listed.min()) & (calendar <= listed.max())
    index = periods_of(calendar[within], "monthly")
    if isinstance(record, pd.Series):
        result = pd.Series(scores[within, 0], index, name=record.name)
    else:
        result = pd.DataFrame(scores[within], index, record.columns)
    odd = status != "ok"
    result.attrs["status"] = dict(zip(keys[odd], status[odd], strict=True))
    return result


def _moving_sums(monthly: Floats, months: int) -> Floats:
    """Add each row to those before it, term by term so that a dry spell stays 0."""
    sums = monthly.copy()
    sums[: months - 1] = np.nan
    for lag in range(1, min(months, len(monthly))):
        sums[lag:] += monthly[:-lag]
    return sums


def _reference_years(reference: Any, years: Indices) -> Mask:
    if reference is None:
        return np.ones(len(years), dtype=bool)
    ends = arguments.as_list(reference)
    whole = len(ends) == 2 and all(isinstance(end, Integral) for end in ends)
    if not whole or ends[0] > ends[1]:
        raise ValueError(
            "reference must be a first and a last year, such as (1961, 1990); "
            f"got {reference!r}."
        )
    inside: Mask = (years >= ends[0]) & (years <= ends[1])
    return inside


def _robust(rows: Floats, past: Floats, keys: pd.Index) -> tuple[Floats, np.ndarray]:
    """Return each total's chance by the recommended fit, and each row's status."""
    batch = fit_rows(past, keys)
    warn_of_gaps(batch)
    chance = np.full(rows.shape, np.nan)
    for here, fits in batch.stacks:
        n_zero = batch.counts[1, here, None]
        total = fits.n + n_zero
        # A first dry total is at least as rare as the least that the gauge can read.
        middle = fits.wet[:, fits.n // 2]
        least = np.where(fits.limit > 0, 2 * fits.limit, middle / 100)[:, None]
        wet = _allowing_for_error(fits, np.maximum(rows[here], least))
        wet = (n_zero + fits.n * wet) / total
        dry = np.minimum((n_zero + 1) / (2 * (total + 1)), wet)
        chance[here] = np.where(is_wet(rows[here], fits.limit[:, None]), wet, dry)
    return chance, batch.status


def _allowing_for_error(fits: Fits, totals: Floats) -> Floats:
    """Return the wet totals' chances, drawn in from both ends for the fit's own error.

    A new value's score under a normal fit of n values, times sqrt((n - 1) / (n + 1)),
    is Student's t on n - 1 degrees of freedom. A robust fit is worth 80% of those.
    """
    n = fits.n
    t, df = ndtri(fits.dist.cdf(totals)) * np.sqrt((n - 1) / (n + 1)), 0.8 * (n - 1)
    # Wallace's (1959) normal score of t, which is several times as fast as its cdf.
    size = (8 * df + 1) / (8 * df + 3) * np.sqrt(df * np.log1p(t * t / df))
    chance: Floats = ndtr(np.copysign(size, t))
    return chance


@np.errstate(all="ignore")
def _standard(rows: Floats, past: Floats) -> tuple[Floats, np.ndarray]:
    """Return the same by Thom's approximation to the gamma's ML fit."""
    wet = past > 0
    n_wet = wet.sum(axis=1, keepdims=True)
    mean = np.sum(past, axis=1, where=wet, keepdims=True) / n_wet
    gap = np.log(mean) - np.sum(np.log(past), axis=1, where=wet, keepdims=True) / n_wet
    fitted = gap > 1e-12
    shape = np.where(fitted, (1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap), np.nan)
    dry = 1 - n_wet / (past >= 0).sum(axis=1, keepdims=True)
    chance = dry + (1 - dry) * gammainc(shape, rows * shape / mean)
    chance = np.where((rows <= 0) & (dry < 1), dry, chance)
    return chance, np.where(fitted[:, 0], "ok", "It has under 2 distinct wet totals.")


def _by_rank(totals: Floats, past: Floats) -> Floats:
    """Return each total's middle rank among the past ones, over their number plus 1."""
    past = np.sort(past[~np.isnan(past)])
    under, up_to = (np.searchsorted(past, totals, side) for side in ("left", "right"))
    chance = (under + up_to + 1) / (2 * (len(past) + 1))
    return np.where(np.isnan(totals), np.nan, chance)
