"""The reader's entry point, and its account of what it understood."""

import os
import sys
from collections.abc import Iterable
from typing import IO, Any

import pandas as pd

from ..._core.numerics.errors import warn
from .._totals.errors import RecordError
from .errors import ReadError, ReadWarning
from .options import Options
from .record import read_record
from .sources import open_table
from .units.sizes import figures

Markers = str | float | Iterable[str | float]


def read_rainfall(
    source: str | os.PathLike[str] | bytes | IO[Any],
    value: str | None = None,
    station: str | int | None = None,
    *,
    date: str | Iterable[str] | None = None,
    dayfirst: bool | None = None,
    first_year: int | None = None,
    water_year: str | None = None,
    timezone: str | None = None,
    step: str | None = None,
    decimal: str | None = None,
    missing: Markers | None = None,
    trace: Markers | None = None,
    unit: str | None = None,
    duplicates: str = "error",
    unreadable: str = "error",
    header: int | None = None,
    sheet: str | None = None,
    member: str | None = None,
    encoding: str | None = None,
    quiet: bool = False,
) -> pd.Series:
    r"""Read one gauge's record from a file as it was saved.

    Start with `source` alone. If the file can be read in more than one way, the error
    names the argument that settles it. Hourly and finer readings are added up to days.

    Parameters
    ----------
    source : path, bytes or open file
        CSV, TSV, aligned text, .xlsx or GHCN-Daily .dly, plain or in a gzip or zip
        archive, of at most 200 MB once unpacked.
    value : str, optional
        The column of rainfall. One without a name is ``"column 3"``, say.
    station : str or int, optional
        The station's identifier or name, if the file holds several.
    date : str or sequence of str, optional
        The date column and then any of times, or the year, month and day columns.
    dayfirst : bool, optional
        Whether 01/02/2000 is in February.
    first_year : int, optional
        Two-digit years are placed in the hundred years that begin with this one.
    water_year : {"start", "end", "calendar"}, optional
        Which year labels a row whose months run across New Year.
    timezone : str, optional
        The gauge's time zone, such as ``"Europe/Berlin"``, if the times are in UTC.
    step : {"daily", "monthly", "annual"}, optional
        What each amount covers, if the dates mislead.
    decimal : {".", ","}, optional
        The decimal mark.
    missing, trace : str, number or list of them, optional
        Further markers of a gap, and of a trace, which counts as zero. If `missing` is
        given, even empty, positive numbers such as 999.9 are codes only if listed.
        `missing` may also list flags, such as ``"I"`` for an incomplete month, and
        ``trace=""`` says that blank days are dry.
    unit : str, optional
        The unit of the file's numbers, in place of any that it states. ``"0.1 mm"``
        is converted to mm, and a rate such as ``"mm/day"`` to a total for each period.
    duplicates : {"error", "first", "last", "missing"}
        What to do with a date that has different amounts.
    unreadable : {"error", "missing"}
        What to do with text or a negative number among the amounts, and with a row
        whose date cannot be read.
    header : int, optional
        The line with the column names, counted from 1; 0 if there is none.
    sheet, member : str, optional
        The sheet of a workbook, and the file in a zip archive.
    encoding : str, optional
        The text's encoding.
    quiet : bool
        Do not print what was understood. Warnings are still given.

    Returns
    -------
    Series
        Floats on a PeriodIndex in order of time, with NaN where an amount is missing
        or its date is not listed. A file without dates gives a RangeIndex. ``attrs``
        holds ``column``, ``columns`` (those that `value` could name), ``station``,
        ``step``, ``unit``, ``n_missing``, ``n_trace``, ``n_skipped``,
        ``skipped_lines`` (the first 20), ``gathered`` (the first and last day of each
        amount that covers several), ``notes`` and the printed ``summary``.

    Raises
    ------
    ReadError
        If the file cannot be read, or not without a guess, or if the result cannot be
        rainfall.

    Warns
    -----
    UserWarning
        If the amounts would be more ordinary in another unit. `unit` silences it.

    Examples
    --------
    >>> file = b"Date;Rain (mm)\n30.06.1899;2,5\n01.07.1899;T\n02.07.1899;M\n"
    >>> rg.read_rainfall(file).tolist()
    Read 3 daily values from 'Rain (mm)', 1899-06-30 to 1899-07-02, in mm.
    Mean year: 450 mm, at the rate of the 2 of 12 months seen. Wettest day: 2.5 mm ...
    Missing: 1. Traces, counted as zero: 1. Rows skipped: 0.
    [2.5, 0.0, nan]
    """
    given = {k: v for k, v in locals().items() if k not in ("source", "quiet")}
    options = Options(**given)
    try:
        series, doubts = read_record(open_table(source, options), options)
    except RecordError as error:
        raise _as_read_error(error) from None
    series.attrs["summary"] = summary = _summary(series)
    if not quiet:
        # A console that lacks a name's letters must not fail the reading.
        console = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(summary.encode(console, errors="replace").decode(console))
    for doubt in doubts:
        warn(ReadWarning(_as_read_error(doubt)))  # type: ignore[arg-type]
    return series


def _as_read_error(error: RecordError) -> ReadError:
    """Give the reader's class to an error from the checks that `totals` shares."""
    copy = ReadError(str(error))
    vars(copy).update(vars(error))
    return copy


def _summary(series: pd.Series) -> str:
    about = series.attrs
    what = f"Read {len(series):,} {about['step'] or 'undated'} values"
    what += f" from {about['column']!r}"
    if about["station"]:
        what += f" at station {about['station']!r}"
    if about["step"]:
        what += f", {series.index[0]} to {series.index[-1]}"
    what += f", in {about['unit']}." if about["unit"] else "; no unit is stated."
    lines = ", ".join(map(str, about["skipped_lines"][:5]))
    if lines:
        more = ", ..." if about["n_skipped"] > 5 else ""
        lines = f" ({'lines' if about['n_skipped'] > 1 else 'line'} {lines}{more})"
    counts = (
        f"Missing: {about['n_missing']:,}. Traces, counted as zero: "
        f"{about['n_trace']:,}. Rows skipped: {about['n_skipped']:,}{lines}."
    )
    sizes = figures(series, about["step"], about["unit"])
    return "\n".join([what, sizes, counts, *about["notes"]])
