"""The rules that choose alpha, for a stack of samples."""

from typing import NamedTuple

import numpy as np

from ..numerics.blocks import BLOCK, slices
from ..numerics.search import brent, everywhere, run_searches
from ..numerics.types import Floats, Indices
from ..sample.stack import plotting_positions
from .leave_one_out import leave_one_out
from .mdpde import Problem
from .sandwich import sandwich_cov

#: Each rule, with what it minimises.
CRITERIA = {
    "cvm": "CvM distance",
    "wj": "estimated MSE (Warwick-Jones)",
    "iwj": "estimated MSE (last round)",
    "hk": "estimated variance (Hong-Kim)",
}
SEARCHES = {"brent": brent, "global": everywhere}
#: The values among which every rule but "cvm" chooses.
GRID = np.arange(101) / 100
PILOT = 0.5


class ChosenAlpha(NamedTuple):
    """For each row: alpha, the criterion there and the last pilot. NaN if none."""

    alpha: Floats
    value: Floats
    pilot: Floats


def choose(
    problem: Problem, criterion: str, *, search: str = "brent", pilot: float = PILOT
) -> ChosenAlpha:
    """Apply one rule to every row."""
    if criterion == "cvm":
        return _choose_by_cvm(problem, search)
    rows = np.arange(len(problem.stack.x))
    logs, variance = path(problem, GRID)
    pilots = np.full(len(rows), np.nan if criterion == "hk" else pilot)
    anchor = None if criterion == "hk" else path(problem, np.array([pilot]))[0]
    risk = estimated_risk(logs, variance, anchor)
    # Each move of the iteration lowers the variance, so it cannot cycle.
    while criterion == "iwj":
        best = risk.argmin(axis=1)
        moving = np.isfinite(risk[rows, best]) & (GRID[best] != pilots)
        if not moving.any():
            break
        pilots[moving] = GRID[best[moving]]
        risk[moving] = estimated_risk(logs, variance, logs[:, rows, best, None])[moving]
    best, value = risk.argmin(axis=1), risk.min(axis=1)
    found = np.isfinite(value)
    return ChosenAlpha(*np.where(found, [GRID[best], value, pilots], np.nan))


def _choose_by_cvm(problem: Problem, search: str) -> ChosenAlpha:
    m = len(problem.stack.x)
    minima, found_at = np.zeros((2, 2, m)), np.full(m, np.inf)
    bulk = problem.family.to_theta(*problem.starts[:, 0])

    def evaluate(rows: Indices, alpha: Floats) -> Floats:
        # The search ends in short steps, over which the full fit hardly moves. But
        # while that is far from the bulk, any step may bring a minimum on the bulk.
        stale = np.abs(alpha - found_at[rows]) > 0.12 * alpha
        stale |= ~(np.abs(minima[:, 0] - bulk).max(axis=0)[rows] < 1.5)
        if stale.any():
            minima[..., rows[stale]] = _roughly(problem, rows[stale], alpha[stale])
            found_at[rows[stale]] = alpha[stale]
        distance = cvm(problem, rows, alpha, minima[..., rows])
        # A true distance is below 1. A failure steers the search towards ML.
        return np.where(np.isnan(distance), 1 + alpha, distance)

    alpha, value = run_searches([SEARCHES[search]() for _ in range(m)], evaluate)
    nothing = np.full(len(alpha), np.nan)
    return ChosenAlpha(*np.where(value < 1, [alpha, value, nothing], np.nan))


def _roughly(problem: Problem, rows: Indices, alpha: Floats) -> Floats:
    return problem.local_minima(rows, alpha, min(5 / problem.stack.x.shape[1], 0.049))


def cvm(
    problem: Problem, rows: Indices, alpha: Floats, minima: Floats | None = None
) -> Floats:
    """Return the CvM distance of row rows[j] at alpha[j]; NaN if a refit fails."""
    n = problem.stack.x.shape[1]
    distance = np.empty(len(rows))
    for part in slices(len(rows), 8 * BLOCK // n):
        these = problem, rows[part], alpha[part]
        centres = _roughly(*these) if minima is None else minima[..., part]
        logs = problem.family.from_theta(leave_one_out(*these, centres))
        refits = problem.divergence(rows[part], alpha[part]).model(*logs)
        gaps = plotting_positions(n) - refits.cdf(problem.stack.x[rows[part]])
        distance[part] = np.vecdot(gaps, gaps) / n
    return distance


def path(problem: Problem, alphas: Floats) -> tuple[Floats, Floats]:
    """Fit every row at every alpha.

    Returns (log lam, log nu), of shape (2, m, k), and the sum of their estimated
    variances, of shape (m, k). The rate is in the stack's own unit.
    """
    m, n = problem.stack.x.shape
    rows, alpha = np.repeat(np.arange(m), len(alphas)), np.tile(alphas, m)
    logs, variance = np.empty((2, len(rows))), np.empty(len(rows))
    for part in slices(len(rows), 25 * BLOCK // n):
        these = rows[part], alpha[part]
        logs[:, part] = problem.family.from_theta(problem.local_minima(*these)[:, 0])
        x = problem.stack.x[rows[part]]
        cov = sandwich_cov(problem.divergence(*these), x, *logs[:, part])
        variance[part] = cov[:, 0, 0] + cov[:, 1, 1]
    return logs.reshape(2, m, -1), variance.reshape(m, -1)


def estimated_risk(logs: Floats, variance: Floats, anchor: Floats | None) -> Floats:
    """Add the squared distance from a pilot fit, if any; +inf where a fit failed."""
    risk = variance if anchor is None else variance + ((logs - anchor) ** 2).sum(axis=0)
    return np.where(np.isnan(risk), np.inf, risk)
