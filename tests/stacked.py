"""Intervals for many samples at once, which a loop of single fits is slow to give."""

import numpy as np
from numpy.testing import assert_allclose

import robustge as rg
from robustge._core.batch import fit_batch
from robustge._core.estimation.settings import checked_estimator
from robustge._core.result.amounts import quantile_table, steadied
from robustge._core.sample.collection import collect


def quantiles(samples, p, method="mdpde", alpha=None):
    """Return estimate, se, lower and upper, each as [sample, p].

    The first few are held to what a user gets from `Fit.uncertainty`.
    """
    estimator = checked_estimator(method, alpha)
    batch = fit_batch(collect(samples, estimator.dry_below), estimator)
    tables, tails = np.full((4, len(samples), len(p)), np.nan), np.array([0.025, 0.975])
    for rows, fits in batch.stacks:
        n_zero, cov = batch.counts[1, rows], steadied(fits, fits.covariance())
        tables[:, rows] = quantile_table(fits, n_zero, cov, p, 1 - p, tails)
    for i, x in enumerate(samples[:10]):
        single = rg.fit(x, method=method, alpha=alpha).uncertainty().quantiles(p)
        assert_allclose(tables[:, i].T, single, rtol=1e-5)
    return tables
