"""What stands beside an amount and qualifies it: flags, footnote marks and remarks.

Each is applied, asked about, or reported.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...._core.numerics.types import Floats, Mask
from ..dates.dates import Parts, as_days
from ..errors import Doubt, ReadError, listed
from ..options import Options
from ..table import Table
from ..vocabulary import words
from ..vocabulary.calendars import lengths_named
from ..vocabulary.cells import is_figure, kind

_FLAG_NAME = re.compile(r"flag|attributes|qualit|kvalit|^q ?r|cd$")
_ATTACHED = re.compile(r"([\d.,]*\d) ?([*#]+|[a-df-su-zA-DF-SU-Z)\]^†])")
_INCOMPLETE = re.compile(
    r"incompl|missing|par[tcz]ial|partiel|unvollst|onvolled|ofullst|ufullst|niepe|неполн|"
    r"manqu|fehl(?!er)|fal[th]|mancan|ontbre|lacun|\bgaps\b"
)
_COVERAGE = re.compile(
    r"complet|coverage|vollst|\bn ?obs|"
    r"(?=.*\b(days|count|n)\b).*\b(obs|valid|avail|report)"
)
_ESTIMATED = re.compile(r"(?i)[e*#]+|estim.*|est\.?|.*(prov+is|prelim).*")
_GATHERED = re.compile(r"period|accum|acum|dapr")


class Flags(NamedTuple):
    """The cells with their flags applied, and the flags that were not."""

    cells: np.ndarray
    left: np.ndarray
    #: For each cell, over how many days it was gathered; 0 for all of the gap before.
    spans: Floats
    #: Where the flags stand, for a message.
    source: str
    #: Whether they are known to be flags, and not remarks or initials.
    usual: bool


def _flag_column(table: Table, j: int, alone: bool) -> tuple[int, bool] | None:
    """Return the column that qualifies the amounts, and whether it is known as flags.

    It follows them. If they are one column `alone`, it may also
    stand elsewhere under a name that ties it to them.
    """
    names = table.names
    flagged = [k for k, name in enumerate(names) if _FLAG_NAME.search(words.fold(name))]
    if j + 1 in flagged:
        return j + 1, True
    own = words.fold(re.sub(r"[(\[].*", "", names[j]))
    for k in flagged if alone else []:
        name = words.fold(names[k])
        if k != j and (
            name.startswith(f"{own} ")
            or (k == j - 1 and name == "flag" and words.is_time(names[k - 1]))
        ):
            return k, True
    k = j + 1
    if k == len(names) or words.station_rank(names[k]) or words.is_other(names[k]):
        return None
    if table.share(k, is_figure):
        return None
    cells = set(table.column(k)) - {""}
    letters = table.named and all(len(cell) == 1 for cell in cells)
    if letters and names[k] == f"column {k + 1}":
        return k, True
    sparse = np.mean(table.column(k) == "") > 0.5
    return (k, False) if (letters or sparse) and "text" in map(kind, cells) else None


def apply_flags(
    table: Table, columns: list[int], parts: Parts, daily: bool, options: Options
) -> Flags:
    """Apply T, M, A and the flags that the caller listed, row by row."""
    grid = np.stack([table.column(j) for j in columns], axis=1)
    beside, source = np.full(grid.shape, "", dtype=object), "after the amounts"
    usual = True  # whether T, M and A can be trusted to mean what they usually do
    for k, j in reversed(list(enumerate(columns))):
        if found := _flag_column(table, j, alone=len(columns) == 1):
            flag_column, usual = found
            beside[:, k] = table.column(flag_column)
            source = f"in {table.names[flag_column]!r}"
    spans = np.ones(grid.size)
    if len(columns) == 1:
        grid[_incomplete_rows(table, columns[0], parts, daily, options)] = ""
        spans = _days_gathered(table, columns[0]) if daily else spans
    cells, flags = grid.ravel(), beside.ravel()
    gaps = {marker.casefold() for marker in options.missing or ()}
    if re.search(r"[^\d.,-]", "".join(cells)):
        codes, distinct = pd.factorize(cells)
        for k, match in enumerate(map(_ATTACHED.fullmatch, distinct)):
            # After a day's amount, most letters are more likely a slip.
            mark = match[2] if match and match[0].casefold() not in gaps else ""
            if (
                match
                and mark
                and (not daily or mark[0] in "*#A" or mark.casefold() in gaps)
            ):
                cells[codes == k], flags[codes == k] = match[1], mark
    codes, distinct = pd.factorize(flags if flags.any() else flags[:0])
    for k, flag in enumerate(distinct):
        listed_ = flag.casefold() in gaps and kind(flag) != "number"
        if flag and (listed_ or (usual and flag == "M")):
            cells[codes == k] = ""
        elif usual and re.match(r"T(,|$)", flag):
            dry = [c for c in set(cells[codes == k]) if re.fullmatch(r"[0.,]*", c)]
            cells[(codes == k) & pd.Index(cells).isin(dry)] = "T"
        elif usual and flag == "A" and daily and np.mean(flags == "") > 0.5:
            # "Accumulated", which takes in any days marked "subsequent", and the
            # flagged zeros just before it.
            spans[(codes == k) & (spans == 1)], cells[cells == "S"] = 0, ""
            held = ~np.isin(distinct, ["", "T", "A"])[codes]
            for i in np.flatnonzero(codes == k) - 1:
                while i >= 0 and held[i] and not cells[i].strip("0.,"):
                    cells[i], i = "", i - 1
        elif not flag or flag.strip(", "):
            continue
        flags[codes == k] = ""
    return Flags(cells, flags, spans, source, usual)


def _incomplete_rows(
    table: Table, j: int, parts: Parts, daily: bool, options: Options
) -> Mask:
    """Mark the rows in which a column counts too few days, or says "incomplete"."""
    marked = np.zeros(len(table.lines), dtype=bool)
    for k, name in enumerate(table.names):
        if k == j or words.is_other(name) or words.station_rank(name):
            continue
        covers = not daily and bool(_COVERAGE.search(words.fold(name)))
        if _INCOMPLETE.search(words.fold(name)):
            here = _says(table, k, r"^([\d.,]*[1-9][\d.,]*%?|y|yes|true|x|\*)$")
        elif daily:
            continue
        elif table.share(k, is_figure):
            here = _short_months(table, k, parts, named=covers)
        elif covers or k > j:
            here = _says(
                table, k, r"^(n|no|non|nein|false)$" if covers else _INCOMPLETE
            )
        else:
            continue
        here = here & (table.column(j) != "")
        if here.any() and options.missing == ():
            table.grid.notes.append(f"The column {name!r} was not applied.")
        elif here.any():
            marked |= here
            table.grid.notes.append(
                f"Amounts that {name!r} marks as incomplete are missing "
                f"({here.sum()}). missing=[] keeps them."
            )
    return marked


def _says(table: Table, k: int, says: str | re.Pattern[str]) -> Mask:
    cells = pd.Index(table.column(k))
    found = [c for c in cells.unique() if re.search(says, c.lower())]
    return np.asarray(cells.isin([c for c in found if not words.is_other(c)]))


def _short_months(table: Table, k: int, parts: Parts, *, named: bool) -> Mask:
    """Mark shortfalls from the month's length, or 100%, in a column `named` for it."""
    seen, month = pd.to_numeric(table.column(k), "coerce"), np.array(np.nan)
    if "month" in parts:
        month = as_days(parts)[0].astype("datetime64[M]")
        month = ((month + 1).astype("datetime64[D]") - month).astype(int)
    for full in (month, 100, 1) if named else ():
        if np.mean(seen == full) > 0.6 and not (seen > full).any():
            return np.asarray(seen < full)
    counts = np.mean(seen == month) > 0.6 and (seen < month - 1).any()
    if counts or (named and len(set(table.sample(k))) > 1):
        note = f"{table.names[k]!r} may show gaps, and was not applied."
        table.grid.notes.append(Doubt(note) if counts else note)
    return np.zeros(len(seen), dtype=bool)


def _days_gathered(table: Table, j: int) -> Floats:
    """Find a column that counts the days behind each amount, by name and by content."""
    for k, name in enumerate(table.names):
        name = words.fold(name)
        counts = any("day" in lengths_named(w) for w in name.split() if len(w) > 2)
        if k != j and (counts or _GATHERED.search(name)) and not words.date_part(name):
            days = pd.to_numeric(table.column(k), errors="coerce").astype(float)
            days = days / (24 if np.mean(days == 24) > 0.5 else 1)  # given in hours
            several = np.flatnonzero(
                (days > 1) & (days < 400) & (table.column(j) != "")
            )
            # The day before such an amount has none, in either order of the rows.
            padded = np.concatenate([[""], table.column(j), [""]])
            blank = [
                any(
                    not re.search("[1-9]", c) or c.startswith("-9")
                    for c in padded[[i, i + 2]]
                )
                for i in several[:500]
            ]
            mostly_one = 2 * (days > 1).sum() < len(days) + 2
            if (
                len(several)
                and mostly_one
                and (np.mean(blank) > 0.8 or "period" in name)
            ):
                spans = np.ones(len(days))
                spans[several] = days[several]
                return spans
    return np.ones(len(table.lines))


def account_for(
    flags: Flags,
    values: Floats,
    codes: tuple[str, ...],
    text: list[str],
    daily: bool,
    options: Options,
    notes: list[str],
) -> None:
    """Ask about flags that may mark a total as incomplete, and report the rest."""
    if not flags.left.any():
        return
    counts = pd.Series(flags.left[~np.isnan(values)]).value_counts()
    unflagged = counts.get("", 0) > max(counts.sum() / 2, 2)
    found = sorted(set(counts.index) - {""})
    clauses = [part for line in text for part in re.split(r"[;,.] ", line)]
    legend = [part for part in clauses if _INCOMPLETE.search(words.fold(part))]

    def doubtful(flag: str) -> bool:
        if re.fullmatch(r"[1-9]\d?,.?,.?,.?", flag):  # NOAA's count of missing days
            return not daily
        if len(flag.strip("*#")) > 1 + 2 * flags.usual or re.search(r"[\d,]", flag):
            return False
        alone = rf"(?<![^\s\"'(]){re.escape(flag)}(?![^\s\"')=:])"
        if any(re.search(alone, part) for part in legend):
            return True
        meanings = re.findall(rf"{alone}\W*(\w+)", " ".join(clauses))
        if daily or any(map(_ESTIMATED.fullmatch, [flag, *meanings])):
            return False
        counted = flag.islower() and (legend or len(found) > 1)  # a for 1 day, b for 2
        return bool(unflagged or counted or flag == "I" or "after" in flags.source)

    if options.missing is None and (asked := [*filter(doubtful, found)]):
        markers = (*asked, *codes)
        raise ReadError(
            f"Some amounts are flagged {listed(asked)} {flags.source}, which may mean "
            f"that they are incomplete. Pass missing={list(markers)} to leave them "
            f"out, or missing={list(codes)} if they are whole.",
            "missing",
            [markers[0] if len(markers) == 1 else markers],
        )
    if found:
        notes.append(
            f"The flags {flags.source} were not applied, and their amounts are kept: "
            f"{listed(found, 6)}."
        )
