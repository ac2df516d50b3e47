"""From a path, bytes or an open file to the plain files inside it."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from ..errors import ReadError

#: The most bytes that are read, after unpacking.
LIMIT = 200_000_000
_CHUNK = 1 << 20
_DEEPEST = 3
_MOST_MEMBERS = 1000
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)
_NOT_TABLES = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP": "a picture",
    rb"BM....\0\0\0\0|....ftyp": "a picture",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Office file, such as .xls",
    rb"CDF[\x01\x02\x05]|\x89HDF|GRIB": "a NetCDF, HDF or GRIB file",
    rb"PAR1": "a Parquet file",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|.{257}ustar": "another kind of archive",
}


def load(source: Any) -> bytes | str:
    """Return what `source` holds, reading no further than the limit."""
    if isinstance(source, bytes | bytearray | memoryview):
        _within_limit(len(source))
        return bytes(source)
    if isinstance(source, str) and ("\n" in source or "://" in source):
        raise ReadError(
            "A string is taken as a path. Download a web address first, and wrap the "
            "text of a file in io.StringIO."
        )
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        _within_limit(path.stat().st_size)
        with path.open("rb") as file:
            return load(file)
    if not hasattr(source, "read"):
        raise TypeError(
            f"source must be a path, bytes or an open file; got {source!r:.60}."
        )
    try:
        chunks = list(_chunks(source))
    except UnicodeError as error:
        raise ReadError(
            "The file was opened as text in the wrong encoding. Pass its path, or "
            "open it with mode 'rb'."
        ) from error
    data: bytes | str = chunks[0][:0].join(chunks) if chunks else b""
    return data


def _chunks(file: Any) -> Iterator[Any]:
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        _within_limit(size)
        yield chunk


def _within_limit(size: int) -> None:
    if size > LIMIT:
        raise ReadError(
            f"The file holds more than {LIMIT / 1e6:g} MB once unpacked, which is the "
            "limit. Export one station, or only the dates and the rainfall."
        )


def is_zip(data: bytes) -> bool:
    """Say whether `data` is a zip archive; after `unpack`, only a workbook is."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def unpack(data: bytes) -> dict[str, bytes]:
    """Return the files in `data` by name. A file that is no archive has the name ''."""
    files: dict[str, bytes] = {}
    waiting, unpacked = [("", data, 0)], 0
    try:
        while waiting:
            name, data, depth = waiting.pop(0)
            if depth > _DEEPEST or len(files) + len(waiting) > _MOST_MEMBERS:
                raise ReadError("The archive has too many files or layers. Unpack it.")
            if data.startswith(b"\x1f\x8b"):
                # Measured before it is kept, because gzip's record of the size wraps.
                unpacked += sum(map(len, _chunks(gzip.open(io.BytesIO(data)))))  # noqa: SIM115
                _within_limit(unpacked)
                waiting.append((name, gzip.decompress(data), depth + 1))
            elif is_zip(data):
                archive = zipfile.ZipFile(io.BytesIO(data))
                # zipfile never yields more than the size that a member declares.
                unpacked += sum(info.file_size for info in archive.infolist())
                _within_limit(unpacked)
                if "xl/workbook.xml" in archive.namelist():
                    files[name] = data
                else:
                    waiting += [(n, d, depth + 1) for n, d in _members(name, archive)]
            else:
                files[name] = data
    except ReadError:
        raise
    except _DAMAGE as error:
        raise ReadError(
            f"The archive is damaged, cut short or locked ({error}). Download or save "
            "it again."
        ) from error
    if not files:
        raise ReadError("The archive is empty.")
    return files


def _members(name: str, archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise _refusal("an office document, but not an .xlsx workbook")
    for inner in filter(_is_content, archive.namelist()):
        with archive.open(inner) as file:
            yield f"{name}/{inner}" if name else inner, b"".join(_chunks(file))


def _is_content(name: str) -> bool:
    path = PurePosixPath(name)
    hidden = path.name.startswith((".", "~$")) or "__MACOSX" in path.parts
    return not hidden and not name.endswith("/")


def refuse_other_formats(data: bytes) -> None:
    """Name a file that is plainly not a table."""
    for signature, what in _NOT_TABLES.items():
        if re.match(signature, data, re.DOTALL):
            raise _refusal(what)


def _refusal(what: str) -> ReadError:
    return ReadError(f"This is {what}. Save the record as CSV, text or .xlsx.")
