"""Letters and footnote marks that qualify an amount.

Each is applied, asked about, or reported.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...._core.numerics.types import Floats, Mask
from ..errors import ReadError, listed
from ..options import Options
from ..table import Table
from ..vocabulary import words
from ..vocabulary.cells import each, is_figure, kind
from .amounts import GAP, Amounts, leave_out
from .beside import is_anothers, is_named_for

_FLAG_NAME = re.compile(r"flags?\b|attributes|qualit|kvalit|^q ?r|cd$")
_ATTACHED = re.compile(r"([\d.,]*\d) ?([*#]+|[a-df-su-zA-DF-SU-Z)\]^†])")
_ESTIMATED = re.compile(r"(?i)[e*#]+|estim.*|est\.?|.*(prov+is|prelim).*")
_DRY = re.compile(r"[0.,]*")


class Flags(NamedTuple):
    """The cells with their flags applied, and the flags that were not."""

    cells: np.ndarray
    left: np.ndarray
    #: For each cell, over how many days it was gathered; 0 for all of the gap before.
    spans: Floats
    #: The name of the flags' column; blank if they are attached to the amounts.
    column: str = ""
    #: Whether they are known to be flags, and not remarks or initials.
    usual: bool = True
    #: The numbers that the file's format declares as gaps.
    codes: tuple[float, ...] = ()


def _flag_column(table: Table, j: int, *, alone: bool) -> tuple[int, bool] | None:
    """Return the column that qualifies column `j`, and whether it is known as flags.

    It follows the amounts, but may stand anywhere if they are one column `alone`.
    """
    near = range(len(table.names)) if alone else range(len(table.names))[j + 1 : j + 2]
    named = [k for k in near if k != j and _is_flags(table, k, j)]
    if named:
        k = max(named, key=lambda k: (is_named_for(table, k, j), k == j + 1))
        marked = table.column(j)[each(table.column(k), {"M", "T"}.__contains__)]
        agrees = len(marked) > 0 and all(map(_DRY.fullmatch, marked))
        return k, agrees or is_named_for(table, k, j) or k == j + 1 or (k, j) == (1, 2)
    return _unnamed_flags(table, j, alone=alone) if j + 1 in near else None


def _unnamed_flags(table: Table, j: int, *, alone: bool) -> tuple[int, bool] | None:
    """Recognise letters, or a few remarks, in the column after `j`."""
    k = j + 1
    if table.share(k, is_figure) or is_anothers(table, k, j):
        return None
    cells = set(table.column(k)) - {""}
    letters = table.named and all(len(cell) == 1 for cell in cells)
    if letters and not table.headings[k]:
        return k, True
    sparse = np.mean(table.column(k) == "") > 0.5
    remarks = (sparse or (letters and alone)) and "text" in map(kind, cells)
    return (k, False) if remarks else None


def _is_flags(table: Table, k: int, j: int) -> bool:
    """Say whether column `k` is named as flags, and holds no amounts of its own."""
    if not _FLAG_NAME.search(words.fold(table.names[k])):
        return False
    numbers = set(filter(is_figure, table.sample(k)))
    return len(numbers) <= 12 and not is_anothers(table, k, j)


def apply_flags(
    table: Table, columns: list[int], options: Options, *, daily: bool
) -> Flags:
    """Apply T, M, A and the flags that the caller listed, row by row."""
    grid = np.stack([table.column(j) for j in columns], axis=1)
    beside, name, usual = np.full(grid.shape, "", dtype=object), "", True
    for k, j in reversed(list(enumerate(columns))):
        if found := _flag_column(table, j, alone=len(columns) == 1):
            beside[:, k] = table.column(found[0])
            name, usual = table.names[found[0]], found[1]
    cells, flags, spans = grid.ravel(), beside.ravel(), np.ones(grid.size)
    if not _detach_marks(cells, flags, options, daily=daily) and not name:
        return Flags(cells, flags[:0], spans)
    gap = is_listed(flags, options.missing) | (usual & (flags == "M"))
    trace = each(flags, lambda flag: usual and re.match(r"T(,|$)", flag))
    trace |= is_listed(flags, options.trace)
    cells[trace & each(cells, _DRY.fullmatch)], cells[gap] = "T", GAP
    if usual and daily and np.mean(flags == "") > 0.5:
        _accumulate(cells, flags, spans)
    flags[gap | trace | each(flags, lambda flag: not flag.strip(", "))] = ""
    return Flags(cells, flags, spans, name, usual)


def is_listed(flags: np.ndarray, markers: tuple[str, ...] | None) -> Mask:
    """Mark the flags that the caller listed, whole or as one field of "P,,7"."""
    wanted = {m.casefold() for m in markers or () if m and kind(m) != "number"}
    return each(flags, lambda f: wanted & {f.casefold(), *f.casefold().split(",")})


def _detach_marks(
    cells: np.ndarray, flags: np.ndarray, options: Options, *, daily: bool
) -> bool:
    """Move a mark such as the star of 12.5* to `flags`, and say if there was any."""
    gaps = {marker.casefold() for marker in options.missing or ()}
    if not "".join(cells.tolist()).translate(dict.fromkeys(b"0123456789.,-")):
        return False
    codes, distinct = pd.factorize(cells)
    for k, match in enumerate(map(_ATTACHED.fullmatch, distinct)):
        if not match or match[0].casefold() in gaps:
            continue
        # After a day's amount, most letters are more likely a slip.
        if not daily or match[2][0] in "*#A" or match[2].casefold() in gaps:
            cells[codes == k], flags[codes == k] = match.groups()
    return bool(flags.any())


def _accumulate(cells: np.ndarray, flags: np.ndarray, spans: Floats) -> None:
    """Let an amount flagged A take in days marked S, and flagged zeros before it."""
    ends = np.flatnonzero(flags == "A")
    if len(ends):
        spans[ends], flags[ends], cells[cells == "S"] = 0, "", GAP
    for i in ends - 1:
        while i >= 0 and flags[i] not in ("", "T") and _DRY.fullmatch(cells[i]):
            cells[i], i = GAP, i - 1


def account_for(
    flags: Flags, amounts: Amounts, text: list[str], options: Options, *, daily: bool
) -> list[str]:
    """Ask about flags that may mark an amount as incomplete, and note the rest."""
    if not flags.left.any():
        return []
    seen = ~np.isnan(amounts.values)
    wet = pd.Series(amounts.values[seen] > 0).groupby(flags.left[seen])
    counts = wet.size()
    found = [flag for flag in counts.index if flag]
    where = f"in {flags.column!r}" if flags.column else "after the amounts"
    if options.missing is None:
        clauses = [part for line in text for part in re.split(r"[;,.] ", line)]
        asked = [f for f in found if _is_doubtful(f, flags, counts, clauses, daily)]
        if daily and flags.usual:
            asked = asked or _never_wet(counts, wet.sum())
        if asked:
            raise ReadError(
                f"Some amounts are flagged {listed(asked)} {where}, which may mean "
                "that they are incomplete or were not reported.",
                offers=leave_out("They are to be left out", asked, amounts.codes),
            )
    note = f"The flags {where} were not applied, and their amounts are kept"
    return [f"{note}: {listed(found, 6)}."] if found else []


def _is_doubtful(
    flag: str, flags: Flags, counts: pd.Series, clauses: list[str], daily: bool
) -> bool:
    """Judge a flag by the legend, and in a month or a year by how it is used."""
    if re.fullmatch(r"[1-9]\d?,.?,.?,.?", flag):  # NOAA's count of missing days
        return not daily
    if len(flag.strip("*#")) > (3 if flags.usual else 1) or re.search(r"[\d,]", flag):
        return False
    alone = rf"(?<![^\s\"'(]){re.escape(flag)}(?![^\s\"')=:])"
    legend = " ".join(filter(words.mentions_gaps, clauses))
    if re.search(alone, legend):
        return True
    meanings = re.findall(rf"{alone}\W*(\w+)", " ".join(clauses))
    if daily or any(map(_ESTIMATED.fullmatch, [flag, *meanings])):
        return False
    exception = counts.get("", 0) > max(counts.sum() / 2, 2) or not flags.column
    # Small letters often count the missing days: a for one, b for two.
    counted = flag.islower() and (legend or len(counts.drop("", errors="ignore")) > 1)
    return bool(exception or (flags.usual and (counted or flag == "I")))


def _never_wet(counts: pd.Series, wet: pd.Series) -> list[str]:
    """Return the commonest letter that stands only by zeros, too often for chance."""
    chance = (1 - wet.sum() / counts.sum()) ** counts
    dry = counts[(wet == 0) & ((chance < 1e-3) | (counts.index == "I"))]
    letters = [f for f in dry.sort_values().index if len(f) == 1 and f.isalpha()]
    return ["I"] if "I" in letters else letters[-1:]
