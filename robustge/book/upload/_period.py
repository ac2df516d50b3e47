"""The totals of the period that the user chose, and what to call them."""

import calendar

import pandas as pd

from ..._core.sample.series import MIN_WET
from ...rainfall._totals.totals import totals

#: The paper's fit chooses alpha, which refits once for each value.
MOST_VALUES = 1000
WHOLE_YEAR = list(range(1, 13))
#: The steps of a record that is added up, and what its gaps are counted in.
GAPS = {"daily": "days", "monthly": "months"}


def names_of(months: list[int]) -> tuple[str, str]:
    """Return the period's title, and the noun for one of its totals."""
    if not months:
        return "All values", "period"
    if months == WHOLE_YEAR:
        return "Whole year", "year"
    first, last = calendar.month_name[months[0]], calendar.month_name[months[-1]]
    if len(months) == 1:
        return first, first
    return f"{first} to {last}", "year" if len(months) == 12 else "season"


def unit_of(x: pd.Series) -> str:
    """Return the unit as it follows a number, or '' if there is none."""
    unit = x.attrs.get("unit") or ""
    return "inches" if unit == "inch" else unit


def totals_of(record: pd.Series, months: list[int], max_missing: int) -> pd.Series:
    """Return the totals to fit, or say why there are too few or too many."""
    step = record.attrs["step"]
    if not record.any():
        raise ValueError("This file holds no rain: every amount is zero or missing.")
    if step is None:
        x = record.set_axis(pd.RangeIndex(1, len(record) + 1, name="value number"))
    elif step in GAPS:
        x = totals(record, months, max_missing=max_missing)
        x = _drop_gappy(x, record, months)
    else:
        x = totals(record)
    x = x.dropna()
    if len(x) > MOST_VALUES:
        raise ValueError(
            f"The panel fits up to {MOST_VALUES:,} totals, and this record gives "
            f"{len(x):,}. If they are daily amounts, give the file a date column."
        )
    if len(x) < MIN_WET and step in GAPS:
        raise ValueError(
            f"A fit needs at least {MIN_WET} years in which this period is complete, "
            f"and this record has {len(x)}. Choose another period, or allow some gaps."
        )
    if (wet := (x > 0).sum()) < min(MIN_WET, len(x)):
        raise ValueError(
            f"There was no rain in {len(x) - wet} of these {len(x)} totals, and a fit "
            f"needs {MIN_WET} with rain. Use a longer period, or a longer record."
        )
    return x


def _drop_gappy(x: pd.Series, record: pd.Series, months: list[int]) -> pd.Series:
    """Drop a scaled total if its gaps are half its length, or half its usual rain.

    ``attrs`` lists those as ``"mostly_gap"``, and ``"measured"`` has the sums from
    which the others were scaled.
    """
    inside = record[record.index.month.isin(months)]
    year = inside.index.year
    ending = year.where(inside.index.month <= months[-1], year + 1)
    seen = inside.groupby(ending).agg(["count", "sum"]).loc[list(x.attrs["scaled"])]
    length = len(months)
    if record.attrs["step"] == "daily":
        length = sum(calendar.monthrange(2000, month)[1] for month in months)
    mostly_gap = (seen["count"] <= length / 2) | (seen["sum"] < x[seen.index] / 2)
    x = x.drop(seen.index[mostly_gap])
    x.attrs["mostly_gap"] = tuple(seen.index[mostly_gap])
    x.attrs["measured"] = seen.loc[~mostly_gap, "sum"].to_dict()
    return x
