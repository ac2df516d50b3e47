"""The names of months and of lengths of time, in the languages of Unicode's CLDR."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache
from typing import Any

from ..._datasets.bundled import data_file
from .folding import fold

_FAMILIAR = {"en", "de", "fr", "es", "pt", "it", "nl", "sv", "da", "nb"}
# Short forms in units, which CLDR lacks.
_SHORT = {
    "second": "s sec",
    "hour": "h hr",
    "day": "d",
    "month": "mo mon",
    "year": "a y",
}


@cache
def _cldr() -> Any:
    words = json.loads(data_file("calendar_words.json").read_text("utf-8"))
    words["months"]["de"][2] += ["maerz", "mrz"]  # German without umlauts
    words["months"]["de_AT"][0] += ["jaenner"]
    return words


@cache
def _months(*, cut: bool) -> dict[str, set[tuple[str, int]]]:
    """Map each name, and if `cut` each start of one, to its languages and months."""
    found: dict[str, set[tuple[str, int]]] = {}
    for language, months in _cldr()["months"].items():
        for month, names in enumerate(months, 1):
            for name in map(fold, names):
                for end in range(3, len(name) + 1) if len(name) > 2 else [len(name)]:
                    if cut or end == len(name) > 2:
                        found.setdefault(name[:end], set()).add((language, month))
    return found


def is_month(text: str) -> bool:
    """Say whether `text` is the name of a month in some language."""
    return fold(text.lower()) in _months(cut=False)


def months_in(texts: Sequence[str]) -> list[tuple[int, str]]:
    """Return the month that each text names, or 0, and the rest of that text.

    The texts are read together, in the language that explains most of them, because
    listopad is November in Poland and October in Croatia. Only a language that
    explains several may claim a word that is cut short.
    """
    readings = [_readings(text, cut=True) for text in texts]
    best, most = _best_languages(readings)
    if most <= 5:
        readings = [_readings(text, cut=False) for text in texts]
        best, most = _best_languages(readings)
    found = []
    for text, reading in zip(texts, readings, strict=True):
        own = {(month, word) for language, month, word in reading if language in best}
        if not own and most > 5:  # a stray name from another language
            own = {(month, word) for _, month, word in reading if is_month(word)}
        if most < 3:  # Kaş is more likely a town than the Turkish November
            own = {(m, w) for m, w in own if len(w) > 4 or _is_familiar(w)}
        month, word = 0, ""
        if len(dict(own)) == 1:
            month, word = max(own, key=lambda pair: len(pair[1]))
        found.append((month, text.replace(word, "").strip(" _-.")))
    return found


def _readings(text: str, *, cut: bool) -> set[tuple[str, int, str]]:
    """List each language and month that a word of `text` may be, with that word."""
    known = _months(cut=cut)
    words = [word for word in _words(text) if fold(word.lower()) in known]
    if cut and not words:
        words = [text[-3:]]  # PRECIPJAN
    return {(*pair, w) for w in words for pair in known.get(fold(w.lower()), ())}


def _best_languages(readings: list[set[tuple[str, int, str]]]) -> tuple[set[str], int]:
    """Return the languages that explain the most months, and how many that is."""
    pairs = {reading[:2] for own in readings for reading in own}
    counts = Counter(language for language, _ in pairs)
    most = max(counts.values(), default=0)
    return {language for language in counts if counts[language] == most}, most


def _is_familiar(word: str) -> bool:
    return any(pair[0] in _FAMILIAR for pair in _months(cut=False)[fold(word.lower())])


def resembles(text: str, month: int) -> bool:
    """Say whether a word of `text` may be a misspelling of this month."""
    names = [fold(n) for key in _FAMILIAR for n in _cldr()["months"][key][month - 1]]
    return any(get_close_matches(word, names, 1) for word in fold(text).split())


def month_range(text: str) -> tuple[int, int] | None:
    """Return the first and last month of a range such as "October-September"."""
    for pair in re.findall(r"(?=\b([^\W\d_]+)\.?(?: ?- ?| \w{1,7} )([^\W\d_]+))", text):
        (first, _), (last, _) = months_in(pair)
        if first and last:
            return first, last
    return None


def _words(text: str) -> list[str]:
    pieces = re.split(r"[\s\d_.,;:/()\[\]-]+|(?<=[a-z])(?=[A-Z][a-z])", text[:200])
    whole = [] if re.search(r"\d", text) else [text]
    return [word for word in [*whole, *pieces] if word]


@cache
def _lengths(*forms: str) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for form in forms:
        for length, words in _cldr()[form].items():
            for word in words:
                found.setdefault(fold(word), set()).add(length)
    return found


def lengths_named(word: str, *, singular: bool = False) -> set[str]:
    """Return what `word` may mean, from "second" to "year": mm/j is per day or year."""
    word = fold(word.lower())
    if singular:
        # Two Latin letters, as in EV or LA, are more often something else.
        short = word.isascii() and len(word) < 3
        return set() if short else _lengths("one").get(word, set())
    english = {length for length, words in _SHORT.items() if word in words.split()}
    return english or _lengths("one", "other").get(word, set())
