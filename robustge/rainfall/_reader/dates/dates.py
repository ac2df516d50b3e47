"""Read the year, month and day of each row."""

import re
from contextlib import suppress
from itertools import permutations

import numpy as np
import pandas as pd

from ...._core.numerics.types import Mask
from ..._totals.steps import day_of_month, ordinals_of, step_of
from ..._totals.zones import local_days
from ..errors import ReadError, choose, quoted
from ..options import Options
from ..table import Table
from ..vocabulary.spellings import date_fields
from .layout import Layout
from .parts import DAY_NUMBER, numbers_of

#: Arrays under "year", and perhaps "month" and "day"; -1 where a row has none. There
#: may also be a "dekad", or the "span" in days of a period that ends on that day.
Parts = dict[str, np.ndarray]
_DAY = 1440
_TIME = re.compile(r"\d\d?:\d\d(:\d\d)?Z?", re.ASCII)


def read_dates(
    table: Table, layout: Layout, options: Options, notes: list[str]
) -> Parts:
    """Return the parts of the date that the rows give."""
    parts = _from_parts(table, layout, options, notes)
    if not layout.dates:
        return parts
    readings = [_from_column(table, j, options, notes) for j in layout.dates]
    for j in layout.others:  # the 1st of August may be the end of July's row
        with suppress(ReadError):
            since = _from_column(table, j, options, [])
            if (
                "day" not in (dates := _between(table, since, readings[0], options))
                and dates
            ):
                return dates
    # The start and the end of each month, say, come to the same thing.
    if all(np.array_equal(_periods(readings[0]), _periods(r)) for r in readings[1:]):
        dates = _local(table, layout.dates[0], readings[0], options, notes)
        return dates if "day" in dates else dates | parts
    for pair in permutations(readings, 2):
        if dates := _between(table, *pair, options):
            notes.append("Each amount is dated by the period between its two dates.")
            return dates
    names = [table.names[j] for j in layout.dates]
    raise choose("More than one column could date the rows", "date", names)


def with_dekads(parts: Parts) -> Parts:
    """Date each dekad, numbered through its month or its year, by its first day."""
    if "dekad" not in parts:
        return parts
    dekad = parts["dekad"] - 1
    day = np.where((dekad >= 0) & (dekad < 36), dekad % 3 * 10 + 1, -1)
    return {"month": dekad // 3 + 1} | parts | {"day": day}


def as_days(parts: Parts) -> tuple[np.ndarray, Mask]:
    """Return the first day that each date covers, and whether that date exists."""
    parts = with_dekads(parts)
    year = parts["year"].astype(np.int64)
    month, day = (parts.get(part, np.ones_like(year)) for part in ("month", "day"))
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day.astype(np.int64) - 1)
    real = (year > 0) & (month >= 1) & (month <= 12)
    return days, real & (days.astype("datetime64[M]") == months)


def _periods(parts: Parts) -> np.ndarray:
    days, real = as_days(parts)
    return ordinals_of(days[real], step_of(days[real]))


def _parts_of(days: np.ndarray, real: Mask) -> Parts:
    months = ordinals_of(days, "monthly")
    year = np.where(real, months // 12 + 1970, -1)
    return {"year": year, "month": months % 12 + 1, "day": day_of_month(days)}


def _stamps(fields: Parts) -> tuple[np.ndarray, Mask]:
    days, real = as_days(fields)
    return days.astype("datetime64[m]") + fields.get("clock", np.int16(0)), real


def _local(
    table: Table, j: int, fields: Parts, options: Options, notes: list[str]
) -> Parts:
    """Drop the time of day, once it is clear that it leaves the date as it is."""
    label = " ".join([*table.names[j : j + 2], *table.details[j : j + 2], *table.title])
    said = bool(re.search(r"(?i)(\b|_)(utc|gmt)\b(?! ?[-+])", label))
    apart = (
        "clock" not in fields and table.names[j + 1 :] and (said or options.timezone)
    )
    if apart and table.share(j + 1, _TIME.fullmatch) > 0.9:
        times = date_fields("2000-01-01 " + table.column(j + 1))
        fields |= {name: times[name] for name in ("clock", "offset", "zoned")}
    if "clock" in fields and "day" in fields:
        stamps, real = _stamps(fields)
        zoned, offsets = said or bool(fields["zoned"].any()), fields["offset"][real]
        stamps -= fields["clock"] == _DAY  # 24:00 closes its own day
        stamps[real] = local_days(stamps[real], offsets, options.timezone, zoned=zoned)
        if options.timezone is not None:
            notes.append(f"The dates are those of {options.timezone}.")
            return _parts_of(stamps.astype("datetime64[D]"), real)
    return {part: fields[part] for part in ("year", "month", "day") if part in fields}


def _between(table: Table, since: Parts, until: Parts, options: Options) -> Parts:
    """Date each row by its period, if two columns give its start and its end."""
    (start, real), (end, known) = _stamps(since), _stamps(until)
    real &= known
    if "day" not in until:
        unit = "M" if "month" in until else "Y"
        end = (end.astype(f"datetime64[{unit}]") + 1).astype(start.dtype)
    starts, ends = np.unique(start[real]), np.unique(end[real])
    if len(starts) != len(ends) or len(starts) < 3 or (end < start)[real].any():
        return {}
    breaks = np.round((starts[1:] - ends[:-1]).astype(int) / _DAY)
    # A period either ends when the next begins, or names its own last day.
    inclusive = np.mean(breaks == 1) > np.mean(breaks == 0)
    span = np.round((end - start).astype(int) / _DAY).astype(int) + inclusive
    usual = np.median(span[real])
    if usual < 27 and np.mean(breaks == inclusive) < 0.7:
        return {}
    first = (start + (_DAY // 2 - 1)).astype("datetime64[D]")
    if usual < 27:
        span = span.clip(1)
        return _parts_of(first + (span - 1), real) | {"span": span}
    unit, parts = ("M", ["year", "month"]) if usual < 300 else ("Y", ["year"])
    period = (first + span // 2).astype(f"datetime64[{unit}]")
    off = np.maximum(abs(first - period), abs(first + span - (period + 1))).astype(int)
    if (odd := real & (off > 1)).any() and not (unit == "Y" and odd[real].all()):
        if options.unreadable == "error" or odd[real].all():
            some = odd[real].mean() < 0.5
            raise ReadError(
                f"Line {table.lines[odd.argmax()]} covers {span[odd.argmax()]} days, "
                "which are not one calendar month or year."
                + " Pass unreadable='missing' to leave such rows out."
                * bool(some),
                *(("unreadable", ["missing"]) if some else ()),
            )
        real &= ~odd
    # Years across New Year are named for the one in which they end, as seasons are.
    dates = _parts_of(first + (span // 2 if unit == "M" else span - 3), real)
    return {part: dates[part] for part in parts}


def _from_parts(
    table: Table, layout: Layout, options: Options, notes: list[str]
) -> Parts:
    parts = {}
    for part, j in layout.parts.items():
        codes, cells = pd.factorize(table.column(j))
        parts[part] = np.array(numbers_of(list(cells), part))[codes]
    finest = next((p for p in ("day", "dekad", "month") if p in parts), None)
    for part in ("year", "month"):
        if finest and part in parts and part != finest:
            # Merged cells, and tables that write each year once.
            blank = (table.column(layout.parts[part]) == "") & (parts[finest] > 0)
            if blank.any():
                above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
                parts[part] = parts[part][above]
                notes.append(f"A blank {part} was taken from the row above.")
    if "year" in parts and 0 <= parts["year"].max() < 100:
        parts["year"] = _full_years(table, layout.parts["year"], parts["year"], options)
    if "day of year" in parts:
        year = (parts["year"] - 1970).astype("datetime64[Y]")
        days = year.astype("datetime64[D]") + (parts.pop("day of year") - 1)
        inside = (days.astype("datetime64[Y]") == year) & (parts["year"] > 0)
        parts = _parts_of(days, inside)
    return parts


def _full_years(
    table: Table, j: int, short: np.ndarray, options: Options
) -> np.ndarray:
    if options.first_year is None:
        raise ReadError(
            f"{_at(table, j, short >= 0)} has a year without its century. Give the "
            "record's first year, such as first_year=1950.",
            "first_year",
        )
    full = options.first_year + (short.astype(int) - options.first_year) % 100
    return np.where(short >= 0, full, -1)


def _from_numbers(table: Table, j: int, options: Options, notes: list[str]) -> Parts:
    """Read a spreadsheet's day numbers, or a year and the day's number in it."""
    numbers = pd.to_numeric(table.column(j), errors="coerce").astype(float)
    real = (numbers > 0) & (numbers < 1e7)
    numbers = np.where(real, numbers, 0).astype(int)
    year, day = np.divmod(numbers, 1000)
    ordinal = (day[real] >= 1).all() and (day <= 366).all()
    # 37073 is 1 July 2001 or the 73rd day of a year '37, unless other numbers tell.
    recent = len(set(year[real])) == 1 and 25 <= year.max() <= 47
    if ordinal and (not recent or table.names[j].startswith("@")):
        if year.max() < 100:
            year = _full_years(table, j, np.where(real, year, -1), options)
        begins = (year - 1970).astype("datetime64[Y]")
        days = begins.astype("datetime64[D]") + (day - 1)
        return _parts_of(days, real & (days.astype("datetime64[Y]") == begins))
    days = np.datetime64("1899-12-30") + numbers
    if days[real].min() > np.datetime64("today") or "jd" in table.names[j].lower():
        raise ReadError(
            f"{_at(table, j, real)} is a day number of an unknown kind. Write dates "
            "like 1998-07-31."
        )
    notes.append("The dates are a spreadsheet's day numbers, with 36526 as 2000-01-01.")
    return _parts_of(days, real)


def _from_column(table: Table, j: int, options: Options, notes: list[str]) -> Parts:
    if table.share(j, DAY_NUMBER.fullmatch) > 0.7:
        return _from_numbers(table, j, options, notes)
    fields = date_fields(table.column(j))
    a, b, short = fields.pop("a"), fields.pop("b"), fields.pop("yy")
    if (short >= 0).any():
        full = _full_years(table, j, short, options)
        fields["year"] = np.where(short >= 0, full, fields["year"])
    if (a >= 0).any():
        years = len(pd.unique(fields["year"][a >= 0]))
        day, month = (a, b) if _is_day_first(table, j, a, b, years, options) else (b, a)
        fields["day"] = np.where(a >= 0, day, fields["day"])
        fields["month"] = np.where(a >= 0, month, fields["month"])
    dated = np.count_nonzero(fields["year"] >= 0)
    for part in ("day", "month"):
        if 2 * np.count_nonzero(fields[part] >= 0) <= dated:
            # The odd row that names a day among months is left undated.
            fields["year"] = np.where(fields.pop(part) >= 0, -1, fields["year"])
    return fields


def _is_day_first(
    table: Table, j: int, a: np.ndarray, b: np.ndarray, years: int, options: Options
) -> bool:
    if options.dayfirst is not None:
        against = (b > 12) & (a <= 12) if options.dayfirst else (a > 12) & (b <= 12)
        if against.any():
            raise ReadError(
                f"{_at(table, j, against)} contradicts dayfirst={options.dayfirst}.",
                "dayfirst",
                (True, False),
            )
        return options.dayfirst
    day_first, month_first = (a > 12) & (b <= 12), (b > 12) & (a <= 12)
    if day_first.any() and month_first.any():
        raise ReadError(
            f"{_at(table, j, day_first)} has the day first. "
            f"{_at(table, j, month_first)} has the month first. Write all dates alike."
        )
    if day_first.any() or month_first.any() or (a == b).all():
        return bool(day_first.any())
    label = f"{table.names[j]} {table.details[j]}".lower()
    if stated := re.search(r"(dd|tt|jj)\W?mm|(mm\W?dd)", label):
        return not stated[2]
    for first, other in ((a, b), (b, a)):
        # Always the 1st. The other reading has only the first days of each January.
        others = other[other >= 0]
        if (first[first >= 0] == 1).all() and (len(set(others)) == 12 or years > 1):
            return first is a
    raise ReadError(
        f"{_at(table, j, a != b)} could have the day or the month first, and no other "
        "date tells. Pass dayfirst=True or dayfirst=False.",
        "dayfirst",
        (True, False),
    )


def _at(table: Table, j: int, where: Mask) -> str:
    i = int(where.argmax())
    return f"The date {quoted(table.column(j)[i])} on line {table.lines[i]}"
