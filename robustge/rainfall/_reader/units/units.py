"""The unit that a file states: a factor, a length, a time, and whatever is left."""

import re
from typing import NamedTuple

from ..errors import ReadError, listed
from ..vocabulary import words
from ..vocabulary.calendars import lengths_named

_NAMES = {
    "mm": r"mm|mill?[ií]m[eè]t\w+|мм|毫米|"
    r"(?:kg|l)[ ._*]?(?:/ ?m(?:\^|\*\*)?[2²]|m(?:\^|\*\*)?[-⁻][2²])",
    "m": r"(?<=[(\[])m(?:et(?:er|re)s)?(?=[)\]]|/[sdh]| [sd]\w*-1| per | of water)",
    "cm": r"cm|cent[ií]m[eè]t\w+",
    "inch": r"inch(?:es)?|(?<=[(\[_])in(?=[)\]/]|$| ?[x×*] ?1)|(?<= )in$|^in(?=$|/)|"
    r"(?<=[01] )in(?=[)\]])",
}
_TYPESET = str.maketrans(dict(zip("·⋅∙−–㎜", [*"...--", "mm"], strict=True)))
_LENGTH = re.compile(
    "|".join(rf"(?<![^\W\d_])(?P<{n}>{p})(?![^\W\dx_])" for n, p in _NAMES.items())
)
_FACTOR = re.compile(
    r"(?:(?<![\d.,])(?P<decimal>0?[.,]0{0,2}1)|1/(?P<divisor>10{1,3})(?:th)?|"
    r"(?P<ordinal>tenth|hundredth|100?th)s?)(?: of)?(?: an?)?[ _]?$"
)
_PER = re.compile(
    r"(?: ?/ ?| per |_per_)(?!in\b|inch)"
    r"(?P<after>(?:\d\d? ?)?[^\W\d_]+)\.?(?![\d²^])|"
    r"[ ._*](?P<before>[^\W\d_]+)(?:\^|\*\*)?[-⁻][1¹]"
)
_A_DAY = re.compile(r" (?:p[aeo]r?|pro|a[lmnou]?|à|je|om|na|в|за) (\w{3,})")  # par jour
#: A multiplier anywhere, and the words for a tenth or a hundredth.
SCALING = re.compile(
    r"(?<![^\W\d_])(?<!\d )(?<!\d)x ?10+\b|(?<![\d*])[×*] ?10+\b|"
    r"\b10+ ?[x×*](?! ?\d)|(?<=mm)x?10+\b|⅒|"
    r"(?<![\d/])(?<!\d )(?:1 ?)?/ ?10{1,3}(?![\d/.-])|\b10 ?(?:\^|\*\*|⁻) ?[-¹²\d]|"
    r"\b1e-0?\d|(?:[x×*]|factor|scale\w*|units?)[ :=]*0[.,]0*1\b|"
    r"\(0[.,]0*1\)|\b(?:by|times|factor(?: of)?) 10+\b|"
    r"\b(?:multipl|moltipl|divid|divis[eéio]|умнож|раздел)\w*(?: \w+)? 10+\b|"
    r"\b(?:(?:ten|hundred)th(?:s|(?= of| mm| in))|100?ths|"
    r"dixi[eè]me|centi[eè]me|zehntel|hundertstel|tiende|"
    r"tiondel|dziesiąt|desetin|d[eé]cim(?:[ao]s|i|[ao] de)\b|cent[eé]sim|десят)",
    re.IGNORECASE,
)
#: Date pictures, thresholds and precisions, in lower case.
NO_UNIT = re.compile(
    r"(yy|dd|aa|jj|tt|hh)\W?mm|mm\W?(yy|dd)|[<>≤≥]=? ?[\d.,]+ ?(mm|cm|in\w*)|"
    r"(nearest|resolution( of)?|precision( of)?):? [\d.,]+"
)
# In a sentence: a size or a threshold, a station's height, and Indiana.
_NOT_IN_PROSE = re.compile(
    r"(?<!\S)(?!(0?[.,]0*)?1(?![\d.,]))\d[\d.,]*[ -]?(mm|cm|inch|мм|毫米)|"
    r"\(m(etres|eters)?\)|(?<![:=]) IN$"
)
# What may stand in the brackets with a unit, and leave it as it is.
_HARMLESS = re.compile(
    r"\b(\d\d? ?(h|hrs?|hours?|[ap]m|utc)|\d\d?[:.-]\d\d|[^\W\d_]{1,3}|totals?|units?|"
    r"h2o|m[2²]|correct\w*|"
    r"water|equivalent|liquid|depth|amount|daily|monthly|annual|calendar)\b|[\W_]"
)


class Unit(NamedTuple):
    """A unit as it was written, such as 0.1 mm/day."""

    name: str
    scale: float = 1.0
    #: The word for a length of time, if the amounts are rates.
    per: str = ""
    #: Whatever else stands with it, and may change its meaning.
    rest: str = ""

    @property
    def lengths(self) -> set[str]:
        """What `per` may mean."""
        if self.per.startswith("24"):
            return {"day"}
        return lengths_named(self.per.lstrip("1 "))


def unit_in(text: str) -> Unit | None:
    """Return the unit in `text`. Of two, as in two languages, prefer the fuller."""
    text = NO_UNIT.sub("", text.lower().translate(_TYPESET)).strip()
    units = [_whole(text, match) for match in _LENGTH.finditer(text)]
    same = [unit for unit in units if unit.name == units[0].name]
    return max(same, key=lambda u: (u.scale != 1, bool(u.per)), default=None)


def _whole(text: str, length: re.Match[str]) -> Unit:
    before, after = text[: length.start()], text[length.end() :]
    scale, per = 1.0, ""
    if factor := _FACTOR.search(before):
        before = before[: factor.start()]
        if factor["decimal"]:
            scale = float(factor["decimal"].replace(",", "."))
        else:
            tenth = factor["ordinal"] in ("tenth", "10th")
            scale = 1 / int(factor["divisor"] or (10 if tenth else 100))
    if rate := _PER.match(after):
        per, after = rate["after"] or rate["before"], after[rate.end() :]
    elif (rate := _A_DAY.match(after)) and lengths_named(rate[1], singular=True):
        per, after = rate[1], after[rate.end() :]
    rest = ""
    if opened := re.search(r"[(\[]([^)\]]*)$", before):
        others = f"{opened[1]} {re.split(r'[])]', after)[0]}"
        left = _HARMLESS.sub(" ", others).split()
        rest = " ".join(
            word
            for word in left
            if not (words.mentions_rain(word) or words.is_summary(word))
        )
    if scale == 1:
        rest = _factor_in(text) or rest
    return Unit(length.lastgroup or "", scale, per, rest)


def _factor_in(text: str) -> str:
    found = re.search(rf"(?:{SCALING.pattern})[^\s)\]]*", text, re.IGNORECASE)
    return found[0] if found else ""


def is_unit(cell: str) -> bool:
    """Say whether a cell holds a unit and nothing else. In capitals it is a flag."""
    unit = unit_in(f"({cell})") if re.match(r"(0[.,]0?1 ?)?[a-zм].", cell) else None
    return unit is not None and not unit.rest


def about_rain(lines: list[str]) -> list[str]:
    """Join lines that wrap before a unit, and add the clauses that are about rain."""
    wrap = r"(?<= in)\0[#\s]*(?=(\S+ ){0,2}(mm|mill|cm|centi|inch))"
    lines = re.sub(wrap, " ", "\0".join(lines)).split("\0")
    mixed = "; ".join(filter(words.is_mixed, lines))
    clauses = re.split(r"; |, | (?:and|und|et|y|och) ", mixed)
    return [*lines, *filter(words.mentions_rain, clauses)]


def stated_unit(labels: list[str], around: list[str]) -> Unit:
    """Look for the unit beside the amounts, and then in the text around the table."""
    # After the name of a place, IN is Indiana.
    places = [t for t in labels if not (words.is_rain(t) or words.is_plain_amount(t))]
    labels = [t.removesuffix(" IN") if t in places else t for t in labels]
    beside = [unit for label in labels if (unit := unit_in(label))]
    if beside:
        same = [unit for unit in beside if unit.name == beside[0].name]
        return max(same, key=lambda u: (u.scale != 1, bool(u.per), bool(u.rest)))
    about = [t for t in around if words.mentions_rain(t) or re.search(r"(?i)\bunit", t)]
    found = [unit_in(_NOT_IN_PROSE.sub("", t)) for t in about if not words.is_mixed(t)]
    units = {unit for unit in found if unit}
    unit = max(units) if len({unit[:3] for unit in units}) == 1 else Unit("")
    if unit.scale == 1 and (factor := _factor_in(" ".join(labels))):
        return unit._replace(rest=factor)
    return unit


def one_unit(units: set[str]) -> str:
    """Return the unit written with the amounts, which must be the same for all."""
    if len({unit_in(f"({unit})") or unit for unit in units}) > 1:
        raise ReadError(
            f"The amounts are in more than one unit: {listed(sorted(units))}. Convert "
            "them to one."
        )
    return f"({min(units)})" if units else ""
