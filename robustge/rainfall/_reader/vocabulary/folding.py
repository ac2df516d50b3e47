"""One spelling for text that differs only in case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Reduce text to lower-case words without accents: ``TotalPrécip`` has two."""
    letters = unicodedata.normalize("NFKD", text[:500])
    text = "".join(c for c in letters if not unicodedata.combining(c))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", text))
    text = text.casefold().replace("ı", "i")  # Turkish capitals do not tell them apart
    return " ".join(re.findall(r"°?[^\W\d_]+|\d+|[%°]", text))
