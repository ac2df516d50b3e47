"""What each column of a class list holds, by its heading or else by its cells."""

import re
from collections.abc import Sequence

from robustge.book.labs._stations import words_of

#: Headings, without accents, spaces or punctuation.
_HEADINGS = {
    "student number": (
        "(sisuser|sis|students?|university|campus|candidate|registration|matriculation"
        "|matric|matrikel|roll|enroll?ment|person|orgdefined|id)"
        "(id|number|nummer|num|no|nr|code)+s?|matric[uo]l[ae]"
        "|(n|no|numero)(d|de)?(etudiant|identification|id)"
    ),
    "id": "(user|canvas)?ids?",
    "login": "(sis)?login(id|name)?|username|netid",
    "number": "n[or]|num(ber|mer|ero)?s?",
    "email": "(student)?e?mail(address|adresse)?|courriel|correo(electronico)?",
    "name": (
        "(students?)?(full|sortable|display)?(names?)?(ofstudent)?|participants?|pupils?"
        "|naam|(nom|nombre|nome)complet[oa]?|vollstandigername|nometprenom"
    ),
    "first name": (
        "(student)?(first|given|fore)(names?)?|vorname|voornaam|prenom|nombre|nome|imie"
    ),
    "last name": (
        "(student)?(last|family|sur)(names?)?|(nach|familien)name|achternaam"
        "|nom(defamille)?|apellidos?|cognome|sobrenome|nazwisko"
    ),
}
#: The roles that tell students apart, with the best first.
IDS = ("student number", "id", "login", "number", "email")
NAME_PARTS = ("first name", "last name")
#: A column that only counts the rows.
ROW = "row"
_ID = re.compile(r"[A-Za-z./_-]{0,12}\d[\w./+-]*")
_EMAIL = re.compile(r"\S+@\S+")


def role_of(heading: str) -> str:
    """Return what a heading says that its column holds, or nothing."""
    word = "".join(words_of(heading.replace("#", " no ")))
    roles = (role for role, words in _HEADINGS.items() if re.fullmatch(words, word))
    return next(roles, "") if word else ""


def is_id(cell: str) -> bool:
    """Say whether a cell looks like a student number or an e-mail address."""
    return bool(_ID.fullmatch(cell) or _EMAIL.fullmatch(cell))


def header_of(rows: Sequence[Sequence[str]]) -> int | None:
    """Return the place of the row with most known headings, if one near the top has."""
    counts = [0]
    for i, row in enumerate(rows[:15]):
        roles = list(map(role_of, row))
        # No is also a surname, so by itself it can only head the first row.
        known = [role for role in roles if role and (role != "number" or i == 0)]
        has_data = any(is_id(cell) and len(cell) > 4 for cell in row[:3])
        counts.append(0 if has_data else len(known))
    return counts.index(max(counts)) - 1 if max(counts) else None


def _role_by_cells(cells: Sequence[str]) -> str:
    filled = [cell for cell in cells if cell]
    if len(set(filled)) <= len(cells) / 2:  # a section, a group or a remark
        return ""
    if all(cell.removesuffix(".") == str(i) for i, cell in enumerate(filled, 1)):
        return ROW
    if all(map(_EMAIL.fullmatch, filled)):
        return "email"
    if sum(map(is_id, filled)) >= 0.8 * len(filled):
        return "id"
    return "name"


def roles_under(header: Sequence[str], columns: Sequence[Sequence[str]]) -> list[str]:
    """Return each column's role, where the list has a header."""
    roles = list(map(role_of, header))
    for i, cells in enumerate(columns):
        seen = _role_by_cells(cells)
        if roles[i] == "number" and seen == ROW:
            roles[i] = ROW
        elif roles[i] == "name" and all(map(is_id, filter(None, cells))):
            roles[i] = "id"  # "Student" may head either
        elif not roles[i] and seen == "id" and not set(roles) & set(IDS[:-1]):
            # Under an unknown heading, short or broken numbers are marks.
            long = all(re.fullmatch(r"\w{5,}|", cell) for cell in cells)
            roles[i] = "id" if i == 0 or long else ""
    return roles


def roles_without_header(columns: Sequence[Sequence[str]]) -> list[str]:
    """Return each column's role from its cells, or ask for a header."""
    if len(columns) == 1:
        return ["id" if all(map(is_id, columns[0])) else "name"]
    roles = list(map(_role_by_cells, columns))
    roles[0] = roles[0] or "name"
    for i, cells in enumerate(columns):
        if i and roles[i] == "id" and max(map(len, cells)) < 5:  # marks or seats
            roles[i] = ""
    ids, names = ([i for i, r in enumerate(roles) if r == x] for x in ("id", "name"))
    whole_names = bool(names) and all(" " in c for c in columns[names[0]] if c)
    if (len(ids) > 1 and ids[0] > 0) or (len(names) > 2 and not whole_names):
        raise ValueError(
            "it is not clear which columns hold the name and the student number. Add "
            "a first row of headings, such as First name, Last name and ID."
        )
    for i in [*ids[1:], *(names[1:] if whole_names else ())]:
        roles[i] = ""
    return roles


def name_columns(roles: Sequence[str]) -> list[int]:
    """Return the columns that make a name, with any first name first."""
    first, last = ([roles.index(p)] if p in roles else [] for p in NAME_PARTS)
    whole = [i for i, role in enumerate(roles) if role == "name"]
    # Beside one part of a name, a column headed Name is the other part.
    return first + last if first and last else first + whole + last
