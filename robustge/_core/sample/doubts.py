"""Reasons to doubt a sample before any fit."""

from typing import Any

import numpy as np
import pandas as pd

from ..numerics.errors import warn
from ..numerics.types import Floats, Mask
from .rounding import reading_step, wet_edge
from .series import Sample, require_enough, split_sample, truncated

FEW_WET = 20
#: From this share of equal values, the divergence has a spike at alpha = 0.3.
MANY_TIES = 0.2
_USE_TOTALS = (
    "A fit needs one total a year. Add the record up first, as in "
    "rg.totals(record, month=7), or see every month with rg.climatology(record)."
)


def checked_sample(x: Any, dry_below: float | str = 0.0) -> Sample:
    """Return a usable sample. Warn if it is short, tied or not one total a year."""
    sample = split_sample(x)
    require_enough(sample)
    if dry_below:
        require_enough(sample := truncated(sample, dry_below))
    if len(sample.wet) < FEW_WET:
        warn(
            f"Only {len(sample.wet)} wet values: with fewer than {FEW_WET}, the "
            "estimates are rough and intervals tend to be too narrow."
        )
    if doubt := about_dates(sample.labels) or _about_overlap(sample.wet):
        warn(doubt)
    if ties := describe_ties(sample.wet):
        warn(
            f"{ties}. A continuous distribution fits such ties poorly. "
            f"{remedy_for_ties(sample.wet)}"
        )
    return sample


def warn_of_samples(stacks: list[Floats], m: int) -> None:
    """Warn once of the short rows and once of the tied, among those of `m` series."""
    if short := sum(len(wet) for wet in stacks if wet.shape[1] < FEW_WET):
        warn(f"{short} of {m} series have fewer than {FEW_WET} wet values.")
    if tied := sum(_has_many_ties(wet).sum() for wet in stacks):
        warn(f"In {tied} of {m} series, 20% or more of the values are tied.")


def about_dates(labels: pd.Index | None) -> str:
    """Say if the labels are dates of which most years hold several."""
    if labels is None or (dates := as_dates(labels)) is None:
        return ""
    years = dates.year.nunique()
    if not years or len(dates) < 1.5 * years:
        return ""
    return (
        f"The {len(dates):,} values are dated within {years} "
        f"year{'' if years == 1 else 's'}, so they are days, months or overlapping "
        f"sums, and not yearly totals. {_USE_TOTALS}"
    )


def as_dates(labels: pd.Index) -> pd.DatetimeIndex | pd.PeriodIndex | None:
    """Return the labels as dates, if they are dates or ISO text such as 1990-07-01."""
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        return labels
    known = labels.dropna() if labels.nlevels == 1 else labels
    if known.inferred_type in ("date", "datetime", "datetime64"):
        return pd.DatetimeIndex(labels)
    if known.inferred_type != "string":
        return None
    try:
        if known.str.fullmatch(r"\d{4}-\d\d").all():
            return pd.PeriodIndex(labels, freq="M")
        if known.str.match(r"\d{4}-\d\d-\d\d").all():
            return pd.to_datetime(labels, format="ISO8601")
    except ValueError:
        pass  # They look like dates, but one is none, such as 30 February.
    return None


def _about_overlap(wet: Floats) -> str:
    """Say if each value is nearly the one before it, as in a moving sum."""
    change = wet[1:] - wet[:-1]
    if len(wet) < 48 or 0.6 * abs(wet - wet.sum() / len(wet)).sum() < abs(change).sum():
        return ""
    # Ranks, so that a block of outliers does not count. Sorted values never fall.
    ranks = wet.argsort().argsort()
    memory = np.corrcoef(ranks[1:], ranks[:-1])[0, 1]
    if memory < 0.8 or min(np.mean(change < 0), np.mean(change > 0)) < 0.25:
        return ""
    return (
        f"Each value is nearly the one before it (rank correlation {memory:.2f}), as "
        f"in sums that overlap, so they are not independent totals. {_USE_TOTALS}"
    )


def _has_many_ties(rows: Floats) -> Mask:
    """Mark the sorted rows in which one value makes up a large share."""
    n = rows.shape[1]
    run = max(int(np.ceil(MANY_TIES * n - 1e-9)), 3)
    tied: Mask = (rows[:, run - 1 :] == rows[:, : n - run + 1]).any(axis=1)
    return tied


def describe_ties(wet: Floats) -> str:
    """Name the commonest value if it makes up a large share."""
    if not _has_many_ties(np.sort(wet)[None])[0]:
        return ""
    values, counts = np.unique(wet, return_counts=True)
    common = values[counts.argmax()]
    return f"{counts.max()} of {len(wet)} wet values are tied at {common:g}"


def remedy_for_ties(wet: Floats) -> str:
    """Say what to do about the commonest value."""
    values, counts = np.unique(wet, return_counts=True)
    common, step = values[counts.argmax()], reading_step(np.sort(wet)[None])[0]
    if common > max(values[0], 3 * step) or common == values[-1]:
        return "If they stand for a gap, replace them with NaN."
    edge = max(wet_edge(step, common), common) if step else common
    return (
        f"If they stand for a trace, pass dry_below={edge:.6g}, which counts them as "
        "dry and allows for that. Setting them to 0 would bias the shape."
    )
