"""Which columns hold the dates, and whether months or days run across the table."""

import re
from dataclasses import dataclass, field

import numpy as np

from ..._totals.steps import weeks_error
from ..errors import ReadError, choose, listed, offer
from ..options import Options
from ..table import Table
from ..vocabulary import words
from ..vocabulary.cells import kind
from ..vocabulary.spellings import is_compact_date, is_date
from .clock import clock_columns
from .headings import Groups, headings
from .parts import DAY_NUMBER, dekad_column, holds, named_parts, unnamed_parts

_PARTS = ("year", "month", "day")
WATER_YEARS = [
    offer("Each is named for the year in which it starts", water_year="start"),
    offer("Each is named for the year in which it ends", water_year="end"),
    offer("All its months are in the year given", water_year="calendar"),
]
_SPAN = re.compile(r"(\d{4}) ?[-/] ?(\d\d|\d{4})", re.ASCII)


@dataclass
class Layout:
    """Where a table keeps its dates. With all three empty, it has none."""

    #: Columns that could each give the whole date.
    dates: list[int] = field(default_factory=list)
    #: Otherwise, the column of each part of it.
    parts: dict[str, int] = field(default_factory=dict)
    #: In a wide table, the month, day or year that heads each column of amounts.
    labels: dict[int, int] = field(default_factory=dict)
    #: Which part of the date those labels are, and what else their names say.
    across: str = ""
    quantity: str = ""
    #: Further columns of dates, with less claim.
    others: list[int] = field(default_factory=list)
    #: The column that may give the time of day, and then any of minutes.
    clock: list[int] = field(default_factory=list)

    @property
    def columns(self) -> list[int]:
        """The columns that date a row."""
        return [*self.dates, *self.parts.values()]


def find_layout(table: Table, options: Options) -> Layout:
    """Work out the layout from the names, and where they are silent from the cells."""
    for j in range(min(len(table.names), 4)):
        _name_split_years(table, j, options)
        _date_dekads(table, j)
    found = _date_columns(table) if options.date is None else []
    parts, dates, clock = named_parts(table), _likeliest(table, found), list[int]()
    if options.date is not None:
        given = [table.require(name, "date") for name in options.date]
        parts, dates = dict(zip(_PARTS, given, strict=False)), []
        if len(given) < 3 and not holds(table, given[0], "year"):
            parts, dates, clock = {}, given[:1], given[1:]
    if wide := _wide(table, parts, dates, options):
        return wide
    free, spare = _free_columns(table, [*dates, *parts.values()], options)
    if {*_PARTS} <= set(parts):
        layout = Layout(parts={part: parts[part] for part in _PARTS})
    elif dates:
        named = [j for j in free if words.is_dekad(table.names[j])]
        dekads = dekad_column(table, named, monthly=True, options=options)
        layout = Layout(dates, dekads, others=[j for j in found if j not in dates])
    else:
        layout = _by_parts(table, parts, free, spare, options)
    layout.clock = clock or clock_columns(table, layout.columns)
    return layout


def _by_parts(
    table: Table, parts: dict[str, int], free: list[int], spare: int, options: Options
) -> Layout:
    """Complete the named parts of a date from the `free` columns, but for `spare`."""
    if "day of year" not in parts or "year" not in parts:
        open_ = [j for j in free if not words.is_dekad(table.names[j])]
        parts = unnamed_parts(table, parts, open_, spare)
    if "year" not in parts:
        return Layout(_unnamed_day_numbers(table, free, options))
    free = [j for j in free if j not in parts.values()]
    if not {"day", "day of year"} & set(parts) and len(free) > spare:
        parts |= dekad_column(table, free, monthly="month" in parts, options=options)
    if "day of year" in parts:
        return Layout(parts={part: parts[part] for part in ("year", "day of year")})
    if "day" in parts and "month" not in parts:
        raise ReadError(
            f"There are years and days, but no months among {listed(table.names)}.",
            "date",
            advice="Name the year, month and day columns with date=.",
        )
    return Layout(parts=parts)


def _free_columns(
    table: Table, taken: list[int], options: Options
) -> tuple[list[int], int]:
    """List the columns that may yet date the rows, and say if the amounts are one."""
    names = table.names
    chosen = table.find(options.value), table.find(options.station)
    filled = [j for j in range(len(table.names)) if j not in taken and table.sample(j)]
    amounts = [j for j in filled if j in chosen or words.is_rain(table.names[j])]
    free = [j for j in filled if j not in amounts and not words.is_other(names[j])]
    free = [j for j in free if not words.station_rank(names[j])]
    return free, int(not amounts)


def _name_split_years(table: Table, j: int, options: Options) -> None:
    """Replace 1990-91 and the like by the year that the caller says they stand for."""

    def is_split(cell: str) -> bool:
        match = _SPAN.fullmatch(cell)
        return bool(match and str(int(match[1]) + 1).endswith(match[2]))

    # 2001-02 alone is a month.
    if len(set(table.sample(j))) < 2 or table.share(j, is_split) < 0.7:
        return
    if options.water_year not in ("start", "end"):
        raise ReadError(
            f"Years such as {listed(table.sample(j)[:1])} run across New Year.",
            offers=WATER_YEARS[:2],
        )
    late = 1 if options.water_year == "end" else 0
    years = [str(int(c[:4]) + late) if is_split(c) else c for c in table.column(j)]
    table.rewrite(j, years)


def _date_dekads(table: Table, j: int) -> None:
    """Replace 1990-07-D2 and the like by the dekad's first day. Refuse 1990-W07."""
    if table.share(j, re.compile(r"\d{4}[- ]?W\d\d?").fullmatch) > 0.7:
        raise weeks_error(f"The column {table.names[j]!r} holds weeks.")
    mark = "D?" if words.is_dekad(table.names[j]) else "D"
    dekad = re.compile(rf"(\d{{4}})[-_/ ]?(\d\d)[-_/ ]?{mark}([123])", re.IGNORECASE)
    if table.share(j, dekad.fullmatch) > 0.7:
        found = ((dekad.fullmatch(cell), cell) for cell in table.column(j))
        table.rewrite(
            j, [f"{m[1]}-{m[2]}-{int(m[3]) - 1}1" if m else c for m, c in found]
        )


def _date_columns(table: Table) -> list[int]:
    found = []
    for j, name in enumerate(table.names):
        cells = [c for c in table.sample(j) if kind(c) in ("number", "date")]
        spelt = sum(kind(cell) == "date" for cell in cells)
        few = 1 if j < 3 else 11  # so few different numbers may be identifiers
        if words.is_time(name):
            spelt = sum(is_date(cell) and len(cell) > 4 for cell in cells)
            spelt += sum(bool(DAY_NUMBER.fullmatch(cell)) for cell in cells)
        elif not (spelt or words.station_rank(name)) and len(set(cells)) > few:
            spelt = sum(map(is_compact_date, cells))
        enough = words.is_time(name) or 3 * spelt > len(table.sample(j))
        if spelt > len(cells) / 2 and enough and not words.is_rain(name):
            found.append(j)
    return found


def _likeliest(table: Table, found: list[int]) -> list[int]:
    for prefer in (
        lambda j: len(set(table.sample(j))) > 1,
        lambda j: words.is_time(table.names[j]),
        lambda j: table.share(j, lambda cell: ":" in cell) < 0.5,
    ):
        found = [j for j in found if prefer(j)] or found  # type: ignore[no-untyped-call]
    return found


def _unnamed_day_numbers(table: Table, free: list[int], options: Options) -> list[int]:
    """Look for day numbers, and never pass off unread dates as no dates at all."""
    counter = re.compile(r"^.{0,3}$|index|row|record|number")
    j = free[0] if free else 0
    if free and table.names[1:] and not counter.search(table.names[j].lower()):
        cells = table.column(j)[:400]
        numbers = [float(cell) for cell in cells if DAY_NUMBER.fullmatch(cell)]
        if len(numbers) > max(5, 0.9 * len(cells)) and numbers[0] % 1000 > 1:
            step = abs(np.median(np.diff(numbers)))
            if step == 1 or 28 <= step <= 31 or 365 <= step <= 366:
                return [j]
    for j, name in enumerate(table.names):
        timed = words.is_time(name) and not words.is_plain_amount(name)
        if timed and j != table.find(options.value) and len(table.names) > 1:
            raise ReadError(
                f"Column {name!r} holds {listed(table.sample(j)[:1] or [''])}, which "
                "is not a date with a year. Write dates like 1998-07-31.",
                "date",
                advice="Or name the date columns with date=.",
            )
    return []


def _wide(
    table: Table, parts: dict[str, int], dates: list[int], options: Options
) -> Layout | None:
    """Recognise a table with a column for each month, day or year."""
    taken = [*parts.values(), *dates]
    across, groups = headings(table, taken, options)
    if max(map(len, groups.values()), default=0) < 3:
        # "July" is the record only if there is nothing else, and no column of months.
        rest = set(range(len(table.names))).difference(taken, *groups.values())
        numbers = any(table.share(j, lambda c: kind(c) == "number") > 0.5 for j in rest)
        if across in parts or (numbers and table.find(options.value) is None):
            return None
    groups = _wanted(groups, table.find(options.value), options.value)
    if len(groups) > 1:
        raise choose(f"There is a column a {across} for each of", "value", groups)
    if not groups:
        return None
    ((quantity, labels),) = groups.items()
    if across in ("day", "dekad") and dates:
        return Layout(dates, {}, labels, across, quantity)
    parts = _row_parts(table, parts, labels, across)
    given = {across, *parts} | ({"month"} if max(labels.values()) == 36 else set())
    if {"year", "month"} <= given:
        return Layout([], parts, labels, across, quantity)
    if len(labels) < 12 or (across == "year" and dates):
        return None
    raise ReadError(
        f"The table has a column for each {across}, but no column that gives the "
        f"{'year' if 'year' not in given else 'month'} of each row as one number.",
        "date",
        advice="Add one, or name it with date=.",
    )


def _wanted(groups: Groups, chosen: int | None, value: str | None) -> Groups:
    """Keep the column or the quantity that the caller names, or else the rain."""
    if chosen is not None:
        return {n: {chosen: g[chosen]} for n, g in groups.items() if chosen in g}
    names = [value] if value in groups else [*filter(words.is_rain, groups)]
    return {n: g for n, g in groups.items() if n in names or len(names) != 1}


def _row_parts(
    table: Table, parts: dict[str, int], labels: dict[int, int], across: str
) -> dict[str, int]:
    """Find the columns that give the rest of the date, in a wide table."""
    names = enumerate(table.names)
    others = [
        j for j, name in names if j not in labels and not words.station_rank(name)
    ]
    parts = {part: j for part, j in parts.items() if part in _PARTS and part != across}
    if across != "year":
        found = unnamed_parts(table, parts, others, 0)
        wanted = ["year"] if across == "month" else ["year", "month"]
        return parts | {part: found[part] for part in wanted if part in found}
    for j in others:
        if len(holds(table, j, "month")) >= (1 if table.text_share(j) > 0.5 else 12):
            parts.setdefault("month", j)
    return parts
