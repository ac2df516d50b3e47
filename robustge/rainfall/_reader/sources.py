"""Find the one table to read, among the files of an archive or the sheets."""

from collections.abc import Iterator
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
from .vocabulary.cells import Grid


def open_table(source: Any, options: Options) -> Table:
    """Return the table in `source` that holds rainfall."""
    data = load(source)
    if isinstance(data, str):
        return _table(_text_grid(data, options), options)
    files = _wanted(unpack(data), options.member)
    found: list[tuple[int, str, Table]] = []
    errors: list[tuple[int, ReadError]] = []
    for member, content in files.items():
        try:
            for grid in _grids(content, options):
                try:
                    table = _table(grid, options)
                    found.append((_promise(table, options), member, table))
                except ReadError as error:
                    errors.append((0, error))
        except ReadError as error:
            errors.append((len(content), error))
    # A file that could not be cut into cells may be the record, if it is the largest.
    size, failure = max(errors, key=lambda item: item[0], default=(0, None))
    promise = max((item[0] for item in found), default=-1)
    if failure and (
        not found or (promise < 2 and size == max(map(len, files.values())))
    ):
        raise failure
    best = [(member, table) for rank, member, table in found if rank == promise]
    if len(members := dict(best)) > 1:
        raise choose("More than one file could hold the rainfall", "member", members)
    if len(best) > 1:
        names = [table.grid.name for _, table in best]
        raise choose("More than one sheet could hold the rainfall", "sheet", names)
    member, table = best[0]
    if len(files) > 1:
        table.grid.notes.append(f"From the file {member!r} in the archive.")
    if table.grid.name and len(found) + len(errors) > len(files):
        table.grid.notes.append(f"From the sheet {table.grid.name!r}.")
    return table


def _wanted(files: dict[str, bytes], member: str | None) -> dict[str, bytes]:
    if member is None:
        return files
    if "" in files:
        raise ReadError("member= is for a zip archive, and this is not one.")
    names = [name for name in files if member in (name, PurePosixPath(name).name)]
    if not names:
        raise choose(f"The archive has no file {member!r}. It has", "member", files)
    return {name: files[name] for name in names}


def _grids(data: bytes, options: Options) -> Iterator[Grid | Table]:
    if is_zip(data):
        yield from sheets(data, options.sheet)
        return
    refuse_other_formats(data)
    if options.sheet is not None:
        raise ReadError("sheet= is for a workbook, and this is not one.")
    notes: list[str] = []
    grid = _text_grid(decode(data, options.encoding, notes), options)
    (grid.grid if isinstance(grid, Table) else grid).notes += notes
    yield grid


def _text_grid(text: str, options: Options) -> Grid | Table:
    text = tidy(text)
    return dly_table(text) if is_dly(text) else cut(text, options.decimal)


def _table(grid: Grid | Table, options: Options) -> Table:
    return grid if isinstance(grid, Table) else find_table(grid, options.header)


def _promise(table: Table, options: Options) -> int:
    """Rank a table: 2 if it seems a rainfall record, 0 if it seems something else."""
    context = [*table.title, table.grid.name]
    if options.value is not None and table.find(options.value) is not None:
        return 3
    wide = sum(map(is_month, table.names)) > 2
    rainy = any(is_rain_column(table, j) for j in range(len(table.names)))
    if rainy or any(map(words.is_rain, context)):
        dated = wide or any(map(words.is_time, table.names))
        return 2 if (rainy and len(table.lines) > 1) or (dated and wide) else 1
    return 0 if any(map(words.is_other, context)) else 2 if wide else 1
