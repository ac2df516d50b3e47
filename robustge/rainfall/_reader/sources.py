"""Find the one table to read, among the files of an archive or the sheets."""

from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

from .amounts.column import is_rain_column
from .errors import ReadError, choose
from .ghcn import dly_table, is_dly
from .options import Options
from .table import Table, find_table
from .text.decode import decode, tidy
from .text.delimited import cut
from .text.unpack import is_zip, load, refuse_other_formats, unpack
from .text.workbook import sheets
from .vocabulary import words
from .vocabulary.calendars import is_month


def open_table(source: Any, options: Options) -> Table:
    """Return the table in `source` that holds rainfall."""
    data = load(source)
    files = _wanted({"": data} if isinstance(data, str) else unpack(data), options)
    found: list[tuple[int, str, Table]] = []
    errors: list[tuple[int, ReadError]] = []
    for member, content in files.items():
        try:
            for table in _tables(content, options):
                found.append((_promise(table, options), member, table))
        except ReadError as error:
            errors.append((len(content), error))
    # A file that could not be cut into cells may be the record, if it is the largest.
    size, failure = max(errors, key=lambda item: item[0], default=(0, None))
    promise = max((item[0] for item in found), default=-1)
    largest = size == max(map(len, files.values()))
    if failure and (not found or (promise < 2 and largest)):
        raise failure
    best = [(member, table) for rank, member, table in found if rank == promise]
    if len(members := dict(best)) > 1:
        raise choose("More than one file could hold the rainfall", "member", members)
    if len(best) > 1:
        names = [table.sheet for _, table in best]
        raise choose("More than one sheet could hold the rainfall", "sheet", names)
    member, table = best[0]
    if len(files) > 1:
        table.notes.append(f"From the file {member!r} in the archive.")
    return table


def _wanted(files: dict[str, Any], options: Options) -> dict[str, Any]:
    if (member := options.member) is None:
        return files
    if "" in files:
        raise ReadError("member= is for a zip archive, and this is not one.")
    names = [name for name in files if member in (name, PurePosixPath(name).name)]
    if not names:
        raise choose(f"The archive has no file {member!r}. It has", "member", files)
    return {name: files[name] for name in names}


def _tables(data: bytes | str, options: Options) -> list[Table]:
    """Return the table in a text file, or in each sheet of a workbook that has one."""
    notes: list[str] = []
    if isinstance(data, bytes) and is_zip(data):
        if options.encoding is not None:
            raise ReadError("encoding= is for text, and this is a workbook.")
        grids, tables = sheets(data, options.sheet), []
        for grid in grids:
            with suppress(ReadError):
                tables.append(find_table(grid, options.header))
                if len(grids) > 1:
                    tables[-1].notes.append(f"From the sheet {grid.name!r}.")
        return tables or [find_table(grids[0], options.header)]
    if isinstance(data, bytes):
        refuse_other_formats(data)
        data = decode(data, options.encoding, notes)
    if options.sheet is not None:
        raise ReadError("sheet= is for a workbook, and this is not one.")
    if not is_dly(text := tidy(data)):
        table = find_table(cut(text, options.decimal), options.header)
    elif options.header:
        raise ReadError("header= is for a table, and a GHCN-Daily file has none.")
    else:
        table = dly_table(text)
    table.notes += notes
    return [table]


def _promise(table: Table, options: Options) -> int:
    """Rank a table: 2 if it seems a rainfall record, 0 if it seems something else."""
    context = [*table.title, table.sheet]
    if options.value is not None and table.find(options.value) is not None:
        return 3
    wide = sum(map(is_month, table.names)) > 2
    rainy = any(is_rain_column(table, j) for j in range(len(table.names)))
    if rainy or any(map(words.is_rain, context)):
        dated = wide or any(map(words.is_time, table.names))
        return 2 if (rainy and len(table.lines) > 1) or (dated and wide) else 1
    return 0 if any(map(words.is_other, context)) else 2 if wide else 1
