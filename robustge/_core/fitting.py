"""Fit one series, by one method or by several."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .estimation.estimators import Estimator
from .estimation.failures import explain_failure
from .estimation.fits import fit_stack
from .estimation.methods import PAPERS_METHODS, TUNED
from .estimation.settings import checked_estimator, usable_methods
from .numerics.errors import FitError, warn
from .result.cautions import (
    about_coarse_step,
    about_specks,
    about_variance,
    about_zeros,
)
from .result.fit import Fit
from .sample.doubts import checked_sample
from .sample.series import Sample


def fit(
    x: ArrayLike,
    *,
    method: str = "mdpde",
    alpha: float | str | None = None,
    family: str = "ge",
    dry_below: float | str | None = None,
) -> Fit:
    """Fit the GE distribution, or a rival, to rainfall amounts.

    ``fit(x)`` is the paper's procedure. For a gauge's totals, the recommended fit is
    ``fit(x, method="root", family="auto")``.

    Parameters
    ----------
    x : array_like
        One series of amounts in any unit. NaN, None and masked values are left out.
        Zeros, and round-off around zero, are dry periods: the fit is to the
        wet values, and the result's quantiles include the dry share.
    method : {"mdpde", "root", "ml", "mm", "pt", "ls", "wls", "lm"}
        ``"mdpde"``, minimum density power divergence, is the paper's fit: it resists
        storms, but not values near zero. ``"root"`` is MDPDE on the square roots,
        which resists both; its `dry_below` is ``"auto"`` unless given.
        ``"ml"`` is maximum likelihood. The rest exist for the GE alone:
        moments, percentiles, least squares, weighted least squares and L-moments.
    alpha : float or {"cvm", "wj", "iwj", "hk"}, optional
        MDPDE's tuning parameter, or the rule that chooses it (see `select_alpha`).
        0 is maximum likelihood; larger values resist outliers at a cost in variance.
        None means the method's own: ``"cvm"`` for ``"mdpde"``, 0.5 for ``"root"``.
    family : {"ge", "auto", "gamma", "weibull", "lognormal", "exponential"}
        ``"auto"`` is the GE while its fitted shape is under 4, and otherwise the
        gamma, since a GE of large shape makes droughts seem far too rare. The
        result's ``family`` is the one chosen.
    dry_below : float or "auto", optional
        Values up to this amount are dry, and the fit allows for having seen none of
        them (truncation). ``"auto"`` is half the step to which the gauge was read,
        or 0 if the data show no step. An amount should lie halfway between two
        readings: 0.15 makes 0.1 dry. For ``"mdpde"``, ``"root"`` and ``"ml"``.

    Returns
    -------
    Fit

    Raises
    ------
    ValueError
        For a negative, infinite or non-numeric value, or with fewer than 5 wet
        values or fewer than 3 distinct ones.
    FitError
        If the estimator has no regular solution.

    Warns
    -----
    FitWarning
        With fewer than 20 wet values, if a fifth of them are tied, if alpha is
        too large for the fitted shape, if a few values near zero have moved the fit,
        if the readings are too coarse even for truncation, if the zeros look like
        gaps or like readings under a threshold, or if the values are not one total
        a year.

    Examples
    --------
    >>> rg.fit(rg.datasets.load("fort_collins_april"), alpha=0.5)
    GE fit by minimum density power divergence, α = 0.5
            estimate
    rate λ    0.4036
    shape ν    3.238
    103 wet values; K-S distance 0.0722.
    """
    estimator = checked_estimator(method, alpha, family, dry_below)
    return fit_sample(estimator, checked_sample(x, estimator.dry_below))


def fit_sample(estimator: Estimator, sample: Sample) -> Fit:
    """Fit a sample that has been checked, and truncated as the estimator asks."""
    wet, limit = np.sort(sample.wet)[None], np.array([sample.dry_below])
    ((_, fits),) = fit_stack(estimator, wet, limit)
    if np.isnan(fits.lam[0]):
        raise FitError(explain_failure(fits.estimator, sample.wet))
    result = Fit(
        method=estimator.method,
        lam=fits.lam.item(),
        nu=fits.nu.item(),
        alpha=None if estimator.alpha is None else fits.alpha.item(),
        criterion=estimator.alpha if isinstance(estimator.alpha, str) else None,
        _sample=sample,
        family=fits.estimator.family,
        _automatic=estimator.family == "auto",
    )
    for about in about_specks, about_variance, about_coarse_step, about_zeros:
        if caution := about(result):
            warn(caution)
    return result


def compare_methods(
    x: ArrayLike,
    *,
    alpha: float | str | None = None,
    methods: str | Iterable[str] = PAPERS_METHODS,
    family: str = "ge",
    dry_below: float | str | None = None,
) -> pd.DataFrame:
    """Fit one series by all seven methods, as in the paper's Table 4.

    `methods` may name others, such as ``"root"``; by default it is those of the seven
    that exist for `family` and `dry_below`. The rest is as in `fit`. The table is
    indexed by method, with the columns ``lam``, ``nu``, ``alpha``, ``ks`` and
    ``status``. A method that fails gives a warning, and a row of NaN with the reason
    as its status. With ``family="auto"``, a last column names each method's family.

    Examples
    --------
    >>> table = rg.compare_methods(rg.datasets.load("fort_collins_april"))
    >>> table.loc[["ml", "lm", "mdpde"], ["lam", "nu", "ks"]].round(3)
              lam     nu     ks
    method
    ml      0.333  2.367  0.096
    lm      0.336  2.410  0.093
    mdpde   0.376  2.877  0.075
    """
    names = usable_methods(methods, family, dry_below)
    estimators = [
        checked_estimator(m, alpha if m in TUNED else None, family, dry_below)
        for m in names
    ]
    samples = {d: checked_sample(x, d) for d in {e.dry_below for e in estimators}}
    rows: list[tuple[object, ...]] = []
    for estimator in estimators:
        try:
            result = fit_sample(estimator, samples[estimator.dry_below])
            numbers = result.lam, result.nu, result.alpha, result.ks
            rows.append((*numbers, "ok", result.family))
        except FitError as error:
            warn(str(error))
            rows.append((np.nan, np.nan, np.nan, np.nan, str(error), None))
    index = pd.Index(names, name="method")
    table = pd.DataFrame(rows, index, ["lam", "nu", "alpha", "ks", "status", "family"])
    return table if estimators[0].family == "auto" else table.drop(columns="family")
