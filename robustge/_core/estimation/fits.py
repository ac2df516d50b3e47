"""A stack of finished fits, and the rule that gives each row its family."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..distribution.frozen import Member
from ..numerics.types import Broadcast, Floats, Indices, Mask
from . import sandwich
from .divergence import Divergence
from .estimators import Estimator

#: From this shape on, the GE's dry tail is too thin for rain, and the gamma takes over.
GE_SHAPE_LIMIT = 4


class Fits(NamedTuple):
    """Sorted rows of wet values, each with its fit in one family; NaN if it failed."""

    estimator: Estimator
    wet: Floats
    #: Where each row is truncated: all are positive, or all are 0.
    limit: Floats
    lam: Floats
    nu: Floats
    alpha: Floats

    @classmethod
    def of(cls, estimator: Estimator, wet: Floats, limit: Floats) -> "Fits":
        """Fit every row, in the family that the estimator names."""
        return cls(estimator, wet, limit, *estimator.estimate(wet, limit))

    def take(self, rows: Broadcast) -> "Fits":
        """Keep some of the rows."""
        return Fits(self.estimator, *(np.asarray(part)[rows] for part in self[1:]))

    @property
    def n(self) -> int:
        """The number of wet values in a row."""
        return int(self.wet.shape[1])

    @property
    def dist(self) -> Member:
        """The distributions of the wet values, with the parameters as columns."""
        columns = self.lam[:, None], self.nu[:, None], self.limit[:, None]
        return Member(self.estimator.model, *columns)

    def has_infinite_variance(self) -> Mask:
        """Mark fits that their smallest values dominate, which truncation prevents."""
        divergence = Divergence(self.estimator.model, self.alpha, self.estimator.power)
        infinite: Mask = (self.nu <= divergence.least_shape(2)) & (self.limit == 0)
        return infinite

    def covariance(self, model: bool = False) -> Broadcast:
        """Return the sandwich of (log lam, log nu), from the data or from the model."""
        return sandwich.sandwich_cov(*self.at_solution(), model=model)

    def at_solution(self) -> tuple[Divergence, Floats, Floats, Floats]:
        """Return the objectives, the data and both logarithms, in the solver's unit."""
        problem = self.estimator.problem(self.wet, self.limit)
        divergence = problem.divergence(np.arange(len(self.wet)), self.alpha)
        log_lam = np.log(self.lam * problem.stack.scale)
        return divergence, problem.stack.x, log_lam, np.log(self.nu)


def fit_stack(
    estimator: Estimator, wet: Floats, limit: Floats
) -> Iterator[tuple[Indices, Fits]]:
    """Fit sorted rows, and yield those of each family with their positions.

    With the family "auto", a row is GE while its fitted shape is under
    `GE_SHAPE_LIMIT`, and otherwise gamma.
    """
    rows = np.arange(len(wet))
    if estimator.family != "auto":
        yield rows, Fits.of(estimator, wet, limit)
        return
    ge = Fits.of(estimator._replace(family="ge"), wet, limit)
    kept = ge.nu < GE_SHAPE_LIMIT
    if kept.any():
        yield rows[kept], ge.take(kept)
    if not kept.all():
        gamma = estimator._replace(family="gamma")
        yield rows[~kept], Fits.of(gamma, wet[~kept], limit[~kept])
