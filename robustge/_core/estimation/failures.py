"""Say in words why an estimator has no solution, or no finite variance."""

import numpy as np

from ..numerics.types import Floats
from ..sample.doubts import describe_ties, remedy_for_ties
from .criteria import PILOT
from .estimators import Estimator
from .methods import METHODS, TUNED


def variance_bound(estimator: Estimator) -> str:
    """Write out the shape up to which the variance is infinite."""
    return f"{2 * estimator.power:g} alpha / (1 + 2 alpha)".removeprefix("1 ")


def explain_failure(estimator: Estimator, wet: Floats, pilot: float = PILOT) -> str:
    """Say why the estimator is likely to have failed for one sample."""
    label = METHODS[estimator.method].short
    if label.islower():
        label = f"The {label}"
    if estimator.alpha in ("wj", "iwj"):
        label += f" at the pilot alpha={pilot:g}"
    elif isinstance(estimator.alpha, str):
        label += " at every alpha tried"
    elif estimator.method in TUNED:
        label += f" at alpha={estimator.alpha:g}"
    return f"{label} has no regular solution{cause_of_failure(estimator, wet)}"


def cause_of_failure(estimator: Estimator, wet: Floats) -> str:
    """Finish a sentence that says that there is no solution."""
    low, middle, high = np.quantile(wet, [0.1, 0.5, 0.9])
    if 0 < high - low < 0.02 * middle or np.ptp(wet) < 0.02 * middle:
        return (
            f": the values vary too little around {middle:g}, so "
            f"{estimator.model.too_narrow}. If they share a baseline, subtract it."
        )
    robust = estimator.method in TUNED and estimator.alpha != 0
    advice = "Try a smaller alpha, or method='ml'" if robust else "Try another method"
    if ties := describe_ties(wet):
        return (
            f": {ties}, and the fit collapses to a spike there. {advice}. "
            f"{remedy_for_ties(wet)}"
        )
    if robust and estimator.model.power_at_zero and low < 1e-3 * middle:
        bound = f"{estimator.power:g} alpha / (1 + alpha)".removeprefix("1 ")
        return (
            f": values as small as {wet.min():.3g} call for a small shape, "
            f"but the method needs nu > {bound}. {advice}."
        )
    if wet.max() > 1e6 * middle:
        return (
            f": the largest value, {wet.max():g}, dwarfs the median of "
            f"{middle:g}. If it is a fill value, replace it with NaN."
        )
    if estimator.dry_below:
        return (
            f" for these {len(wet)} values. Above dry_below they may fall off too "
            "steeply for this family. Try another, or dry_below=0."
        )
    return (
        f" for these {len(wet)} values. The likely cause is a tight cluster "
        f"on which the fit collapses to a spike. {advice}."
    )
