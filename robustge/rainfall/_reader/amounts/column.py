"""Choose the station, and the column that holds its rainfall."""

from typing import NamedTuple

import pandas as pd

from ...._core.numerics.types import Mask
from ..dates.dates import Parts
from ..dates.layout import Layout
from ..errors import ReadError, choose, listed, offer, quoted
from ..options import Options
from ..table import Table
from ..units.units import unit_in
from ..vocabulary import words
from ..vocabulary.cells import kind, spread
from .rows import element_rows, helper_columns, refuse_overflow, station_rows


class Gauge(NamedTuple):
    """One gauge's rows and their dates, and the columns that hold its rain."""

    table: Table
    parts: Parts
    columns: list[int]
    name: str
    element: str
    station: str | None
    #: The columns that value= could name.
    choices: tuple[str, ...]


def choose_gauge(
    table: Table, keep: Mask, layout: Layout, parts: Parts, options: Options
) -> Gauge:
    """Narrow the rows that `keep` marks to one element at one station."""
    table, parts = _narrow(table, parts, keep)
    helpers = helper_columns(table, parts)
    refuse_overflow(table, helpers)
    taken, element, value = [*layout.columns, *layout.labels], "", options.value
    taken += layout.clock if "clock" in parts else []
    if found := element_rows(table, parts, value):
        j, element = found
        table, parts = _narrow(table, parts, table.column(j) == element)
        taken.append(j)
        value = None if (value or "").casefold() == element.casefold() else value
    chosen = table.find(value)
    others = [j for j in range(len(table.names)) if j not in (*taken, chosen)]
    # Unless the amounts are accounted for, the last column left must be them.
    spare = others if len(others) > 1 or layout.labels or chosen is not None else []
    keep, station, labels = station_rows(table, parts, spare, options.station)
    table, parts = _narrow(table, parts, keep)
    if options.station is not None and station is None:
        # With no column of stations, each station may have a column of its own.
        j = table.require(options.station, "station")
        if value is not None and chosen != j:
            raise ReadError("station= and value= name two columns; give one of them.")
        value = table.names[j]
    choices = _amount_columns(table, [*taken, *helpers, *labels])
    if layout.labels:
        columns, name = list(layout.labels), _wide_name(table, layout, element, value)
    else:
        columns = [_one_column(table, layout, choices, element, value)]
        name = element or table.names[columns[0]]
    names = tuple(table.names[j] for j in choices)
    return Gauge(table, parts, columns, name, element, station, names)


def _narrow(table: Table, parts: Parts, keep: Mask) -> tuple[Table, Parts]:
    if keep.all():
        return table, parts
    return table.where(keep), {part: values[keep] for part, values in parts.items()}


def _wide_name(table: Table, layout: Layout, element: str, value: str | None) -> str:
    """Name the amounts of a table that has a column for each month, day or year."""
    first, *_, last = [table.names[j] for j in layout.labels] * 2
    span = first if first == last else f"{first} to {last}"
    name = layout.quantity if words.mentions_rain(layout.quantity) else span
    name = element or name
    if value not in (None, name, layout.quantity):
        table.require(str(value), "value")
    elif value is None and not element:
        _check_title(table, name)
    return name


def _one_column(
    table: Table, layout: Layout, choices: list[int], element: str, value: str | None
) -> int:
    if value is not None:
        j = table.require(value, "value")
        if j in layout.columns:
            problem = f"Column {table.names[j]!r} holds dates. The numbers are in"
            raise choose(problem, "value", [table.names[k] for k in choices])
        if words.names_other(table.names[j]):
            table.notes.append("This column's name does not suggest rainfall.")
        return j
    plain = [j for j in choices if words.is_plain_amount(table.names[j])]
    if element and len(plain) == 1:
        return plain[0]
    if not element and [*layout.parts] == ["year"]:
        _refuse_unknown_months(table, choices)
    rainy = [j for j in choices if is_rain_column(table, j)]
    rainy = [j for j in rainy if _is_numeric(table, j)] or rainy
    rainy = [j for j in rainy if not _is_namesake_flag(table, j, rainy)]
    if len(rainy) > 1:
        names = [table.names[j] for j in rainy]
        raise choose("More than one column could be the rainfall", "value", names)
    return rainy[0] if rainy else _unnamed_column(table, choices)


def is_rain_column(table: Table, j: int) -> bool:
    """Say whether a column's name, or else the legend, calls it an amount of rain."""
    name, detail = table.names[j], table.details[j]
    if words.is_other(name) or words.is_about(name):
        return False
    other = words.is_other(detail) and not words.mentions_rain(detail)
    return not other and (words.is_rain(name) or words.is_rain(detail))


def _amount_columns(table: Table, taken: list[int]) -> list[int]:
    """List the columns that hold numbers and could be chosen."""
    return [
        j
        for j, name in enumerate(table.names)
        if j not in taken
        and (is_rain_column(table, j) or _is_numeric(table, j))
        and not (words.is_position(name) and len(set(table.sample(j))) < 6)
    ]


def _is_numeric(table: Table, j: int) -> bool:
    cells = table.sample(j)
    if all(c.startswith("-99") for c in cells):  # it may be filled only now and then
        filled = pd.unique(table.column(j))
        cells = [cell for cell in filled[spread(len(filled))] if cell]
    kinds = [kind(cell) for cell in cells if not cell.startswith("-99")]
    return kinds.count("number") > 0 and kinds.count("number") >= kinds.count("text")


def _unnamed_column(table: Table, numeric: list[int]) -> int:
    """Return the only column that could be rainfall, or ask which is."""
    if not numeric:
        raise ReadError("No column holds amounts.", "value")
    labels = {j: table.label(j) for j in numeric}
    open_ = [
        j
        for j, label in labels.items()
        if not (words.names_other(label) or words.is_about(label))
        and not (len(numeric) > 1 and _is_label(table, j))
    ]
    likely = [j for j in open_ if not words.is_other(table.names[j])]
    likely = [j for j in likely if not words.is_other(labels[j])]
    context = [*table.title, table.sheet]
    # A title does not choose between two gauges because one is called Snow Hill.
    titled = len(open_) == 1 and any(map(words.mentions_rain, context))
    j = (likely or numeric)[0]
    neutral = words.is_plain_amount(table.names[j]) or unit_in(labels[j])
    if len(likely) == 1 and (titled or neutral):
        _check_title(table, table.names[j])
        return j
    raise _which_column(table, numeric, likely)


def _which_column(table: Table, numeric: list[int], likely: list[int]) -> ReadError:
    if not table.named and len(table.lines) == 1 and len(numeric) > 4:
        return ReadError(
            "The numbers are all on one line. Put each on a line of its own."
        )
    names = [table.names[j] for j in sorted(numeric, key=lambda j: j not in likely)]
    offers = [offer(n, value=n, likely=k < len(likely)) for k, n in enumerate(names)]
    advice = "Choose with value=."
    if not table.named and table.delimiter == "," and len(table.names) == 2:
        offers.append(offer("The comma is a decimal mark", decimal=",", likely=False))
        advice += f" {offers[-1]}"
    problem = f"No column is named as rainfall. The numbers are in: {listed(names)}."
    return ReadError(problem, offers=offers, advice=advice)


def _is_namesake_flag(table: Table, j: int, rainy: list[int]) -> bool:
    """Recognise a column of codes that has the name of the amounts before it."""

    def is_codes(k: int) -> bool:
        cells = set(table.sample(k))
        return len(cells) < 5 and all(len(cell) < 3 for cell in cells)

    name = table.headings[j]
    before = [k for k in rainy if k < j and table.headings[k] == name]
    if not is_codes(j) or all(map(is_codes, before)):
        return False
    note = f"The other columns called {name!r} hold codes, which were not applied."
    table.notes.append(note)
    return True


def _refuse_unknown_months(table: Table, numeric: list[int]) -> None:
    """Do not offer one month of twelve as the rain of the year."""
    names = [table.names[j] for j in numeric if not words.is_summary(table.names[j])]
    mixed = any(map(words.is_other, names)) or sum(map(words.is_rain, names)) == 1
    if len(names) in (12, 13) and not mixed:
        raise ReadError(
            f"The columns {listed(names, 3)} may be months, but their names are not "
            "known. If they are, rename them Jan to Dec.",
            "station",
            advice="If they are stations, name one with station=.",
        )


def _is_label(table: Table, j: int) -> bool:
    """Say whether a column only counts the rows or repeats an identifier."""
    cells = table.column(j)[:50].tolist()
    if len(cells) > 2 and len(set(table.sample(j))) == 1:
        return len(cells[0]) > 2 and bool(cells[0].strip("0.,"))
    if not all(cell.isdecimal() and len(cell) < 12 for cell in cells) or len(cells) < 3:
        return False
    start = int(cells[0])
    counts = start <= 1 and [*map(int, cells)] == [*range(start, start + len(cells))]
    runs = len(cells) > 9 and int(cells[9]) == start + 9 == int(cells[5]) + 4
    return (counts and j == 0) or runs


def _check_title(table: Table, name: str) -> None:
    """Refuse unnamed amounts if the text around them speaks of something else."""
    context = [name, *table.title, table.sheet]
    if words.mentions_rain(name) and not words.is_other(name):
        return
    rainy = any(words.mentions_rain(t) and not words.is_other(t) for t in context)
    other = next((text for text in context if words.is_other(text)), None)
    if other and (not rainy or other == name):
        raise ReadError(
            f"The text {quoted(other)} suggests that these amounts are not rainfall.",
            offers=[offer("They are rainfall", value=name)],
        )
    if not rainy:
        table.notes.append("Nothing in the file names these amounts as rainfall.")
