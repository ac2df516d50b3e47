"""Read cells as amounts: numbers, traces and gaps."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...._core.numerics.types import Floats, Indices, Mask
from ..._totals.errors import Offer
from ..errors import Notes, ReadError, listed, offer, quoted
from ..options import Options
from ..table import Table
from ..vocabulary.cells import MISSING, NUMBER, TRACE
from ..vocabulary.spellings import NINES

_NEGATIVE_CODE = re.compile(r"-(9+|9+\.9+|777+(\.7+)?|888+(\.8+)?|3276[78])")
_NINES = re.compile(r"-9+(\.9*0*)?|-3276[78]")
_POSITIVE_CODE = re.compile(r"999+(\.9+)?|99\.99+|3276[67]")
_SAME_DIGIT = re.compile(r"([5-9])\1*(\1\1|\.\1+)|99")
_UNROUNDED = re.compile(r"\d+\.\d{4,}", re.ASCII)
_FILL = 1e15
_ROUND_OFF = 1e-9
# With each decimal mark, how a number may be written.
_FORMS = {
    mark: re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}([{other} ']\d{{3}})+)([{mark}]\d*)?(e[-+]?\d+)?",
        re.I,
    )
    for mark, other in (".,", ",.")
}
#: The cell that a stage writes for an amount that it leaves out.
GAP = "<NA>"


class Amounts(NamedTuple):
    """Each cell, with its line, its amount and whether it is a trace."""

    cells: np.ndarray
    lines: Indices
    values: Floats
    trace: Mask
    #: The days over which each was gathered; 0 for all of the gap before it.
    spans: Floats
    #: The units written after the numbers.
    units: set[str]
    #: The positive numbers taken for gaps, which advice on missing= must keep.
    codes: tuple[str, ...]

    def where(self, keep: Any) -> "Amounts":
        """Return the cells that `keep` picks."""
        return Amounts(*(array[keep] for array in self[:5]), *self[5:])  # type: ignore[call-arg]


def leave_out(label: str, flags: Sequence[str], codes: Sequence[str]) -> list[Offer]:
    """Offer to list `flags` as gaps, or else only the numbers that are `codes`."""
    return [
        offer(label, missing=flags[0] if len(flags) == 1 else tuple(flags)),
        offer("They are to be kept", missing=tuple(codes), likely=False),
    ]


def read_amounts(
    table: Table, cells: np.ndarray, declared: list[float], options: Options
) -> Amounts:
    """Read each distinct cell once; a gauge repeats few values.

    `declared` are the numbers that the file itself gives as its codes for a gap.
    """
    codes, distinct = pd.factorize(cells)
    counts = np.bincount(codes, minlength=len(distinct))
    lines = np.repeat(table.lines, len(cells) // len(table.lines))

    def at(k: int) -> str:
        return f"{quoted(distinct[k])} on line {lines[(codes == k).argmax()]}"

    gaps, traces = (_given(distinct, c) for c in (options.missing, options.trace))
    values, units = _numbers(distinct, gaps | traces, table, options.decimal, at)
    for k in np.flatnonzero(np.isnan(values) & ~gaps).tolist():
        traces[k] |= bool(TRACE.fullmatch(distinct[k].rstrip("* ")))
        gaps[k] = not traces[k] and bool(MISSING.fullmatch(distinct[k]))
    coded = _negative_codes(values) | np.isin(values, declared)
    table.notes += _second_code(distinct, values, counts, declared, options)
    likely = _positive_codes(np.where(coded, np.nan, values), counts, bool(coded.any()))
    likely &= (not declared) | (values > 999) | (counts > 2)
    if options.missing != () and not any(map(NUMBER.fullmatch, options.known_gaps)):
        coded |= likely
    elif options.missing and likely.any():
        table.notes.append(_doubt_codes(distinct[likely], counts[likely], options))
    if coded.any():
        table.notes.append(f"Taken as codes for a gap: {listed(distinct[coded])}.")
    bad = ~(gaps | traces | coded) & ~(values >= -_ROUND_OFF)
    below = bad & (values < 0)
    if bad.any() and options.unreadable == "error":
        if below.sum() > 10 and counts[below].sum() > len(cells) / 5:
            raise ReadError(
                f"Many amounts are negative, such as {at(int(below.argmax()))}. They "
                "are anomalies or another quantity. Use the rainfall itself."
            )
        k = int(bad.argmax())
        what = "negative" if values[k] < 0 else "not a number"
        problem = f"The amount {at(k)} is {what}. Correct it, or say what it means."
        every = offer("Every such cell is a gap", unreadable="missing")
        trace, gap = _meanings((distinct[k],), options)
        raise ReadError(problem, offers=[every, trace._replace(likely=False), gap])
    if bad.any():
        table.notes.append(f"Unreadable, and so missing: {listed(distinct[bad])}.")
    values = np.where(gaps | coded | bad, np.nan, np.where(traces, 0.0, values))
    values, spans = (np.maximum(values, 0.0) + 0.0)[codes], np.ones(len(cells))
    known = tuple(distinct[likely & coded])
    return Amounts(cells, lines, values, traces[codes], spans, units, known)


def _numbers(
    cells: np.ndarray,
    known: Mask,
    table: Table,
    decimal: str | None,
    at: Callable[[int], str],
) -> tuple[Floats, set[str]]:
    """Return the number in each cell that is no `known` marker, and any units."""
    # Unrounded model output has a million distinct cells, so these are read in bulk,
    # all but the first, which stays as evidence of the decimal mark.
    bulk = np.array([bool(_UNROUNDED.fullmatch(cell)) for cell in cells], dtype=bool)
    bulk &= (bulk.cumsum() > 1) & (decimal != ",") & ~known
    rest = np.flatnonzero(~bulk & ~known).tolist()
    matches = {k: m for k in rest if (m := NUMBER.fullmatch(cells[k]))}
    numbers = {k: match["number"] for k, match in matches.items()}
    mark = decimal or _decimal_mark(numbers, table, at)
    values = np.full(len(cells), np.nan)
    values[bulk] = cells[bulk].astype(float)
    for k, number in numbers.items():
        if _FORMS[mark].fullmatch(number):
            values[k] = float(re.sub(rf"[^\d{mark}eE+-]", "", number).replace(",", "."))
    units = {match["unit"] for match in matches.values() if match["unit"]}
    return values, {unit.lower().replace('"', "in") for unit in units}


def _second_code(
    cells: np.ndarray,
    values: Floats,
    counts: Indices,
    declared: list[float],
    options: Options,
) -> Notes:
    """Ask about a negative number, such as -8888, beside the file's code for a gap."""
    negative = np.flatnonzero(values < -_ROUND_OFF)
    nines = [values[k] for k in negative if _NINES.fullmatch(cells[k])]
    given = [float(code) for code in options.known_gaps if _NINES.fullmatch(code)]
    gaps = [*declared, *given] or sorted(nines)[:1]
    odd = negative[~np.isin(values[negative], gaps)]
    if not gaps or not 0 < len(odd) < 4 or options.unreadable != "error":
        return []
    suspects = tuple(c for c in cells[odd] if c[1] != "9") or tuple(cells[odd])
    problem = f"Beside its code for a gap, the file has {listed(suspects)}."
    question = ReadError(problem, offers=_meanings(suspects, options))
    recurs = counts[odd].max() > 2
    if suspects[0][1] in "78" or (recurs and suspects[0][1] != "9"):
        raise question
    return [question] if recurs else []  # nines are nearly always gaps


def _meanings(cells: tuple[str, ...], options: Options) -> tuple[Offer, Offer]:
    trace = offer("It marks a trace", trace=options.trace + cells)
    gap = offer("It marks a gap", missing=options.known_gaps + cells, likely=False)
    return trace, gap


def _given(cells: np.ndarray, markers: tuple[str, ...] | None) -> Mask:
    """Mark the cells that the caller listed; -1 also matches -1.0."""

    def key(cell: str) -> str:
        cell = cell.replace(",", ".").lower()
        return re.sub(r"(?<=\d)\.0*$|(\.\d*[1-9])0+$", r"\1", cell)

    keys = {key(marker) for marker in markers or ()}
    return np.array([bool(keys) and key(cell) in keys for cell in cells], dtype=bool)


def _decimal_mark(
    numbers: dict[int, str], table: Table, at: Callable[[int], str]
) -> str:
    """Decide from the whole column whether 1,234 is near one or a thousand."""
    only: dict[str, int] = {}
    either = []
    for k, number in numbers.items():
        marks = [mark for mark, form in _FORMS.items() if form.fullmatch(number)]
        if len(marks) == 1 and not _NEGATIVE_CODE.fullmatch(number.replace(",", ".")):
            only.setdefault(marks[0], k)
        elif len(marks) == 2 and re.search("[.,]", number):
            either.append(k)
    if len(only) == 2:
        raise ReadError(
            f"The amount {at(only['.'])} has a decimal point, but {at(only[','])} has "
            "a decimal comma. Write them all in one way."
        )
    if only:
        return next(iter(only))
    if not either:
        return "," if "," in "".join(numbers.values()) else "."
    hundreds = any(map(re.compile(r"\d{3}").fullmatch, numbers.values()))
    english = table.delimiter in (None, ",")
    if all("." in numbers[k] for k in either):
        if english or (table.delimiter != ";" and not hundreds):
            return "."
    elif english and hundreds:
        table.notes.append(f"The comma in {at(either[0])} was taken to mark thousands.")
        return "."
    raise ReadError(
        f"The amount {at(either[0])} could be a decimal or have a thousands separator.",
        offers=[
            offer("The decimal mark is a point", decimal="."),
            offer("The decimal mark is a comma", decimal=","),
        ],
    )


def _negative_codes(values: Floats) -> Mask:
    """Mark -999 and its like, and the huge numbers that fill a gap."""
    coded: Mask = np.abs(values) >= _FILL
    for k in np.flatnonzero(values <= -9):
        coded[k] |= bool(_NEGATIVE_CODE.fullmatch(f"{values[k]:.7g}"))
    return coded


def _positive_codes(values: Floats, counts: Indices, has_negative: bool) -> Mask:
    """Mark the large numbers that stand for a gap, though they could be rain.

    Nines such as 999.9 count if they are over twice every other amount, and so does
    any large number that is repeated. One digit repeated, as in 888, also counts if
    it is far commoner than the amounts of its size.
    """
    large = np.flatnonzero(
        ((values >= 88) & (values.round(3) == values)) | (values == 9.99)
    )
    suspect, coded = np.zeros((2, len(values)), dtype=bool)
    varied = np.count_nonzero(values > 0) > 12
    for k in large:
        text = f"{values[k]:.7g}"
        same_digit = bool(_SAME_DIGIT.fullmatch(text))
        repeated = counts[k] > 2 and varied and values[k] >= 200
        twin = same_digit and values[k] > 500 and float(text.translate(NINES)) in values
        suspect[k] = bool(_POSITIVE_CODE.fullmatch(text)) or repeated
        several = counts[k] > 1 or twin
        suspect[k] |= same_digit and values[k] not in (9.99, 99) and several
        if same_digit and counts[k] > 2 and varied:
            near = (values > values[k] / 2) & (values < 2 * values[k])
            near &= ~np.isin(values, [values[k], 888, 999, 888.8, 999.9, 88.8, 99.9])
            coded[k] = counts[k] > 3 * max(counts[near].max(initial=0), 0.9)
    largest = np.nanmax(values[~suspect], initial=0)
    # Beside a code such as -999, a lone 999 is more likely 99.9 mm in tenths.
    leeway = np.where(has_negative & (values == 999) & (counts < 3), 5, 2)
    marked: Mask = coded | (suspect & (values > leeway * largest))
    return marked


def _doubt_codes(cells: np.ndarray, counts: Indices, options: Options) -> ReadError:
    """Ask, or return a warning, where listing one marker turns another into rain."""
    question = ReadError(
        f"{listed(cells)} may also mark a gap, but is not listed as one.",
        offers=[
            offer("It marks a gap", missing=(*options.known_gaps, *cells)),
            offer("No large number marks one", missing=(), likely=False),
        ],
    )
    if counts.max() > 2:
        raise question
    return question
