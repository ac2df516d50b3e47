"""Other columns that say how much time an amount covers.

A name proposes such a column, and it is applied only if its numbers bear that out.
"""

import re

import numpy as np

from ...._core.numerics.types import Floats, Mask
from ..._totals.steps import following, ordinals_of
from ..dates.dates import Parts, as_days
from ..errors import ReadError, listed
from ..options import Options
from ..table import Table
from ..vocabulary import words
from ..vocabulary.calendars import lengths_named
from ..vocabulary.cells import each, is_figure, kind
from .amounts import leave_out

_COVERAGE = re.compile(
    r"complet|coverage|vollst|\bn ?obs|"
    r"(?=.*\b(days|count|n)\b).*\b(obs|valid|avail|report)"
)
_GATHERED = re.compile(r"period|accum|acum|dapr")
_YES, _NO = re.compile(r"(?i)y|yes|true|x|\*"), re.compile(r"(?i)no?n?|nein|false")


def is_named_for(table: Table, k: int, j: int) -> bool:
    """Say whether column `k` takes its name from column `j`, as NBRR does from RR."""
    name, own = (words.bare(table.headings[i]).replace(" ", "") for i in (k, j))
    return 1 < len(own) < len(name) and own in (name[: len(own)], name[-len(own) :])


def is_anothers(table: Table, k: int, j: int) -> bool:
    """Say whether column `k` is about a station, or a quantity other than `j`."""
    if is_named_for(table, k, j):
        return False
    if words.is_other(table.names[k]) or words.station_rank(table.names[k]) == 2:
        return True
    return any(
        is_named_for(table, k, i) and table.share(i, is_figure) > 0.5
        for i, name in enumerate(table.names)
        if not (words.is_time(name) or words.is_about(name) or words.only_gaps(name))
    )


def incomplete_rows(
    table: Table, j: int, parts: Parts, options: Options, *, daily: bool
) -> Mask:
    """Mark the amounts of column `j` that another column shows to be incomplete."""
    found = {k: _shortfalls(table, k, parts, daily) for k in range(len(table.names))}
    found = {k: rows for k, rows in found.items() if k != j and np.any(rows)}
    own = [k for k in found if is_named_for(table, k, j)]
    marked = np.zeros(len(table.lines), dtype=bool)
    for k in own or [k for k in found if not is_anothers(table, k, j)]:
        rows, name = found[k] & (table.column(j) != ""), table.names[k]
        if options.missing == ():
            table.notes.append(f"The column {name!r} was not applied.")
        elif rows.any():
            marked |= rows
            table.notes.append(
                f"Amounts that {name!r} marks as incomplete are missing "
                f"({rows.sum()}). missing=[] keeps them."
            )
    for k in range(len(table.names)):
        if k != j and not table.share(k, is_figure) and not is_anothers(table, k, j):
            marked |= _remarked(table, k, options, daily)
    return marked


def _shortfalls(table: Table, k: int, parts: Parts, daily: bool) -> Mask | bool:
    """Mark the rows in which a column counts gaps, or too few days, or says so."""
    name = table.names[k]
    covers = not daily and bool(_COVERAGE.search(words.fold(name)))
    if words.only_gaps(name):
        counts = np.nan_to_num(table.numbers(k))
        most = 24 if daily else 31 if "month" in parts else 366
        whole = not (counts % 1).any() and counts.max() <= most
        if whole or re.search("%|perc|pct", name.lower()):
            return (counts > 0) | each(table.column(k), _YES.fullmatch)
    if daily:
        return False
    if table.share(k, is_figure):
        return _too_few(table.numbers(k), parts, named=covers)
    return each(table.column(k), _NO.fullmatch if covers else words.only_gaps)


def _too_few(seen: Floats, parts: Parts, *, named: bool) -> Mask | bool:
    """Mark the shortfalls in a column that is mostly full and never more than full.

    Full is the period's length in days, or 100% in a column that is `named` for it.
    """
    if parts:
        unit = "M" if "month" in parts else "Y"
        period = as_days(parts)[0].astype(f"datetime64[{unit}]")
        days = ordinals_of(following(period), "daily") - ordinals_of(period, "daily")
        short = seen < days
        # A column of plain lengths may overlook leap years, or give every month 30.
        lengths = np.isin(days[short], (29, 366)).all() or np.ptp(seen) == 0
        if np.mean(seen == days) > 1 / 3 and not (seen > days).any():
            return short & (named or not lengths)
    for full in (100, 12, 1) if named else ():
        if np.mean(seen == full) > 0.6 and not (seen > full).any():
            return seen < full
    return False


def _remarked(table: Table, k: int, options: Options, daily: bool) -> Mask:
    """Mark the remarks that the caller listed, and ask about any that speak of gaps."""
    cells = table.column(k)
    remarks = [cell for cell in set(cells) if kind(cell) == "text"]
    unsure = [r for r in remarks if words.mentions_gaps(r) and not words.only_gaps(r)]
    unsure = sorted(r for r in unsure if not words.is_other(r))
    if unsure and not daily and options.missing is None and len(set(cells)) > 1:
        raise ReadError(
            f"The remark {listed(unsure, 3)} may mean that an amount is incomplete.",
            offers=leave_out("Those amounts are to be left out", unsure, ()),
        )
    wanted = {marker.casefold() for marker in options.missing or ()}
    return each(cells, {r for r in remarks if r.casefold() in wanted}.__contains__)


def days_gathered(table: Table, j: int, parts: Parts, values: Floats) -> Floats:
    """Return the days behind each amount of column `j`, if another column counts them.

    In such a column, a count above one follows a day with no reading of its own.
    """
    for k, name in enumerate(map(words.fold, table.names)):
        sure = bool(_GATHERED.search(name))
        daily = any("day" in lengths_named(w) for w in name.split() if len(w) > 2)
        if k == j or not (sure or daily) or words.date_part(name):
            continue
        counts = table.numbers(k)
        counts = counts / (24 if np.mean(counts == 24) > 0.5 else 1)  # given in hours
        several = (counts > 1) & (counts < 400) & (counts % 1 == 0) & (values >= 0)
        if not several.any() or 2 * (counts > 1).sum() >= len(counts) + 2:
            continue
        days = as_days(parts)[0].astype(np.intp)
        read = (counts > 1) | (values > 0 if sure else values >= 0)
        after_gap = np.mean(~np.isin(days[several] - 1, days[read])) > 0.8
        if after_gap and (sure or np.mean(values[several] > 0) > 0.5):
            return np.where(several, counts, 1.0)
    return np.ones(len(values))
