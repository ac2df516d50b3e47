"""The sheets of an .xlsx workbook as grids."""

import datetime as dt
import io
import warnings
from typing import Any

from ..errors import ReadError, choose
from ..vocabulary.cells import Grid, check_size, grid_of
from .decode import plain

_DAY = dt.timedelta(days=1)
_DAY_ZERO = dt.datetime(1899, 12, 30)


def sheets(data: bytes, wanted: str | None) -> list[Grid]:
    """Return the sheet named `wanted`, or else all that are visible."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            # These are about styles and extensions, which hold no values.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True
            )
            chosen = [
                sheet
                for sheet in book.worksheets
                if (wanted is None and sheet.sheet_state == "visible")
                or sheet.title.strip().casefold() == (wanted or "").casefold()
            ]
            if not chosen:
                problem = f"There is no sheet {wanted!r}. The sheets are"
                raise choose(problem, "sheet", book.sheetnames)
            return [_grid(sheet) for sheet in chosen]
    except ReadError:
        raise
    except Exception as error:  # openpyxl has no one class for a damaged file
        raise ReadError(
            f"The workbook is damaged ({type(error).__name__}). Save it as CSV."
        ) from error


def _grid(sheet: Any) -> Grid:
    sheet.reset_dimensions()  # some programs record a wrong size
    rows, width = [], 0
    for row in sheet.iter_rows(values_only=True):
        rows.append(list(row))
        width = max(width, len(row))
        check_size(len(rows), width)
    _mend_day_zero(rows)
    grid = grid_of([[_text(value) for value in row] for row in rows], None)
    grid.name = sheet.title
    return grid


def _mend_day_zero(rows: list[list[Any]]) -> None:
    """Restore the dates around New Year 1900, in a column that reaches back before it.

    Day number 0 is read as a bare midnight. A program that writes negative day numbers
    either gives 0 to both 30 and 31 December 1899, or counts straight on, in which
    case days 1 to 59 are read a day late to suit Excel's 29 February 1900.
    """
    zeros: dict[int, list[int]] = {}
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if isinstance(value, dt.time) and value == dt.time(0):
                zeros.setdefault(j, []).append(i)
    for j, places in zeros.items():
        dates = {
            i: row[j]
            for i, row in enumerate(rows)
            if len(row) > j and isinstance(row[j], dt.datetime)
        }
        if len(places) > 2 or not dates or min(dates.values()) > _DAY_ZERO:
            continue
        ascending = min(dates, key=dates.__getitem__) < places[0]
        for k, i in enumerate(places if ascending else places[::-1]):
            rows[i][j] = _DAY_ZERO + k * _DAY
        if len(places) == 1:
            seen = set()  # days 59 and 60 are both read as 28 February
            for i in sorted(dates, reverse=not ascending):
                if (
                    _DAY_ZERO < dates[i] < dt.datetime(1900, 3, 1)
                    and dates[i] not in seen
                ):
                    rows[i][j] = dates[i] - _DAY
                    seen.add(dates[i])


def _text(value: Any) -> str:
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else plain(str(value))
