"""From a class list's file to rows of cells."""

import csv
import re
from pathlib import Path
from typing import NamedTuple

from robustge.rainfall._reader.text.decode import decode, tidy
from robustge.rainfall._reader.text.workbook import sheets
from robustge.rainfall._reader.vocabulary.cells import clean

from .columns import header_of, is_id

_SAVE = "Save it as .xlsx, or as CSV in UTF-8."


class Line(NamedTuple):
    """A row that is not blank. `text` is all of it, unless the file is a CSV."""

    number: int
    cells: list[str]
    text: str = ""


def lines_of(path: Path, notes: list[str]) -> list[Line]:
    """Return the rows of a workbook or a text file, and add any guess to `notes`."""
    data = path.read_bytes()
    if data.startswith(b"\xd0\xcf") or (data[:4] == b"PK\3\4" and b"xl/" not in data):
        raise ValueError(f"it is neither an .xlsx workbook nor text or CSV. {_SAVE}")
    if data.startswith(b"PK\3\4"):
        return _sheet(data, notes)
    guesses: list[str] = []
    text = decode(data, None, guesses).replace("\ufeff", "").rstrip("\x1a\0")
    if text.strip():
        tidy(text)  # this refuses what is no table; its own spelling would move gauges
    if guesses:
        if garbled := re.search(r"\S*[^\W\d][£¥³¹¿ˆ‡—–Ÿ\ufffd][a-z]\S*|£[a-z]+", text):
            raise ValueError(f"its encoding is not clear: {garbled[0]!r}. {_SAVE}")
        notes.append(f"{guesses[0].partition(';')[0]}. If names look wrong, use .xlsx.")
    return _split(text.splitlines(), path.suffix.lower() in (".csv", ".tsv"))


def _filled(lines: list[Line]) -> list[Line]:
    tidied = (
        line._replace(cells=[" ".join(clean(cell).split()) for cell in line.cells])
        for line in lines
    )
    return [line for line in tidied if "".join(line.cells).strip(". ")]


def _header(lines: list[Line]) -> list[str]:
    place = header_of([line.cells for line in lines])
    return [] if place is None else lines[place].cells


def _sheet(data: bytes, notes: list[str]) -> list[Line]:
    found = {
        grid.name: lines
        for grid in sheets(data, None)
        if (lines := _filled([Line(i, list(r)) for i, r in enumerate(grid.cells, 1)]))
    }
    lists = [name for name in found if _header(found[name])] or list(found)
    if len(lists) > 1:
        raise ValueError(
            f"the sheets {' and '.join(map(repr, lists))} could each be the list. Save "
            "the one that you mean by itself."
        )
    if len(found) > 1:
        notes.append(f"The list is the sheet {lists[0]!r}.")
    return found[lists[0]] if lists else []


def _split(texts: list[str], is_csv: bool) -> list[Line]:
    """Cut at the delimiter that shows most headings, or else divides most lines.

    The rainfall reader's own choice will not do: it goes by the numbers in a line.
    """
    delimiters = "\t;,|"
    if texts and (stated := re.fullmatch(r'(?i)"?sep=(.)"?[,;\t]*', texts[0])):
        texts, delimiters, is_csv = ["", *texts[1:]], stated[1], True

    def merit(delimiter: str) -> tuple[bool, int]:
        rows = list(csv.reader(filter(str.strip, texts), delimiter=delimiter))
        place = header_of(rows)
        headed = place is not None and len(rows[place]) > 1
        return headed, sum(len(row) > 1 for row in rows)

    delimiter = max(delimiters, key=merit)
    headed, divided = merit(delimiter)
    whole = _filled([Line(i, [_unquoted(t)]) for i, t in enumerate(texts, 1)])
    if not headed and 2 * divided <= len(whole):
        for line in whole:
            if line.cells[0].startswith('"') and line.cells[0].count('"') == 1:
                raise _open_quote(line.number)
        return whole
    lines = _cut(texts, delimiter, is_csv)
    if delimiter != ",":
        return lines
    # A comma is also what parts a surname from a first name.
    numbered = 2 * sum(any(map(is_id, line.cells)) for line in lines) > len(lines)
    as_in_names = not any(re.search(r',(?! )|",', text) for text in texts)
    if not headed and not numbered and (as_in_names or not is_csv):
        return whole
    return _with_names_whole(lines, texts) if headed else lines


def _open_quote(line: int) -> ValueError:
    return ValueError(f"line {line} opens a quotation and does not close it.")


def _unquoted(text: str) -> str:
    quoted = re.fullmatch(r'\s*"(.*)"\s*', text)
    return quoted[1].replace('""', '"') if quoted else text


def _cut(texts: list[str], delimiter: str, is_csv: bool) -> list[Line]:
    ended = (f"{text.rstrip(' ')}\n" for text in texts)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    lines, number = [], 1
    for cells in reader:
        if any(delimiter in cell.partition("\n")[2] for cell in cells):
            raise _open_quote(number)
        lines.append(Line(number, cells, "" if is_csv else texts[number - 1].strip()))
        number = reader.line_num + 1
    return _filled(lines)


def _with_names_whole(lines: list[Line], texts: list[str]) -> list[Line]:
    """Mend rows that an unquoted ``García, José`` has made wider than the header."""
    header = _header(lines)
    start = [line.cells for line in lines].index(header) if header else len(lines)
    mended = lines[:start]
    for line in lines[start:]:
        if not any(line.cells[len(header) :]):
            mended.append(line)
        elif len(cells := re.split(",(?! )", texts[line.number - 1])) == len(header):
            mended.append(line._replace(cells=cells))
        else:
            raise ValueError(
                f"line {line.number} has more cells than the headings. Give each "
                "column a heading, and put quotes round a name that has a comma."
            )
    return _filled(mended)
