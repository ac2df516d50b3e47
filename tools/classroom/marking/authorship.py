"""Tell what a student wrote from what the handout already said, task by task.

The handout's text is known by fingerprints: today's from the masters, and those of
earlier releases from ``released.txt``. Text that is not known counts as the student's.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ...copies.cells import Notebook, text_of
from ...copies.copies import is_lab_master, learner_copy
from ...copies.masters import LOCAL_LINK, masters

_TABLE = re.compile(r"(?m)^(# Leave the next line as it is.*\n)?gauges = \{.*\}$")
#: Earlier releases had no tag ``written``, and some editors drop all tags.
_TASK = re.compile(
    r"\*\*(?:(?:Task|Problem) \d+|(?P<written>Question \w|Your report))\."
)
_LEAD = re.compile(r"\*\*([^*\n]{1,40}?)[.:]?\*\*")
_NO_TITLE = "Written over a task"
_PROMPT = re.compile(r"\A\s*\*\*Your (answer|report):?\*\*:?")


@dataclass
class Part:
    """A task, with what stands between it and the next."""

    title: str
    #: Whether it asks for prose, which a person marks.
    written: bool = False
    #: Each cell, with as much of its text as is the student's.
    cells: list[tuple[Any, str]] = field(default_factory=list)
    words: int = 0


def _fingerprint(text: str) -> str:
    words = LOCAL_LINK.sub(r"\1", text).split()  # a loose handout has no links
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:10]


def _paragraphs(text: str) -> list[str]:
    return re.split(r"\n\s*\n", text.strip("\n"))


def _comments(code: str) -> list[str]:
    return re.findall(r"(?m)(?:^|\s)(#.*)", code)


def fingerprints(handouts: Iterable[Notebook]) -> set[str]:
    """Return those of each code cell, each comment and each paragraph of prose."""
    texts = []
    for cell in (cell for handout in handouts for cell in handout["cells"]):
        text = text_of(cell)
        code = cell["cell_type"] == "code"
        texts += [text, *_comments(text)] if code else _paragraphs(text)
    return set(map(_fingerprint, texts))


@cache
def handed_out(project: Path) -> frozenset[str]:
    """Return the fingerprints of the project's labs, and of every earlier release's."""
    labs = filter(is_lab_master, masters(project).values())
    released = Path(__file__).with_name("released.txt").read_text(encoding="ascii")
    return frozenset([*fingerprints(map(learner_copy, labs)), *released.split()])


def _added_to(paragraph: str, known: frozenset[str]) -> str:
    """Return what follows the longest start of a paragraph that is the handout's."""
    ends = [word.end() for word in re.finditer(r"\S+", paragraph[:3000])]
    for end in reversed(ends):
        if _fingerprint(paragraph[:end]) in known:
            return paragraph[end:].strip()
    return paragraph


def _own_prose(text: str, known: frozenset[str]) -> str:
    paragraphs = _paragraphs(text)
    own = [_added_to(paragraph, known) for paragraph in paragraphs]
    if own[0] == paragraphs[0]:  # the cell is theirs, though it may quote a formula
        return text.strip()
    return "\n\n".join(filter(None, own))


def task_of(cell: Any) -> str | None:
    """Return the name of the task that a cell sets, if it sets one."""
    tagged = "exercise" in cell.metadata.tags
    if cell.cell_type != "markdown" or not (tagged or _TASK.match(cell.source)):
        return None
    lead = _LEAD.match(cell.source)
    return lead[1] if lead else _NO_TITLE


def _is_written(cell: Any) -> bool:
    wording = _TASK.match(cell.source)
    return "written" in cell.metadata.tags or bool(wording and wording["written"])


def parts_of(cells: Sequence[Any], known: frozenset[str]) -> Iterator[Part]:
    """Yield the tasks in the notebook's order, with the student's work on each."""
    part = Part("Before the first task")
    parts = {part.title: part}
    for cell in cells:
        title = task_of(cell)
        # A proof may begin with the name of a problem that has been set already.
        if title and (title not in parts or parts[title].written):
            written = title == _NO_TITLE or _is_written(cell)
            part = parts.setdefault(title, Part(title, written))
        if cell.cell_type == "markdown":
            own = _own_prose(cell.source, known)
            prose = [_PROMPT.sub("", own)]
        else:
            unchanged = _fingerprint(cell.source) in known
            own = "" if unchanged else _TABLE.sub("gauges = {...}", cell.source)
            prose = [
                c.lstrip("#") for c in _comments(own) if _fingerprint(c) not in known
            ]
        part.cells.append((cell, own))
        part.words += len(" ".join(prose).split())
    yield from parts.values()
