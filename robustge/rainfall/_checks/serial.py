"""Checks that a record has no trend and no memory. Gaps in time stay gaps."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.numerics import arguments
from ..._core.numerics.types import Floats, Indices
from ..._core.sample.series import read_values, refuse_missing_codes

_MOST_FOR_SEN = 10_000  # about 2 GB


class TrendTest(NamedTuple):
    """A slope for each step of time, its standard error and p-value."""

    slope: float
    se: float
    pvalue: float


def trend_test(x: ArrayLike, *, method: str = "ls") -> TrendTest:
    """Regress the amounts on time, and test whether the slope is zero.

    Time is a Series' index of years or periods, and otherwise the position. Monthly
    periods that are all the same calendar month count as years.

    `method` is ``"ls"`` for least squares, or ``"kendall"`` for Sen's slope and the
    Mann-Kendall test, which one wild value cannot take over. Its standard error is
    the width of Sen's 95% interval over 3.92.

    Examples
    --------
    >>> round(rg.trend_test(rg.datasets.load("fort_collins_april")).pvalue, 2)
    0.23
    """
    from scipy.stats import kendalltau, linregress, theilslopes

    method = arguments.choice("method", method, ("ls", "kendall"))
    time, values = _timed(x)
    if method == "kendall":
        if len(time) > _MOST_FOR_SEN:
            raise ValueError(
                f"Sen's slope compares every pair of values, and {len(time)} are too "
                f"many; the limit is {_MOST_FOR_SEN}. Test monthly or annual totals."
            )
        slope, _, low, high = map(float, theilslopes(values, time))
        pvalue = float(kendalltau(time, values).pvalue)
        return TrendTest(slope, (high - low) / 3.92, pvalue)
    line = linregress(time, values)
    return TrendTest(float(line.slope), float(line.stderr), float(line.pvalue))


def autocorrelation(x: ArrayLike, max_lag: int = 15) -> pd.DataFrame:
    """Return the ACF and PACF at lags 1 to `max_lag`, with time as in `trend_test`.

    Only values that are really a lag apart are paired. As in R's ``acf``, which the
    paper's numbers follow, the sum at lag k is divided by the number of pairs plus
    k; without gaps that is n.

    The columns are ``acf``, ``pacf``, ``pairs`` and ``bound``, the size that an
    independent record would exceed at about one lag in twenty. A lag without pairs
    has NaN, as has the PACF from there on, and from where gaps leave it undefined.

    Examples
    --------
    >>> table = rg.autocorrelation(rg.datasets.load("fort_collins_april"))
    >>> table.loc[1, ["acf", "bound"]].round(2).tolist()
    [0.1, 0.19]
    """
    max_lag = arguments.count("max_lag", max_lag)
    time, values = _timed(x)
    span = int(time[-1] - time[0])
    if max_lag > span:
        raise ValueError(
            f"max_lag={max_lag} is longer than the record; use {span} or less."
        )
    centred = values - values.mean()
    pairs, acf = np.empty(max_lag + 1, dtype=int), np.empty(max_lag + 1)
    for lag in range(max_lag + 1):
        _, early, late = np.intersect1d(time + lag, time, True, return_indices=True)
        pairs[lag] = len(early)
        acf[lag] = (
            centred[early] @ centred[late] / (len(early) + lag)
            if len(early)
            else np.nan
        )
    acf = np.clip(acf / acf[0], -1, 1)
    pacf = _partial(acf[1:])
    bound = 1.96 / np.sqrt(len(values))
    columns = {"acf": acf[1:], "pacf": pacf, "pairs": pairs[1:], "bound": bound}
    return pd.DataFrame(columns, index=pd.RangeIndex(1, max_lag + 1, name="lag"))


def _partial(acf: Floats) -> Floats:
    """Return the PACF from the ACF at lags 1, 2, ..., by Durbin's recursion.

    One pass gives every lag, where ``solve_toeplitz`` would start afresh for each.
    """
    pacf, weights = np.full(len(acf), np.nan), np.empty(0)
    for k in range(len(acf)):
        unexplained = 1 - weights @ acf[:k]
        surprise = acf[k] - weights[::-1] @ acf[:k]
        if unexplained <= 0 or not abs(surprise) <= unexplained:
            break
        pacf[k] = surprise / unexplained
        weights = np.append(weights - pacf[k] * weights[::-1], pacf[k])
    return pacf


def _timed(x: ArrayLike) -> tuple[Indices, Floats]:
    """Return the observed values in order of time, with time in whole steps."""
    values, labels = read_values(x)
    refuse_missing_codes(values, labels)
    if labels is None:
        time = np.arange(len(values))
    elif labels.has_duplicates:
        raise ValueError(
            f"The index holds {labels[labels.duplicated()][0]} more than once."
        )
    elif isinstance(labels, pd.PeriodIndex) and not labels.hasnans:
        time = np.array([period.ordinal for period in labels], dtype=np.intp)
        if labels.freqstr == "M" and labels.month.nunique() == 1:
            time //= 12
    elif labels.dtype.kind in "iuf" and (labels.to_numpy() % 1 == 0).all():
        time = labels.to_numpy(dtype=np.intp)
    else:
        raise ValueError(
            f"The index must be years or periods; got {labels.dtype} values. "
            "For dates, say what the step is, as in series.to_period('Y')."
        )
    order = np.argsort(time)
    order = order[~np.isnan(values[order])]
    if len(order) < 3 or np.ptp(values[order]) == 0:
        raise ValueError(
            f"The check needs 3 or more values, not all equal; got {len(order)}."
        )
    return time[order], values[order]
