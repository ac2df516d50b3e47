"""The fits of many series, and one warning for each doubt that some of them share."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .estimation import dry_end
from .estimation.estimators import Estimator
from .estimation.failures import explain_failure, variance_bound
from .estimation.fits import Fits, fit_stack
from .numerics.blocks import slices
from .numerics.errors import warn
from .numerics.types import Floats, Indices, Mask
from .result.cautions import remedy_for_specks
from .sample.collection import Collection, Group
from .sample.doubts import warn_of_samples


class Batch(NamedTuple):
    """Fitted series. One without a fit has the reason as its status."""

    estimator: Estimator
    keys: pd.Index
    #: Fits of one length and family, each with the positions of its series.
    stacks: list[tuple[Indices, Fits]]
    #: Three rows: the numbers of wet, zero and missing values.
    counts: Indices
    status: np.ndarray

    def families(self) -> np.ndarray:
        """Name the family of each series; None if it has no fit."""
        names = np.full(len(self.keys), None)
        for rows, fits in self.stacks:
            names[rows[~np.isnan(fits.lam)]] = fits.estimator.family
        return names

    def each(self, measure: Callable[[Fits, Indices], Any]) -> Floats:
        """Return `measure(fits, n_zero)` of each series, or 0 if it is in no stack."""
        values = np.zeros(len(self.keys))
        for rows, fits in self.stacks:
            values[rows] = measure(fits, self.counts[1, rows])
        return values

    def among(self, marked: Mask) -> str:
        """Begin a sentence about some of the series."""
        first = self.keys[marked].tolist()[0]
        return f"In {marked.sum()} of {len(marked)} series, such as {first!r}"


def fit_batch(
    collection: Collection, estimator: Estimator, progress: bool = False
) -> Batch:
    """Fit every series that passed its checks."""
    stacks, status = [], collection.status.copy()
    groups = _with_bar(collection.groups) if progress else collection.groups
    for rows, wet, limit in groups:
        for some, fits in fit_stack(estimator, wet, limit):
            stacks.append((rows[some], fits))
            for i in np.flatnonzero(np.isnan(fits.lam)):
                status[rows[some[i]]] = explain_failure(fits.estimator, fits.wet[i])
    return Batch(estimator, collection.keys, stacks, collection.counts, status)


def _with_bar(groups: list[Group]) -> Iterator[Group]:
    """Yield the groups in pieces, and count their series on a progress bar."""
    from tqdm import tqdm

    with tqdm(total=sum(len(g.rows) for g in groups), unit=" fits") as bar:
        for rows, wet, limit in groups:
            for part in slices(len(rows), 4000):
                yield Group(rows[part], wet[part], limit[part])
                bar.update(part.stop - part.start)


def warn_of_batch(batch: Batch) -> None:
    """Give the warnings of `fit`, each once for all the series that it concerns."""
    m = len(batch.keys)
    warn_of_samples([fits.wet[fits.lam > 0] for _, fits in batch.stacks], m)
    if unstable := sum(fits.has_infinite_variance().sum() for _, fits in batch.stacks):
        warn(
            f"In {unstable} of {m} series, nu <= {variance_bound(batch.estimator)}: "
            "the smallest values dominate those fits. Use a smaller alpha for them."
        )
    if (coarse := batch.each(lambda fits, _: dry_end.too_coarse(fits)) > 0).any():
        where = batch.among(coarse)
        warn(f"{where}, the readings' step is too coarse even for truncation.")
    # A few clean series in a hundred seem moved by values near zero, or seem to have a
    # threshold, by chance.
    chance = 0.03 * m + 3 * np.sqrt(0.03 * m)
    moved, unseen = np.zeros(m, dtype=bool), m
    for rows, fits in batch.stacks:
        unseen -= len(rows)
        moved[rows] = dry_end.specks(fits, max(chance - moved.sum() - unseen, 0))[0]
    if moved.sum() > chance:
        where, remedy = batch.among(moved), remedy_for_specks(batch.estimator)
        warn(f"{where}, values near zero have moved the fit. {remedy}")
    edges = np.where(warn_of_gaps(batch), 0, batch.each(dry_end.hidden_threshold))
    if np.count_nonzero(edges) > chance:
        warn(
            f"{batch.among(edges > 0)}, small readings seem to have been written as 0, "
            "which biases the shape. If so, pass "
            f"dry_below={edges[edges > 0].min():.4g}."
        )


def warn_of_gaps(batch: Batch) -> Mask:
    """Warn of the series whose zeros look like gaps, and mark them."""
    if (odd := batch.each(dry_end.zeros_like_gaps) > 0).any():
        warn(
            f"{batch.among(odd)}, the zeros look like gaps: no other value comes near "
            "them. If they are gaps, replace them with NaN."
        )
    return odd
