"""Choose the column that holds the rainfall."""

import pandas as pd

from ..errors import ReadError, choose, listed, quoted
from ..table import Table
from ..units.units import unit_in
from ..vocabulary import words
from ..vocabulary.cells import kind, spread


def is_rain_column(table: Table, j: int) -> bool:
    """Say whether a column's name, or else the legend, calls it an amount of rain."""
    name, detail = table.names[j], table.details[j]
    if words.is_other(name) or words.is_about(name):
        return False
    if words.is_other(detail) and not words.mentions_rain(detail):
        return False
    return words.is_rain(name) or words.is_rain(detail)


def amount_columns(table: Table, taken: list[int]) -> list[int]:
    """List the columns that hold numbers and could be chosen."""
    return [
        j
        for j in range(len(table.names))
        if j not in taken
        and (is_rain_column(table, j) or _is_numeric(table, j))
        and not words.is_position(table.names[j])
    ]


def _is_numeric(table: Table, j: int) -> bool:
    cells = table.sample(j)
    if not cells:  # it may be filled only now and then
        filled = pd.unique(table.column(j))
        cells = [cell for cell in filled[spread(len(filled))] if cell]
    kinds = [kind(cell) for cell in cells]
    return kinds.count("number") > 0 and kinds.count("number") >= kinds.count("text")


def choose_column(table: Table, numeric: list[int], notes: list[str]) -> int:
    """Return the one column of rainfall, or ask which it is."""
    rainy = [j for j in numeric if is_rain_column(table, j)]
    rainy = [j for j in rainy if _is_numeric(table, j)] or rainy
    rainy = [j for j in rainy if not _is_namesake_flag(table, j, rainy)]
    if len(rainy) == 1:
        return rainy[0]
    if rainy:
        names = [table.names[j] for j in rainy]
        raise choose("More than one column could be the rainfall", "value", names)
    if not numeric:
        raise ReadError("No column holds amounts.", "value", table.names)
    labels = {j: f"{table.names[j]} {table.details[j]}" for j in numeric}
    open_ = [
        j
        for j, label in labels.items()
        if not (words.is_other(label) or words.is_other(table.names[j]))
        and not words.is_about(label)
        and not (len(numeric) > 1 and _is_label(table, j))
    ]
    if len(open_) == 1:
        j = open_[0]
        titled = any(map(words.mentions_rain, [*table.title, table.grid.name]))
        if titled or words.is_plain_amount(table.names[j]) or unit_in(labels[j]):
            check_title(table, table.names[j], notes)
            return j
    if not table.named and len(table.lines) == 1 and len(numeric) > 4:
        raise ReadError(
            "The numbers are all on one line. Put each on a line of its own."
        )
    names = [table.names[j] for j in numeric]
    problem = "No column is named as rainfall. The numbers are in"
    error = choose(problem, "value", names)
    error.candidates = tuple(table.names[j] for j in open_)
    if not table.named and table.grid.delimiter == "," and len(table.names) == 2:
        hint = " If the comma is a decimal mark, pass decimal=','."
        error.args = (error.args[0] + hint,)
    raise error


def _is_namesake_flag(table: Table, j: int, rainy: list[int]) -> bool:
    """Recognise a column of codes that has the name of the amounts before it."""

    def is_codes(k: int) -> bool:
        cells = set(table.sample(k))
        return len(cells) < 5 and all(len(cell) < 3 for cell in cells)

    name = table.names[j].partition(" (column")[0]
    same = [k for k in rainy if table.names[k].startswith(f"{name} (column")]
    amounts = [k for k in same if k < j and not is_codes(k)]
    if amounts and is_codes(j):
        note = f"The other columns called {name!r} hold codes, which were not applied."
        table.grid.notes += [note] * (note not in table.grid.notes)
    return bool(amounts) and is_codes(j)


def refuse_unknown_months(table: Table, numeric: list[int]) -> None:
    """Do not offer one month of twelve as the rain of the year."""
    names = [table.names[j] for j in numeric if not words.is_summary(table.names[j])]
    mixed = any(map(words.is_other, names)) or sum(map(words.is_rain, names)) == 1
    if len(names) in (12, 13) and not mixed:
        raise ReadError(
            f"The columns {listed(names, 3)} may be months, but their names are not "
            "known. If they are, rename them Jan to Dec. If they are stations, name "
            "one with station=.",
            "station",
        )


def _is_label(table: Table, j: int) -> bool:
    """Say whether a column only counts the rows or repeats an identifier."""
    cells = table.column(j)[:50].tolist()
    if not all(cell.isdecimal() and len(cell) < 12 for cell in cells) or len(cells) < 3:
        return False
    start = int(cells[0])
    counts = start <= 1 and [*map(int, cells)] == [*range(start, start + len(cells))]
    runs = len(cells) > 9 and int(cells[9]) == start + 9 == int(cells[5]) + 4
    return (counts and j == 0) or runs or (len(set(cells)) == 1 and len(cells[0]) > 2)


def check_title(table: Table, name: str, notes: list[str]) -> None:
    """Refuse unnamed amounts if the text around them speaks of something else."""
    context = [name, *table.title, table.grid.name]
    if words.mentions_rain(name) and not words.is_other(name):
        return
    rainy = any(words.mentions_rain(t) and not words.is_other(t) for t in context)
    other = next((text for text in context if words.is_other(text)), None)
    if other and (not rainy or other == name):
        raise ReadError(
            f"The text {quoted(other)} suggests that these amounts are not rainfall. "
            f"If they are, pass value={name!r}.",
            "value",
            [name],
        )
    if not rainy:
        notes.append("Nothing in the file names these amounts as rainfall; check that.")
