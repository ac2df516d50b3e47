"""Many series at once: their keys, and their wet values stacked by length."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from pandas.api.typing import DataFrameGroupBy, SeriesGroupBy

from ..numerics.errors import warn
from ..numerics.types import Floats, Indices
from .doubts import about_dates
from .rounding import dry_limits, is_wet
from .series import (
    MIN_WET,
    as_pandas,
    is_plain,
    is_varied,
    require_enough,
    split_sample,
)


class Group(NamedTuple):
    """Series with equally many wet values, of which all or none are truncated."""

    rows: Indices
    #: Each row is sorted.
    wet: Floats
    limit: Floats


class Collection(NamedTuple):
    """Checked series. A bad one is in no group, and has its reason as its status."""

    keys: pd.Index
    groups: list[Group]
    #: Three rows: the numbers of wet, zero and missing values.
    counts: Indices
    status: np.ndarray


def collect(samples: Any, dry_below: float | str = 0.0) -> Collection:
    """Check each series of an array, frame, list, mapping or groupby."""
    keys, series = _keys_and_series(as_pandas(samples))
    counts = np.zeros((3, len(keys)), dtype=np.intp)
    status = np.full(len(keys), "ok", dtype=object)
    groups: list[tuple[Indices, Floats]] = []
    remaining = np.arange(len(series))
    if type(series) is np.ndarray and series.dtype.kind in "iuf":
        groups = _plain_groups(series, counts)
        for rows, _ in groups:
            remaining[rows] = -1
    by_length: dict[int, dict[int, Floats]] = defaultdict(dict)
    for row in remaining[remaining >= 0].tolist():
        try:
            sample = split_sample(series[row])
            counts[:, row] = len(sample.wet), sample.n_zero, sample.n_missing
            require_enough(sample)
        except ValueError as error:
            status[row] = str(error)
        else:
            by_length[len(sample.wet)][row] = np.sort(sample.wet)
    groups += [(np.array([*g]), np.array([*g.values()])) for g in by_length.values()]
    return Collection(
        keys, _truncate(groups, dry_below, counts, status), counts, status
    )


def _plain_groups(table: np.ndarray, counts: Indices) -> list[tuple[Indices, Floats]]:
    """Group the rows with nothing to set aside but NaN and 0, and fill in their counts.

    They are the usual case, and skip the checks in Python.
    """
    ordered = np.sort(table.astype(float, copy=False), axis=1)
    zero, missing = (ordered == 0).sum(axis=1), np.isnan(ordered).sum(axis=1)
    wet = ordered.shape[1] - zero - missing
    counts[:] = wet, zero, missing
    groups = []
    for n in np.unique(wet[wet >= MIN_WET]):
        rows = np.flatnonzero(wet == n)
        # A negative value sorts first, so a zero or that value begins the row's slice.
        values = sliding_window_view(ordered, n, axis=1)[rows, zero[rows]]
        if (plain := is_plain(values)).any():
            groups.append((rows[plain], values[plain]))
    return groups


def _truncate(
    groups: list[tuple[Indices, Floats]],
    dry_below: float | str,
    counts: Indices,
    status: np.ndarray,
) -> list[Group]:
    """Take the dry values off each row, correct its counts, and group the rows anew."""
    pieces: dict[tuple[int, bool], list[Group]] = defaultdict(list)
    for rows, wet in groups:
        limit = dry_limits(wet, dry_below)
        dry = (~is_wet(wet, limit[:, None])).sum(axis=1)
        counts[:2, rows] += [-dry, dry]
        for k, truncated in set(zip(dry.tolist(), (limit > 0).tolist(), strict=True)):
            alike = (dry == k) & ((limit > 0) == truncated)
            usable = alike & (is_varied(wet[:, k:]) if k else True)
            usable &= wet.shape[1] - k >= MIN_WET
            status[rows[alike & ~usable]] = (
                "Too few distinct values lie above dry_below."
            )
            if usable.any():
                piece = Group(rows[usable], wet[usable, k:], limit[usable])
                pieces[piece.wet.shape[1], truncated].append(piece)
    return [Group(*map(np.concatenate, zip(*p, strict=True))) for p in pieces.values()]


def _keys_and_series(samples: Any) -> tuple[pd.Index, Any]:
    """Return the result's index, and the series as a list or as rows of an array."""
    if isinstance(samples, SeriesGroupBy | DataFrameGroupBy):
        keys, groups = [], []
        for key, group in samples:
            keys.append(key[0] if isinstance(key, tuple) and len(key) == 1 else key)
            groups.append(group)
        if groups and groups[0].ndim == 2 and groups[0].shape[1] > 1:
            raise ValueError(
                "Select the rainfall column first: frame.groupby(...)['column']."
            )
        names = samples.size().index.names
        return (pd.Index(keys).set_names(names) if keys else pd.Index([])), groups
    if isinstance(samples, Mapping):
        return pd.Index(list(samples)), list(samples.values())
    if isinstance(samples, pd.DataFrame):
        if doubt := about_dates(samples.columns):
            warn(doubt)
        return samples.index, samples.to_numpy()
    if len(getattr(samples, "shape", ())) == 2:
        # Not by iterating: some libraries' tables would yield their columns.
        rows = np.asanyarray(samples)
        return pd.RangeIndex(len(rows)), rows
    series = list(samples) if isinstance(samples, Iterable) else [0]
    foreign = "GroupBy" in type(samples).__name__ or getattr(samples, "ndim", 1) > 2
    if foreign or (series and all(np.isscalar(s) or s is None for s in series)):
        raise ValueError(
            "fit_many takes several series: the rows of a 2-D array, or a list, "
            "mapping or pandas groupby of them. For one series, use fit."
        )
    labelled = isinstance(samples, pd.Series)
    return (samples.index if labelled else pd.RangeIndex(len(series))), series
