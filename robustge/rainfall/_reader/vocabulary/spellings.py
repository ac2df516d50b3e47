"""The ways in which a date is written.

A *shape* is a cell with each digit replaced by 9. A column has few shapes however long
it is, so each is worked out once, and its cells are then read together as an array.
Unlike a general date parser, this never settles the order of day and month cell by
cell, and it has no earliest year.
"""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from .calendars import is_month, months_in

#: ``a`` and ``b`` are a day and a month in unknown order; ``yy`` lacks its century.
FIELDS = ("year", "month", "day", "a", "b", "yy")
NINES = str.maketrans("012345678", "999999999")
_COMPACT = re.compile(
    r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])([0-3]\d(\d\d){0,3})?|"
    r"(0[1-9]|1[0-2])\.(1[89]|20)\d\d"
)
_OFFSET = r"(?:(?P<sign>[-+])(?P<hours>99):?(?P<minutes>99)?)?"
_ZONE = rf"(?: ?(?P<zone>Z|[a-z]{{1,3}}T|UTC)? ?{_OFFSET})"
_SECONDS = r"(?::?99(?:[.,]9+)?)? ?(?P<half>[ap]m)?"
_CLOCK = rf"(?:(?:T|,? +|[:_])(?P<hour>9?9)[:h]?(?P<minute>99){_SECONDS}{_ZONE})?"
_COMPACT_CLOCK = rf"(?:[T: _]?(?P<hour>99)(?::?(?P<minute>99){_SECONDS})?{_ZONE})?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_PIECES = {
    "Y": "(?P<year>9999)",
    "M": "(?P<month>99?)",
    "D": "(?P<day>99?)(?:st|nd|rd|th)?",
    "A": "(?P<a>99?)",
    "B": "(?P<b>99?)",
    "Z": "(?P<yy>99)",
    "S": "(?P<yy>99?)",
    "N": r"(?P<name>[^\W\d_]{3,14})",
    "-": r"(?:[-/._,] ?| |\., | de )",
    "~": r"(?:[-/._,] ?| |\., | de )?",
}
_ORDERS = "Y-M-D A-B-Y A-B-Z Y-M M-Y D~N~Y N~D-Y Y~N~D N~Y Y~N D~N~Z N-D-Z N-Z S-N"
#: Left for `re` to compile on first use, which keeps the import quick.
_PATTERNS = [
    _WEEKDAY + body
    for body in (
        *(
            "".join(map(_PIECES.__getitem__, o)) + rf"\.?{_CLOCK}"
            for o in _ORDERS.split()
        ),
        rf"(?P<year>9999)(?:(?P<month>99)(?:(?P<day>99){_COMPACT_CLOCK})?)?\.?",
        rf"(?P<year>9999)(?P<month>99)(?P<day>99){_CLOCK}",
        rf"(?P<year>9999)-(?P<month>99)-(?P<day>99)[T ](?P<hour>99?){_ZONE}",
        r"(?P<year>9999)-?M(?P<month>99)",
        rf"(?P<year>9999)[年년] ?(?:(?P<month>99?)[月월] ?"
        rf"(?:(?P<day>99?)[日일])?)?{_CLOCK}",
    )
]


@lru_cache(maxsize=4096)
def _match(shape: str) -> re.Match[str] | None:
    if "99" not in shape or len(shape) > 50:
        return None
    # One digit after a point is a decimal, as in 1950.5, and never a month.
    if re.fullmatch(r"9+[.,]9|9+,9+|(?!9{8} (99){1,2}$)9+ 9+", shape):
        return None
    for pattern in _PATTERNS:
        match = re.fullmatch(pattern, shape, re.I)
        found = match.groupdict() if match else {}
        # Without its colon, a time is only told from an amount by following a day.
        stray = found.get("hour") and ":" not in shape and not {"day", "a"} & {*found}
        if found and not stray and is_month(found.get("name") or "jan"):
            return match
    return None


def is_date(cell: str) -> bool:
    """Say whether a cell has the shape of a date, a month or a year."""
    return _match(cell.translate(NINES)) is not None


def is_compact_date(cell: str) -> bool:
    """Say whether a number, such as 199807 or 07.1998, is a real month or day."""
    return bool(_COMPACT.fullmatch(cell))


def date_fields(cells: np.ndarray) -> dict[str, np.ndarray]:
    """Return each of `FIELDS` for every cell, with -1 where it has none.

    If any cell has a time, ``clock`` holds the minutes since midnight, ``offset`` those
    by which they are ahead of UTC, and ``zoned`` 1 where the cell says so.
    """
    fields = {name: np.full(len(cells), -1, dtype=np.int16) for name in FIELDS}
    joined = "\0".join(cells.tolist()).translate(NINES)
    shape = cells[0].translate(NINES)
    if f"{joined}\0" == f"{shape}\0" * len(cells):  # as in most files, and quicker
        distinct, groups = [shape], [np.arange(len(cells))]
    else:
        shapes = np.array(joined.split("\0"), dtype=object)
        codes, distinct = pd.factorize(shapes[: len(cells)])
        groups = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum())
    matches = [
        (m, rows) for s, rows in zip(distinct, groups, strict=False) if (m := _match(s))
    ]
    names = [*{match.groupdict().get("name") or "" for match, _ in matches}]
    months = dict(zip(names, months_in(names), strict=True))
    for match, rows in matches:
        text = "".join(cells[rows].tolist()).encode("ascii", errors="replace")
        digits = np.frombuffer(text, np.uint8).reshape(len(rows), -1) - ord("0")
        found = {name: part for name, part in match.groupdict().items() if part}
        numbers = {
            name: digits[:, slice(*match.span(name))] @ 10 ** np.arange(len(part))[::-1]
            for name, part in found.items()
            if part.isdecimal()
        }
        if "name" in found:
            numbers["month"] = np.array(months[found["name"]][0])
        if "hour" in found:
            numbers |= _time(numbers, found)
        for name in {*FIELDS, "clock", "offset", "zoned"} & {*numbers}:
            if name not in fields:
                fields[name] = np.zeros(len(cells), dtype=np.int16)
            fields[name][rows] = numbers[name]
    return fields


def _time(
    numbers: dict[str, np.ndarray], found: dict[str, str]
) -> dict[str, np.ndarray]:
    hour, zone = numbers["hour"], found.get("zone", "").upper()
    if half := found.get("half"):
        hour = hour % 12 + (12 if half.lower() == "pm" else 0)
    offset = np.asarray(60 * numbers.get("hours", 0) + numbers.get("minutes", 0))
    return {
        "clock": 60 * hour + numbers.get("minute", 0),
        "offset": -offset if found.get("sign") == "-" else offset,
        "zoned": np.array("sign" in found or zone in ("Z", "UT", "UTC", "GMT")),
    }
