"""Apply the unit, and ask about any part of it that cannot simply be applied."""

import re

import numpy as np
import pandas as pd

from ..errors import Notes, ReadError, offer, quoted
from ..vocabulary.words import is_dekad
from .sizes import DAYS, Numbers
from .units import SCALING, Unit, unit_in


def given_unit(text: str) -> Unit:
    """Read the caller's unit, which may be one of their own, such as "points"."""
    unit = unit_in(f"({text})")
    rest = unit.rest if unit else text
    vague = unit and unit.per and len(unit.lengths) != 1
    if vague or SCALING.search(rest) or re.search(r"\b\d", rest):
        raise ReadError(
            f"The unit {text!r} was not understood in full. Write it like 'mm', "
            "'0.1 mm', '0.01 inch', 'mm/day', 'mm/h' or 'kg m-2 s-1'.",
            "unit",
        )
    return unit or Unit(text)


def in_unit(series: pd.Series, step: str | None, unit: Unit, notes: Notes) -> pd.Series:
    """Turn tenths into whole units, and rates into totals."""
    if unit.scale != 1:
        notes.append(f"The amounts were converted from {plain(unit)} to {unit.name}.")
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


def per_part(unit: Unit, days: float, notes: Notes, *, given: bool) -> float:
    """Return the factor that turns a sum of rates, each over `days`, into a total."""
    if np.isnan(days) and not is_dekad(unit.per):
        raise ReadError(
            f"The amounts are rates per {unit.per} over parts of a month, which differ "
            "in length. Multiply each by its length first."
        )
    length = DAYS.get(min(unit.lengths, default=""))
    if length is None or np.isnan(days) or np.isclose(days, length):
        return 1.0  # as in mm/h each hour, or mm/10min
    if not given:
        problem = f"The readings are in {unit.name}/{unit.per}, so they may be rates."
        raise ask(problem, [f"{plain(unit)}/{min(unit.lengths)}"], plain(unit))
    notes.append(f"The rates per {unit.per} were turned into totals.")
    return days / length


def scaled(unit: Unit) -> list[str]:
    """List the units that whole numbers are stored in."""
    return [f"0.1 {unit.name or 'mm'}", f"0.01 {unit.name or 'inch'}"]


def plain(unit: Unit) -> str:
    """Write the unit without its time, and as mm if the file gives none."""
    name = unit.name or "mm"
    return name if unit.scale == 1 else f"{unit.scale:g} {name}"


def rates(unit: Unit, lengths: tuple[str, ...] = ("day", "h", "s")) -> list[str]:
    """List the units that rates come in."""
    return [f"{plain(unit)}/{per}" for per in lengths]


def ask(problem: str, likely: list[str], *others: str) -> ReadError:
    """Return the question about the unit. The owner may insist on one of `others`."""
    units = dict.fromkeys([*likely, *others])
    offers = [
        offer(f"The numbers are in {u}", unit=u, likely=u in likely) for u in units
    ]
    if not offers:
        return ReadError(
            problem, "unit", advice="Check the column, or state its unit=."
        )
    return ReadError(problem, offers=offers)


def ask_of_wording(series: pd.Series, step: str | None, unit: Unit) -> None:
    """Stop at a rate, a factor or a word in the file's unit that may change it."""
    if step is None:  # Only the wording can tell. Months are the likeliest guess.
        series = series.set_axis(pd.period_range("2000", periods=len(series), freq="M"))
    numbers = Numbers(series, step or "monthly")
    if step and numbers.is_rate(unit):
        _ask_of_rate(numbers, unit)
    if unit.rest:
        _ask_of_rest(numbers, unit)
    if step and unit.scale != 1 and _is_precise(numbers, unit):
        ordinary = numbers.verdict(unit._replace(scale=1.0)) in ("", "dry")
        if ordinary or numbers.verdict(unit):
            problem = f"The numbers have decimals, so {plain(unit)} may be only their"
            raise ask(f"{problem} precision.", [unit.name], plain(unit))


def _is_precise(numbers: Numbers, unit: Unit) -> bool:
    """Say whether the numbers have decimals, and are not too large as they stand."""
    return not numbers.whole and numbers.verdict(unit) in ("", "dry")


def _ask_of_rate(numbers: Numbers, unit: Unit) -> None:
    if numbers.step == "daily" and not unit.lengths and numbers.verdict(unit) != "dry":
        return  # an unknown word for a day
    per = tuple(length.replace("hour", "h") for length in unit.lengths)
    units = rates(unit, per) if len(per) == 1 else rates(unit)
    raise ask(
        f"The file gives {numbers.step} amounts in {unit.name}/{unit.per}, so they may "
        "be rates that must be turned into totals.",
        numbers.likeliest([*units, plain(unit)]),
        plain(unit),
    )


def _ask_of_rest(numbers: Numbers, unit: Unit) -> None:
    problem = f"The unit has {quoted(unit.rest)}, so the numbers may be scaled."
    # Beside ordinary numbers with decimals, "mm and 1/10" is their precision.
    factor = re.search("[x×*]", unit.rest) or not _is_precise(numbers, unit)
    if SCALING.search(unit.rest) and factor:
        hundredths = bool(re.search(r"100|01|-0?2|²|hund|cent", unit.rest))
        raise ask(problem, numbers.fitting([scaled(unit)[hundredths]]), plain(unit))
    if unit.scale == 1 and numbers.whole and numbers.year(unit) > 1000:
        raise ask(problem, numbers.fitting([*scaled(unit), unit.name]), plain(unit))
