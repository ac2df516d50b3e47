"""Ask whether a result can be rainfall, knowing nothing of the file's layout.

Text around the table can only turn a warning into a question.
"""

import re

import numpy as np

from ..errors import Doubt, ReadError, listed, quoted
from .scale import advice, ask, rates, scaled
from .sizes import MM, PERIODS, RECORDS, WETTEST, Numbers, amount
from .units import NO_UNIT, SCALING, Unit

_TENTHS = re.compile(rf"{SCALING.pattern}|(?<!\d)0[.,]0?1 ?(mm|in)", re.IGNORECASE)
_RATES = re.compile(
    r"per day|/ ?(d|day|d[ií]a|jour|tag)\b|\brates?\b|daily (mean|av)|"
    r"(mean|average) daily|m[eé]di[ao] (di[aá]ri|giorn)|moyenne (quot|journ)|tagesmit",
    re.IGNORECASE,
)


def doubt_size(
    numbers: Numbers, unit: Unit, text: list[str], averaged: bool, notes: list[str]
) -> None:
    """Warn of a size that a wrong unit would explain; ask if the file hints at it.

    `averaged` says that a column for the year holds the months' mean, not their sum.
    """
    values, step = numbers.series.dropna().to_numpy(), numbers.step
    wet = values[values > 0]
    if len(wet) < 5 or unit.scale != 1:
        return
    # A few slips must not condemn the unit.
    cap = 3 * np.quantile(wet, 0.95, method="lower")
    usual = (
        Numbers(numbers.series.clip(upper=cap), step) if wet.max() > cap else numbers
    )
    found, mm = usual.verdict(unit), MM.get(unit.name, 1.0)
    mean = f"a mean year of {amount(numbers.size[0], unit.name)}"

    def hint(pattern: re.Pattern[str]) -> str:
        plain = {t.strip(): NO_UNIT.sub("", t.lower()).replace("_", " ") for t in text}
        lines = (line for line in plain if pattern.search(plain[line]))
        return next((f": the file says {quoted(line)}" for line in lines), "")

    large = found in ("wet", "impossible")
    if step == "daily":
        heavy = len(wet) >= 20 and wet.clip(max=cap).mean() * mm > 40
        large = (large or heavy) and len(wet) < 0.9 * len(values)
    small = usual.year(unit) < {"daily": 0.1, "monthly": 200, "annual": 20}[step]
    # Without a unit, small numbers are most likely inches, if a gauge could read them.
    inches = not unit.name and np.allclose(wet, wet.round(2), rtol=1e-5, atol=0)
    arid = found == "dry" and not inches and usual.size[1] == 12
    if numbers.whole and (large or hint(_TENTHS)):
        why = hint(_TENTHS)
        hundredths = unit.name == "inch" or re.search(r"100|\.01|hund|cent", why)
        what = "hundredths" if hundredths else "tenths"
        problem = f"The amounts are whole numbers with {mean}, and may be {what}"
        units = usual.fitting(scaled(unit)[:: -1 if hundredths else 1])[:1]
        beyond = large and (found == "impossible" or wet.max() * mm > RECORDS[step])
        stop = beyond or (why and (large or usual.year(unit) > 1000))
    elif small and (averaged or hint(_RATES) or arid):
        problem = f"The amounts give {mean}, and may be rates"
        units = usual.first_fitting(rates(unit)[:-1])
        why = ": the year's column is the months' mean" * averaged or hint(_RATES)
        stop = why or unit.rest
    elif usual.year(unit) > WETTEST and found == "wet" and numbers.size[1] == 12:
        problem, units, why, stop = f"The amounts give {mean}", [], "", False
    elif large and step == "monthly" and numbers.size[1] == 12:
        problem = f"The amounts give {mean} and vary little, as running sums do"
        if values.std() > 0.25 * values.mean():
            return
        units, why, stop = [], "", False
    else:
        return
    if stop:
        raise ask(f"{problem}{why}.", units, unit)
    notes.append(Doubt(f"{problem}{why}. {advice(units, unit)}"))


def refuse_impossible(
    numbers: Numbers, unit: Unit, markers: tuple[str, ...], notes: list[str]
) -> None:
    """Stop at amounts that no gauge has recorded. `markers` are gaps known already."""
    step, totals = numbers.step, numbers.totals(unit).series
    limit = RECORDS[step] / MM.get(unit.name, 1.0)
    beyond = totals > limit
    if beyond.any():
        problem = (
            f"The amount for {totals.idxmax()} is {amount(totals.max(), unit.name)}. "
            f"No gauge has caught over {RECORDS[step]:,.0f} mm in a {PERIODS[step]}."
        )
        rest = Numbers(numbers.series.mask(beyond), step)
        cells = [f"{x:.15g}" for x in numbers.series[beyond].unique()[:11]]
        alone = len(cells) <= 10 and rest.series.notna().any()
        if alone and (totals[~beyond].max() < limit / 2 or not rest.verdict(unit)):
            raise ReadError(
                f"{problem} Correct the file, or leave out {listed(cells)} with "
                f"missing={[*markers, *cells]}.",
                "missing",
                [(*markers, *cells)],
            )
    elif numbers.series.notna().any() and numbers.verdict(unit) == "impossible":
        year = amount(numbers.year(unit), "mm" * (unit.name in MM))
        problem = f"The amounts give a mean year of {year}, which no gauge has."
    else:
        return
    if unit.name in MM:
        others = numbers.fitting([*scaled(unit) * numbers.whole, "mm"])
        raise ask(f"{problem} The unit may be another.", others, Unit(""))
    note = f"{problem} Check the column, and state its unit with unit=."
    notes.append(Doubt(note) if numbers.size[2] > 0.25 and not unit.name else note)
