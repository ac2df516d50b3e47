"""Notice a record that is less skewed than its family can be."""

import numpy as np

from ..estimation.fits import Fits


def about_skewness(fit: Fits) -> str:
    """Say so for a stack of one; otherwise return ''."""
    family, x, n = fit.estimator.model, fit.wet[0], fit.n
    # L-skewness, unlike the third moment, is nearly unbiased and normal in a short
    # record. Its variance is at most about 0.24 / n where a family is least skewed.
    u = np.arange(n) / (n - 1)
    v = u * (np.arange(n) - 1) / (n - 2)
    skew = (6 * v - 6 * u + 1) @ (x - x[0]) / ((2 * u - 1) @ (x - x[0]))
    if skew > family.least_l_skew - 2 * np.sqrt(0.24 / n):
        return ""
    if fit.estimator.family in ("gamma", "weibull"):
        remedy = "rg.compare_families finds a better family."
    else:
        remedy = 'Use rg.fit(x, method="root", family="auto").'
    return (
        f"The record is clearly less skewed than any {family.label} distribution can "
        f"be (L-skewness {skew:.2f}, against {family.least_l_skew:.2f} or more), so "
        "this fit makes droughts seem far too rare, and overstates the wettest values. "
        f"{remedy}"
    )
