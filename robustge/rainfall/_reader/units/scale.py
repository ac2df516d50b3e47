"""Apply the unit, and ask about any part of it that cannot simply be applied."""

import re

import pandas as pd

from ..errors import ReadError, quoted
from .sizes import Numbers
from .units import SCALING, Unit, unit_in


def given_unit(text: str) -> Unit:
    """Read the caller's unit, which may be one of their own, such as "points"."""
    unit = unit_in(f"({text})")
    rest = unit.rest if unit else text
    vague = unit and unit.per and len(unit.lengths) != 1
    if vague or SCALING.search(rest) or re.search(r"\b\d", rest):
        raise ReadError(
            f"unit={text!r} was not understood in full. Write it like 'mm', '0.1 mm', "
            "'0.01 inch', 'mm/day', 'mm/h' or 'kg m-2 s-1'.",
            "unit",
        )
    return unit or Unit(text)


def in_unit(
    series: pd.Series, step: str | None, unit: Unit, notes: list[str]
) -> pd.Series:
    """Turn tenths into whole units, and rates into totals."""
    if unit.scale != 1:
        name = unit.name
        notes.append(
            f"The amounts were converted from {unit.scale:g} {name} to {name}."
        )
    if left := unit.rest or (step is None and unit.per):
        notes.append(f"In the unit, {quoted(left)} was not applied.")
    if step is None:
        return series / round(1 / unit.scale)
    numbers = Numbers(series, step)
    if numbers.is_rate(unit):
        known = len(unit.lengths) == 1
        did = "turned into totals" if known else "taken for each day's amount"
        notes.append(f"The rates per {unit.per} were {did}.")
    return numbers.totals(unit).series


def scaled(unit: Unit) -> list[str]:
    """List the units that whole numbers are stored in."""
    return [f"0.1 {unit.name or 'mm'}", f"0.01 {unit.name or 'inch'}"]


def rates(unit: Unit, lengths: tuple[str, ...] = ("day", "h", "s")) -> list[str]:
    """List the units that rates come in, and last the unit as a total."""
    plain = f"{unit.scale:g} " * (unit.scale != 1) + (unit.name or "mm")
    return [*(f"{plain}/{per}" for per in lengths), plain]


def advice(units: list[str], unit: Unit) -> str:
    """Offer the units that fit, and say how to insist on another."""
    plain = unit.name or "mm"
    if not units:
        return f"Check the column, or state their unit, as in unit={plain!r}."
    if units == [plain]:
        return f"By their size they are plain {plain}: confirm it with unit={plain!r}."
    others = " or ".join(f"unit={text!r}" for text in units if text != plain)
    return f"If so, pass {others}; if not, state their unit, as in unit={plain!r}."


def ask(problem: str, units: list[str], unit: Unit) -> ReadError:
    """Return the question about the unit."""
    return ReadError(f"{problem} {advice(units, unit)}", "unit", units)


def ask_of_wording(series: pd.Series, step: str | None, unit: Unit) -> None:
    """Stop at a rate, a factor or a word in the file's unit that may change it."""
    # With no step, only the wording can tell. Months are the likeliest guess.
    months = pd.period_range("2000", periods=len(series) * (not step), freq="M")
    numbers = Numbers(series if step else series.set_axis(months), step or "monthly")
    a_day = step == "daily" and not unit.lengths and numbers.verdict(unit) != "dry"
    if step and numbers.is_rate(unit) and not a_day:
        known = len(unit.lengths) == 1
        per = min(unit.lengths, default="").replace("hour", "h")
        raise ask(
            f"The file gives {step} amounts in {unit.name}/{unit.per}, so they may be "
            "rates that must be turned into totals.",
            numbers.first_fitting(rates(unit, (per,)) if known else rates(unit)),
            unit,
        )
    problem = f"The unit has {quoted(unit.rest)}, so the numbers may be scaled."
    # Beside ordinary numbers with decimals, "mm and 1/10" is their precision.
    precise = not numbers.whole and numbers.verdict(unit) in ("", "dry")
    if SCALING.search(unit.rest) and not (
        precise and not re.search("[x×*]", unit.rest)
    ):
        hundredths = bool(re.search(r"100|01|-0?2|²|hund|cent", unit.rest))
        raise ask(problem, numbers.fitting([scaled(unit)[hundredths]]), unit)
    if unit.rest and unit.scale == 1 and numbers.whole and numbers.year(unit) > 1000:
        raise ask(problem, numbers.fitting([*scaled(unit), unit.name]), unit)
    ordinary = numbers.verdict(unit._replace(scale=1.0)) in ("", "dry")
    if step and unit.scale != 1 and precise and (ordinary or numbers.verdict(unit)):
        stated = rates(unit)[-1]
        raise ReadError(
            f"The numbers have decimals, so {stated} may be only their precision. If "
            f"so, pass unit={unit.name!r}; if not, unit={stated!r}.",
            "unit",
            [unit.name],
        )
