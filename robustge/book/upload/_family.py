"""Keep the GE unless another family is clearly better."""

from typing import NamedTuple

import pandas as pd

from ..._core.ranking import compare_families
from ..._core.fitting import fit
from ..._core.numerics.errors import FitError
from ..._core.result.skewness import about_skewness

#: Luck seldom gives a rival this lead; benchmarks/family_rule.py says how seldom.
CLEAR_LEAD = 1.0


class Verdict(NamedTuple):
    """The family to use, and the evidence."""

    family: str
    #: How far each family's RIC is below the GE's, in units of |RIC| / n: what one
    #: wet value adds to it. NaN where either has no root fit.
    leads: pd.Series
    #: Whether the GE was left for being more skewed than the record.
    too_even: bool


def choose_family(x: pd.Series) -> Verdict:
    """Compare the five families' root fits.

    The best rival replaces the GE if its lead is clear. Half that lead is enough if the
    record is clearly less skewed than any GE, which alone would not be: one slipped
    decimal can make it so. The exponential is a GE, and so no rival.

    If the GE has no root fit there are no leads, and it stays unless ML fails too.
    """
    table = compare_families(x, method="root", dry_below="auto")
    ric = table["ric"].where(table["rank"].notna())
    leads = (ric["ge"] - ric) / abs(ric["ge"])
    rivals = ric.drop(["ge", "exponential"]).dropna()
    best = str(rivals.idxmin()) if len(rivals) else "ge"
    if pd.isna(ric["ge"]):
        try:
            fit(x, method="ml", dry_below="auto")
        except FitError:
            return Verdict(best, leads, False)
        return Verdict("ge", leads, False)
    ge = fit(x, method="root")
    leads *= ge.n
    too_even = bool(leads[best] > CLEAR_LEAD / 2 and about_skewness(ge._stack))
    return Verdict(
        best if too_even or leads[best] > CLEAR_LEAD else "ge", leads, too_even
    )
