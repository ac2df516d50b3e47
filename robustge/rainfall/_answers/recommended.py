"""The recommended fit, for a table with one series in each row."""

import numpy as np
import pandas as pd

from ..._core.batch import Batch, fit_batch
from ..._core.estimation.settings import checked_estimator
from ..._core.numerics.errors import warn
from ..._core.numerics.types import Floats, Indices, Mask
from ..._core.sample.collection import collect
from ..._core.sample.doubts import FEW_WET

#: With fewer totals than this, a period gets no answer at all.
FEWEST_YEARS = 5


def fit_rows(table: Floats, keys: pd.Index, progress: bool = False) -> Batch:
    """Fit each row as ``fit(row, method="root", family="auto")`` would."""
    estimator = checked_estimator("root", family="auto")
    collection = collect(table, estimator.dry_below)._replace(keys=keys)
    return fit_batch(collection, estimator, progress)


def some_of(keys: pd.Index, marked: Mask) -> str:
    """Begin a sentence about some of the periods."""
    first = keys[marked].tolist()[0]
    return f"{marked.sum()} of {len(keys)} periods (the first is {first!r})"


def warn_of_years(keys: pd.Index, years: Indices) -> np.ndarray:
    """Warn of periods with few complete years, and return the status of each."""
    status = np.full(len(keys), "ok", dtype=object)
    lacking = years < FEWEST_YEARS
    status[lacking] = f"It is complete in fewer than {FEWEST_YEARS} years."
    if lacking.any():
        warn(
            f"{some_of(keys, lacking)} are complete in fewer than {FEWEST_YEARS} "
            "years, and get NaN."
        )
    if (short := ~lacking & (years < FEW_WET)).any():
        warn(
            f"{some_of(keys, short)} are complete in fewer than {FEW_WET} years, so "
            "their answers are rough."
        )
    return status
