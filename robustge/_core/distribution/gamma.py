"""The gamma family: g = z^(nu - 1) exp(-z) / Gamma(nu)."""

import numpy as np
from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv, gammaln, psi

from ..numerics.special import polygamma
from ..numerics.types import Broadcast, Floats
from .family import Family, Terms


class Gamma(Family):
    """The shape is that of ``scipy.stats.gamma``."""

    label = "gamma"
    log_shapes = (25, -5)

    def log_density_jet(self, x: Floats, log_lam: Floats, log_nu: Floats) -> Terms:
        nu, z, log_z = np.exp(log_nu), np.exp(log_lam) * x, np.log(x) + log_lam
        log_f = (nu - 1) * log_z - z + (log_lam - gammaln(nu))
        u2 = nu * (log_z - psi(nu))
        l22 = u2 - nu**2 * polygamma(1, nu).astype(nu.dtype)
        return log_f, nu - z, u2, -z, np.broadcast_to(nu, u2.shape), l22

    def cdf(self, z: Floats, nu: Floats) -> Broadcast:
        return gammainc(nu, z)

    def sf(self, z: Floats, nu: Floats) -> Broadcast:
        return gammaincc(nu, z)

    def quantile(self, below: Floats, above: Floats, nu: Floats) -> Broadcast:
        # The inverses are slow, but return at once for NaN.
        low = gammaincinv(nu, np.where(below < 0.5, below, np.nan))
        return np.fmin(low, gammainccinv(nu, np.where(below < 0.5, np.nan, above)))

    def start(self, x: Floats) -> Terms:
        # ML solves log(nu) - psi(nu) = gap, which is near 1 / 2nu + 1 / 12nu^2.
        log_mean = np.log(x.mean(axis=1))
        gap = log_mean - np.log(x).mean(axis=1)
        log_nu = np.log((1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap))
        return log_nu - log_mean, log_nu

    def log_integral(self, log_nu: Floats, alpha: Floats) -> Terms:
        return self.powered(log_nu, alpha, np.zeros_like(alpha))[:3]

    def powered(self, log_nu: Floats, alpha: Floats, tilt: Floats) -> Terms:
        """With s = p nu - alpha + tilt, it is Gamma(s) / (Gamma(nu)^p p^s)."""
        p, nu = 1 + alpha, np.exp(log_nu)
        s = p * nu - alpha + tilt
        slope = p * nu * (psi(s) - psi(nu) - np.log(p))
        bend = p * nu**2 * (p * polygamma(1, s) - polygamma(1, nu))
        return gammaln(s) - p * gammaln(nu) - s * np.log(p), slope, slope + bend, s
