"""The months, days, dekads or years that head the columns of a wide table."""

import re

import numpy as np

from ..._totals.steps import weeks_error
from ..errors import ReadError, listed
from ..options import Options
from ..table import Table
from ..vocabulary import words
from ..vocabulary.calendars import month_range, months_in, resembles
from ..vocabulary.cells import kind
from .parts import has_years, whole_number

#: For each quantity, the label of each of its columns.
Groups = dict[str, dict[int, int]]
_NUMBERED = re.compile(r"(.*?)[ _.]?(\d{1,4}|\b[IVX]+)(?:st|nd|rd|th|[月日年월일.])?")


def headings(table: Table, taken: list[int], options: Options) -> tuple[str, Groups]:
    """Group the columns whose names differ only by a month or by a number."""
    if not table.named:
        return "month", _by_position(table, options)
    names = [name.partition(" (column")[0] for name in table.names]
    initials = "".join(name if len(name) == 1 else "?" for name in names).upper()
    for year in ("JFMAMJJASOND", "EFMAMJJASOND", "GFMAMGLASOND"):
        for first in range(12):
            if (start := initials.find(year[first:] + year[:first])) >= 0:
                return "month", {
                    "": {start + k: (first + k) % 12 + 1 for k in range(12)}
                }
    free = [
        j
        for j in range(table.named)
        if j not in taken and names[j] != f"column {j + 1}"
    ]
    months: Groups = {}
    numbers: Groups = {}
    for j, (month, rest) in zip(free, months_in([names[j] for j in free]), strict=True):
        if month:
            months.setdefault(rest, {})[j] = month
        elif match := _NUMBERED.fullmatch(names[j]):
            numbers.setdefault(match[1], {})[j] = whole_number(match[2], "month")
    if any(len(group) > 2 for group in months.values()):
        months = {name: g for name, g in months.items() if len(g) > 2 or not name}
        if dekads := _dekads(months):
            return "dekad", dekads
        unknown = set(free).difference(*months.values())
        return "month", {name: _filled(table, g, unknown) for name, g in months.items()}
    for name, group in numbers.items():
        if [*group.values()] in (
            [*range(1, 53)],
            [*range(1, 54)],
        ) and not words.station_rank(name):
            raise weeks_error("The table has a column for each week.")
    for across, last in (("day", 31), ("month", 12), ("dekad", 36), ("dekad", 3)):
        groups = {
            name: group
            for name, group in numbers.items()
            if sorted(group.values()) == [*range(1, last + 1)]
            and (last > 3 or words.is_dekad(name) or name.upper() == "D")
            and not words.station_rank(name)
        }
        if groups:
            if across == "month" and all(g[min(g)] == 1 for g in groups.values()):
                _require_calendar_order(table, options)
            return across, groups
    if "" in months:
        return "month", {"": months[""]}
    return "year", {
        n: g for n, g in numbers.items() if len(g) > 1 and min(g.values()) > 1600
    }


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
    rows = table.numbers([*range(1, 14)])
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


def _dekads(months: Groups) -> Groups:
    """Join groups such as Jan 1, Jan 2 and Jan 3, which split each month in three."""
    matches = [_NUMBERED.fullmatch(name) for name in months]
    thirds = [whole_number(match[2], "dekad") for match in matches if match]
    if thirds != [1, 2, 3] or len(months) != 3:
        return {}
    labels = {
        j: 3 * (month - 1) + third
        for third, group in zip(thirds, months.values(), strict=True)
        for j, month in group.items()
    }
    return {"": dict(sorted(labels.items()))}


def _filled(table: Table, known: dict[int, int], unknown: set[int]) -> dict[int, int]:
    """Give a month to each column of unknown name whose place leaves no doubt."""
    if len(known) >= 12:
        return known
    columns, first = list(known), known[min(known)]
    stride = int(np.gcd.reduce(np.diff(columns)))

    def could_be_month(j: int) -> bool:
        name = table.names[j]
        other = words.is_summary(name) or words.is_other(name) or words.is_time(name)
        other = other or words.is_about(name) or words.is_position(name)
        return not other and table.share(j, lambda cell: kind(cell) != "text") > 0.5

    def month_at(j: int) -> int:
        return (first - 1 + (j - columns[0]) // stride) % 12 + 1

    open_ = set(filter(could_be_month, unknown)) | set(known)
    years = [
        year
        for start in range(columns[-1] - 11 * stride, columns[0] + 1, stride)
        if open_.issuperset(year := range(start, start + 12 * stride, stride))
    ]
    years = [year for year in years if month_at(year[0]) == 1] or years
    inside = [j for j in range(columns[0], columns[-1] + 1, stride) if j in open_]
    for j in open_ & {columns[0] - stride, columns[-1] + stride}:
        inside = sorted(inside + [j] * resembles(table.names[j], month_at(j)))
    wanted = list(years[0]) if years else inside
    strangers = [table.names[j] for j in wanted if j not in known]
    if not strangers:
        return known
    in_order = all(month_at(j) == month for j, month in known.items())
    if not in_order and (np.diff([*known.values()]) % 12 == 1).all():
        return known  # other columns stand between consecutive months
    # Beside the known months, a lone stranger may as well be a rank or a running sum.
    lone = len(inside) == len(known) and not all(
        resembles(table.names[j], month_at(j)) for j in wanted if j not in known
    )
    if lone or not in_order or len(years) > 1 or len(strangers) > 2 * len(known):
        raise ReadError(
            f"These may be months, but their names are not known: {listed(strangers)}. "
            "Rename them, as Jan to Dec, or delete them."
        )
    table.grid.notes.append(
        f"By their places, {listed(strangers)} were read as months."
    )
    return {j: month_at(j) for j in wanted}
