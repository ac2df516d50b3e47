"""Reasons to doubt a fit, in words. Each function returns '' if it has none."""

import numpy as np
import pandas as pd

from ..estimation import dry_end
from ..estimation.estimators import Estimator
from ..estimation.failures import variance_bound
from ..numerics.errors import first_few
from ..sample.rounding import wet_edge
from .estimate import Estimate


def remedy_for_specks(estimator: Estimator) -> str:
    """Name the call that helps."""
    if estimator.power < 1:
        return (
            "They are too small even for the root fit: make them dry with dry_below=."
        )
    return 'rg.fit(x, method="root") resists such values; dry_below= makes them dry.'


def about_specks(fit: Estimate) -> str:
    """Name the values near zero that moved the fit."""
    (count,), refits = dry_end.specks(fit._stack)
    if not count:
        return ""
    smallest = pd.Series(fit.data).nsmallest(count)
    place = " at {}" if isinstance(fit.data, pd.Series) else ""
    named = [f"{value:.3g}" + place.format(key) for key, value in smallest.items()]
    listed = first_few(named, 5)
    lam, nu = refits[:, 0]
    before, after = fit._member(lam, nu).ppf(0.99), fit.dist.ppf(0.99)
    return (
        f"{count} value{'s' if count > 1 else ''} near zero ({listed}) moved this fit: "
        f"nu from {nu:.3g} to {fit.nu:.3g}, and the wet values' 99% quantile from "
        f"{before:.3g} to {after:.3g}. {remedy_for_specks(fit._estimator)}"
    )


def about_variance(fit: Estimate) -> str:
    """Say if the shape is too small for alpha."""
    if not (fit.alpha and fit._stack.has_infinite_variance()):
        return ""
    return (
        f"At nu={fit.nu:.3g} and alpha={fit.alpha:.3g}, the smallest values dominate "
        "the fit, and its variance is infinite (it needs nu > "
        f"{variance_bound(fit._estimator)}). Use a smaller alpha, and make traces dry "
        "with dry_below=."
    )


def about_coarse_step(fit: Estimate) -> str:
    """Say if a truncated fit's readings are too coarse all the same."""
    if not dry_end.too_coarse(fit._stack):
        return ""
    return (
        f"The readings' step of {fit.step:.4g} is too coarse for amounts this small, "
        "even with truncation: the shape is biased, and tests reject too often. Use "
        "finer readings, or totals over a longer period."
    )


def about_ignored_step(fit: Estimate) -> str:
    """Say if rounding, for which the fit did not allow, has biased its shape."""
    if not dry_end.misled_by_rounding(fit._stack):
        return ""
    remedy = 'dry_below="auto", or with method="root"'
    if fit.dry_below:
        edge = wet_edge(fit.step, fit.dry_below)
        remedy = f"dry_below={edge:.6g}, which is halfway between two readings"
    return (
        f"The readings are rounded to a step of {fit.step:.4g}, which this fit "
        "ignores. That biases its shape, so its intervals and the Wald test mislead. "
        f"Fit with {remedy}."
    )


def about_grouping(fit: Estimate, null: float) -> str:
    """Say if the step biases the test of a shape, although the fit is truncated."""
    if not (fit.dry_below and fit.step):
        return ""
    (_, covariance), (_, variance) = fit._stack.covariance(model=True)[0]
    error = np.sqrt(variance)
    # The bias grows as the shape falls, and what counts is that at the true shape. So
    # move down to the shape that is tested, if it is in reach, with the rate following.
    shift = np.clip(np.log(null / fit.nu), -4 * error, 0)
    lam, nu = fit.lam * np.exp(shift * covariance / variance), fit.nu * np.exp(shift)
    supposed = fit._stack._replace(lam=np.array([lam]), nu=np.array([nu]))
    (bias,) = dry_end.grouping_bias(supposed, fit.step)
    # From half a standard error, a 5% test rejects the truth 8% of the time.
    if not abs(bias) > 0.4 * error:
        return ""
    return (
        f"The density changes too steeply within the readings' step of {fit.step:.4g}, "
        f"even with truncation: a shape of {nu:.2g} would come out about "
        f"{abs(np.expm1(bias)):.0%} too {'high' if bias > 0 else 'low'}. So its "
        "interval and the Wald test mislead. Use finer readings, or totals over a "
        "longer period."
    )


def about_step(fit: Estimate, null: float) -> str:
    """Say how the readings' step misleads the test that the shape is `null`."""
    return about_ignored_step(fit) or about_grouping(fit, null)


def about_zeros(fit: Estimate) -> str:
    """Say if the dry periods look like gaps, or like readings under a threshold."""
    if not fit.n_zero:
        return ""
    n_zero, smallest = np.array([fit.n_zero]), fit._stack.wet[0, 0]
    counted = f"{fit.n_zero} value{' is' if fit.n_zero == 1 else 's are'} dry"
    (edge,) = dry_end.hidden_threshold(fit._stack, n_zero)
    if_gaps = "replace them with NaN, as in np.where(x == 0, np.nan, x)."
    if dry_end.zeros_like_gaps(fit._stack, n_zero)[0]:
        if_small = f" If they are small readings, pass dry_below={edge:.4g}."
        return (
            f"{counted}, but no other is under {smallest:.4g}, so the zeros look like "
            "gaps. They lower the dry amounts, perhaps to 0. If they are gaps, "
            f"{if_gaps}{if_small if edge else ''}"
        )
    if edge:
        return (
            f"{counted}, and the wet values begin abruptly at {smallest:.4g}. Smaller "
            "readings seem to have been written as 0, which biases the shape and its "
            f"test. If so, pass dry_below={edge:.4g}. If the zeros are gaps, {if_gaps}"
        )
    return ""
