"""Turn what a user passes as data into wet values, dry periods and gaps."""

import re
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..numerics.errors import warn
from ..numerics.types import Floats, Mask
from .rounding import dry_limits, is_wet

MIN_WET = 5
MIN_DISTINCT = 3

# A value is round-off if it is this small beside the typical values ...
_ROUND_OFF, _SINGLE_ROUND_OFF = 1e-11, 5e-7
# ... unless it is positive and several others are this small. A sample with a tiny
# shape really has such values, but it also has the ones in between.
_SMALLEST_READING = 1e-4


@dataclass(frozen=True, eq=False)
class Sample:
    """The wet values of one series, in their given order, and what was set aside."""

    wet: Floats
    n_zero: int = 0
    n_missing: int = 0
    labels: pd.Index | None = None
    name: Any = None
    unit: str | None = None
    #: Values up to this count among the `n_zero` dry ones.
    dry_below: float = 0.0

    def like_input(self, values: Floats, name: Any) -> Floats | pd.Series:
        """Give one number for each wet value the input's labels, if it had any."""
        if self.labels is None:
            return values.copy()
        return pd.Series(values, index=self.labels, name=name, copy=True)


def as_pandas(x: Any) -> Any:
    """Give an xarray its pandas form, so that its coordinates become labels."""
    if not (hasattr(x, "dims") and getattr(x, "ndim", 0) in (1, 2)):
        return x
    converted = x.to_pandas()
    converted.attrs = dict(getattr(x, "attrs", {}))
    return converted


def read_amounts(amount: Any) -> tuple[Floats, Callable[[Floats], Any]]:
    """Return amounts of any shape as floats, and what labels a result like them."""
    amount = as_pandas(amount)
    if isinstance(amount, pd.Series):
        return read_values(amount)[0], lambda v: pd.Series(v, amount.index)
    array = np.asanyarray(amount)
    plain = type(array) is np.ndarray and array.dtype.kind in "iuf"
    values = array.astype(float) if plain else read_values(array.ravel())[0]
    return values.reshape(array.shape), lambda v: np.asarray(v)[()]


def read_values(x: Any) -> tuple[Floats, pd.Index | None]:
    """Return a float copy of one series, with NaN for gaps, and its labels."""
    if isinstance(x, Mapping | Set):
        raise ValueError(
            f"The data must be a sequence of numbers; got a {type(x).__name__}. "
            "Pass a list or a Series, or use fit_many for several series."
        )
    x = as_pandas(x)
    labels = x.index if isinstance(x, pd.Series | pd.DataFrame) else None
    if isinstance(x, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(x), np.array(None), x.data.astype(object))
    elif hasattr(x, "__array__"):
        array = np.asarray(x)
    else:
        # As objects, so that one word among numbers does not turn them all into text.
        array = np.array(list(x) if hasattr(x, "__next__") else x, dtype=object)
    if array.ndim > 1 and array.shape[1:] != (1,):
        raise ValueError(
            f"The data must be one series; got shape {array.shape}. "
            "Pick one column, or use fit_many for several series."
        )
    array = array.ravel()
    if array.dtype.kind in "iuf":
        values = array.astype(float)
    else:
        values = np.array([_number(v, i, labels) for i, v in enumerate(array)], float)
    if np.isinf(values).any():
        i = int(np.isinf(values).argmax())
        raise ValueError(
            f"The value {values[i]} at {_place(i, labels)} is infinite. "
            "Correct it, or replace it with NaN if it is missing."
        )
    return values, labels


def _number(item: Any, i: int, labels: pd.Index | None) -> float:
    if item is None or item is pd.NA or item is np.ma.masked:
        return np.nan
    if isinstance(item, Real | Decimal) and not isinstance(item, bool | np.timedelta64):
        return float(item)
    what = "text, not a number" if isinstance(item, str | bytes) else "not a number"
    shown = item.item() if isinstance(item, np.str_ | np.bool_) else item
    raise ValueError(
        f"The value {shown!r} at {_place(i, labels)} is {what}. "
        "Pass amounts as numbers, with NaN where one is missing."
    )


def _place(i: int, labels: pd.Index | None) -> str:
    return f"position {i}" if labels is None else f"index {labels[i]} (position {i})"


def split_sample(x: Any) -> Sample:
    """Set gaps and dry periods aside, and refuse what cannot be rainfall."""
    values, labels = read_values(x := as_pandas(x))
    name, unit = (
        (x.name, x.attrs.get("unit")) if isinstance(x, pd.Series) else (None, None)
    )
    if values.size and 0 < _SINGLE_ROUND_OFF * values.max() < values.min():
        return Sample(values, 0, 0, labels, name, unit)  # nothing to set aside
    missing = np.isnan(values)
    single = hasattr(x, "__array__") and np.asarray(x).dtype == np.float32
    round_off = _SINGLE_ROUND_OFF if single else _ROUND_OFF
    dry = _dry(np.where(missing, 0.0, values), round_off) & ~missing
    negative = (values < 0) & ~dry
    if negative.any():
        refuse_missing_codes(values, labels)
        i, count = int(negative.argmax()), int(negative.sum())
        raise ValueError(
            f"The value {values[i]:.10g} at {_place(i, labels)} is negative"
            f"{f' (as are {count - 1} more)' if count > 1 else ''}, which rainfall "
            "cannot be. Correct it, or replace it with NaN if it is missing."
        )
    wet = ~(missing | dry)
    kept = None if labels is None else labels[wet]
    return Sample(values[wet], int(dry.sum()), int(missing.sum()), kept, name, unit)


def _dry(values: Floats, round_off: float) -> Mask:
    """Mark zeros and the round-off around them, in a way that no unit changes."""
    size = np.abs(values)
    nonzero = size[size > 0]
    if not nonzero.size or nonzero.min() > round_off * nonzero.max():
        return np.logical_not(size)
    # High enough to be above the round-off, and low enough to be below fill values.
    sizes = np.unique(nonzero)
    typical = sizes[-min(MIN_WET, (len(sizes) + 3) // 4)]
    tiny: Mask = size <= round_off * typical
    between = (sizes > round_off * typical) & (sizes < _SMALLEST_READING * typical)
    if between.sum() > 1:
        return tiny & (values <= 0)
    if (count := (tiny & (values > 0)).sum()) > (~tiny).sum():
        warn(
            f"{count} positive values, up to {size[tiny].max():.3g}, were taken for "
            f"round-off beside amounts such as {typical:.3g}, and treated as dry. If "
            "they are the real readings, remove the huge values."
        )
    return tiny


def is_plain(rows: Floats) -> Mask:
    """Mark the sorted rows that are fit for use with nothing set aside."""
    wet: Mask = (rows[:, 0] > 0) & (rows[:, 0] > _SINGLE_ROUND_OFF * rows[:, -1])
    return wet & is_varied(rows)


def is_varied(rows: Floats) -> Mask:
    """Mark the sorted rows with enough distinct values for two parameters."""
    changes = np.count_nonzero(rows[:, 1:] > rows[:, :-1], axis=1)
    varied: Mask = changes + 1 >= MIN_DISTINCT
    return varied


def refuse_missing_codes(values: Floats, labels: pd.Index | None) -> None:
    """Raise if a value is one of the negative numbers that archives use for a gap."""
    for value in np.unique(values[values <= -9]):
        if re.fullmatch(r"-(9+\.?9*|77+\.?7*|88+\.?8*|3276[78])", f"{value:.7g}"):
            places = np.flatnonzero(values == value)
            more = f" and {len(places) - 1} more" if len(places) > 1 else ""
            raise ValueError(
                f"The value {value:.7g} at {_place(int(places[0]), labels)}{more} looks"
                " like a missing-value code. Replace it with NaN, for example with "
                f"np.where(x == {value:.7g}, np.nan, x)."
            )


def require_enough(sample: Sample) -> None:
    """Refuse a sample with too little in it to fit."""
    # The first few values usually settle it.
    if len(sample.wet) >= MIN_WET and len(set(sample.wet[:9].tolist())) >= MIN_DISTINCT:
        return
    n, distinct = len(sample.wet), len(np.unique(sample.wet))
    if n < MIN_WET or distinct < MIN_DISTINCT:
        aside, dry = "", "dry" if sample.dry_below else "zero"
        if sample.n_zero or sample.n_missing:
            aside = f" ({sample.n_zero} {dry} and {sample.n_missing} missing besides)"
        wet = f"above {sample.dry_below:g}" if sample.dry_below else "positive"
        raise ValueError(
            f"A fit needs at least {MIN_WET} wet ({wet}) values, of which at least "
            f"{MIN_DISTINCT} are distinct; got {n} wet, {distinct} distinct{aside}."
        )


def truncated(sample: Sample, dry_below: float | str) -> Sample:
    """Count the values up to `dry_below` among the dry ones."""
    limit = float(dry_limits(np.sort(sample.wet)[None], dry_below)[0])
    wet = is_wet(sample.wet, limit)
    return replace(
        sample,
        wet=sample.wet[wet],
        n_zero=sample.n_zero + int((~wet).sum()),
        labels=None if sample.labels is None else sample.labels[wet],
        dry_below=limit,
    )
