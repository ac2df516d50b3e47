"""The density power divergence objective of any family, with its derivatives.

Up to a constant that depends on alpha alone, the paper's objective is

    H = I - (1 + alpha) mean(t),   t = (f(x)^alpha - 1) / alpha,

where I is the integral of f^(1 + alpha). As alpha goes to 0, I goes to 1 and t to
log f, so maximum likelihood is the same method. Derivatives here are with respect
to (log lam, log nu), except where a function takes theta.

Two variants change f. *Truncated* at d, it is f / (1 - F(d)) on x > d. With a
*power* c, it is multiplied by x^(1 - c), which gives c times the density of X^c; the
root fit has c = 1/2. Either way, I is the model's mean of f^alpha.
"""

from typing import NamedTuple

import numpy as np

from ..distribution.family import Family, Terms
from ..distribution.frozen import Member
from ..numerics.blocks import BLOCK, blocks, slices
from ..numerics.quadrature import FINE, QUICK, ROUGH, Rule
from ..numerics.types import Broadcast, Floats, Indices

#: Stands in for alpha = 0 in expm1(alpha log f) / alpha, exactly to rounding.
TINY_ALPHA = 1e-30
# At that alpha, a value far enough out has weight 0 after all. The objective is
# then astronomically large, and must not count.
_ABSURD = 1e15
# A dot product with these adds up short rows much faster than sum() does.
_ONES = {kind: np.ones(BLOCK, kind) for kind in (np.float32, np.float64)}


class Divergence(NamedTuple):
    """Several objectives of one family. Every argument has their axis first."""

    family: Family
    alpha: Floats
    power: float = 1.0
    #: Where each is truncated; all are positive.
    limit: Floats | None = None

    def take(self, rows: Broadcast) -> "Divergence":
        """Keep some of the objectives."""
        limit = None if self.limit is None else self.limit[rows]
        return Divergence(self.family, self.alpha[rows], self.power, limit)

    def least_shape(self, times: int = 1) -> Floats:
        """Return the shape at which I diverges; with `times` = 2, the variance."""
        if self.limit is not None or not self.family.power_at_zero:
            return np.zeros_like(self.alpha)  # the density has no pole at zero
        alpha = times * self.alpha
        return self.power * alpha / (1 + alpha)

    def model(self, log_lam: Floats, log_nu: Floats) -> Member:
        """Return the distributions at these parameters, truncated if need be."""
        limit = 0.0 if self.limit is None else along(self.limit, log_nu)
        return Member(self.family, np.exp(log_lam), np.exp(log_nu), limit)

    def log_density(self, x: Floats, log_lam: Floats, log_nu: Floats) -> Floats:
        """Return log f."""
        log_f = self.family.log_density(x, log_lam, log_nu)
        if self.limit is not None:
            z = along(self.limit, log_nu) * np.exp(log_lam)
            log_f -= np.log(self.family.sf(z, np.exp(log_nu)))
        return self.on_own_scale(x, log_f)

    def on_own_scale(self, x: Floats, log_f: Floats) -> Floats:
        """Turn the log-density of X into that of X^power, up to a constant."""
        return log_f if self.power == 1 else log_f + (1 - self.power) * np.log(x)

    def log_density_jet(
        self, x: Floats, log_lam: Floats, log_nu: Floats, wet: Floats | None = None
    ) -> Terms:
        """Return the jet of log f. `wet` is `_log_sf_jet`, if that is at hand."""
        jet = self.family.log_density_jet(x, log_lam, log_nu)
        if self.limit is not None:
            wet = self._log_sf_jet(log_lam, log_nu) if wet is None else wet
            jet = tuple(map(np.subtract, jet, wet.astype(x.dtype)))
        return self.on_own_scale(x, jet[0]), *jet[1:]

    def _log_sf_jet(self, log_lam: Floats, log_nu: Floats) -> Floats:
        """Return the jet of log(1 - F(d)), by central differences in log nu alone."""
        if self.limit is None:
            return np.empty((0, *log_nu.shape))
        d = along(self.limit, log_nu)
        shapes = np.exp(np.add.outer([-1e-4, 0, 1e-4], log_nu))
        down, value, up = np.log(self.family.sf(d * np.exp(log_lam), shapes))
        slope, bend = (up - down) / 2e-4, (up - 2 * value + down) / 1e-8
        log_f, u1, u2 = self.family.log_density_jet(d, log_lam, log_nu)[:3]
        fall = -d * np.exp(log_f - value)
        return np.array(
            [value, fall, slope, fall * (u1 - fall), fall * (u2 - slope), bend]
        )

    def nodes(
        self, log_lam: Floats, log_nu: Floats, rule: Rule, wet: Floats | None = None
    ) -> Terms:
        """Return f^alpha dp and the derivatives of log f, at the model's quantiles."""
        logs = log_lam[..., None], log_nu[..., None]
        x = self.model(*logs)._invert(*rule[:2])
        log_f, *derivatives = self.log_density_jet(np.maximum(x, 1e-280), *logs, wet)
        weight = np.exp(along(self.alpha, x) * log_f) * rule[2]
        return np.where(x < 1e-280, 0, weight), *derivatives

    @property
    def is_plain(self) -> bool:
        """Whether f is the family's own density, so that its closed forms hold."""
        return self.power == 1 and self.limit is None

    def integral(self, log_lam: Floats, log_nu: Floats) -> Floats:
        """Return I alone, which is +inf where it diverges."""
        alpha = along(self.alpha, log_nu)
        log_value = self.family.log_integral_alone(log_nu, alpha)
        if log_value is None or not self.is_plain:
            value: Floats = self.integral_jet(log_lam, log_nu)[0]
            return value
        diverges = np.exp(log_nu) <= along(self.least_shape(), log_nu)
        return np.where(diverges, np.inf, np.exp(log_value + alpha * log_lam))

    def integral_jet(
        self,
        log_lam: Floats,
        log_nu: Floats,
        rule: Rule = QUICK,
        wet: Floats | None = None,
    ) -> Floats:
        """Return the jet of I, whose value is +inf where it diverges."""
        alpha = along(self.alpha, log_nu)
        if closed := self.is_plain and self.family.log_integral(log_nu, alpha):
            log_value, slope, curvature = closed
            value = np.exp(log_value + alpha * log_lam)
            d1, d2 = alpha * value, slope * value
            bend = slope * d2 + curvature * value
            jet = np.array([value, d1, d2, alpha * d1, alpha * d2, bend])
        elif (powered := self._powered_jet(log_lam, log_nu, wet)) is not None:
            jet = powered
        else:
            # Truncated just short of a pole at zero, f^alpha has a narrow peak.
            if self.limit is not None and self.power == 1 and (self.limit < 2e-3).any():
                rule = FINE
            weight, *derivatives = self.nodes(log_lam, log_nu, rule, wet)
            sums = _weighted_sums(weight, derivatives, 1 + alpha)
            jet = np.array([weight.sum(axis=-1), *((1 + alpha) * sums)])
        jet[0][np.exp(log_nu) <= along(self.least_shape(), log_nu)] = np.inf
        return jet

    def _powered_jet(
        self, log_lam: Floats, log_nu: Floats, wet: Floats | None
    ) -> Floats | None:
        """Return the jet of I by `Family.powered`, or None if that cannot serve."""
        alpha = along(self.alpha, log_nu)
        closed = self.family.powered(log_nu, alpha, (1 - self.power) * alpha)
        if closed is None or np.count_nonzero((closed[3] < 0.05) | (closed[3] > 1e6)):
            return None
        log_value, slope, curvature, s = closed
        p, by_rate = 1 + alpha, self.power * alpha
        terms = log_value + by_rate * log_lam, by_rate, slope, 0, 0, curvature
        log_jet = np.array(np.broadcast_arrays(*terms))
        if self.limit is not None:
            # Only the powered density's share above the limit counts, and each of its
            # p factors is divided by the model's own share.
            v, g1, g2, h11, h12, h22 = self._log_sf_jet(log_lam + np.log(p), np.log(s))
            r = p * np.exp(log_nu) / s  # d log s / d log nu
            log_jet += [v, g1, r * g2, h11, r * h12, r * r * h22 + r * (1 - r) * g2]
            own = self._log_sf_jet(log_lam, log_nu) if wet is None else wet[..., 0]
            log_jet -= p * own
        v, g1, g2, h11, h12, h22 = log_jet
        bends = h11 + g1 * g1, h12 + g1 * g2, h22 + g2 * g2
        jet: Floats = np.exp(v) * np.array([np.ones_like(v), g1, g2, *bends])
        return jet

    def point_jet(self, x: Floats, log_lam: Floats, log_nu: Floats) -> Floats:
        """Return the jet of t at each point."""
        log_f, u1, u2, l11, l12, l22 = self.log_density_jet(x, log_lam, log_nu)
        alpha = np.maximum(self.alpha, TINY_ALPHA)[:, None]
        excess = power_minus_one(alpha, log_f)
        weight = excess + 1
        # The weight comes first: where it is 0, the square of a score may overflow.
        wu1, wu2 = weight * u1, weight * u2
        au1, au2 = alpha * wu1, alpha * wu2
        bends = (
            au1 * u1 + weight * l11,
            au1 * u2 + weight * l12,
            au2 * u2 + weight * l22,
        )
        return np.array([excess / alpha, wu1, wu2, *bends])

    def jet(self, x: Floats, rows: Indices, log_lam: Floats, log_nu: Floats) -> Floats:
        """Return the jet of H for x[rows], summed in the precision of x."""
        n, robust = x.shape[1], np.count_nonzero(self.alpha)
        total = np.zeros((6, len(rows)))
        a, b = (v.astype(x.dtype, copy=False)[:, None] for v in (log_lam, log_nu))
        wet = self._log_sf_jet(log_lam[:, None], log_nu[:, None])
        for part, columns in blocks(len(rows), n, 120_000 // x.itemsize):
            log_f, *derivatives = self.log_density_jet(
                x[rows[part], columns], a[part], b[part], wet[:, part]
            )
            ones = _ONES[x.dtype.type][: log_f.shape[1]]
            if robust:
                alpha = (self.alpha[part] + TINY_ALPHA).astype(x.dtype)
                excess = power_minus_one(alpha[:, None], log_f)
                total[0, part] += np.vecdot(excess, ones) / alpha
                excess += 1
                total[1:, part] += _weighted_sums(excess, derivatives, alpha)
            else:
                total[:, part] += np.vecdot([log_f, *derivatives], ones)
        total *= (1 + self.alpha) / -n if robust else -1 / n
        if robust and self.is_plain:
            total += self.integral_jet(log_lam, log_nu)
        elif robust:
            rule = ROUGH if x.dtype == np.float32 else QUICK
            for part in slices(len(rows), BLOCK // len(rule[0])):
                logs = log_lam[part], log_nu[part]
                total[:, part] += self.take(part).integral_jet(
                    *logs, rule, wet[:, part]
                )
        else:
            total[0] += 1
            return total
        total[0, total[0] > _ABSURD] = np.inf
        return total

    def theta_jet(self, x: Floats, theta: Floats, rows: Indices) -> Floats:
        """Return the jet of H in theta, with one objective for each row of x."""
        logs = self.family.from_theta(theta)
        these = self if len(self.alpha) == 1 == len(rows) else self.take(rows)
        jet = these.jet(x, rows, *logs)
        if self.limit is not None:
            # Truncated, H levels off as nu goes to 0, and noise fakes minima.
            jet[0, logs[1] < -9] = np.inf
        return hold_shape(self.family, self.family.to_theta_jet(jet, *logs))


def hold_shape(family: Family, jet: Floats) -> Floats:
    """Give a fixed shape no slope and unit curvature, so that the solver leaves it."""
    if family.n_parameters == 1:
        jet[2], jet[4], jet[5] = 0, 0, 1
    return jet


def along(values: Floats, like: Floats) -> Floats:
    """Lay one number for each objective along the first axis of `like`."""
    return values.reshape(-1, *[1] * (like.ndim - 1))


def power_minus_one(alpha: Floats, log_f: Floats) -> Floats:
    """Return f^alpha - 1. expm1 is slow, and only a small alpha needs its digits."""
    power = alpha * log_f
    if np.count_nonzero(alpha < 0.02):
        return np.expm1(power, out=power)
    np.exp(power, out=power)
    power -= 1
    return power


def _weighted_sums(weight: Floats, derivatives: list[Floats], power: Floats) -> Floats:
    """Sum the derivatives of f^power / power along the last axis, given f^power."""
    u1, u2, dot = *derivatives[:2], np.vecdot
    sums = np.array([dot(weight, term) for term in derivatives])
    wu1 = weight * u1
    sums[2:] += power * np.array([dot(wu1, u1), dot(wu1, u2), dot(weight * u2, u2)])
    return sums
