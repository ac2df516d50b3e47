"""Whether a fitted distribution describes a record at all."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._core.distribution.frozen import Member
from ..._core.estimation.estimators import Estimator
from ..._core.estimation.settings import checked_estimator
from ..._core.fitting import fit_sample
from ..._core.numerics import arguments
from ..._core.numerics.blocks import BLOCK, slices
from ..._core.numerics.errors import check_refits
from ..._core.numerics.types import Seed
from ..._core.result.estimate import ks_distance
from ..._core.result.fit import Fit
from ..._core.sample.doubts import checked_sample
from ..._core.sample.rounding import is_wet, wet_edge


class KSTest(NamedTuple):
    """The K-S distance, its p-value, and the refits tried and converged."""

    statistic: float
    pvalue: float
    n_resamples: int
    n_converged: int


def ks_test(
    x: ArrayLike,
    *,
    method: str = "mdpde",
    alpha: float | str | None = None,
    family: str = "ge",
    dry_below: float | str | None = None,
    n_resamples: int = 999,
    rng: Seed = None,
) -> KSTest:
    """Test a fit with the Kolmogorov-Smirnov distance of the wet values.

    A fit lies closer to its own data than the truth does, so the tabulated p-value
    would be far too large. This one is a parametric bootstrap: samples are drawn
    from the fit, and each is refitted just as the data were, choice of alpha
    included. They are read to the record's own step, if it has one.

    `rng` is a seed or a Generator, and the other arguments are as in `fit`. With
    ``family="auto"``, the family that the record chose is the one tested.

    Examples
    --------
    >>> test = rg.ks_test(rg.datasets.load("kenton_annual"), method="mm", rng=0)
    >>> round(test.statistic, 3), round(test.pvalue, 1)
    (0.084, 0.1)
    """
    n_resamples = arguments.count("n_resamples", n_resamples)
    estimator = checked_estimator(method, alpha, family, dry_below)
    fit = fit_sample(estimator, checked_sample(x, estimator.dry_below))
    estimator = estimator._replace(family=fit.family)
    generator = np.random.default_rng(rng)
    source, step, limit = _before_reading(fit), fit.step, fit.dry_below
    converged = as_far = 0
    for part in slices(n_resamples, 100 * BLOCK // fit.n):
        samples = np.sort(source.rvs((part.stop - part.start, fit.n), rng=generator))
        if step:
            samples = step * np.floor(samples / step + 0.5)
        lam, nu, _ = estimator.estimate(samples, limit)
        ok = np.isfinite(lam)
        distances = ks_distance(
            samples[ok], Member(estimator.model, lam[ok, None], nu[ok, None], limit)
        )
        converged += int(ok.sum())
        as_far += int((distances >= fit.ks).sum())
    check_refits(converged, n_resamples)
    return KSTest(fit.ks, (1 + as_far) / (1 + converged), n_resamples, converged)


def _before_reading(fit: Fit) -> Member:
    """Return the law of the amounts that the gauge would read as wet."""
    lam, nu, step = fit.lam, fit.nu, fit.step
    if not step:
        return fit._member(lam, nu)
    edge = wet_edge(step, fit.dry_below)
    if fit.dist.cdf(edge) > 1e-4:
        # A fit that ignored the rounding is bent by it, and must not be bent twice.
        wet = fit._sample.wet[is_wet(fit._sample.wet, edge)]
        estimator = fit._estimator if fit.alpha else Estimator("ml", 0.0, fit.family)
        found = estimator.estimate(wet, edge)[:2, 0]
        lam, nu = found if np.isfinite(found[0]) else (lam, nu)
    return Member(fit._estimator.model, lam, nu, edge)
