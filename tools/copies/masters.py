"""Read the project's notebooks, and write copies of them that stand on their own."""

import json
import posixpath
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from urllib.parse import unquote

from .cells import Notebook, text_of
from .copies import learner_copy

INSTRUCTORS_PAGE = "chapters/instructors.ipynb"
LOCAL_LINK = re.compile(r"\[([^\[\]]+)\]\(([^():#\s]+\.(?:ipynb|md))(?:#[^()]*)?\)")


def files(root: Path, name: str) -> Iterator[str]:
    """Yield the files at or under root/name, except hidden ones and caches."""
    for path in [root / name, *sorted((root / name).rglob("*"))]:
        relative = path.relative_to(root)
        hidden = any(part.startswith((".", "__pycache__")) for part in relative.parts)
        if path.is_file() and not hidden:
            yield relative.as_posix()


def learner_files(root: Path) -> list[str]:
    """List the files of chapters/ that learners get: all but the instructors' page."""
    return [name for name in files(root, "chapters") if name != INSTRUCTORS_PAGE]


def masters(root: Path) -> dict[str, Notebook]:
    """Return every notebook of the book, under its path from `root`."""
    found = {}
    for name in files(root, "chapters"):
        if name.endswith(".ipynb"):
            try:
                found[name] = json.loads((root / name).read_bytes())
            except ValueError as error:
                raise ValueError(f"{root / name} is not a notebook: {error}") from error
    return found


def learner_copies(root: Path) -> dict[str, Notebook]:
    """Return the learner's copy of every notebook, or name a master that has none."""
    copies = {}
    for name, master in masters(root).items():
        try:
            copies[name] = learner_copy(master)
        except ValueError as error:
            raise ValueError(f"In {name}, {error}") from error
    return copies


def without_dead_links(
    notebook: Notebook, name: str, kept: Collection[str]
) -> Notebook:
    """Return the notebook `name`, with links to any file but those `kept` made text."""

    def mend(link: re.Match[str]) -> str:
        target = posixpath.join(posixpath.dirname(name), unquote(link[2]))
        return link[0] if posixpath.normpath(target) in kept else link[1]

    cells = [
        cell | {"source": LOCAL_LINK.sub(mend, text_of(cell))}
        if cell["cell_type"] == "markdown"
        else cell
        for cell in notebook["cells"]
    ]
    return notebook | {"cells": cells}


def serialised(notebook: Notebook) -> bytes:
    """Return a notebook as its file holds it."""
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
