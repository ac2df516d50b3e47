"""The months, days, dekads or years that head the columns of a wide table."""

import re
from itertools import product

import numpy as np

from ..._totals.steps import weeks_error
from ..errors import ReadError, listed
from ..options import Options
from ..table import Table
from ..vocabulary import words
from ..vocabulary.calendars import month_range, months_in, resembles
from .parts import has_years, whole_number

#: For each quantity, the label of each of its columns.
Groups = dict[str, dict[int, int]]
_INITIALS = ("JFMAMJJASOND", "EFMAMJJASOND", "GFMAMGLASOND")
_NUMBERED = re.compile(r"(.*?)[ _.]?(\d{1,4}|\b[IVX]+)(?:st|nd|rd|th|[月日年월일.])?")


def headings(table: Table, taken: list[int], options: Options) -> tuple[str, Groups]:
    """Group the columns whose names differ only by a month or by a number."""
    if not table.named:
        return "month", _by_position(table, options)
    names = table.headings
    if by_initial := _by_initial(names):
        return "month", {"": by_initial}
    free = [j for j, name in enumerate(names) if name and j not in taken]
    months: Groups = {}
    numbers: Groups = {}
    for j, (month, rest) in zip(free, months_in([names[j] for j in free]), strict=True):
        if month:
            months.setdefault(rest, {})[j] = month
        elif match := _NUMBERED.fullmatch(names[j]):
            numbers.setdefault(match[1], {})[j] = whole_number(match[2], "month")
    numbers = {name: g for name, g in numbers.items() if not words.station_rank(name)}
    if max(map(len, months.values()), default=0) > 2:
        return _by_month(table, months, free)
    if numbered := _by_number(table, numbers, options):
        return numbered
    if "" in months:
        return "month", {"": months[""]}
    return "year", {
        n: g for n, g in numbers.items() if len(g) > 1 and min(g.values()) > 1600
    }


def _by_initial(names: list[str]) -> dict[int, int]:
    initials = "".join(name if len(name) == 1 else "?" for name in names).upper()
    for year, first in product(_INITIALS, range(12)):
        if (start := initials.find(year[first:] + year[:first])) >= 0:
            return {start + k: (first + k) % 12 + 1 for k in range(12)}
    return {}


def _by_month(table: Table, months: Groups, free: list[int]) -> tuple[str, Groups]:
    """Complete the groups that are named for months, or join them into dekads."""
    months = {name: g for name, g in months.items() if len(g) > 2 or not name}
    matches = [_NUMBERED.fullmatch(name) for name in months]
    if [match and whole_number(match[2], "dekad") for match in matches] == [1, 2, 3]:
        labels = {  # Jan 1, Jan 2, Jan 3
            j: 3 * (month - 1) + third
            for third, group in enumerate(months.values(), 1)
            for j, month in group.items()
        }
        return "dekad", {"": dict(sorted(labels.items()))}
    unknown = set(free).difference(*months.values())
    return "month", {name: _filled(table, g, unknown) for name, g in months.items()}


def _by_number(
    table: Table, numbers: Groups, options: Options
) -> tuple[str, Groups] | None:
    """Find the groups that count through the days, the months or the dekads."""
    counted = {
        name: len(group)
        for name, group in numbers.items()
        if sorted(group.values()) == [*range(1, len(group) + 1)]
        and (len(group) > 3 or words.is_dekad(name) or name.upper() == "D")
    }
    if {52, 53} & set(counted.values()):
        raise weeks_error("The table has a column for each week.")
    for across, last in (("day", 31), ("month", 12), ("dekad", 36), ("dekad", 3)):
        if groups := {name: numbers[name] for name in counted if counted[name] == last}:
            if across == "month" and all(g[min(g)] == 1 for g in groups.values()):
                _require_calendar_order(table, options)
            return across, groups
    return None


def _by_position(table: Table, options: Options) -> Groups:
    """Take twelve unnamed columns after a year for its months."""
    filled = [j for j in range(len(table.names)) if table.sample(j)]
    years = table.column(0)[:400].tolist()
    twelve = len(filled) == 13 or (len(filled) == 14 and _ends_in_total(table))
    if not (twelve and has_years(table, 0) and len(set(years)) > len(years) / 2):
        return {}
    for line in reversed(table.title):  # names that did not line up with the columns
        order = [month for month, _ in months_in(re.split(r"[\s,;]+", line)) if month]
        if sorted(order) == [*range(1, 13)]:
            return {"": dict(enumerate(order, 1))}
    _require_calendar_order(table, options)
    return {"": {j: j for j in range(1, 13)}}


def _ends_in_total(table: Table) -> bool:
    rows = np.column_stack([table.numbers(j) for j in range(1, 14)])
    return bool(np.isclose(np.nansum(rows[:, :12], 1), rows[:, 12], 0.01).mean() > 0.5)


def _require_calendar_order(table: Table, options: Options) -> None:
    """Refuse months without names if anything says that January may not be first."""
    shifted = re.compile(
        r"(water|crop|rain) year|hydrolog\w* (year|jahr)|^wy$|(ano|annee) h[iy]dro"
    )
    doubt = options.water_year in ("start", "end") or any(
        shifted.search(words.fold(text)) or (month_range(text) or [1])[0] > 1
        for text in [*table.title, *table.names[:3]]
    )
    if doubt and options.water_year != "calendar":
        raise ReadError(
            "The twelve columns have no month names, and the file's years may not "
            "begin in January. Put each month's name above its column."
        )


def _could_be_month(table: Table, j: int) -> bool:
    name = table.names[j]
    known = words.is_summary(name) or words.is_other(name) or words.is_time(name)
    known = known or words.is_about(name) or words.is_position(name)
    return not known and bool(table.sample(j)) and table.text_share(j) < 0.5


def _filled(table: Table, known: dict[int, int], unknown: set[int]) -> dict[int, int]:
    """Give a month to each column of unknown name whose place leaves no doubt."""
    if len(known) >= 12:
        return known
    first, last, stride = min(known), max(known), int(np.gcd.reduce(np.diff([*known])))
    open_ = {j for j in unknown if _could_be_month(table, j)} | set(known)
    month = {j: (known[first] - 1 + (j - first) // stride) % 12 + 1 for j in open_}
    misspelt = {j for j in open_ if resembles(table.names[j], month[j])}
    starts = range(last - 11 * stride, first + 1, stride)
    years = [set(range(start, start + 12 * stride, stride)) for start in starts]
    years = [year for year in years if year <= open_]
    years = [year for year in years if month[min(year)] == 1] or years
    inside = open_.intersection(range(first, last + 1, stride))
    inside |= misspelt & {first - stride, last + stride}
    strangers = (years[0] if years else inside) - set(known)
    in_order = known.items() <= month.items()
    # Other columns may stand between consecutive months.
    if not strangers or (not in_order and (np.diff([*known.values()]) % 12 == 1).all()):
        return known
    names = listed(table.names[j] for j in sorted(strangers))
    # Beside the known months, a lone stranger may as well be a rank or a running sum.
    lone = len(inside) == len(known) and not strangers <= misspelt
    if lone or not in_order or len(years) > 1 or len(strangers) > 2 * len(known):
        raise ReadError(
            f"These may be months, but their names are not known: {names}. Rename "
            "them, as Jan to Dec, or delete them."
        )
    table.notes.append(f"By their places, {names} were read as months.")
    return {j: month[j] for j in sorted({*known, *strangers})}
