"""Cut text whose columns are set apart by spaces.

Splitting at spaces would move a row's values to the left of any blank cell, so rows
of unequal length are cut by position.
"""

import re
from collections import Counter

import numpy as np

from ..errors import ReadError
from ..vocabulary.cells import is_figure, kind, spread
from ..vocabulary.spellings import NINES
from ..vocabulary.words import is_other, is_time, mentions_rain

_WORD = re.compile(
    r'"[^"]*"|[(\[][^)\]]*[)\]](?!\S)|\S+(?: [(\[][^)\]]*[)\]]| \*(?!\S))?'
)
_JOINING = re.compile(r'["(\[*]')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_WIDEST = 2000

Span = tuple[int, int]


def cut_aligned(lines: list[str]) -> list[list[str]]:
    """Return the cells of each line."""
    lines = [re.sub(r"^\s*#", _blanked, s) if "#" in s else s for s in lines]
    data = _data_lines(lines)
    if not data:
        return [[line] for line in lines]
    pattern = _PHRASE if _has_phrases(lines, data) else _WORD
    rows = [
        _words(s, pattern) if pattern is _PHRASE or _JOINING.search(s) else s.split()
        for s in lines
    ]
    others = []
    for i in np.setdiff1d(np.arange(len(rows)), data, assume_unique=True):
        if any(map(is_figure, rows[i] if i > data[0] else rows[i][:1])):
            rows[i] = [lines[i]]  # a sentence, whose numbers belong to no column
        elif rows[i]:
            others.append(i)
    return _lined_up(rows, lines, data, others, pattern)


def _lined_up(
    rows: list[list[str]],
    lines: list[str],
    data: list[int],
    others: list[int],
    pattern: re.Pattern[str],
) -> list[list[str]]:
    """Cut again by position, if the `data` rows or the `others` differ in length."""
    lengths = Counter(len(rows[i]) for i in data)
    usual = lengths.most_common(1)[0][0]
    # R quotes its names, does not align them, and gives the row numbers none.
    fewest = {i: usual - 1 if lines[i].startswith('"') else usual for i in others}
    if len(lengths) == 1 and all(fewest[i] <= len(rows[i]) <= usual for i in others):
        return rows
    spans = _columns([lines[i] for i in data], pattern)
    if spans is None:
        _refuse_ragged(rows, data, usual)
        return rows
    for i in data if len(lengths) > 1 else []:
        rows[i] = [lines[i][a:b].strip(' \t"') for a, b in spans]
    # A column that is blank throughout has a name but no span.
    fitting = (len(spans), usual) if min(lengths) == usual else (len(spans),)
    for i in others:
        if len(rows[i]) not in fitting:
            rows[i] = _by_position(lines[i], pattern, spans)
    return rows


def _has_phrases(lines: list[str], data: list[int]) -> bool:
    """Say whether cells hold single spaces, and wider gaps part the columns."""
    above = [line for line in lines[max(data[0] - 3, 0) : data[0]] if line.strip()]
    sample = [lines[data[i]] for i in spread(len(data))]
    count, *others = {len(_PHRASE.findall(line)) for line in sample}
    spaced = any(len(line.split()) != count for line in [*above, *sample])
    headed = any(len(_PHRASE.findall(line)) == count for line in above)
    return spaced and headed and count > 1 and not others


def _blanked(match: re.Match[str]) -> str:
    """Uncomment a line that names the columns, and keep its alignment."""
    names = match.string[match.end() :].split()
    return " " * match.end() if names and is_time(names[0]) else match[0]


def _words(line: str, pattern: re.Pattern[str]) -> list[str]:
    return [word.strip('"') for word in pattern.findall(line)]


def _data_lines(lines: list[str]) -> list[int]:
    """Find the lines of figures that have about as few words as most such lines."""
    shapes = "\n".join(lines).translate(NINES).split("\n")
    counts = Counter(shapes)
    kinds = {
        shape: [kind(word) for word in _words(shape, _WORD)]
        for shape in counts
        if "9" in shape and not shape.lstrip().startswith("#")
    }
    wordiness = {
        shape: row.count("text")
        for shape, row in kinds.items()
        if "date" in row[:1] or len(row) - row.count("text") > 1
    }
    tally: Counter[int] = Counter()
    for shape, words in wordiness.items():
        tally[words] += counts[shape] * (len(kinds[shape]) - words)
    usual = max(tally, key=tally.__getitem__, default=0)
    good = {
        shape
        for shape, words in wordiness.items()
        if (words <= (usual + 2 if usual else 0) or kinds[shape][0] != "text")
        and not is_time(shape.split()[0])
    }
    return _below_head(lines, [i for i, shape in enumerate(shapes) if shape in good])


def _below_head(lines: list[str], found: list[int]) -> list[int]:
    """Leave out figures above the table, such as a station's position."""
    for i in range(found[min(9, len(found) // 2)] if found else 0):
        if _is_names(lines[i]):
            found = [k for k in found if k > i]
    if len(found) < 10:
        return found
    first, second = ([*map(kind, lines[i].split())] for i in found[:2])
    describes = len(first) < len(second) and first.count("text") > second.count("text")
    return found[1:] if describes else found


def _is_names(line: str) -> bool:
    names = line.split()
    prose = re.search(r"\d{4}|[:.]\s|\.$", line)
    return len(names) > 1 and any(map(is_time, names[:3])) and not prose


def _columns(lines: list[str], pattern: re.Pattern[str]) -> list[Span] | None:
    """Return the stretches that the columns fill, or None if they do not line up."""
    shapes = set("\n".join(lines).translate(NINES).split("\n"))
    if max(map(len, shapes)) > _WIDEST or any("\t" in shape for shape in shapes):
        return None
    filled = np.zeros(_WIDEST + 2, dtype=np.int8)
    for shape in shapes:
        for word in pattern.finditer(shape):
            filled[word.start() + 1 : word.end() + 1] = 1
    edges = np.flatnonzero(np.diff(filled)).tolist()
    spans = list(zip(edges[::2], edges[1::2], strict=True))
    for shape in shapes:
        for a, b in spans:
            words = _words(shape[a:b], pattern)
            if len(words) > 1 and kind(words[0]) != "text":
                return None
    return spans


def _by_position(line: str, pattern: re.Pattern[str], spans: list[Span]) -> list[str]:
    """Put each word of a heading over the column that it overlaps most."""
    cells = [""] * len(spans)
    crowded = len(pattern.findall(line)) > len(spans)
    for word in pattern.finditer(line):
        overlap = [min(b, word.end()) - max(a, word.start()) for a, b in spans]
        j = int(np.argmax(overlap))
        apart = (
            re.match(r"(  |$)", line[word.end() :])
            and line[: word.start()][-2:] == "  "
        )
        if overlap[j] > 0 or not (apart and crowded):  # else its column is blank
            cells[j] = f"{cells[j]} {word[0]}".strip()
    muddled = any(is_time(c) and (mentions_rain(c) or is_other(c)) for c in cells)
    return [line] if muddled else cells


def _refuse_ragged(rows: list[list[str]], data: list[int], usual: int) -> None:
    for i in data:
        short = len(rows[i]) < usual and usual > 2 and is_figure(rows[i][0])
        if short or any(map(is_figure, rows[i][usual : usual + 1])):
            raise ReadError(
                f"Line {i + 1} has {len(rows[i])} values where most have {usual}, and "
                "the columns do not line up, so it is not clear which is which. Write "
                "NA in each gap, or save the file as CSV."
            )
