"""What column names and titles may mean, in the languages of rain gauges.

A word only proposes. Whoever asks must check the proposal against the numbers.
"""

import re
from collections.abc import Callable
from functools import lru_cache

from .calendars import lengths_named
from .folding import fold as fold

# Short forms. The full words come from `calendars`.
_PARTS = {
    "year": "years yr yyyy yy y annee an aaaa anio ar",
    "month": "mon mo mm mth mnth m ay 月",
    "day": "dy dd d da jj",
    "day of year": "doy yday jday julian dayofyear julianday",
}
_PART_OF = {word: part for part, line in _PARTS.items() for word in line.split()}
_FILLERS = {"local", "obs", "observation", "calendar", "number", "no", "num", "name"}

_DATE = re.compile(
    r"date|datum|fecha|^data( medicao| hora)?$|\btime|\bperiod\b|dygn|"
    r"yyyy ?mm|aaaamm|year ?mo|"
    r"\b(ymd|dato|tid)\b|дата|日付|年月|日期"
)
_OTHER = re.compile(
    r"temper[ae]t|humid|pressure|evapo[rt]|sunshine|snow(fall|depth|pack)|radiat|"
    r"discharge|streamflow|celsius|fahrenheit|°\s*[cf]\b|темп|снег|気温|雪|"
    r"\b(t ?(max|min|avg|mean|med|moy|obs|as|2 m)|(max|min|avg|mean) ?t|snwd|"
    r"swe|deg ?(rees )?[cf])\b|^t$|"
    # These words are also in the names of places, so what follows them must agree.
    r"(?<!\bat )\b(snow|schnee|neige|nieve|sneeuw|wind|temps?|evap)( \d|$| "
    r"(depth|cover|fall|speed|water|total|amount|precip\w*|rain\w*|in|on|and|cm|mm)\b)"
)
_AT_PLACE = re.compile(r" (?i:at|near) [A-Z].*?(?= (?i:in|and) |[,;(]|$)")
_PERHAPS_OTHER = re.compile(
    r"temp(er|m|s?\b)|snow(?!don|y)|schnee|neige|nieve|sneeuw|evap|"
    r"\bwind(speed|gust|\b)|^(\w+ )?(t[xngm]|sun|neve|sno|pet)\b( \S+)?$"
)
_STATION = re.compile(
    r"station|stasjon|\b(stn|staid|sta|site|poste|estacion|estacao|stazione|gauge|gage)\b"
)
_PLACE = re.compile(r"\b(id|name|nom|location|city|subdivision|district|region)\b")
_GAPS = re.compile(
    r"\b(incompl\w+|missing|gaps|par[tcz]ial\w*|partiel\w*|unvollst\w+|onvolled\w+|"
    r"[ou]full?st\w+|niepe\w+|неполн\w+|manqu(e|es|ent|ante?s?)|fehl(t|en|end\w*|tage|"
    r"werte?)|faltan?|faltantes?|falhas?|mancant[ei]|ontbre\w+|lacun[ae]s?|nmissing)\b"
)
_NEGATED = re.compile(
    r"\b(no|not|none|nothing|nil|never|without|zero|0|kein\w*|nicht\w*|ohne|aucun\w*|"
    r"pas|sans|rien|sin|sem|nada|ningun\w*|nenhum\w*|non|nessun\w*|senza|geen|niet\w*|"
    r"ing(en|a|et)|bez|нет|не)\b"
)
_ABOUT_GAPS = re.compile(
    r"\d+|%|.{1,3}|data|dat[oi]s?|values?|records?|readings?|number|count|percent\w*|"
    r"flag|total|some|several|many|only|were|daily|hours"
)
_CLOCK = re.compile(r"\b(time|hh|hr|hhmm|hrmn|uur|uhrzeit|zeit|tid|klockslag)\b")
_SUMMARY = re.compile(
    r"\b(totals?|sum|summe|mean|average|avg|ave|median|max|maximum|min|minimum|normals?|"
    r"std|sd|stdev|count|annual|ann|year|highest|lowest|wettest|driest|percentile|"
    r"subtotal|mittel|moyenne|media|promedio|gesamt|skew)\b"
)


def _holding(pattern: str) -> Callable[[str], bool]:
    """Make a test of whether a text, once folded, holds the pattern."""
    return lambda text: bool(re.search(pattern, fold(text)))


def _being(pattern: str) -> Callable[[str], bool]:
    """Make a test of whether it is the pattern, and no more."""
    return _holding(f"^(?:{pattern})$")


#: A name for the thirds of a month.
is_dekad = _holding(r"\bde[ck](a|en|$)|(ten|10) ?da[iy]|dasarian|декад|旬|^dek\b")
#: Any text that speaks of rain at all.
mentions_rain = _holding(
    r"precip|prcp|rainfall|(\b|total|hourly|daily|monthly|annual)rain"
    r"((?![a-z]{3})|am[ot]|sum|tot|inch|gau|dep|da[tyi]|rate|acc|val)|"
    r"niederschl|neerslag|"
    r"nederbord|nedb[oø]r|pluie|pluvio|lluvia|chuva|pioggia|\bopad|srazk|sademaara|"
    r"csapadek|curah hujan|осадк|降水|降雨|雨量|강수|"
    r"\bprectot|\b00045\b|\br(re|ka) 150\b|"
    r"\b(ppt|pptn|pcp|pcpn|prec|prcip|rr|rrr|rs|rsk|rf|pr|regen)\b|^(p|tp)( mm| in)?$"
)
#: The name of a flag, a count or a statistic, which is not an amount.
is_about = _holding(
    r"flag|attribut|qualit|kvalit|duration|probab|prob\b|cover\b|anomal|departure|"
    r"percent|intensit|"
    r"rainy|raindays?|%|\b(q|qc|qn|cd|code|status|type|form|ind|days|tage|count|max|"
    r"maximum|mx|highest|greatest|normal|normals|cumulative|cum|ytd|rate|chance|"
    r"period over|id|station|time|source)\b|(?<!24 )\bhours\b"
)
#: The name of a coordinate.
is_position = _holding(r"\b(lat|lon|long|latitude|longitude|elev|elevation|alti\w*)\b")
#: A name, such as "value", that leaves the quantity open.
is_plain_amount = _being(
    r"((data|values?|val|amounts?|totals?|sum|obs|observed|observation|reading|gauge|"
    r"annual|ann|yearly|monthly|daily|wert|valeur|valor|x|v|mm|cm|in|inch|inches|"
    r"column|\d+) ?)*"
)
#: The name of a column of units.
is_unit_name = _being(r"unit[aesé]?|unidade?|einheit|eenheid|enhet|uom")
#: The name of a column that says what each row measures.
is_element = _being(r"(element|elem|parameter|param|variable|data ?type)( name| id)?")


@lru_cache(maxsize=4096)
def date_part(name: str) -> str | None:
    """Say which part of a date a column of this name holds, if any."""
    words = fold(re.sub(r"\(.*\)", "", name)).split()
    word = "".join(word for word in words if word not in _FILLERS)
    word = {"wateryear": "year", "wy": "year"}.get(word, word)
    spelt = lengths_named(word, singular=True) & {*_PARTS}
    return _PART_OF.get(word, min(spelt, default=None))


def is_time(name: str) -> bool:
    """Say whether this names a date or part of one."""
    return bool(date_part(name) or (len(name) < 40 and _DATE.search(fold(name))))


def is_rain(name: str) -> bool:
    """Say whether this names an amount of rain, and nothing else."""
    return mentions_rain(name) and not is_other(name) and not is_about(name)


def names_other(text: str) -> bool:
    """Say whether `text` surely speaks of temperature, snow or another element."""
    return bool(_OTHER.search(fold(_AT_PLACE.sub("", text))))


def is_mixed(line: str) -> bool:
    """Say whether a line is about another element. With rain, it must be in a list."""
    listing = re.search(r"(?i)[,;/&+]| (and|und|et|y|och|en|e) ", line)
    return names_other(line) and bool(listing or not mentions_rain(line))


def is_other(text: str) -> bool:
    """Say whether `text` may do so. "Snow Hill" may; "Snow Hill rainfall" does not."""
    perhaps = _PERHAPS_OTHER.search(fold(text)) and not mentions_rain(text)
    return bool(perhaps) or names_other(text)


def mentions_gaps(text: str) -> bool:
    """Say whether `text` says that something is missing, and does not deny it."""
    return bool(_GAPS.search(fold(text))) and not _NEGATED.search(fold(text))


def only_gaps(text: str) -> bool:
    """Say whether it says nothing else, as "incomplete" or "3 days missing" do."""
    text = re.sub(r"(?i)^no(\.|[ _]of)", "", text)  # short for "number of"
    return (
        mentions_gaps(text)
        and not is_other(text)
        and all(
            _ABOUT_GAPS.fullmatch(word) or lengths_named(word) or mentions_rain(word)
            for word in _GAPS.sub("", fold(text)).split()
        )
    )


def is_clock(name: str) -> bool:
    """Say whether this names the hour or the time of day."""
    parts = bare(name).split()
    hour = any("hour" in lengths_named(word, singular=True) for word in parts)
    return len(parts) < 3 and (hour or bool(_CLOCK.search(bare(name))))


def bare(name: str) -> str:
    """Fold a name, without the unit or remark in its brackets."""
    return fold(re.sub(r"[(\[].*", "", name))


def station_rank(name: str) -> int:
    """Return 2 for the name of a station column, 1 for a likely one, and 0."""
    if mentions_rain(name) or is_other(name) or is_position(name):
        return 0
    return 2 if _STATION.search(fold(name)) else int(bool(_PLACE.search(fold(name))))


def is_summary(text: str) -> bool:
    """Say whether `text` labels a row of totals, means or the like."""
    span = re.fullmatch(r"(\d{4}) ?- ?(\d{4})", text)
    return bool(
        _SUMMARY.search(fold(text)) or (span and int(span[2]) > int(span[1]) + 1)
    )
