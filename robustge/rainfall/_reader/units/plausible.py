"""Ask whether a result can be rainfall, knowing nothing of the file's layout.

Text around the table can only turn a warning into a question.
"""

import re
from typing import NamedTuple

import numpy as np

from ..errors import Notes, ReadError, listed, offer, quoted
from .scale import ask, plain, rates, scaled
from .sizes import MM, PERIODS, RECORDS, WETTEST, Numbers, amount
from .units import NO_UNIT, SCALING, Unit

_TENTHS = re.compile(rf"{SCALING.pattern}|(?<!\d)0[.,]0?1 ?(mm|in)", re.IGNORECASE)
_RATES = re.compile(
    r"per day|/ ?(d|day|d[ií]a|jour|tag)\b|\brates?\b|daily (mean|av)|"
    r"(mean|average) daily|m[eé]di[ao] (di[aá]ri|giorn)|moyenne (quot|journ)|tagesmit",
    re.IGNORECASE,
)


class Hints(NamedTuple):
    """Any reason that the file gives to think of tenths, and of rates."""

    tenths: str = ""
    rates: str = ""


def hints_in(text: list[str]) -> Hints:
    """Find the lines that speak of tenths and of rates."""
    bare = {t.strip(): NO_UNIT.sub("", t.lower()).replace("_", " ") for t in text}
    found = (
        [t for t in bare if pattern.search(bare[t])] for pattern in (_TENTHS, _RATES)
    )
    return Hints(*(f"the file says {quoted(t[0])}" if t else "" for t in found))


def doubt_size(numbers: Numbers, unit: Unit, hints: Hints) -> Notes:
    """Warn of a size that a wrong unit would explain; ask if the file hints at it."""
    values = numbers.series.dropna().to_numpy()
    wet = values[values > 0]
    if len(wet) < 5 or unit.scale != 1:
        return []
    # A few slips must not condemn the unit.
    cap = 3 * np.quantile(wet, 0.95, method="lower")
    usual = numbers
    if wet.max() > cap:
        usual = Numbers(numbers.series.clip(upper=cap), numbers.step)
    found, mm = usual.verdict(unit), MM.get(unit.name, 1.0)
    mean = f"a mean year of {amount(numbers.size[0], unit.name)}"
    large = found in ("wet", "impossible")
    if numbers.step == "daily":
        heavy = len(wet) >= 20 and wet.clip(max=cap).mean() * mm > 40
        large = (large or heavy) and len(wet) < 0.9 * len(values)
    if numbers.whole and (large or hints.tenths):
        beyond = found == "impossible" or wet.max() * mm > RECORDS[numbers.step]
        hinted = bool(hints.tenths) and (large or usual.year(unit) > 1000)
        question = _tenths(usual, unit, mean, hints.tenths)
        if hinted or (large and beyond):
            raise question
        return [question]
    return _doubt_rates(usual, unit, mean, hints.rates) or _doubt_wet(usual, unit, mean)


def _tenths(usual: Numbers, unit: Unit, mean: str, why: str) -> ReadError:
    units, what = scaled(unit), "tenths"
    if unit.name == "inch" or re.search(r"100|\.01|hund|cent", why):
        units, what = units[::-1], "hundredths"
    problem = f"The amounts are whole numbers with {mean}, and may be {what}"
    problem += f": {why}." if why else "."
    others = [] if unit.name else usual.fitting(units)[1:]
    return ask(problem, usual.fitting(units)[:1], *others, plain(unit))


def _doubt_rates(usual: Numbers, unit: Unit, mean: str, why: str) -> Notes:
    if usual.year(unit) >= {"daily": 0.1, "monthly": 200, "annual": 20}[usual.step]:
        return []
    # Without a unit, small numbers are most likely inches, if a gauge could read them.
    values = usual.series.dropna()
    inches = not unit.name and np.allclose(values, values.round(2), rtol=1e-5, atol=0)
    arid = usual.verdict(unit) == "dry" and not inches and usual.size[1] == 12
    if not (why or arid):
        return []
    units = rates(unit) if unit.name else ["mm/day", "m", "m/day", "mm/s"]
    problem = f"The amounts give {mean}, and may be rates{f': {why}' if why else ''}."
    question = ask(problem, usual.likeliest(units), plain(unit))
    if why or unit.rest or unit.name == "m":  # only models write metres
        raise question
    return [question]


def _doubt_wet(usual: Numbers, unit: Unit, mean: str) -> Notes:
    found, problem = usual.verdict(unit), f"The amounts give {mean}"
    if found not in ("wet", "impossible") or usual.size[1] < 12:
        return []
    if found == "wet" and usual.year(unit) > WETTEST:
        return [ask(f"{problem}.", [], plain(unit))]
    if usual.step == "monthly" and usual.series.std() <= 0.25 * usual.series.mean():
        return [ask(f"{problem} and vary little, as running sums do.", [], plain(unit))]
    return []


def refuse_impossible(numbers: Numbers, unit: Unit, markers: tuple[str, ...]) -> Notes:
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
            leave = offer(
                f"{listed(cells)} is to be left out", missing=(*markers, *cells)
            )
            raise ReadError(f"{problem} Correct the file.", offers=[leave])
    elif numbers.series.notna().any() and numbers.verdict(unit) == "impossible":
        year = amount(numbers.year(unit), "mm" if unit.name in MM else "")
        problem = f"The amounts give a mean year of {year}, which no gauge has."
    else:
        return []
    if unit.name in MM:
        others = numbers.fitting([*scaled(unit), "mm"] if numbers.whole else ["mm"])
        raise ask(f"{problem} The unit may be another.", others)
    question = ask(problem, [])
    return [question if numbers.size[2] > 0.25 and not unit.name else str(question)]
