"""The minimum density power divergence estimator for a stack of samples.

The objective can fall without limit towards a spike on a single value, so the
estimate is the lowest *regular* local minimum that the starts lead to.
"""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..distribution.family import Family
from ..numerics.newton import TOLERANCE, minimize_from_each
from ..numerics.types import Floats, Indices
from ..sample.stack import Stack
from .divergence import Divergence
from .starts import on_the_bulk, quantile_matches

#: A shorter sample can have a minimum on any few close values, so it gets more starts.
SHORT = 25
# From this many values, it pays to make the early passes in single precision.
_LARGE = 20_000


@dataclass(frozen=True, eq=False)
class Problem:
    """A family to be fitted to each row of a stack. Solutions are in its theta."""

    family: Family
    stack: Stack
    power: float = 1.0

    def divergence(self, rows: Indices, alpha: Floats) -> Divergence:
        """Return the objectives of row rows[j] at alpha[j]."""
        limit = None if self.stack.limit is None else self.stack.limit[rows]
        return Divergence(self.family, alpha, self.power, limit)

    @cached_property
    def matches(self) -> Floats:
        """Three guesses from quantiles, as (log lam, log nu): shape (2, 3, m)."""
        return quantile_matches(self.family, self.stack.x)

    @cached_property
    def starts(self) -> Floats:
        """A robust guess and a rough ML fit: shape (2, 2, m).

        Heavy contamination gives two minima, one on the bulk and one that covers
        the outliers too.
        """
        whole = Problem(self.family, Stack(self.stack.x, self.stack.scale))
        rough = self.family.from_theta(whole.maximum_likelihood(tolerance=0.1))
        return np.stack([on_the_bulk(self.family, self.matches), rough], axis=1)

    @np.errstate(all="ignore")
    def maximum_likelihood(self, tolerance: float = TOLERANCE) -> Floats:
        """Return the ML fit of each row."""
        x = self.stack.x
        start = self.family.to_theta(*self.family.start(x))[:, None]
        likelihood = Divergence(self.family, np.zeros(len(x)), limit=self.stack.limit)
        return _descend(likelihood, x, start, tolerance)[:, 0]

    @np.errstate(all="ignore")
    def local_minima(
        self, rows: Indices, alpha: Floats, tolerance: float = TOLERANCE
    ) -> Floats:
        """Return the two lowest minima, of shape (2, 2, k), the lower first.

        Problem j is row rows[j] at alpha[j]. The two are often the same point; one
        that was not found is NaN.
        """

        def descend(rows: Indices, alpha: Floats, starts: Floats) -> Floats:
            divergence = self.divergence(rows, alpha)
            log_lam, log_nu = starts[:, :, rows]
            # Start clear of the small shapes at which the objective is infinite.
            log_nu = np.maximum(log_nu, np.log(1.5 * divergence.least_shape()))
            theta = self.family.to_theta(log_lam, log_nu)
            return _descend(divergence, self.stack.x[rows], theta, tolerance)[:, :2]

        starts = self.starts
        if self.stack.x.shape[1] < SHORT:
            starts = np.concatenate([starts, self.matches], axis=1)
        theta = descend(rows, alpha, starts)
        if (lost := np.isnan(theta[0, 0])).any():
            theta[:, :, lost] = descend(rows[lost], alpha[lost], self.matches)
        return theta

    def mdpde(self, alpha: Floats) -> Floats:
        """Return the fit of each row at its own alpha; NaN where there is none."""
        return self.local_minima(np.arange(len(alpha)), alpha)[:, 0]


def _descend(
    divergence: Divergence, x: Floats, starts: Floats, tolerance: float
) -> Floats:
    rough = None
    if x.size > _LARGE:
        rough = partial(divergence.theta_jet, x.astype(np.float32))
    exact = partial(divergence.theta_jet, x)
    return minimize_from_each(exact, starts, tolerance, rough)
