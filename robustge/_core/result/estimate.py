"""A fitted distribution, with dry periods, and the amounts that it implies."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..distribution.frozen import Frozen, Member
from ..distribution.frozen_ge import GE
from ..distribution.mixture import mixed_quantile, tails_of_period, tails_of_probability
from ..estimation.estimators import Estimator
from ..estimation.fits import Fits
from ..numerics.errors import warn
from ..numerics.types import Broadcast, Floats
from ..sample.rounding import reading_step
from ..sample.series import Sample, read_amounts
from .skewness import about_skewness

#: A chance under this lies in the dry tail, where the choice of family tells.
DRY_TAIL = 0.05


def ks_distance(ordered: Floats, dist: Frozen) -> Broadcast:
    """Return the largest gap between `dist` and each sorted row's empirical cdf."""
    n = ordered.shape[-1]
    middles = (np.arange(n) + 0.5) / n
    return np.abs(dist.cdf(ordered) - middles).max(axis=-1) + 0.5 / n


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """All of a `Fit` that intervals, summaries and plots are made from."""

    method: str
    lam: float
    nu: float
    alpha: float | None
    criterion: str | None
    _sample: Sample = field(repr=False)
    family: str = "ge"
    #: Whether the record chose the family.
    _automatic: bool = field(default=False, repr=False)

    @property
    def _estimator(self) -> Estimator:
        return Estimator(self.method, self.alpha, self.family, self.dry_below)

    @cached_property
    def _stack(self) -> Fits:
        """This fit as a stack of one."""
        numbers = np.array([[self.dry_below, self.lam, self.nu, self.alpha]], float)
        return Fits(self._estimator, np.sort(self._sample.wet)[None], *numbers.T)

    def _member(self, lam: Broadcast, nu: Broadcast) -> Member:
        return Member(self._estimator.model, lam, nu, self.dry_below)

    @property
    def dry_below(self) -> float:
        """The amount up to which a period counts as dry; 0 without truncation."""
        return self._sample.dry_below

    @cached_property
    def step(self) -> float:
        """The step to which the gauge was read, or 0 if the wet values show none."""
        return float(reading_step(self._stack.wet)[0])

    @property
    def n(self) -> int:
        """The number of wet values that were fitted."""
        return len(self._sample.wet)

    @property
    def n_zero(self) -> int:
        """The number of dry periods."""
        return self._sample.n_zero

    @property
    def n_missing(self) -> int:
        """The number of missing values that were left out."""
        return self._sample.n_missing

    @property
    def p_dry(self) -> float:
        """The share of the observed periods that were dry."""
        return self.n_zero / (self.n + self.n_zero)

    @cached_property
    def dist(self) -> Frozen:
        """The fitted distribution of the wet values, which lie above `dry_below`.

        It is a `GE`, or has a GE's ``pdf``, ``cdf``, ``sf``, ``ppf``, ``isf``, ``rvs``,
        ``logpdf``, ``median``, ``mean``, ``var``, ``std`` and ``skew``.
        """
        wet = self._member(self.lam, self.nu)
        is_ge = wet._family is GE._family and not self.dry_below
        return GE(self.lam, self.nu) if is_ge else wet

    @cached_property
    def ks(self) -> float:
        """The Kolmogorov-Smirnov distance between `dist` and the wet values."""
        return float(ks_distance(np.sort(self._sample.wet), self.dist))

    @property
    def data(self) -> Floats | pd.Series:
        """The wet values in their given order; a Series if the input had an index."""
        return self._sample.like_input(self._sample.wet, self._sample.name)

    @property
    def weights(self) -> Floats | pd.Series:
        """The weight f(x)^alpha of each value in `data`, scaled so the largest is 1.

        In the root fit, f is the density of the square root.
        They are all 1 for ML and for the methods without an alpha.
        """
        wet, power = self._sample.wet, self._estimator.power
        log_f = self.dist.logpdf(wet) + (1 - power) * np.log(wet)
        weights = np.exp((self.alpha or 0.0) * (log_f - log_f.max()))
        return self._sample.like_input(weights, "weight")

    def cdf(self, amount: ArrayLike) -> Broadcast:
        """Return the probability of `amount` or less, dry periods included.

        A Series gives a Series, and a missing amount gives NaN. A small chance comes
        with a warning if the family is plainly too skewed for the record.
        """
        x, labelled = read_amounts(amount)
        wet_chance = self.dist.cdf(x)
        self._doubt_dry_tail(wet_chance[x > self.dry_below])
        chance = self.p_dry + (1 - self.p_dry) * wet_chance
        return labelled(np.where(x < 0, 0, chance))

    def _doubt_dry_tail(self, chances: Floats) -> None:
        asked = not self._automatic and (chances < DRY_TAIL).any()
        if asked and (caution := about_skewness(self._stack)):
            warn(caution)

    def sf(self, amount: ArrayLike) -> Broadcast:
        """Return the probability of more than `amount`, dry periods included."""
        x, labelled = read_amounts(amount)
        return labelled(np.where(x < 0, 1, (1 - self.p_dry) * self.dist.sf(x)))

    @np.errstate(divide="ignore", over="ignore")
    def return_period(self, amount: ArrayLike) -> Broadcast:
        """Return the mean number of observations between totals above `amount`.

        It inverts `return_level`, and has its caution. For a drought, use 1 / `cdf`.
        """
        return 1 / self.sf(amount)

    def quantile(self, p: ArrayLike) -> Broadcast:
        """Return the amount not exceeded with probability `p`, dry periods included."""
        below, above = tails_of_probability(p)
        self._doubt_dry_tail(below[below > self.p_dry])
        return mixed_quantile(self.dist, self.p_dry, below, above)

    def return_level(self, period: ArrayLike) -> Broadcast:
        """Return the amount exceeded once in `period` observations, on average.

        A robust fit describes the bulk of a record. Its far tail can be much too
        low or too high, so it is the wrong tool for a design flood.
        """
        return mixed_quantile(self.dist, self.p_dry, *tails_of_period(period))
