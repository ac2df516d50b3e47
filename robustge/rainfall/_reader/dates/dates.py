"""Read the year, month and day of each row."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import pandas as pd

from ...._core.numerics.types import Indices, Mask
from ..._totals.hours import DAY
from ..._totals.steps import ONE_DAY, day_of_month, following, ordinals_of, step_of
from ..errors import Notes, ReadError, choose, offer, quoted
from ..options import Options
from ..table import Table
from ..vocabulary.spellings import date_fields
from .clock import read_clock
from .layout import WATER_YEARS, Layout
from .parts import DAY_NUMBER, numbers_of

#: An array for each of "year", and perhaps "month" and "day"; -1 where a row has none.
#: There may also be a "dekad", the "span" in days of a period that ends on that day,
#: or the "clock", "offset" and "zoned" of `date_fields`.
Parts = dict[str, np.ndarray]
_DAY_FIRST = [
    offer("The day comes first", dayfirst=True),
    offer("The month comes first", dayfirst=False),
]


def read_dates(table: Table, layout: Layout, options: Options) -> Parts:
    """Return the parts of the date that the rows give."""
    parts = _from_parts(table, layout, options)
    if layout.dates:
        dates = _from_dates(table, layout, options)
        parts = dates if "day" in dates else dates | parts
    for name in ("step", "dayfirst", "first_year", "water_year", "timezone"):
        if not parts and getattr(options, name) is not None:
            problem = f"No dates were found, so {name}= cannot be applied."
            raise ReadError(problem, "date", advice="Name their columns with date=.")
    if not {"year", "month", "day"} <= set(parts):
        return {p: parts[p] for p in parts if p not in ("clock", "offset", "zoned")}
    day = parts["day"]
    if len(day) > 80 and day.max() == 30 and (day[parts["month"] == 2] == 30).any():
        raise ReadError(
            "Every month has 30 days, as in a model's 360-day calendar, so the dates "
            "are not real ones. Add the amounts up to months first."
        )
    return _with_clock(table, layout, parts, options)


def _from_dates(table: Table, layout: Layout, options: Options) -> Parts:
    """Read the column of dates, or a pair that gives the ends of each period."""
    readings = [_from_column(table, j, options) for j in layout.dates]
    for j in layout.others:  # the 1st of August may be the end of July's row
        with suppress(ReadError):
            since = _from_column(replace(table, notes=[]), j, options)
            dates = _between(table, since, readings[0], options)
            if dates and "day" not in dates:
                return dates
    # The start and the end of each month, say, come to the same thing.
    if all(np.array_equal(_periods(readings[0]), _periods(r)) for r in readings[1:]):
        return readings[0]
    for since, until in permutations(readings, 2):
        start, end = (_stamps(fields)[0].astype(np.intp) for fields in (since, until))
        interval = np.median([*np.diff(np.unique(start))] or DAY)
        if 0 < np.median(end - start) <= interval <= DAY / 2:  # hours, say
            return since
        if interval > DAY / 2 and (dates := _between(table, since, until, options)):
            table.notes.append("Each amount is dated by the period between its dates.")
            return dates
    names = [table.names[j] for j in layout.dates]
    raise choose("More than one column could date the rows", "date", names)


def _with_clock(table: Table, layout: Layout, parts: Parts, options: Options) -> Parts:
    """Add the time from its own column, if it can matter, and any word of its zone."""
    near = [*layout.columns, *layout.clock]
    label = " ".join([*table.title, *(table.label(j) for j in near)])
    said = bool(re.search(r"(?i)(\b|_)(utc|gmt)\b(?! ?[-+])", label))
    if layout.clock and not np.any(parts.get("clock", 0)) and "span" not in parts:
        follows = layout.clock[0] == max(layout.columns) + 1
        repeats = pd.Index(as_days(parts)[0].astype(np.intp)).duplicated().mean() > 0.3
        if repeats or (follows and (said or options.timezone)):
            parts = parts | read_clock(table, layout.clock)
    if said and "clock" in parts:
        parts["zoned"][:] = 1
    return parts


def spread_across(
    parts: Parts, layout: Layout, options: Options, notes: Notes
) -> Parts:
    """Date every cell of a wide table row by row, and every month of a water year."""
    if layout.across:
        labels, rows = [*layout.labels.values()], len(next(iter(parts.values())))
        parts = {part: np.repeat(values, len(labels)) for part, values in parts.items()}
        parts[layout.across] = np.tile(labels, rows)
    if layout.across == "month" and (absent := sorted({*range(1, 13)} - {*labels})):
        notes.append(f"No column was read for months {', '.join(map(str, absent))}.")
    if "month" not in parts:
        return parts
    if layout.dates:
        return _in_calendar_years(parts, options)
    month, same_year = parts["month"], np.diff(parts["year"]) == 0
    steps = np.diff(month)
    first = next(iter(month[1:][~same_year]), month[0])
    across = set(same_year[steps == -11]) == {True}  # from every December to January
    if not across or first == 1 or (steps[same_year] % 12 > 1).any():
        return _in_calendar_years(parts, options)
    if options.water_year is None:
        raise ReadError("The months run across New Year.", offers=WATER_YEARS)
    shifts = {"start": (0, 1), "end": (-1, 0), "calendar": (0, 0)}[options.water_year]
    return parts | {"year": parts["year"] + np.where(month >= first, *shifts)}


def _in_calendar_years(parts: Parts, options: Options) -> Parts:
    """Refuse `water_year` for whole years that do not run across New Year."""
    if options.water_year in ("start", "end") and len(np.unique(parts["month"])) == 12:
        raise ReadError(
            "The rows show no year that runs across New Year, so water_year= cannot be "
            "applied. Leave it out, and give totals the season as month=."
        )
    return parts


def as_days(parts: Parts) -> tuple[np.ndarray, Mask]:
    """Return the first day that each date covers, and whether that date exists."""
    if "dekad" in parts:  # numbered through its month or its year
        dekad = parts["dekad"] - 1
        day = np.where((dekad >= 0) & (dekad < 36), dekad % 3 * 10 + 1, -1)
        parts = {"month": dekad // 3 + 1} | parts | {"day": day}
    year = parts["year"].astype(np.intp).clip(0, 9999)
    month, day = (parts.get(part, np.ones_like(year)) for part in ("month", "day"))
    real = (year > 0) & (month >= 1) & (month <= 12) & (day >= 1)
    months = 12 * year + np.where(real, month - 1, 0)
    first = _month_starts()[months]
    days = first + (day - 1)
    return days.view("datetime64[D]"), real & (days < _month_starts()[months + 1])


@cache
def _month_starts() -> Indices:
    """Number each month's first day, from the year 0. A look-up beats a cast."""
    months = np.arange(-12 * 1970, 12 * 8031).astype("datetime64[M]")
    return ordinals_of(months, "daily")


def _day_of_year(year: np.ndarray, day: np.ndarray, real: Mask) -> Parts:
    begins = (year - 1970).astype("datetime64[Y]")
    days = begins + (day - 1) * ONE_DAY
    return _parts_of(days, real & (days.astype("datetime64[Y]") == begins))


def _periods(parts: Parts) -> np.ndarray:
    days, real = as_days(parts)
    return ordinals_of(days[real], step_of(days[real]))


def _parts_of(days: np.ndarray, real: Mask) -> Parts:
    days = days.astype("datetime64[D]")
    months = ordinals_of(days, "monthly")
    year = np.where(real, months // 12 + 1970, -1)
    return {"year": year, "month": months % 12 + 1, "day": day_of_month(days)}


def _stamps(fields: Parts) -> tuple[np.ndarray, Mask]:
    days, real = as_days(fields)
    return days + fields.get("clock", np.int16(0)).astype("timedelta64[m]"), real


def _between(table: Table, since: Parts, until: Parts, options: Options) -> Parts:
    """Date each row by its period, if two columns give its start and its end."""
    (start, real), (end, known) = _stamps(since), _stamps(until)
    real &= known
    if "day" not in until:
        unit = "M" if "month" in until else "Y"
        end = following(end.astype(f"datetime64[{unit}]")).astype(start.dtype)
    starts, ends = np.unique(start[real]), np.unique(end[real])
    if len(starts) != len(ends) or len(starts) < 3 or (end < start)[real].any():
        return {}
    breaks = np.round((starts[1:] - ends[:-1]).astype(int) / DAY)
    # A period either ends when the next begins, or names its own last day.
    last_day = 1 if np.mean(breaks == 1) > np.mean(breaks == 0) else 0
    span = np.round((end - start).astype(int) / DAY).astype(int) + last_day
    usual = np.median(span[real])
    if usual < 27 and np.mean(breaks == last_day) < 0.7:
        return {}
    # From here on, days are numbers. A period that starts after noon is the next day's.
    first = (start.astype(np.intp) + DAY // 2 - 1) // DAY
    if usual < 27:
        span = span.clip(1)
        return _parts_of(first + span - 1, real) | {"span": span}
    unit, parts = ("M", ["year", "month"]) if usual < 300 else ("Y", ["year"])
    period = (first + span // 2).astype("datetime64[D]").astype(f"datetime64[{unit}]")
    begins, ends = ordinals_of(period, "daily"), ordinals_of(following(period), "daily")
    odd = real & (np.maximum(abs(first - begins), abs(first + span - ends)) > 1)
    if odd.any() and not (unit == "Y" and odd[real].all()):
        if options.unreadable == "error" or odd[real].all():
            leave = offer("Such rows are to be left out", unreadable="missing")
            raise ReadError(
                f"Line {table.lines[odd.argmax()]} covers {span[odd.argmax()]} days, "
                "which are not one calendar month or year.",
                offers=[leave] if odd[real].mean() < 0.5 else [],
            )
        real &= ~odd
    # Years across New Year are named for the one in which they end, as seasons are.
    dates = _parts_of(first + (span // 2 if unit == "M" else span - 3), real)
    return {part: dates[part] for part in parts}


def _from_parts(table: Table, layout: Layout, options: Options) -> Parts:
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
                table.notes.append(f"A blank {part} was taken from the row above.")
    if "year" in parts and 0 <= parts["year"].max() < 100:
        parts["year"] = _full_years(table, layout.parts["year"], parts["year"], options)
    if "day of year" in parts:
        return _day_of_year(parts["year"], parts["day of year"], parts["year"] > 0)
    return parts


def _full_years(
    table: Table, j: int, short: np.ndarray, options: Options
) -> np.ndarray:
    if options.first_year is None:
        raise ReadError(
            f"{_at(table, j, short >= 0)} has a year without its century.",
            "first_year",
            advice="Give the record's first year, such as first_year=1950.",
        )
    full = options.first_year + (short.astype(int) - options.first_year) % 100
    return np.where(short >= 0, full, -1)


def _from_numbers(table: Table, j: int, options: Options) -> Parts:
    """Read a spreadsheet's day numbers, or a year and the day's number in it."""
    numbers = pd.to_numeric(table.column(j), errors="coerce").astype(float)
    real = (numbers > 0) & (numbers < 1e7)
    minutes = np.where(real, numbers * DAY, 0).round().astype(int)
    numbers, clock = np.divmod(minutes, DAY)
    year, day = np.divmod(numbers, 1000)
    ordinal = (day[real] >= 1).all() and (day <= 366).all()
    # 37073 is 1 July 2001 or the 73rd day of a year '37, unless other numbers tell.
    recent = len(set(year[real])) == 1 and 25 <= year.max() <= 47
    if ordinal and (not recent or table.names[j].startswith("@")):
        if year.max() < 100:
            year = _full_years(table, j, np.where(real, year, -1), options)
        return _day_of_year(year, day, real)
    days = np.datetime64("1899-12-30") + numbers * ONE_DAY
    if days[real].min() > np.datetime64("today") or "jd" in table.names[j].lower():
        raise ReadError(
            f"{_at(table, j, real)} is a day number of an unknown kind. Write dates "
            "like 1998-07-31."
        )
    table.notes.append("The dates are a spreadsheet's, with 36526 as 2000-01-01.")
    zone = {"offset": np.zeros_like(clock), "zoned": np.zeros_like(clock)}
    return _parts_of(days, real) | {"clock": clock} | zone


def _from_column(table: Table, j: int, options: Options) -> Parts:
    if table.share(j, DAY_NUMBER.fullmatch) > 0.7:
        return _from_numbers(table, j, options)
    fields = date_fields(table.column(j))
    a, b, short = fields.pop("a"), fields.pop("b"), fields.pop("yy")
    if (short >= 0).any():
        # In "09-Jan", a number that changes faster than the month is a day.
        yearless = table.share(j, re.compile(r"[0-3]?\d\W+[^\W\d]+").fullmatch) > 0.9
        if yearless and np.count_nonzero(np.diff(short)) > len(short) / 2:
            raise ReadError(
                f"{_at(table, j, short >= 0)} has no year. Add one to each."
            )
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
                f"{_at(table, j, against)} has the other order of day and month.",
                offers=[_DAY_FIRST[int(options.dayfirst)]],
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
    label = table.label(j).lower()
    if stated := re.search(r"(dd|tt|jj)\W?mm|(mm\W?dd)", label):
        return not stated[2]
    for first, other in ((a, b), (b, a)):
        # Always the 1st. The other reading has only the first days of each January.
        others = other[other >= 0]
        if (first[first >= 0] == 1).all() and (len(set(others)) == 12 or years > 1):
            return first is a
    raise ReadError(
        f"{_at(table, j, a != b)} could have the day or the month first, and no other "
        "date tells.",
        offers=_DAY_FIRST,
    )


def _at(table: Table, j: int, where: Mask) -> str:
    i = int(where.argmax())
    return f"The date {quoted(table.column(j)[i])} on line {table.lines[i]}"
