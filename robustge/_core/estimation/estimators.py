"""Solve for the estimates of a stack of samples, by any method."""

from typing import NamedTuple

import numpy as np

from ..distribution.families import FAMILIES
from ..distribution.family import Family
from ..numerics.blocks import BLOCK, slices
from ..numerics.types import Broadcast, Floats
from ..sample.stack import Stack
from .criteria import choose
from .mdpde import Problem
from .methods import METHODS


class Estimator(NamedTuple):
    """A method with its alpha (a number, a rule's name or None) and a family."""

    method: str
    alpha: float | str | None
    #: A name, or "auto", which `fit_stack` turns into one for each row.
    family: str = "ge"
    #: An amount, or "auto".
    dry_below: float | str = 0.0

    @property
    def model(self) -> Family:
        """The family itself."""
        return FAMILIES[self.family]

    @property
    def power(self) -> float:
        """The power of the amounts on which the divergence is measured."""
        return METHODS[self.method].power

    def problem(self, samples: Floats, limit: Broadcast = None) -> Problem:
        """Prepare rows of wet values, truncated at `limit` unless that is 0."""
        return Problem(self.model, Stack.of(samples, limit), self.power)

    def estimate(
        self, samples: Floats, limit: Broadcast = 0.0, alphas: Floats | None = None
    ) -> Floats:
        """Return (lam, nu, alpha) for each row of wet values; NaN on failure.

        `limit` is the amount that `dry_below` came to, and `alphas` replaces `alpha`.
        """
        samples = np.atleast_2d(samples)
        m, n = samples.shape
        result, limits = np.empty((3, m)), np.full(m, limit)
        for part in slices(m, 25 * BLOCK // n):
            problem = self.problem(samples[part], limits[part])
            if alphas is not None:
                alpha = alphas[part]
            elif isinstance(self.alpha, str):
                alpha = choose(problem, self.alpha).alpha
            else:
                alpha = np.full(len(problem.stack.x), self.alpha, dtype=float)
            if solver := METHODS[self.method].classical:
                theta = solver(problem.stack)
            elif self.method == "ml":
                theta = problem.maximum_likelihood()
            else:
                theta = problem.mdpde(alpha)
            lam, nu = np.exp(self.model.from_theta(theta))
            result[:, part] = lam / problem.stack.scale, nu, alpha
        result[:2, ~((result[:2] > 0) & (result[:2] < np.inf)).all(axis=0)] = np.nan
        return result
