"""Hubert and Vandervieren's boxplot for skewed data, as R's robustbase computes it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.numerics.types import Floats
from ..._core.sample.series import read_values, refuse_missing_codes


@dataclass(frozen=True, eq=False)
class AdjustedBoxplot:
    """The result of `adjusted_boxplot`.

    Attributes
    ----------
    medcouple : float
        A robust measure of skewness, from -1 to 1.
    hinges : tuple of float
        Tukey's quartiles.
    fences : tuple of float
        The limits outside which a value is flagged.
    outliers : ndarray or Series
        The flagged values in their given order; a Series if the input had an index.
    inliers : ndarray or Series
        The other values.
    """

    medcouple: float
    hinges: tuple[float, float]
    fences: tuple[float, float]
    outliers: Floats | pd.Series
    inliers: Floats | pd.Series = field(repr=False)


def adjusted_boxplot(x: ArrayLike) -> AdjustedBoxplot:
    """Flag outliers with fences that allow for skewness. Missing values are left out.

    For a medcouple MC of 0 or more, the fences are Q1 - 1.5 exp(-4 MC) IQR and
    Q3 + 1.5 exp(3 MC) IQR. For a negative one, the exponents are -3 MC and 4 MC.

    Examples
    --------
    >>> box = rg.adjusted_boxplot([1, 2, 2, 2, 2, 3, 9])
    >>> box.medcouple, box.outliers
    (0.375, array([1., 9.]))
    """
    values, labels = read_values(x)
    refuse_missing_codes(values, labels)
    ordered = np.sort(values[~np.isnan(values)])
    n = len(ordered)
    if n < 3:
        raise ValueError(f"The adjusted boxplot needs at least 3 values; got {n}.")
    half = (n + 1) // 2
    low, high = float(np.median(ordered[:half])), float(np.median(ordered[-half:]))
    skew = _medcouple(ordered)
    stretch = 1.5 * np.exp(np.multiply((-4, 3) if skew >= 0 else (-3, 4), skew))
    below, above = (stretch * (high - low)).tolist()
    fences = low - below, high + above
    # A reading on a fence is inside, whichever way the unit makes the fence round.
    slack = 1e-12 * (high - low)
    outside = (values < fences[0] - slack) | (values > fences[1] + slack)
    given: Floats | pd.Series = values
    if labels is not None:
        given = pd.Series(values, labels, name=getattr(x, "name", None))
        given.attrs = dict(getattr(x, "attrs", {}))
    inside = ~outside & ~np.isnan(values)
    return AdjustedBoxplot(skew, (low, high), fences, given[outside], given[inside])


def _medcouple(ordered: Floats) -> float:
    """Return the median of (u - d) / (u + d) over all pairs of values.

    One of a pair is u above the sample's median, and the other d below it.

    Bisection on a count of the pairs needs no table of them. statsmodels either
    builds that table or is inexact under ties, which rounded readings always have.
    """
    centred = ordered - np.median(ordered)
    up, down = centred[centred > 0], -centred[centred < 0][::-1]
    ties = len(ordered) - len(up) - len(down)
    pairs = (len(up) + ties) * (len(down) + ties)
    # Of the pairs of values equal to the median, `ties` score 0 and the rest -1 or 1.
    at_minus_one = ties * len(down) + ties * (ties - 1) // 2

    def ranked(rank: int) -> float:
        low, high = -1.0, 1.0
        for _ in range(53):
            level = (low + high) / 2
            at_most = np.searchsorted(
                up * (1 - level), down * (1 + level), "right"
            ).sum()
            enough = at_most + at_minus_one + ties * (level >= 0) > rank
            low, high = (low, level) if enough else (level, high)
        return high

    # robustbase takes the lower of two middle values, but for up to 100 observations
    # averages that with the result for -x, which comes to the usual median.
    lower = ranked((pairs - 1) // 2)
    return round(lower if len(ordered) > 100 else (lower + ranked(pairs // 2)) / 2, 14)
