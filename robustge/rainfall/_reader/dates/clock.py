"""The time of day, where it stands in a column of its own."""

import re

import numpy as np
import pandas as pd

from ..table import Table
from ..vocabulary import words
from ..vocabulary.spellings import date_fields

_TIME = re.compile(r"(?:.+[T ])?(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m|Z|[-+][\d:]+)?)", re.I)
_HOURS = {f"{hour:02}" for hour in range(24)}
_HOUR = re.compile(r"(\d{1,4})(?:\.0| ?(?:h|utc|z))?", re.I | re.A)


def clock_columns(table: Table, dated: list[int]) -> list[int]:
    """Return the column of times or hours, and then any of minutes."""
    times = [j for j in range(len(table.names)) if j not in dated]
    named = [j for j in times if words.is_clock(table.names[j])]
    after = [j for j in times if j - 1 in dated]
    named += [j for j in after if {c.zfill(2) for c in table.sample(j)} == _HOURS]
    for j in [*named, *times]:
        if table.share(j, _TIME.fullmatch) > 0.9:
            return [j]
        if j in named and table.share(j, _HOUR.fullmatch) > 0.9:
            name = words.bare("".join(table.names[j + 1 : j + 2]))
            return [j, j + 1] if re.fullmatch(r"m[imn]|min(ut\w*)?", name) else [j]
    return []


def read_clock(table: Table, columns: list[int]) -> dict[str, np.ndarray]:
    """Return each row's ``clock``, ``offset`` and ``zoned``, as `date_fields` does."""
    codes, cells = pd.factorize(table.column(columns[0]))
    if table.share(columns[0], _TIME.fullmatch) > 0.9:
        times = [m[1] if (m := _TIME.fullmatch(cell)) else "00:00" for cell in cells]
    else:
        hours = [int(m[1]) if (m := _HOUR.fullmatch(cell)) else 0 for cell in cells]
        with_minutes = max(hours) > 24  # as in 930
        times = [f"{h:04}" if with_minutes else f"{h:02}00" for h in hours]
    fields = date_fields(np.array([f"2000-01-01 {time}" for time in times], object))
    fields = {name: fields[name][codes] for name in ("clock", "offset", "zoned")}
    for j in columns[1:]:
        fields["clock"] += np.nan_to_num(table.numbers(j)).astype(np.int16)
    return fields
