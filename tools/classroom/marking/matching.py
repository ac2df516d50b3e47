"""Whose a file is, from the name typed in it and from where it lies.

Moodle puts a student's files in a folder, or starts their names, with
``Full Name_123_assignsubmission_file``. Canvas starts them with ``lastfirst_123_456_``,
with ``LATE_`` after the name if they were. Those numbers are the systems' own.
"""

import re
import unicodedata
from dataclasses import dataclass, field

from robustge.book.labs._stations import words_of

from ..class_list import ClassList, Student

_MOODLE = re.compile(r"(?:^|/)(?P<name>[^/]+?)_(?P<number>\d+)_assignsubmission_")
_CANVAS = re.compile(
    r"(?:^|/)(?!(?:labs?|problems?|problemset|homework|hw)\d*_)"
    r"(?P<name>[^\W\d_A-Z][^\s/_A-Z]*)_(?:LATE_|late_)?(?P<number>\d+)_"
    r"(?:\d+_|(?:text|link)\.html$)"
)
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
#: A shorter number in a file's name could be the lab's, or a version.
_SHORTEST_ID = 4


@dataclass
class Owner:
    """Whose a file is taken to be."""

    #: The name typed in the notebook, or else the one that a course system gives.
    given: str = ""
    student: Student | None = None
    #: The same for all files that are known to have been handed in together.
    sender: object = None
    #: Others on the list whose work it might be.
    maybe: list[Student] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        """What stands in the column ``student``."""
        return self.student.label if self.student else self.given


def identify(file: str, typed: str, class_list: ClassList | None) -> Owner:
    """Match a file to a student. If two fit equally, it is matched to neither."""
    upload = _upload(file, class_list)
    packed = re.match(r"(?i).*\.zip/", file)
    sender = file[: upload.end("number")] if upload else packed[0] if packed else file
    owner = Owner(typed or (upload["name"] if upload else ""), sender=sender)
    if class_list is None:
        if upload and not typed:
            owner.problems.append("It gives no student, so the file's name is used.")
        return owner
    by_name = _typed_as(typed, class_list)
    uploaders = _uploaded_by(upload, class_list) if upload else []
    own_part = file[upload.end() :] if upload else file
    account = upload["name"] if upload and " " in upload["name"] else ""
    by_path = (
        uploaders or _typed_as(account, class_list) or _named_in(own_part, class_list)
    )
    fits = [s for s in by_name if s in by_path] or by_name or by_path
    if len(uploaders) == 1:  # the course system knows who was logged in
        fits = uploaders
    elif by_name and by_path and not set(by_name) & set(by_path):
        fits = by_name + by_path
    owner.student = fits[0] if len(fits) == 1 else None
    if owner.student not in by_name:
        owner.maybe = list(dict.fromkeys(by_name if owner.student else fits))
    if owner.student in by_path:
        owner.sender = owner.student
    owner.problems = _doubts(owner, typed, by_name, class_list)
    if upload and owner.student and _is_another(upload["name"], owner.student):
        owner.problems.append(f"It was handed in by {upload['name']!r}.")
    return owner


def _upload(file: str, class_list: ClassList | None) -> re.Match[str] | None:
    """Find the part of a file's name that a course system wrote."""
    canvas = _CANVAS.search(file)
    # A student may write ann_20260101_2_lab.ipynb too.
    if canvas and class_list and not _uploaded_by(canvas, class_list):
        names = (words_of(s.name) for s in _named_in(file, class_list))
        if any(words_of(canvas["name"])[0] in words for words in names):
            canvas = None
    return _MOODLE.search(file) or canvas


def _doubts(
    owner: Owner, typed: str, by_name: list[Student], class_list: ClassList
) -> list[str]:
    gives = f"It gives the student as {typed!r}" if typed else "It gives no student"
    if owner.student is None and owner.maybe:
        either = " or ".join(map(str, owner.maybe))
        return [f"{gives}, and could be from {either}. It is matched to nobody."]
    if owner.student is None and owner.given:
        return ["The student is not on the class list."]
    if owner.student is None:
        return [f"{gives}, and the file's name fits nobody on the class list."]
    if by_name and owner.student not in by_name:
        return [f"{gives}, but it was handed in by {owner.student}."]
    if typed and class_list.named(typed) == [owner.student]:
        return []
    how = "that spelling" if by_name == [owner.student] else "the file's name"
    return [f"{gives}, and is matched to {owner.student} by {how}."]


def _is_another(account: str, student: Student) -> bool:
    """Say whether an account's name has no word of a student's name in it."""
    letters = "".join(words_of(account))
    words = [word for spelling in _spellings(student.name) for word in spelling]
    return bool(words) and not any(word in letters for word in words)


def _spellings(name: str) -> list[list[str]]:
    """Return a name's words without accents, and with ü written ue."""
    spelt_out = unicodedata.normalize("NFC", name).lower().translate(_UMLAUTS)
    return [words_of(name), words_of(spelt_out)]


def _run_together(name: str) -> set[str]:
    """Return a name without spaces, starting from each of its words in turn."""
    return {
        "".join(words[i:] + words[:i])
        for words in _spellings(name)
        for i in range(len(words))
    }


def _spelt_like(text: str, class_list: ClassList) -> list[Student]:
    letters = "".join(words_of(text))
    return (
        class_list.named(text)
        or class_list.nearly_named(text)
        or [s for s in class_list.students if letters in _run_together(s.name)]
    )


def _typed_as(text: str, class_list: ClassList) -> list[Student]:
    """Return those whom a text names: in full, beside their id, or in part."""
    if not (words := set(words_of(text))):
        return []
    in_part = [
        student
        for student in class_list.students
        if any(words < set(own) for own in _spellings(student.name))
    ]
    return _spelt_like(text, class_list) or _named_in(text, class_list) or in_part


def _uploaded_by(upload: re.Match[str], class_list: ClassList) -> list[Student]:
    """Return those who have the name that a course system gives."""
    found = _spelt_like(upload["name"], class_list)
    if upload.re is _MOODLE:  # some sites add the login or the student number
        with_id = [
            s for s in _named_in(upload["name"], class_list) if _id_in(s, upload)
        ]
        return found or with_id
    # Canvas's gradebook lists this number, which tells two of one name apart.
    return [s for s in found if upload["number"] in s.aliases] or found


def _id_in(student: Student, upload: re.Match[str]) -> bool:
    ids = {alias.lower() for alias in student.aliases} - {student.name.lower()}
    return bool(ids & set(re.split("[ _]", upload["name"].lower())))


def _named_in(text: str, class_list: ClassList) -> list[Student]:
    """Return those whose id, or else whose whole name, is among the words of a text."""
    words = words_of(re.sub(r"(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", text))
    plain = words_of(text)
    runs = {
        "".join(parts[i : i + length])
        for parts in (words, plain)
        for i in range(len(parts))
        for length in range(1, 8)
    }
    # Numbers are not run together: lab 4 of 2026 is not student 42026.
    runs = {run for run in runs if not run.isdigit()} | {*words, *plain}
    by_id = [
        student
        for student in class_list.students
        if len(student.id) >= _SHORTEST_ID and "".join(words_of(student.id)) in runs
    ]
    by_name = [s for s in class_list.students if runs & _run_together(s.name)]
    # Mary Ann Lee's file is not Ann Lee's.
    by_name = [
        s
        for s in by_name
        if not any({*words_of(s.name)} < {*words_of(o.name)} for o in by_name)
    ]
    return [s for s in by_id if s in by_name] or by_id + by_name
