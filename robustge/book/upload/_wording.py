"""The sentences that the report and the CSV share, in words for a newcomer."""

import re

import pandas as pd

from ..._core.distribution.families import FAMILIES
from ..._core.numerics.errors import first_few
from ..._core.result.fit import Fit
from ._analysis import Analysis

_METHODS = {"root": "Root fit", "mdpde": "The paper's fit", "ml": "ML"}


def title(fit: Fit) -> str:
    """Name a fit's method and family."""
    return f"{_METHODS[fit.method]}, {FAMILIES[fit.family].label}"


def amount(value: float) -> str:
    """Write an amount to three digits, or to the whole unit."""
    digits = f"{value:,.0f}" if 99.95 <= value < 1e9 else f"{value:#.3g}"
    return digits if value else "0"


def about_method(a: Analysis) -> str:
    """Say where the amounts come from, what their intervals mean, and their limits."""
    name = FAMILIES[a.fit.family].label.replace("GE", "generalized exponential (GE)")
    how = "in a robust way, so that a few wild or mistyped totals count for little"
    if a.fit.method == "ml":
        how = "by maximum likelihood"
    return (
        f"The amounts come from a curve, the {name} distribution"
        f"{'' if a.fit._automatic else ' (chosen by the user)'}, fitted to the totals "
        f"{how}. An interval shows how far an amount may be off, because the record "
        "is only so long: about 19 in 20 such intervals hold the true amount. "
        "The method describes the bulk of a record, and may put the rarest storms too "
        "low or too high. Do not use it for design floods."
    )


def coverage(x: pd.Series) -> str:
    """Say which years were used, left out and scaled up."""
    if x.index.name != "year":
        return (
            "The file has no dates, so each value is taken as a total, in time order."
        )
    text = f"The totals run from {x.index[0]} to {x.index[-1]}."
    for key, label in [
        ("incomplete", "Left out as incomplete"),
        ("mostly_gap", "Left out as mostly gap, in length or in usual rain"),
        ("measured", "Scaled up for their gaps"),
    ]:
        if years := list(x.attrs.get(key, ())):
            text += f" {label}: {first_few(years, 12)}."
    return text


def without_code(text: str) -> str:
    """Leave out the sentences of a fit's message that say what to type in Python."""
    code = re.compile(r"\b(rg\.|np\.|dry_below|method=|smaller alpha)")
    return " ".join(s for s in re.split(r"(?<=\.) ", text) if not code.search(s))
