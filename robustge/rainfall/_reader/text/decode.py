"""From bytes to tidy text."""

import codecs
import re

from ..errors import ReadError

# UTF-32 comes first, because its mark begins like that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5", "cp1252"]
_PLAIN = (
    dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad", "")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width
)
_TYPOGRAPHIC = re.compile(f"[{''.join(_PLAIN)}]")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Decode by `encoding`, or by what the bytes show; a guess is put in `notes`."""
    encoding = encoding or _unicode_form(data)
    try:
        return data.decode(encoding or "utf-8")
    except LookupError as error:
        raise ValueError(f"encoding={encoding!r} is not a known encoding.") from error
    except UnicodeError as error:
        if encoding:
            raise ReadError(
                f"The file is not valid {encoding} text.",
                "encoding",
                advice="If it is text at all, name its encoding with encoding=.",
            ) from error
    encoding = _code_page(data)
    notes.append(f"The text was taken to be {encoding}; encoding= overrides that.")
    return data.decode(encoding, errors="replace")


def _unicode_form(data: bytes) -> str | None:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    # Digits are the same in every code page, so only names depend on this choice.
    # Detectors do badly on a few accents, which are nearly always Western ones.
    if not re.search(rb"[\x80-\xff]{3}", data[:100_000]):
        return "cp1252"
    from charset_normalizer import from_bytes

    lines = [line for line in data[:100_000].splitlines() if not line.isascii()]
    best = from_bytes(b"\n".join(lines[:50]), cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def plain(text: str) -> str:
    """Replace typographic spaces, dashes and digits with those of ASCII."""
    return text if text.isascii() else _TYPOGRAPHIC.sub(lambda m: _PLAIN[m[0]], text)


def tidy(text: str) -> str:
    """Give text one kind of line end, and refuse what is not a table."""
    if "\r" in (text := plain(text)):
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\x1a\0 \n")
    if not text.strip():
        raise ReadError("The file is empty.")
    head = text[:2000].lstrip()
    if len(re.findall(r"[\x01-\x08\x0e-\x19]|\0(?![\0\s,;])", head)) > 2:
        raise ReadError(
            "This is not a text file. Save the record as CSV, text or .xlsx."
        )
    if re.match(r"<[?!a-zA-Z]|\{\s*[\"\\]|\[\s*[\[{\d]", head):
        raise ReadError(
            "This is a web page, XML, JSON or rich text, not a plain table. Save the "
            "record as CSV, text or .xlsx."
        )
    return text.replace("\0", " ")  # some programs pad text with it
