"""Find the fits of a stack that something at the dry end has misled.

Most checks refit with truncation, which is right whether or not anything is amiss,
and so moves a sound fit very little.
"""

import numpy as np
from scipy.special import betainc

from ..distribution.frozen import Member
from ..numerics.types import Floats, Indices, Mask
from ..sample.rounding import is_wet, reading_step, wet_edge
from .fits import Fits

#: A value is near zero if it is under this share of the median.
NEAR_ZERO = 0.02
#: A strip without readings is suspect if this many were to be expected in it.
EMPTY_STRIP = 4


def _refit_above(fits: Fits, limit: Floats) -> Floats:
    """Return (lam, nu) for the values of each row that are above its limit."""
    dry = (~is_wet(fits.wet, limit[:, None])).sum(axis=1)
    result = np.empty((2, len(dry)))
    for count in np.unique(dry):
        rows = dry == count
        rest = fits.wet[rows, count:]
        found = fits.estimator.estimate(rest, limit[rows], fits.alpha[rows])
        result[:, rows] = found[:2]
    return result


def _with_an_alpha(fits: Fits) -> Fits:
    """Let ML stand in for a classical method, which cannot be truncated."""
    if fits.estimator.alpha is not None:
        return fits
    return Fits.of(
        fits.estimator._replace(method="ml", alpha=0.0), fits.wet, fits.limit
    )


def _bulk_cdf(x: Floats, amounts: Floats) -> Floats:
    """Guess each row's cdf at small amounts: a power, set by its 25% and 50% points."""
    n = x.shape[1]
    low, middle = x[:, n // 4, None], x[:, n // 2, None]
    probability: Floats = 0.25 * (amounts / low) ** (0.85 / np.log(middle / low))
    return np.minimum(probability, 1)


@np.errstate(all="ignore")
def _suspects(x: Floats) -> tuple[Indices, Mask]:
    """Count each row's oddly small values, and say if they are under half its step."""
    n = x.shape[1]
    small = x[:, : n // 3]
    near = small < NEAR_ZERO * x[:, n // 2, None]
    ranks = np.arange(near.sum(axis=1).max()) + 1
    small, near = small[:, ranks - 1], near[:, ranks - 1]
    # Of equal values the last has the least chance, so none is parted from the rest.
    chance = np.where(near, betainc(ranks, n + 1 - ranks, _bulk_cdf(x, small)), 1)
    counts = np.where(chance.min(axis=1) < 0.02, chance.argmin(axis=1) + 1, 0)
    off_grid = (near & (x[:, ranks] > 8 * small)).sum(axis=1) > 0
    if not off_grid.any():
        return counts, off_grid
    # Only readings can be off a grid, and their gaps repeat.
    gaps = np.sort(np.diff(x[off_grid], axis=1), axis=1)
    off_grid[off_grid] = (gaps[:, 1:] <= 1.0001 * gaps[:, :-1]).any(axis=1)
    if off_grid.any():
        half = reading_step(x[off_grid])[:, None] / 2
        under = (near[off_grid] & (small[off_grid] < half)).sum(axis=1)
        off_grid[off_grid] = under > 0
        counts[off_grid] = under[under > 0]
    return counts, off_grid


def specks(fits: Fits, excused: float = 0) -> tuple[Indices, Floats]:
    """Count the values near zero that moved each sorted row's fit; refit without them.

    They must be too small for the fit of the others, or for the gauge's step, and
    have moved nu by a quarter or the 99% quantile by 15%. If no more than `excused`
    rows are even suspect, none is refitted or counted.
    """
    estimator, x = fits.estimator, fits.wet
    m, n = x.shape
    counts, refits = np.zeros(m, dtype=np.intp), np.full((2, m), np.nan)
    exposed = x[:, 0] < NEAR_ZERO * x[:, n // 2]
    if estimator.power < 1:  # it gives way only as nu comes down to that power
        exposed &= (fits.nu < 1.4 * estimator.power) & estimator.model.power_at_zero
    (rows,) = exposed.nonzero()
    if not len(rows) or estimator.alpha is None:
        return counts, refits
    k, off_grid = _suspects(x[rows])
    rows, off_grid, k = rows[k > 0], off_grid[k > 0], k[k > 0]
    if len(rows) > excused:
        limit = x[rows, k - 1]
        refits[:, rows] = _refit_above(fits.take(rows), limit)
        old = Member(estimator.model, fits.lam[rows], fits.nu[rows])
        new = Member(estimator.model, *refits[:, rows])
        moved = abs(np.log(new.nu / old.nu)) > np.log(1.25)
        moved |= abs(np.log(new.ppf(0.99) / old.ppf(0.99))) > np.log(1.15)
        # So far out, the refit's own error counts: its probability is tempered. The
        # constants keep false alarms near 2% or less, from nu = 0.5 up.
        rare = new.cdf(limit) ** (1 / (1 + 6 / np.sqrt(n)))
        too_small = betainc(k, n + 1 - k, rare) < 0.08 * new.nu**2
        counts[rows] = k * (moved & (too_small | off_grid))
    return counts, refits


@np.errstate(all="ignore")
def misled_by_rounding(fits: Fits) -> Mask:
    """Mark the rows whose shape would move if their step were heeded.

    That is by about half a standard error, which is near 1.4 / sqrt(n) for log nu.
    A limit heeds the step only if it lies halfway between two readings.
    """
    step = reading_step(fits.wet)
    edge = wet_edge(step, fits.limit)
    misled: Mask = (abs(edge - fits.limit) > step / 200) & np.isfinite(fits.nu)
    reach = _bulk_cdf(fits.wet, (edge + 1.5 * step)[:, None])[:, 0]
    misled &= reach * np.sqrt(fits.n) > 0.35
    suspects = _with_an_alpha(fits.take(misled))
    shift = np.log(_refit_above(suspects, edge[misled])[1] / suspects.nu)
    misled[misled] = ~(abs(shift) < 0.6 / np.sqrt(fits.n))
    return misled


def too_coarse(fits: Fits) -> Mask:
    """Mark truncated rows whose step is much of their fit's interquartile range."""
    if not np.count_nonzero(fits.limit):
        return np.zeros(len(fits.wet), dtype=bool)
    found = fits.estimator.dry_below == "auto"
    step = 2 * fits.limit if found else reading_step(fits.wet)
    whole = Member(fits.estimator.model, fits.lam, fits.nu)
    coarse: Mask = step > 0.25 * (whole.ppf(0.75) - whole.ppf(0.25))
    return coarse


def grouping_bias(fits: Fits, step: float) -> Floats:
    """Return how far reading the wet amounts to `step` moves log nu.

    An ideal record, evenly spaced quantiles of the fit, is fitted as it is and again
    after rounding. No sampling error enters the difference.
    """
    ideal = fits.dist.ppf((np.arange(1000) + 0.5) / 1000)
    read = step * np.maximum(np.floor(ideal / step + 0.5), 1)
    exact, rounded = (
        fits.estimator.estimate(x, fits.limit, fits.alpha)[1] for x in (ideal, read)
    )
    bias: Floats = np.log(rounded / exact)
    return bias


@np.errstate(all="ignore")
def hidden_threshold(fits: Fits, n_zero: Indices) -> Floats:
    """Return the amount under which a row's readings seem to be written as 0; or 0.

    That is half a step under the smallest wet value, if the record has dry periods
    and a fit that is truncated there expects many readings in the empty strip.
    """
    edges, smallest = np.zeros(len(n_zero)), fits.wet[:, 0]
    # Only a record that begins abruptly, well above its limit, is worth a refit.
    abrupt = fits.wet[:, 4] < 2.01 * smallest
    (rows,) = np.nonzero((n_zero >= 3) & abrupt & (smallest > 2.5 * fits.limit))
    if not len(rows):
        return edges
    step = reading_step(fits.wet[rows])
    start = np.maximum(step / 2, fits.limit[rows])
    edge = (1 - 1e-6) * smallest[rows] - step / 2
    empty = edge - start > step / 2
    rows, start, edge = rows[empty], start[empty], edge[empty]
    refits = _refit_above(_with_an_alpha(fits.take(rows)), edge)
    whole = Member(fits.estimator.model, *refits)
    expected = fits.n * (whole.sf(start) / whole.sf(edge) - 1)
    edges[rows] = np.where(expected > EMPTY_STRIP, edge, 0)
    return edges


def zeros_like_gaps(fits: Fits, n_zero: Indices) -> Mask:
    """Mark the rows with dry periods although no wet value comes anywhere near 0."""
    smallest, middle = fits.wet[:, 0], fits.wet[:, fits.n // 2]
    # A single dry year does come out of the blue, so it needs a wider empty strip.
    strip = middle * (0.15 + 0.15 / np.maximum(n_zero, 1))
    odd: Mask = (n_zero > 0) & (smallest > strip) & (smallest > 10 * fits.limit)
    if fits.n < 12 or not odd.any():
        return np.zeros_like(odd)
    chance = fits.take(odd).dist.cdf(smallest[odd, None] / 8)[:, 0]
    odd[odd] = fits.n * chance < 0.01
    return odd
