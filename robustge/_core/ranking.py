"""Rank the GE against its four rivals by a robust information criterion."""

from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from .distribution.families import FAMILIES
from .estimation import sandwich
from .estimation.dry_end import misled_by_rounding, too_coarse
from .estimation.estimators import Estimator
from .estimation.failures import cause_of_failure, variance_bound
from .estimation.fits import Fits
from .estimation.settings import fixed_alpha_estimator
from .numerics.blocks import BLOCK, slices
from .numerics.errors import warn
from .numerics.types import Floats, Mask
from .result.estimate import ks_distance
from .sample.collection import collect
from .sample.doubts import checked_sample, warn_of_samples

_COLUMNS = ["shape", "scale", "objective", "penalty", "ric", "ks", "rank"]


def compare_families(
    x: Any,
    *,
    alpha: float | None = None,
    many: bool = False,
    method: str = "mdpde",
    dry_below: float | str | None = None,
) -> pd.DataFrame:
    r"""Fit the GE, exponential, gamma, log-normal and Weibull by MDPDE, and rank them.

    The smallest robust information criterion wins:

    .. math:: \mathrm{RIC} = H + \frac{(1 + \alpha)\,\mathrm{tr}(J^{-1} K)}{n}

    H is the minimised objective in the data's own unit, as in `objective`. J and K
    are those of the fitted model, so at alpha = 0 the criterion is exactly AIC / 2n.
    Compare its values only for one series, in one unit and at one alpha. The ranks
    do not depend on the unit.

    Parameters
    ----------
    x : array_like
        One series, as in `fit`. Every family is fitted to its wet values.
    alpha : float, optional
        The tuning parameter, common to all five; None means 0.5.
        0 is maximum likelihood.
    many : bool
        If true, `x` holds several series, as in `fit_many`. The table's index then
        starts with their keys, and a bad series gets its reason as its status.
    method, dry_below
        As in `fit`; `method` is ``"mdpde"``, ``"root"`` or ``"ml"``. Rounding favours
        the log-normal, so give a gauge's readings ``dry_below="auto"``; there is a
        warning where that matters. The root fit's H is that of the square roots.

    Returns
    -------
    DataFrame
        One row a family, the best first: ``"ge"``, ``"exponential"``, ``"gamma"``,
        ``"lognormal"`` and ``"weibull"``. ``shape`` and ``scale`` are those of
        ``scipy.stats``; for the GE they are nu and 1 / lam. ``ric`` is ``objective``
        plus ``penalty``, ``ks`` is the Kolmogorov-Smirnov distance, and ``rank``
        starts at 1. A family with no regular minimum or an infinite penalty has a
        rank of NaN, the reason in place of ``"ok"`` as its ``status``, and gives a
        `FitWarning`.

    Examples
    --------
    >>> table = rg.compare_families(rg.datasets.load("fort_collins_april"), alpha=0.5)
    >>> table[["shape", "scale", "ric", "ks"]].round(4)
                  shape   scale     ric      ks
    family
    ge           3.2379  2.4779 -0.6359  0.0722
    gamma        2.7628  1.6743 -0.6350  0.0721
    lognormal    0.6311  4.1245 -0.6342  0.0790
    weibull      1.7521  5.0335 -0.6307  0.0926
    exponential  1.0000  6.0354 -0.5693  0.1890
    >>> stack = rg.GE(1, 3).rvs((200, 100), rng=0)
    >>> ranks = rg.compare_families(stack, many=True)["rank"].unstack()
    >>> print(ranks["exponential"].median())
    5.0
    """
    if isinstance(alpha, str):
        raise ValueError(
            f"alpha must be a number, common to all families; got {alpha!r}. "
            "To use the one chosen for the GE, pass rg.fit(x).alpha."
        )
    estimator = fixed_alpha_estimator(method, alpha, "ge", dry_below)
    if many:
        return _compare_many(x, estimator)
    if isinstance(x, Mapping) or getattr(x, "shape", ())[1:] not in ((), (1,)):
        raise ValueError(
            "The data must be one series. Pick one, or pass many=True to compare the "
            "families on each row of a table or each item of a mapping."
        )
    sample = checked_sample(x, estimator.dry_below)
    wet, limit = np.sort(sample.wet)[None], np.array([sample.dry_below])
    numbers, status, doubts = _compare(estimator, wet, limit)
    for doubt in compress(_doubts(estimator), doubts[0]):
        warn(f"The readings are {doubt}.")
    table = _table(pd.RangeIndex(1), numbers, status).droplevel(0)
    for family, reason in table.loc[table["status"] != "ok", "status"].items():
        warn(f"The {family!r} family is not ranked. {reason}")
    return table


def _compare_many(samples: Any, estimator: Estimator) -> pd.DataFrame:
    index, groups, _, refusals = collect(samples, estimator.dry_below)
    m = len(index)
    warn_of_samples([group.wet for group in groups], m)
    numbers = np.full((m, len(FAMILIES), len(_COLUMNS)), np.nan)
    status = np.repeat(refusals[:, None], len(FAMILIES), axis=1)
    doubts = np.zeros((m, 2), dtype=bool)
    for rows, wet, limit in groups:
        for part in slices(len(rows), 25 * BLOCK // wet.shape[1]):
            here = rows[part]
            numbers[here], status[here], doubts[here] = _compare(
                estimator, wet[part], limit[part]
            )
    if unranked := (status != "ok").any(axis=1).sum():
        warn(
            f"{unranked} of {m} series have a family that is not ranked; see the "
            "status column."
        )
    for doubt, count in zip(_doubts(estimator), doubts.sum(axis=0), strict=True):
        if count:
            warn(f"{count} of {m} series are {doubt}.")
    return _table(index, numbers, status)


def _doubts(estimator: Estimator) -> tuple[str, str]:
    """Word the two ways in which rounding misleads: ignored, and even when heeded."""
    remedy = "dry_below='auto'"
    if estimator.dry_below not in (0, "auto"):
        remedy = "a dry_below that is halfway between two readings"
    return (
        "rounded to a step coarse enough to mislead the comparison, mostly in favour "
        f"of the log-normal. Pass {remedy}",
        "rounded to a step that is too coarse even for truncation, which may mislead "
        "the comparison",
    )


def _compare(
    estimator: Estimator, wet: Floats, limit: Floats
) -> tuple[Floats, Any, Mask]:
    """Return the numbers as [series, family, column], the statuses and `_doubts`."""
    alpha, power = float(estimator.alpha or 0), estimator.power
    fits = [Fits.of(estimator._replace(family=name), wet, limit) for name in FAMILIES]
    shape, scale, value, penalty, ks = np.stack([*map(_measure, fits)], axis=-1)
    # Ranked before the term 1 / alpha, which for a tiny alpha would swamp the rest.
    ranked = np.where(np.isfinite(penalty), value + penalty, np.nan)
    rank = np.where(np.isnan(ranked), np.nan, ranked.argsort().argsort() + 1)
    unit = np.median(wet, axis=1, keepdims=True)  # the solver's
    if alpha:
        factor = (power * unit**power) ** -alpha
        objective, penalty = (value - 1 - 1 / alpha) * factor, penalty * factor
    else:
        objective = value - 1 + np.log(unit)
    columns = [shape, scale, objective, penalty, objective + penalty, ks, rank]

    status = np.full(shape.shape, "ok", dtype=object)
    status[np.isinf(penalty)] = (
        "Its penalty is infinite, because its shape is not above "
        f"{variance_bound(estimator)} = {2 * power * alpha / (1 + 2 * alpha):.3g}. "
        "Try a smaller alpha."
    )
    for row, family in np.argwhere(np.isnan(shape)):
        cause = cause_of_failure(fits[family].estimator, wet[row])
        status[row, family] = f"It has no regular minimum at alpha={alpha:g}{cause}"
    doubts = [misled_by_rounding(fits[0]), too_coarse(fits[0])]  # by the GE
    return np.stack(columns, axis=-1), status, np.transpose(doubts)


@np.errstate(all="ignore")
def _measure(fits: Fits) -> Floats:
    """Return shape, scale, the solver's objective, the penalty and the K-S distance."""
    divergence, x, *logs = fits.at_solution()
    j, k = sandwich.from_model(divergence, *logs)
    trace = np.linalg.trace(sandwich.inverse(divergence, j) @ k)
    trace[fits.has_infinite_variance()] = np.inf
    value = divergence.jet(x, np.arange(len(x)), *logs)[0]
    penalty, ks = (1 + fits.alpha) * trace / fits.n, ks_distance(fits.wet, fits.dist)
    return np.array([fits.nu, 1 / fits.lam, value, penalty, ks])


def _table(keys: pd.Index, numbers: Floats, status: Any) -> pd.DataFrame:
    """Lay the results out with one row a family, each series' best family first."""
    order = numbers[..., -1].argsort(axis=1, kind="stable").ravel()
    series = np.repeat(np.arange(len(keys)), len(FAMILIES))
    levels = [keys.get_level_values(i)[series] for i in range(keys.nlevels)]
    index = pd.MultiIndex.from_arrays(
        [*levels, np.array(list(FAMILIES))[order]], names=[*keys.names, "family"]
    )
    table = pd.DataFrame(numbers[series, order], index, _COLUMNS)
    return table.assign(status=status[series, order])
