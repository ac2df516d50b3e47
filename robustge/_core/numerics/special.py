"""Special functions, arranged so that they keep their digits at extreme shapes."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bernoulli, comb, gammaln, psi, zeta

from .types import Floats

#: Beyond this, exp(-z) is below the rounding error of 1.
FAR = 37.0
_BERNOULLI_EVEN = bernoulli(14)[::-2]


@np.errstate(all="ignore")
def log1mexp(z: Floats) -> Floats:
    """Return log(1 - exp(-z)) for z >= 0, accurate for small and for large z."""
    if np.count_nonzero((z < 1e-300) | (z > 700)):  # the quicker form would overflow
        return np.where(z < 1, np.log(-np.expm1(-z)), np.log1p(-np.exp(-z)))
    return -np.log1p(1 / np.expm1(z))


def log_base(z: Floats) -> tuple[Floats, Floats]:
    """Return L = log(1 - exp(-z)) and its derivative with respect to log z."""
    if z.dtype == np.float32:
        # Several times as fast, and near enough to steer the solver's early steps.
        tail = np.exp(-z)
        base = 1 - tail
        tail *= z
        tail /= base
        return np.log(base, out=base), tail
    # 1 + odds is 1 / (1 - exp(-z)), so this form of L is accurate in both tails.
    odds = 1 / np.expm1(z)
    return -np.log1p(odds), z * odds


def polygamma(order: int, x: ArrayLike) -> Floats:
    """Return the digamma function (order 0) or a derivative, up to the third."""
    if order == 1 and np.size(x) > 150:
        # Several times as fast as zeta: ten steps of the recurrence, then the series.
        terms = 1 / np.add.outer(np.arange(11.0), x)
        t, terms = terms[10], terms**2
        series = np.polyval(_BERNOULLI_EVEN, terms[10]) * t
        result: Floats = terms[:10].sum(axis=0) + terms[10] / 2 + series
    else:
        result = psi(x) if order == 0 else (1, -2, 6)[order - 1] * zeta(order + 1, x)
    return result


def polygamma_slope(order: int, x: ArrayLike, h: ArrayLike) -> Floats:
    """Return (g(x + h) - g(x)) / h for g = polygamma(order, .) and x >= 1.

    It is smooth through h = 0, where the Taylor series of g takes over.
    """
    x, h = np.broadcast_arrays(np.asarray(x, float), np.asarray(h, float))
    near = np.abs(h) < 0.02
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = np.array((polygamma(order, x + h) - polygamma(order, x)) / h)
    if near.any():
        k = np.arange(1, 12)[:, None]
        # The j-th derivative of digamma is (-1)^(j+1) j! zeta(j + 1, x).
        factorials = np.exp(gammaln(k + order + 1) - gammaln(k + 1))
        terms = factorials * zeta(k + order + 1, x[near]) * (-h[near]) ** (k - 1)
        slope[near] = (-1) ** order * terms.sum(axis=0)
    return slope


def _stirling_coefficients(terms: int) -> Floats:
    """Tabulate the coefficient of alpha^j / y^k in `log_gamma_ratio`.

    The series is the difference of two Stirling series with Bernoulli
    polynomials (NIST Digital Library of Mathematical Functions, 5.11.8).
    """
    k, j = np.ogrid[1 : terms + 1, 1 : terms + 2]
    numbers = bernoulli(terms + 1)[np.maximum(k + 1 - j, 0)]
    table: Floats = (-1.0) ** (k + 1 + j) * comb(k + 1, j) * numbers / (k * (k + 1))
    return table


_STIRLING = _stirling_coefficients(8)
_ORDERS = np.arange(1.0, 9.0)
_DIFFERENTIATE = np.array([_ORDERS**0, -_ORDERS, _ORDERS**2])


@np.errstate(all="ignore")
def log_gamma_ratio(y: Floats, alpha: Floats) -> Floats:
    """Return R = log(y^alpha Gamma(y - alpha) / Gamma(y)) and two derivatives.

    alpha broadcasts to y. R, dR/d(log y) and d2R/d(log y)^2 are stacked
    on a new first axis. R falls like 1/y while its terms grow like y log y, so a
    series replaces them once y is large.
    """
    both = np.array([y - alpha, y])
    log_gamma, digamma, trigamma = gammaln(both), psi(both), polygamma(1, both)
    value = log_gamma[0] - log_gamma[1] + alpha * np.log(y)
    slope = y * (digamma[0] - digamma[1])
    curvature = slope + y * y * (trigamma[0] - trigamma[1])
    result = np.array([value, slope + alpha, curvature])
    large = y > 50 * (1 + alpha)
    if np.count_nonzero(large):
        powers = np.broadcast_to(alpha, large.shape)[large] ** np.arange(1, 10)[:, None]
        terms = _STIRLING @ powers * np.asarray(y)[large] ** -_ORDERS[:, None]
        result[:, large] = _DIFFERENTIATE @ terms
    return result
