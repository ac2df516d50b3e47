"""The table of methods: all that sets one apart from another."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..numerics.types import Floats
from ..sample.stack import Stack
from . import classical


class Method(NamedTuple):
    """One way to estimate, with the defaults that go with it."""

    #: Its name in a sentence, and in a legend.
    label: str
    short: str
    #: The solver of a method that minimises no divergence. These serve the GE alone.
    classical: Callable[[Stack], Floats] | None = None
    #: The default: a number or a rule. It is 0 for ML, and None if there is no alpha.
    alpha: float | str | None = None
    #: The divergence is measured on the amounts raised to this power.
    power: float = 1.0
    dry_below: float | str = 0.0


METHODS = {
    "ml": Method("maximum likelihood", "ML", alpha=0.0),
    "mm": Method("the method of moments", "MM", classical.moments),
    "pt": Method("percentiles", "PT", classical.percentiles),
    "ls": Method("least squares", "LS", classical.least_squares),
    "wls": Method(
        "weighted least squares", "WLS", partial(classical.least_squares, weighted=True)
    ),
    "lm": Method("L-moments", "LM", classical.l_moments),
    "mdpde": Method("minimum density power divergence", "MDPDE", alpha="cvm"),
    "root": Method(
        "MDPDE on the square roots", "root fit", alpha=0.5, power=0.5, dry_below="auto"
    ),
}
#: In the order of the paper's tables.
PAPERS_METHODS = tuple(METHODS)[:7]
#: The methods whose alpha the user may set.
TUNED = tuple(name for name, method in METHODS.items() if method.alpha)
