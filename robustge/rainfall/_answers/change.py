"""Has the rain changed, or do two gauges differ?"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from ..._core.batch import Batch, warn_of_batch
from ..._core.distribution.mixture import mixed_quantile
from ..._core.estimation.fits import Fits
from ..._core.estimation.sandwich import influences
from ..._core.fitting import fit
from ..._core.numerics import arguments
from ..._core.numerics.errors import warn
from ..._core.numerics.types import Floats, Indices
from ..._core.result import amounts
from ..._core.sample.doubts import about_dates, as_dates
from ..._core.sample.series import as_pandas, read_values
from .periods import keys_with
from .recommended import fit_rows


class _Side(NamedTuple):
    """What one record brings to a comparison, as [gauge, p]."""

    batch: Batch
    quantile: Floats
    #: The standard error of the quantile's logarithm.
    error: Floats
    #: How each year moves it, on a last axis, scaled to a sum of squares of 1.
    pulls: Floats


def compare_records(
    a: Any, b: Any, p: ArrayLike = 0.5, level: float = 0.95
) -> pd.DataFrame:
    """Return the ratio of two records' quantiles, with an interval and a test.

    Each record gets the recommended fit. Neighbours share their weather, so years
    that both records hold are paired, which makes a difference far easier to find.

    Parameters
    ----------
    a, b : array_like or DataFrame
        One total a year, as from `totals`. Only records that are indexed by year or by
        date are paired. A frame has a gauge in each column, and is compared with the
        same gauge of another frame, or with one series.
    p : float or sequence of float
        The quantiles to compare: 0.1 for dry years, 0.5 for ordinary ones.
    level : float
        The intervals' confidence level.

    Returns
    -------
    DataFrame
        Indexed by ``p``, with ``ratio`` (`a` over `b`), ``lower``, ``upper`` and the
        ``pvalue`` of a ratio of 1. A quantile of 0 has no ratio, and gives NaN with a
        warning. For frames, ``station`` comes first in the index, and a gauge without
        a fit has the reason as its ``status``.

    Examples
    --------
    >>> april = rg.datasets.load("fort_collins_april")
    >>> rg.compare_records(april.loc[1946:], april.loc[:1945]).round(2)
         ratio  lower  upper  pvalue
    p
    0.5    0.9   0.67    1.2    0.47
    """
    p = arguments.inner_probability("p", p).ravel()
    arguments.require_distinct("p", p.tolist())
    tails = amounts.tails_of_level(level)
    a, b = as_pandas(a), as_pandas(b)
    units = [getattr(x, "attrs", {}).get("unit") for x in (a, b)]
    if all(units) and units[0] != units[1]:
        raise ValueError(
            f"a is in {units[0]} and b in {units[1]}. Convert one, and correct its "
            "attrs['unit']."
        )
    gauges = _gauges(a, b)
    tables = _by_year(a, "a", gauges), _by_year(b, "b", gauges)
    first, second = (
        _side(table, p, tails) for table in tables[0].align(tables[1], axis=0)
    )
    _check(a, "a", first.batch)
    _check(b, "b", second.batch)
    correlation = np.vecdot(first.pulls, second.pulls)
    variance = first.error**2 + second.error**2
    variance -= 2 * correlation * first.error * second.error
    error = np.sqrt(np.maximum(variance, 1e-16))
    fewer = np.minimum(first.batch.counts[0], second.batch.counts[0])[:, None]
    df = amounts.small_sample_df(2 * fewer)
    with np.errstate(all="ignore"):
        ratio = np.where(np.isnan(error), np.nan, first.quantile / second.quantile)
        reach = np.exp(stdtrit(df, tails[1]) * error)
    pvalue = 2 * stdtr(df, -abs(np.log(ratio)) / error)
    columns = {"ratio": ratio, "lower": ratio / reach, "upper": ratio * reach}
    columns["pvalue"] = pvalue
    table = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    status = _status(first, second, ratio)
    if gauges is not None:
        index = keys_with(gauges.rename("station"), pd.Index(p, name="p"))
        return table.assign(status=status.ravel()).set_axis(index)
    if (zero := np.isnan(ratio[0])).any():
        warn(f"At p={p[zero][0]:g} there is no ratio. {status[0, zero][0]}")
    return table.set_axis(pd.Index(p, name="p"))


def _gauges(a: Any, b: Any) -> pd.Index | None:
    """Return the columns of whichever record is a frame."""
    columns = [x.columns for x in (a, b) if isinstance(x, pd.DataFrame)]
    if not columns:
        return None
    if not all(names.is_unique and len(names) for names in columns):
        raise ValueError("A frame needs a column for each gauge, named just once.")
    if len(odd := columns[0].symmetric_difference(columns[-1])):
        raise ValueError(
            f"Two frames must hold the same gauges, but {odd[0]!r} is in only one. To "
            "compare different gauges, pass at least one of them as a Series."
        )
    return columns[0]


def _by_year(x: Any, name: str, gauges: pd.Index | None) -> pd.DataFrame:
    """Put a record's years down and its gauges across.

    Values without a year get labels that the other record cannot share.
    """
    if isinstance(x, pd.DataFrame):
        values, labels = x[gauges].apply(lambda c: read_values(c)[0]), x.index
    else:
        column, labels = read_values(x)
        values = pd.DataFrame({name: column})
    if doubt := about_dates(labels):
        raise ValueError(f"In {name}: {doubt}")
    if labels is not None and (dates := as_dates(labels)) is not None:
        labels = dates.year
    years = pd.to_numeric(np.asarray([] if labels is None else labels), errors="coerce")
    if not len(years) or not ((years >= 1000) & (years < 3000)).all():
        return values.set_axis([f"{name}{i}" for i in range(len(values))])
    if (again := pd.Index(years).duplicated()).any():
        raise ValueError(
            f"{name} holds the year {years[again][0]:g} more than once. Give it one "
            "total a year, as rg.totals does."
        )
    return values.set_axis([f"{year:g}" for year in years])


def _check(x: Any, name: str, batch: Batch) -> None:
    """Give the warnings of a frame's fits, or the warnings and errors of one fit."""
    if isinstance(x, pd.DataFrame):
        warn_of_batch(batch)
        return
    try:
        fit(x, method="root", family="auto")
    except ValueError as error:
        raise type(error)(f"In {name}: {error}") from None


def _side(table: pd.DataFrame, p: Floats, tails: Floats) -> _Side:
    values = table.to_numpy(float).T
    batch = fit_rows(values, table.columns)
    quantile, error = np.full((2, len(values), len(p)), np.nan)
    pulls = np.zeros((len(values), len(p), len(table)))
    for here, fits in batch.stacks:
        n_zero, cov = batch.counts[1, here], amounts.steadied(fits, fits.covariance())
        estimate, se = amounts.quantile_table(fits, n_zero, cov, p, 1 - p, tails)[:2]
        quantile[here] = estimate
        error[here] = se / np.where(estimate > 0, estimate, np.nan)
        pulls[here] = _pulls(fits, values[here], n_zero, p)
    return _Side(batch, quantile, error, pulls)


@np.errstate(all="ignore")
def _pulls(fits: Fits, values: Floats, n_zero: Indices, p: Floats) -> Floats:
    """Return how each year moves each log quantile, as in `_Side.pulls`."""
    total = (fits.n + n_zero)[:, None]
    dry = n_zero[:, None] / total
    quantile = mixed_quantile(fits.dist, dry, p, 1 - p)
    slope = amounts.slopes(fits, lambda d: np.log(mixed_quantile(d, dry, p, 1 - p)))
    through_fit = np.einsum("imk,min->mkn", slope, influences(*fits.at_solution()))
    # Sorted, a row holds its dry years, then the wet ones, then its gaps.
    place = values.argsort(axis=1).argsort(axis=1) - n_zero[:, None]
    wet = (place >= 0) & (place < fits.n)
    picked = np.take_along_axis(through_fit, place.clip(0, fits.n - 1)[:, None], axis=2)
    by_dry = (p - 1) / ((1 - dry) ** 2 * fits.dist.pdf(quantile) * quantile * total)
    surprise = np.select([place < 0, wet], [1 - dry, -dry])
    pulls: Floats = np.where(wet[:, None], picked, 0)
    pulls += by_dry[..., None] * surprise[:, None]
    pulls /= np.sqrt(np.vecdot(pulls, pulls))[..., None]
    return pulls


def _status(first: _Side, second: _Side, ratio: Floats) -> np.ndarray:
    """Give the reason for each ratio that is NaN, and "ok" for the others."""
    status = np.full(ratio.shape, "ok", dtype=object)
    status[np.isnan(ratio)] = "So many years are dry that the amount is 0."
    for name, side in ("b", second), ("a", first):
        reasons = np.broadcast_to(side.batch.status, len(ratio))
        for row in np.flatnonzero(reasons != "ok"):
            status[row] = f"{name} has no fit. {reasons[row]}"
    return status
