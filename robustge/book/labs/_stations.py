"""The labs' gauge records, and which of them a student gets."""

import hashlib
import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from numbers import Integral

import numpy as np
import pandas as pd

from ... import datasets

_MONTHS = np.arange(4, 10)
# Not calendar.month_name, which follows the machine's locale.
_MONTH_NAMES = ("April", "May", "June", "July", "August", "September")
_LEAST_WET_YEARS = 50
_MOST_DRY_SHARE = 0.05
# Unicode gives these letters no accent that could be taken off.
_PLAIN = str.maketrans("øłđðıħ", "olddih") | {ord("æ"): "ae", ord("œ"): "oe"}


def station(student: str | int) -> pd.Series:
    """Return the record that a student's name or number picks, in cm by year.

    The choice is made by SHA-256, so it is the same on every machine. Letter case and
    extra spaces do not matter. The records are one month, from April to September, at
    each of the bundled stations that has 50 or more wet years and at most 5% dry ones
    in such a month. Of a station's months, the one whose largest total is furthest
    above its median is used, so these records are stormier than most.

    Examples
    --------
    >>> from robustge.book import labs
    >>> labs.station(20260117).name
    'PAGOSA SPRIN (056258), June'
    >>> labs.station("Row 3, seat 5").equals(labs.station(" row 3,  SEAT 5"))
    True
    """
    return record_of(*dealt_to(student, None)[:2])


def seed_of(student: str | int) -> int:
    """Return the SHA-256 of a name or number, whatever its case and spacing."""
    if isinstance(student, bool) or not isinstance(student, str | Integral):
        raise ValueError(
            f"student must be a name in quotes or a whole number; got {student!r}."
        )
    if is_blank(student):
        raise ValueError("student is blank; give a name or a number.")
    words = unicodedata.normalize("NFKC", str(student)).casefold().split()
    return int.from_bytes(hashlib.sha256(" ".join(words).encode()).digest(), "big")


def code_of(student: str | int) -> str:
    """Return what stands for a student in a handout, which should list no names."""
    return f"{seed_of(student):064x}"[:10]


def words_of(student: str | int) -> list[str]:
    """Return a name's words without accents or case, or a number without its zeros."""
    letters = unicodedata.normalize("NFKD", str(student).casefold()).translate(_PLAIN)
    bare = "".join(c for c in letters if not unicodedata.combining(c) and c not in "'’")
    return [word.lstrip("0") or "0" for word in re.findall(r"[^\W_]+", bare)]


def loose_code_of(student: str | int) -> str:
    """Return a code that ignores accents, punctuation and the order of the words."""
    return code_of(f"~{' '.join(sorted(words_of(student)))}")


def dealt_to(
    student: str | int, gauges: Mapping[str, str] | None
) -> tuple[str, int, int]:
    """Return a student's station, its month, and the seed of their own numbers.

    A handout's table maps codes to a station's id. The problem set's adds ``#`` and
    the seed, so that a student's name and number lead to the same one.
    """
    seed = seed_of(student)
    if gauges is None:
        return *pool()[seed % len(pool())], seed
    if not isinstance(gauges, Mapping):
        raise ValueError(f"gauges must be the handout's own table; got {gauges!r}.")
    entry = gauges.get(code_of(student)) or gauges.get(loose_code_of(student))
    if entry is None:
        raise ValueError(
            f"{student!r} is not on this handout's class list, or fits two people on "
            "it. Type your student number, or your full name as your instructor has "
            "it, or ask to be added."
        )
    station_id, _, draw = str(entry).partition("#")
    months = dict(pool())
    if station_id not in months:
        raise ValueError(f"{station_id!r} is not one of the labs' gauges.")
    return station_id, months[station_id], int(draw or seed)


def is_blank(student: object) -> bool:
    """Say whether a student has yet to give a name."""
    if isinstance(student, str):
        return not student.strip(". \t\n")
    return student is None or student is ...


def record_of(station_id: str, month: int) -> pd.Series:
    """Return one month's observed totals at a bundled station."""
    monthly = datasets.colorado()[station_id].iloc[month - 1 :: 12].dropna()
    place = datasets.colorado_stations().loc[station_id, "name"]
    name = f"{place} ({station_id}), {_MONTH_NAMES[month - 4]}"
    years = pd.Index(monthly.index.year, name="year", dtype="int64")
    record = pd.Series(monthly.to_numpy(), years, name=name)
    record.attrs = {"unit": "cm", "station": station_id, "month": month}
    return record


@cache
def pool() -> tuple[tuple[str, int], ...]:
    """List each station and month that can be picked.

    The rule uses no fit, so a change to an estimator moves no student's station.
    """
    chosen = []
    for station_id, monthly in datasets.colorado().sort_index(axis=1).items():
        totals = monthly.to_numpy().reshape(-1, 12)[:, _MONTHS - 1]
        wet, dry = (totals > 0).sum(axis=0), (totals == 0).sum(axis=0)
        usable = (wet >= _LEAST_WET_YEARS) & (dry <= _MOST_DRY_SHARE * (wet + dry))
        if usable.any():
            totals = totals[:, usable]
            storminess = np.nanmax(totals, axis=0) / np.nanmedian(totals, axis=0)
            chosen.append((station_id, int(_MONTHS[usable][storminess.argmax()])))
    return tuple(chosen)
