"""Intervals for the amounts and chances of a stack of fits.

The dry share is uncertain too. Arrays have a row for each fit and a column for each
amount or probability; bounds have the lower and the upper on a first axis.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri, stdtrit

from ..distribution.frozen import Member
from ..distribution.mixture import mixed_quantile
from ..estimation.fits import Fits
from ..numerics import arguments
from ..numerics.types import Broadcast, Floats, Indices

_NUDGES = 1e-5 * np.vstack([np.eye(2), -np.eye(2)])


def tails_of_level(level: float) -> Floats:
    """Check a confidence level, and return the probabilities of its two bounds."""
    rule = "between 0 and 1, such as 0.95"
    valid = arguments.numbers("level", level, lambda v: (v > 0) & (v < 1), rule)
    half = arguments.single("level", valid) / 2
    return np.array([0.5 - half, 0.5 + half])


def small_sample_df(n: Broadcast) -> Broadcast:
    """Return the degrees of freedom that allow for the sandwich's own noise.

    The divisor was set by simulation, for records of 20 to 100 values.
    """
    return n / 3


@np.errstate(all="ignore")
def steadied(fits: Fits, sandwich: Floats) -> Floats:
    """Keep each sandwich within reach of the model's covariance.

    The sandwich inverts the Hessian of one sample, which in a short record can be
    nearly singular. So with up to 30 values, its variance in every direction is held
    between 1 and 1.4 times the model's. Those limits widen as (n / 30)^2.
    """
    model, reach = fits.covariance(model=True), max(1, fits.n / 30) ** 2
    least, most = 1 / reach, 1.4 * reach
    if fits.estimator.model.n_parameters == 1:
        return np.clip(sandwich, least * model, most * model)
    # The extreme ratios of the two variances solve det(sandwich - r model) = 0.
    (s11, s12), (_, s22) = sandwich.T
    (m11, m12), (_, m22) = model.T
    det = m11 * m22 - m12**2
    middle = (s11 * m22 + s22 * m11 - 2 * s12 * m12) / (2 * det)
    half = np.sqrt(np.maximum(middle**2 - (s11 * s22 - s12**2) / det, 1e-12))
    ratios = np.array([middle - half, middle + half])
    # A blend of the two matrices has the same principal directions. This one has the
    # clipped ratios along them.
    low, high = np.clip(ratios, least, most)
    weight = (high - low) / (2 * half)
    held = (weight * sandwich.T + (low - weight * ratios[0]) * model.T).T
    usable = np.isfinite(held).all(axis=(1, 2)) & ~fits.has_infinite_variance()
    return np.where(usable[:, None, None], held, sandwich)


def dry_shares(fits: Fits, n_zero: Indices, p: Floats) -> Broadcast:
    """Return quantiles of the dry share, by Jeffreys' Beta(k + 1/2, n + 1/2).

    A record without a dry period may have been lucky, but only if its wet values
    reach down towards zero. So the shares then fade out as the 2% quantile, or the
    driest value if higher, goes from 0.25 to 0.4 of the median, as in annual totals.
    """
    shares = betaincinv(n_zero[:, None] + 0.5, fits.n + 0.5, p)
    low, middle = fits.dist.ppf([0.02, 0.5]).T
    fade = np.interp(np.maximum(low, fits.wet[:, 0]) / middle, [0.25, 0.4], [1, 0])
    lucky = np.where(p > 0.5, shares, 0) * fade[:, None]
    return np.where(n_zero[:, None] > 0, shares, lucky)


def slopes(fits: Fits, function: Callable[[Member], Floats]) -> Floats:
    """Differentiate a function of each fit in (log lam, log nu): shape (2, m, k)."""
    lam, nu = np.exp(_NUDGES.T)[..., None, None]
    dist = fits.dist
    values = function(
        Member(dist._family, dist.lam * lam, dist.nu * nu, dist.dry_below)
    )
    return np.nan_to_num(values[:2] - values[2:], posinf=0, neginf=0) / 2e-5


def variance_along(slope: Floats, log_cov: Floats) -> Floats:
    """Return the variance of a quantity with these `slopes`."""
    variance: Floats = np.einsum("imk,mij,jmk->mk", slope, log_cov, slope)
    return variance


@np.errstate(all="ignore")
def quantile_table(
    fits: Fits,
    n_zero: Indices,
    log_cov: Floats,
    below: Floats,
    above: Floats,
    tails: Floats,
) -> Floats:
    """Return the estimate, the standard error and both bounds of each quantile."""
    total = (fits.n + n_zero)[:, None]
    dry, dist = n_zero[:, None] / total, fits.dist
    t = stdtrit(small_sample_df(fits.n), tails[1])

    def log_variance(share: Floats) -> Floats:
        """That of log q at a known dry share."""
        slope = slopes(fits, lambda d: np.log(mixed_quantile(d, share, below, above)))
        return variance_along(slope, log_cov)

    estimate, variance = mixed_quantile(dist, dry, below, above), log_variance(dry)
    by_dry = above / ((1 - dry) ** 2 * dist.pdf(estimate))
    se = np.sqrt(variance * estimate**2 + by_dry**2 * dry * (1 - dry) / total)
    # Near the dry share the quantile is far from linear in it, so its part of the
    # interval comes from the quantiles at the ends of its own interval.
    shares = dry_shares(fits, n_zero, tails[::-1]).T[..., None]
    ends = mixed_quantile(dist, shares, below, above)
    width = np.sqrt(t * t * variance + np.log(ends / estimate) ** 2)
    bounds = estimate * np.exp([-width[0], width[1]])
    # An estimate of 0 has no error of its own, so that of the upper end stands in.
    ends[1] *= np.exp(t * np.sqrt(log_variance(shares[1])) / 2)
    wet = estimate > 0
    return np.array([estimate, np.where(wet, se, 0), *np.where(wet, bounds, ends)])


@np.errstate(all="ignore")
def chance_table(
    fits: Fits, n_zero: Indices, log_cov: Floats, amounts: Floats, tails: Floats
) -> Floats:
    """Return the same for the chance of each amount or less.

    The wet values' chance gets its interval as a normal score, and the errors that it
    and the dry share bring to each bound are added in squares.
    """
    total = (fits.n + n_zero)[:, None]
    dry, wet = n_zero[:, None] / total, fits.dist.cdf(amounts)
    t = stdtrit(small_sample_df(fits.n), tails)[:, None, None]
    score = normal_score(fits.dist, amounts)
    error = np.sqrt(
        variance_along(slopes(fits, lambda d: normal_score(d, amounts)), log_cov)
    )
    estimate = dry + (1 - dry) * wet
    by_wet = (1 - dry) * (ndtr(score + t * error) - wet)
    by_dry = (1 - wet) * (dry_shares(fits, n_zero, tails).T[..., None] - dry)
    bounds = np.clip(estimate + np.sign(t) * np.hypot(by_wet, by_dry), 0, 1)
    density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
    se = np.hypot(
        (1 - dry) * density * error, (1 - wet) * np.sqrt(dry * (1 - dry) / total)
    )
    return np.array([estimate, se, *bounds])


def normal_score(dist: Member, amounts: Floats) -> Broadcast:
    """Return the normal quantile of the cdf, with its digits kept in either tail."""
    below = dist.cdf(amounts)
    if (far := below > 1 - 1e-6).any():
        return np.where(far, -ndtri(dist.sf(amounts)), ndtri(below))
    return ndtri(below)
