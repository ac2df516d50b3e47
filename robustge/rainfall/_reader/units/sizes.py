"""How much rain a record holds in any unit, beside what gauges are known to catch."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .units import Unit, unit_in

MM = {"mm": 1.0, "cm": 10.0, "inch": 25.4, "m": 1000.0}
PERIODS = {"daily": "day", "monthly": "month", "annual": "year"}
#: The most ever measured, in mm: Réunion's day in 1966, Cherrapunji's July and year.
RECORDS = {"daily": 1825.0, "monthly": 9300.0, "annual": 26470.0}
#: Mean years in mm. Few gauges lie outside the first two, and none beyond the third.
DRY, WET, WETTEST = 100.0, 2500.0, 15000.0
#: Lengths of time that never vary, in days.
DAYS = {"second": 1 / 86400, "hour": 1 / 24, "day": 1.0, "week": 7.0}
_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


@dataclass
class Numbers:
    """Dated numbers, which a unit turns into rain."""

    series: pd.Series
    step: str

    @cached_property
    def whole(self) -> bool:
        """Whether none has decimals, as those in tenths never have."""
        return not (self.series.to_numpy() % 1 > 0).any()

    @cached_property
    def size(self) -> tuple[float, int, float]:
        """The mean year, the months of the year seen, and the years' worth of values.

        The year is made of the means of the months, so that gaps favour no season.
        """
        values = self.series.to_numpy()
        seen = ~np.isnan(values)
        if self.step == "annual":
            return float(values[seen].mean()), 12, float(seen.sum())
        month = self.series.index.asfreq("M").asi8[seen] % 12
        counts, sums = (np.bincount(month, w, 12) for w in (None, values[seen]))
        steps = _MONTH_DAYS if self.step == "daily" else np.ones(12)
        known = counts > 0
        year = 12 * np.mean(sums[known] / counts[known] * steps[known])
        return float(year), int(known.sum()), float(seen.sum() / steps.sum())

    def is_rate(self, unit: Unit) -> bool:
        """Say whether the unit is per some other time than the step."""
        return bool(unit.per) and PERIODS[self.step] not in unit.lengths

    def totals(self, unit: Unit) -> "Numbers":
        """Return the total of each period, in the unit's whole length."""
        series = self.series / round(1 / unit.scale) if unit.scale != 1 else self.series
        if self.is_rate(unit) and len(unit.lengths) == 1:
            index = series.index
            year = np.where(index.is_leap_year, 366, 365)
            month = year / 12 if self.step == "annual" else index.days_in_month
            days = DAYS | {"year": year, "month": np.asarray(month)}
            series = series * (days[PERIODS[self.step]] / days[min(unit.lengths)])
        return self if series is self.series else Numbers(series, self.step)

    def year(self, unit: Unit) -> float:
        """Return the mean year in mm."""
        return self.totals(unit).size[0] * MM.get(unit.name, 1.0)

    def verdict(self, unit: Unit) -> str:
        """Call the record "impossible", "wet" or "dry" as a whole, or else ""."""
        year, (_, months, years) = self.year(unit), self.size
        long = years >= 5 and months == 12
        if year > (WETTEST if long else RECORDS["annual"] * 12 / months):
            return "impossible"
        leeway = 1.0 if months == 12 else 3.0  # a season may be far from its year
        return "wet" if year > WET * leeway else "dry" if year < DRY / leeway else ""

    def fitting(self, units: list[str]) -> list[str]:
        """Keep the units in which the record is ordinary, or at least possible."""
        found = {text: self.verdict(unit_in(f"({text})") or Unit("")) for text in units}
        ordinary = [text for text in units if not found[text]]
        return ordinary or [text for text in units if found[text] != "impossible"]

    def likeliest(self, units: list[str]) -> list[str]:
        """List the one unit that gives the most ordinary year, if any does."""
        years = {u: self.year(unit_in(f"({u})") or Unit("")) for u in units}
        near = [u for u in units if 20 < years[u] < 10000]
        # The first is the commonest, so it loses only if it makes a desert.
        if near and (near[0] != units[0] or years[units[0]] < 50):
            return [min(near, key=lambda u: abs(np.log(years[u] / 700)))]
        return (near or self.fitting(units))[:1]


def amount(x: float, unit: str | None) -> str:
    """Write an amount with the digits that matter."""
    return f"{x:{',.0f' if x >= 100 else '.3g'}} {unit or ''}".strip()


def figures(series: pd.Series, step: str | None, unit: str | None) -> str:
    """Give the two figures by which a person can judge what was read."""
    most, when = amount(series.max(), unit), series.idxmax()
    if step is None:
        return (
            f"Mean: {amount(series.mean(), unit)}. Largest: {most} (value {when + 1})."
        )
    year, months, _ = Numbers(series, step).size
    partly = f", at the rate of the {months} of 12 months seen" if months < 12 else ""
    return (
        f"Mean year: {amount(year, unit)}{partly}. "
        f"Wettest {PERIODS[step]}: {most} ({when})."
    )
