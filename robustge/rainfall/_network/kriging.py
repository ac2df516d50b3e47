"""A Gaussian process for several noisy quantities that are measured at the same sites.

Site i reports a vector y_i = B' h_i + w(s_i) + v_i + e_i, where

- h_i holds 1 and the covariates, and B has a flat prior;
- w is a field with Cov(w(s), w(s')) = A exp(-distance / reach);
- v_i is the site's own local effect, with covariance N;
- e_i is the error of the report, with a known covariance.

A, N and the reach maximise the restricted likelihood. Vectors over all sites hold
one quantity after another, so the field's covariance is kron(A, correlation).

The exact cost grows with the cube of the number of sites. So in a large network the
likelihood takes blocks of sites as independent, with B, A, N and the reach in common,
and a prediction uses only the neighbours' departures from that common trend.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.linalg.lapack import dpotri
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

from ..._core.numerics.errors import warn
from ..._core.numerics.types import Floats, Indices
from .neighbours import blocks, diameter, neighbourhoods

# The reach is sought between these multiples of the network's diameter.
_REACH = (0.01, 10.0)
# In units of the data's variance. It keeps two sites in one place from being singular.
_JITTER = 1e-8
# It bounds the memory that a fine grid takes, and the wait for Ctrl-C.
_SITES_AT_ONCE = 1000
# NumPy and SciPy each have a pool of threads. On matrices of a few hundred rows the
# two gain nothing, and on a busy machine their waiting costs many times the work.
_one_thread = partial(threadpool_limits, 1, user_api="blas")


class Kernel(NamedTuple):
    """The covariances A and N, and the distance at which correlation is 1 / e."""

    field: Floats
    local: Floats
    reach: float


class Reports(NamedTuple):
    """For m sites: places (m, 3), design (m, c), values (m, d) and noise (m, d, d)."""

    places: Floats
    design: Floats
    values: Floats
    noise: Floats

    def take(self, rows: Indices) -> "Reports":
        """Return the reports of some of the sites."""
        return Reports(*(column[rows] for column in self))

    def stacked(self) -> Floats:
        """Return the design X of all quantities, with their values as a last column."""
        design = np.kron(np.eye(self.values.shape[1]), self.design)
        return np.column_stack([design, self.values.T.ravel()])

    def factor(self, kernel: Kernel, correlation: Floats) -> Floats:
        """Return the upper Cholesky factor of S, the covariance of the reports."""
        m, d = self.values.shape
        cov = np.kron(kernel.field, correlation)
        sites = np.arange(m)
        cov.reshape(d, m, d, m)[:, sites, :, sites] += kernel.local + self.noise
        return np.asarray(cholesky(cov.T, overwrite_a=True, check_finite=False))


@dataclass(frozen=True, eq=False)
class Posterior:
    """The process, given the reports, a kernel and the estimate of B under it."""

    reports: Reports
    kernel: Kernel
    coefficients: Floats
    coefficient_cov: Floats
    #: Whether every report enters every prediction, as it does in older pickles.
    exact: bool = True

    def predict(
        self, places: Floats, design: Floats, own: Indices, bar: Callable[..., Any]
    ) -> tuple[Floats, Floats]:
        """Return the mean (k, d) and covariance (k, d, d) of y - e at k sites.

        `own` is the row of each site's own report, whose local effect it shares, or
        -1 if it has none. `bar` makes a progress bar.
        """
        k, d = len(places), len(self.kernel.field)
        mean, cov = np.empty((k, d)), np.empty((k, d, d))
        gauges = self.reports.places
        everyone = [(np.arange(k), np.arange(len(gauges)))]
        groups = everyone if self.exact else neighbourhoods(gauges, places, own)
        with _one_thread(), bar(total=k, unit=" places") as progress:
            for sites, near in groups:
                for start in range(0, len(sites), _SITES_AT_ONCE):
                    rows = sites[start : start + _SITES_AT_ONCE]
                    mean[rows], cov[rows] = self._from(
                        near, places[rows], design[rows], own[rows]
                    )
                    progress.update(len(rows))
        return mean, cov

    def _from(
        self, rows: Indices, places: Floats, design: Floats, own: Indices
    ) -> tuple[Floats, Floats]:
        """Predict from the reports in `rows` alone."""
        field, local, reach = self.kernel
        k, d, near = len(places), len(field), self.reports.take(rows)
        among = np.exp(cdist(near.places, near.places) / -reach)
        cross = np.kron(field, np.exp(cdist(places, near.places) / -reach))
        cross += np.kron(local, own[:, None] == rows)
        # Dividing by the factor of S leaves reports that are independent.
        factor = near.factor(self.kernel, among)
        cross, data = (
            solve_triangular(factor, columns, trans="T", check_finite=False).T
            for columns in (cross.T, near.stacked())
        )
        borrowed = cross @ data.T
        trend = np.kron(np.eye(d), design) - borrowed[:, :-1]
        mean = trend @ self.coefficients + borrowed[:, -1]

        def each_site(left: Floats, right: Floats) -> Floats:
            left, right = left.reshape(d, k, -1), right.reshape(d, k, -1)
            products: Floats = np.einsum("aki,bki->kab", left, right)
            return products

        of_trend = each_site(trend @ self.coefficient_cov, trend)
        cov = field + local - each_site(cross, cross) + of_trend
        return mean.reshape(d, k).T, cov


def krige(reports: Reports, bar: Callable[..., Any]) -> Posterior:
    """Estimate the kernel and return the posterior; `bar` makes a progress bar."""
    parts = [reports.take(rows) for rows in blocks(reports.places)]
    width, d = diameter(reports.places), reports.values.shape[1]
    # Searching relative to the data's own covariance makes the problem well scaled,
    # however strongly the quantities are correlated.
    total = np.cov(reports.values.T, ddof=0) + np.median(reports.noise, axis=0)
    root = cholesky(total, lower=True)
    start = np.eye(d)[np.tril_indices(d)]
    with _one_thread(), bar(unit=" search steps") as progress:
        result = minimize(
            _deviance,
            np.concatenate([0.7 * start, 0.2 * start, [np.log(0.4)]]),
            args=(parts, root, width),
            jac=True,
            method="L-BFGS-B",
            bounds=[(-30, 30)] * (2 * len(start)) + [tuple(np.log(_REACH))],
            options={"ftol": 1e-7, "gtol": 1e-4, "maxiter": 200},
            callback=lambda _: progress.update(),
        )
        kernel = _kernel(result.x, root, width)[0]
        coefficients, cov, _ = _trend([_solve(part, kernel) for part in parts])
    if result.status == 1:
        warn("The search for the spatial covariance stopped before it converged.")
    return Posterior(reports, kernel, coefficients, cov, exact=len(parts) == 1)


def _kernel(free: Floats, root: Floats, width: float) -> tuple[Kernel, Floats]:
    """Build the kernel from two triangles and a log reach; return the factors too.

    Only the ratio of A to the reach is well determined, so the first triangle is
    for that ratio. This straightens a curved valley, and halves the search.
    """
    d = len(root)
    triangles = np.zeros((2, d, d))
    triangles[:, *np.tril_indices(d)] = free[:-1].reshape(2, -1)
    factors = root @ triangles
    per_reach, local = factors @ factors.mT
    reach = np.exp(free[-1])
    local += _JITTER * root @ root.T
    return Kernel(per_reach * reach, local, float(reach * width)), factors


class _Solved(NamedTuple):
    """One block under a kernel, with Z for its `Reports.stacked`."""

    scaled: Floats  # distances over the reach
    correlation: Floats
    factor: Floats
    solution: Floats  # S^-1 Z
    squares: Floats  # Z' S^-1 Z


def _solve(part: Reports, kernel: Kernel) -> _Solved:
    scaled = cdist(part.places, part.places) / kernel.reach
    correlation = np.exp(-scaled)
    factor, data = part.factor(kernel, correlation), part.stacked()
    solution = cho_solve((factor, False), data, check_finite=False)
    return _Solved(scaled, correlation, factor, solution, data.T @ solution)


def _trend(solved: list[_Solved]) -> tuple[Floats, Floats, float]:
    """Return B, its covariance, and minus twice the restricted log-likelihood."""
    squares = np.sum([block.squares for block in solved], axis=0)
    information, moments = squares[:-1, :-1], squares[:-1, -1]
    cov = np.linalg.inv(information)
    coefficients = cov @ moments
    log_det = 2 * sum(np.log(block.factor.diagonal()).sum() for block in solved)
    misfit = squares[-1, -1] - moments @ coefficients
    return coefficients, cov, log_det + np.linalg.slogdet(information)[1] + misfit


def _deviance(
    free: Floats, parts: list[Reports], root: Floats, width: float
) -> tuple[float, Floats]:
    """Return the deviance a site, and its gradient with respect to `free`."""
    d, sites = len(root), sum(len(part.places) for part in parts)
    kernel, factors = _kernel(free, root, width)
    solved = [_solve(part, kernel) for part in parts]
    coefficients, cov, deviance = _trend(solved)
    by_field, by_reach, by_local = np.zeros((3, d, d))
    for scaled, correlation, factor, solution, _ in solved:
        leverage = solution[:, :-1]
        weights = solution[:, -1] - leverage @ coefficients
        # The deviance changes by sum(pull * dS) when the covariance changes by dS.
        # As dS is symmetric, one triangle of S^-1, doubled, stands for both.
        pull = dpotri(factor, overwrite_c=True)[0].T
        pull *= 2
        pull[np.diag_indices_from(pull)] /= 2
        low_rank = np.column_stack([leverage @ cov, weights])
        pull -= low_rank @ np.column_stack([leverage, weights]).T
        pull = pull.reshape(d, len(scaled), d, len(scaled))
        by_field += np.einsum("aibj,ij->ab", pull, correlation)
        by_reach += np.einsum("aibj,ij->ab", pull, correlation * scaled)
        by_local += np.einsum("aibi->ab", pull)
    by_cov = np.array([by_field * np.exp(free[-1]), by_local])
    by_triangles = (root.T @ (by_cov + by_cov.mT) @ factors)[:, *np.tril_indices(d)]
    gradient = np.append(by_triangles, np.vdot(kernel.field, by_field + by_reach))
    return deviance / sites, gradient / sites
