"""Fit many series in one call."""

from typing import Any

import numpy as np
import pandas as pd

from .batch import Batch, fit_batch, warn_of_batch
from .estimation.settings import checked_estimator
from .sample.collection import collect


def fit_many(
    samples: Any,
    *,
    method: str = "mdpde",
    alpha: float | str | None = None,
    family: str = "ge",
    dry_below: float | str | None = None,
) -> pd.DataFrame:
    """Fit each of many series as `fit` would, but far faster than in a loop.

    Parameters
    ----------
    samples : 2-D array, DataFrame, list, mapping or groupby
        Each *row* of an array or of any library's table is a series (transpose it
        to fit columns). The others may hold series of different lengths.
    method, alpha, family, dry_below
        As in `fit`.

    Returns
    -------
    DataFrame
        One row a series, under the input's keys, with the columns ``lam``, ``nu``,
        ``alpha``, ``n``, ``status``, ``n_zero`` and ``n_missing``. ``status`` is
        ``"ok"``, or the reason why that series has NaN for its estimates. With
        truncation, ``dry_below`` is each series' limit, and ``n_zero`` counts all its
        dry values. With ``family="auto"``, ``family`` is the one that each chose.

    Examples
    --------
    >>> stack = rg.GE(1, 1.5).rvs((1000, 100), rng=0)
    >>> rg.fit_many(stack, alpha=0.5)[["lam", "nu"]].median().round(1).tolist()
    [1.0, 1.5]
    """
    estimator = checked_estimator(method, alpha, family, dry_below)
    batch = fit_batch(collect(samples, estimator.dry_below), estimator)
    warn_of_batch(batch)
    return table_of(batch)


def table_of(batch: Batch) -> pd.DataFrame:
    """Return the table of `fit_many`."""
    numbers = np.full((4, len(batch.keys)), np.nan)
    for rows, fits in batch.stacks:
        numbers[:, rows] = fits.lam, fits.nu, fits.alpha, fits.limit
    lam, nu, alpha, limit = numbers
    n, n_zero, n_missing = batch.counts
    columns = {"lam": lam, "nu": nu, "alpha": alpha, "n": n, "status": batch.status}
    columns |= {"n_zero": n_zero, "n_missing": n_missing}
    if batch.estimator.dry_below:
        columns["dry_below"] = limit
    if batch.estimator.family == "auto":
        columns["family"] = batch.families()
    return pd.DataFrame(columns, batch.keys)
