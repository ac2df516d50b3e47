"""Read cells as amounts: numbers, traces and gaps."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...._core.numerics.types import Floats, Indices, Mask
from ..errors import Doubt, ReadError, listed, quoted
from ..options import Options
from ..vocabulary.cells import MISSING, NUMBER, TRACE
from ..vocabulary.spellings import NINES

_NEGATIVE_CODE = re.compile(r"-(9+|9+\.9+|777+(\.7+)?|888+(\.8+)?|3276[78])")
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


class Amounts(NamedTuple):
    """The amount in each cell, which of them are traces, and any units beside them."""

    values: Floats
    trace: Mask
    units: set[str]
    #: The positive numbers taken for gaps, which advice on missing= must keep.
    codes: tuple[str, ...]


def read_amounts(
    cells: np.ndarray,
    lines: Indices,
    delimiter: str | None,
    declared: list[float],
    options: Options,
    notes: list[str],
) -> Amounts:
    """Read each distinct cell once; a gauge repeats few values.

    `declared` are the numbers that the file itself gives as its codes for a gap.
    """
    codes, distinct = pd.factorize(cells)

    def at(k: int) -> str:
        return f"{quoted(distinct[k])} on line {lines[(codes == k).argmax()]}"

    # Unrounded model output has a million distinct cells, so these are read in bulk,
    # all but the first, which stays as evidence of the decimal mark.
    bulk = np.array([bool(_UNROUNDED.fullmatch(cell)) for cell in distinct], dtype=bool)
    bulk &= (bulk.cumsum() > 1) & (options.decimal != ",")
    rest = np.flatnonzero(~bulk).tolist()
    matches = {k: m for k in rest if (m := NUMBER.fullmatch(distinct[k]))}
    gaps, traces = (_given(distinct, c) for c in (options.missing, options.trace))
    numbers = {k: m["number"] for k, m in matches.items() if not (gaps[k] or traces[k])}
    mark = options.decimal or _decimal_mark(numbers, delimiter, at, notes)
    values = np.full(len(distinct), np.nan)
    values[bulk] = distinct[bulk].astype(float)
    for k, number in numbers.items():
        if _FORMS[mark].fullmatch(number):
            values[k] = float(re.sub(rf"[^\d{mark}eE+-]", "", number).replace(",", "."))
    for k in np.flatnonzero(np.isnan(values) & ~gaps).tolist():
        traces[k] |= bool(TRACE.fullmatch(distinct[k].rstrip("* ")))
        gaps[k] = not traces[k] and bool(MISSING.fullmatch(distinct[k]))
    coded = _negative_codes(values) | np.isin(values, declared)
    counts = np.bincount(codes, minlength=len(distinct))
    likely = _positive_codes(np.where(coded, np.nan, values), counts, bool(coded.any()))
    likely &= (not declared) | (values > 999) | (counts > 2)
    if options.missing is None:
        coded |= likely
    elif options.missing and likely.any():
        _doubt_codes(distinct[likely], counts[likely], options.missing, notes)
    if coded.any():
        notes.append(f"Taken as codes for a missing value: {listed(distinct[coded])}.")
    bad = ~(gaps | traces | coded) & ~(values >= -_ROUND_OFF)
    if bad.any() and options.unreadable == "error":
        k, below = int(bad.argmax()), bad & (values < 0)
        if below.sum() > 10 and counts[below].sum() > len(cells) / 5:
            raise ReadError(
                f"Many amounts are negative, such as {at(int(below.argmax()))}. They "
                "are anomalies or another quantity. Use the rainfall itself."
            )
        raise ReadError(
            f"The amount {at(k)} is {'negative' if values[k] < 0 else 'not a number'}. "
            "Correct it, or say what it means with missing= or trace=; "
            "unreadable='missing' treats every such cell as missing.",
            "unreadable",
            ["missing"],
        )
    if bad.any():
        notes.append(f"Unreadable, and so missing: {listed(distinct[bad])}.")
    values = np.where(gaps | coded | bad, np.nan, np.where(traces, 0.0, values))
    units = {
        m["unit"].lower().replace('"', "in") for m in matches.values() if m["unit"]
    }
    amounts = np.maximum(values, 0.0)[codes] + 0.0
    return Amounts(amounts, traces[codes], units, tuple(distinct[likely & coded]))


def _given(cells: np.ndarray, markers: tuple[str, ...] | None) -> Mask:
    """Mark the cells that the caller listed; -1 also matches -1.0."""

    def key(cell: str) -> str:
        return re.sub(r"\.0*$|(\.\d*[1-9])0+$", r"\1", cell.replace(",", ".")).lower()

    keys = {key(marker) for marker in markers or ()}
    return np.array([bool(keys) and key(cell) in keys for cell in cells], dtype=bool)


def _decimal_mark(
    numbers: dict[int, str],
    delimiter: str | None,
    at: Callable[[int], str],
    notes: list[str],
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
        return "," if any("," in number for number in numbers.values()) else "."
    hundreds = any(re.fullmatch(r"\d{3}", number) for number in numbers.values())
    if all("." in numbers[k] for k in either):
        if delimiter in (None, ",") or (delimiter != ";" and not hundreds):
            return "."
    elif delimiter in (None, ",") and hundreds:
        notes.append(f"The comma in {at(either[0])} was taken to mark thousands.")
        return "."
    raise ReadError(
        f"The amount {at(either[0])} could be a decimal or have a thousands separator. "
        "Give the decimal mark: decimal='.' or decimal=','.",
        "decimal",
        _FORMS,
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
        suspect[k] |= (
            same_digit and values[k] not in (9.99, 99) and counts[k] + twin > 1
        )
        if same_digit and counts[k] > 2 and varied:
            near = (values > values[k] / 2) & (values < 2 * values[k])
            near &= ~np.isin(values, [values[k], 888, 999, 888.8, 999.9, 88.8, 99.9])
            coded[k] = counts[k] > 3 * max(counts[near].max(initial=0), 0.9)
    largest = np.nanmax(values[~suspect], initial=0)
    # Beside a code such as -999, a lone 999 is more likely 99.9 mm in tenths.
    leeway = np.where(has_negative & (values == 999) & (counts < 3), 5, 2)
    marked: Mask = coded | (suspect & (values > leeway * largest))
    return marked


def _doubt_codes(
    cells: np.ndarray, counts: Indices, missing: tuple[str, ...], notes: list[str]
) -> None:
    """Speak up where listing one marker would turn another into rain."""
    markers = (*missing, *cells)
    problem = f"{listed(cells)} may also mark a gap, but missing= does not list it."
    if counts.max() < 3:
        notes.append(Doubt(f"{problem} It was kept as rain."))
        return
    raise ReadError(
        f"{problem} Pass missing={list(markers)}, or missing=[] if it is rain.",
        "missing",
        [markers],
    )
