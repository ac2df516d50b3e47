"""List what was handed in, with the contents of zips. Nothing is unpacked to disk."""

import io
import re
import zipfile
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

#: In bytes, of one file and of all the notebooks and zips in a zip.
LARGEST_FILE, _LARGEST_CONTENTS = 100 * 2**20, 500 * 2**20
#: A course system's zip may hold a student's own.
_DEEPEST_ZIP = 2
_HIDDEN = re.compile(
    r"(?i)(^|/)(\.(?!\.?/)|(__MACOSX|__pycache__|site-packages)/"
    r"|(thumbs\.db|desktop\.ini)$)"
)
# A browser may add .txt or .json to a notebook that it downloads.
_NOTEBOOK = re.compile(r"(?i)\.ipynb(\.txt|\.json)?$")


class NotReadable(Exception):
    """A file's content cannot be had. The message is a sentence for the marks."""


@dataclass(frozen=True)
class HandedIn:
    """A file. Inside a zip, its name goes on from the zip's, as from a folder's."""

    name: str
    #: Returns a notebook's content. Other files have none.
    read: Callable[[], bytes] | None = None
    #: Why a zip gave nothing.
    problem: str = ""


def list_folder(folder: Path, ours: Collection[Path] = ()) -> list[HandedIn]:
    """List the files under `folder`, but none that is hidden, or in or of `ours`."""
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder. Unpack a zip before marking it.")
    found: list[HandedIn] = []
    for path in folder.resolve().rglob("*"):
        name = path.relative_to(folder.resolve()).as_posix()
        if path.is_dir() or _HIDDEN.search(name) or any(map(path.is_relative_to, ours)):
            continue
        found += _entries(name, partial(read_file, path), _DEEPEST_ZIP)
    return sorted(found, key=lambda file: file.name)


def read_file(path: Path) -> bytes:
    """Return a file's content, if it is within the limit."""
    try:
        _check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise NotReadable(f"The file cannot be read ({error.strerror}).") from None


def _check_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise NotReadable(f"The file is over {LARGEST_FILE >> 20} MB.")


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _entries(name: str, read: Callable[[], bytes], depth: int) -> list[HandedIn]:
    if _NOTEBOOK.search(name):
        return [HandedIn(name, read)]
    if not _is_zip(name) or not depth:
        return [HandedIn(name)]
    try:
        inside = list(_in_zip(name, read, depth))
    except NotReadable as error:
        return [HandedIn(name, problem=str(error))]
    # Some students pack their whole folder, with the chapters and the package.
    labs = [file for file in inside if _makes_a_lab(file)]
    if labs and any(file.name.endswith("/pyproject.toml") for file in inside):
        return labs
    return inside or [HandedIn(name, problem="The zip is empty.")]


def _makes_a_lab(file: HandedIn) -> bool:
    try:
        return file.read is not None and b"Lab(" in file.read()
    except NotReadable:  # it may be the one, and its row will say what is wrong
        return True


def _open(read: Callable[[], bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(read()))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise NotReadable("The zip is cut off or damaged.") from None


def _in_zip(name: str, read: Callable[[], bytes], depth: int) -> Iterator[HandedIn]:
    with _open(read) as archive:
        members = {_member_name(member): member for member in archive.infolist()}
    members = {
        inner: member
        for inner, member in members.items()
        if not inner.endswith("/") and not _HIDDEN.search(inner)
    }
    opened = [m for n, m in members.items() if _NOTEBOOK.search(n) or _is_zip(n)]
    if sum(min(m.file_size, LARGEST_FILE) for m in opened) > _LARGEST_CONTENTS:
        raise NotReadable(f"The zip unpacks to over {_LARGEST_CONTENTS >> 20} MB.")
    for inner, member in members.items():
        yield from _entries(
            f"{name}/{inner}", partial(_read_member, read, member), depth - 1
        )


def _member_name(member: zipfile.ZipInfo) -> str:
    """Mend Windows's slashes, and UTF-8 that a Mac writes without saying so."""
    name = member.filename.replace("\\", "/")
    with suppress(UnicodeError):
        return name.encode("cp437").decode()
    return name


def _read_member(read: Callable[[], bytes], member: zipfile.ZipInfo) -> bytes:
    _check_size(member.file_size)
    try:
        with _open(read) as archive, archive.open(member) as file:
            return file.read(member.file_size)
    except Exception:  # each kind of compression has errors of its own
        raise NotReadable("Its zip is damaged, or needs a password.") from None
