"""The part of each year that is added up: a month, a season or a window of days."""

import datetime as dt
import re
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ..._core.numerics import arguments
from ..._core.numerics.types import Indices
from .steps import ordinals_of


class Period(NamedTuple):
    """A first month and day, and a length in months or else in days."""

    month: int
    day: int = 1
    months: int = 0
    days: int = 0

    def spread(self, years: Indices, step: str) -> tuple[Indices, Indices]:
        """List every step of the period that ends in each year, beside that year."""
        if step == "annual" and self != Period(1, months=12):
            raise ValueError(
                "The record has one value a year, which cannot be split into months "
                "or days. Leave out month= and start=, or use a finer record."
            )
        if step == "monthly" and self.days:
            raise ValueError(
                "A window of days needs a daily record, and this one is monthly. "
                "Pass month= in place of start= and days=."
            )
        last = dt.date(2000, self.month, self.day) + dt.timedelta(self.days - 1)
        crosses = last.year > 2000 or self.month + self.months > 13
        month = ((years - crosses - 1970) * 12 + self.month - 1).astype("datetime64[M]")
        first = month.astype("datetime64[D]") + np.timedelta64(self.day - 1, "D")
        if self.days:
            end = first + np.timedelta64(self.days, "D")
        else:
            end = month + np.timedelta64(self.months, "M")
        begins = ordinals_of(first, step)
        lengths = ordinals_of(end, step) - begins
        within = np.arange(lengths.sum()) - np.repeat(
            lengths.cumsum() - lengths, lengths
        )
        return np.repeat(years, lengths), np.repeat(begins, lengths) + within


def period_of(month: Any, start: Any, days: Any) -> Period:
    """Check the arguments of `totals` that name the period."""
    if start is None and days is None:
        return _season(range(1, 13) if month is None else month)
    if month is not None or start is None or days is None:
        raise ValueError(
            "Pass either month=, or start= and days=, as in start='06-15', days=21."
        )
    match = re.fullmatch(r"(\d\d?)-(\d\d?)", start) if isinstance(start, str) else None
    try:
        first = dt.date(2001, *map(int, match.groups() if match else (0, 0)))
    except ValueError:
        raise ValueError(
            "start must be a month and a day that every year has, such as '06-15' for "
            f"15 June; got {start!r}."
        ) from None
    if arguments.count("days", days) > 366:
        raise ValueError(f"days must be at most 366, for one total a year; got {days}.")
    return Period(first.month, first.day, days=int(days))


def _season(month: Any) -> Period:
    months = arguments.as_list(month)
    if not 1 <= len(months) <= 12 or not all(
        isinstance(m, Integral) and not isinstance(m, bool) and 1 <= int(m) <= 12
        for m in months
    ):
        raise ValueError(
            f"month must be a number from 1 to 12, or a list of them; got {month!r}."
        )
    if any(later != earlier % 12 + 1 for earlier, later in pairwise(months)):
        raise ValueError(
            "A season lists every one of its months in order, such as [12, 1, 2]; "
            f"got {month!r}."
        )
    return Period(int(months[0]), months=len(months))
