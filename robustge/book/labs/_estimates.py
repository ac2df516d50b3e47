"""What the questions of several labs share."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..._core.distribution.frozen_ge import GE
from ..._core.fitting import fit
from ..._core.numerics.types import Floats
from ._judging import Answers

PAIR = "two numbers, λ and then ν"
FITS = ("fit", "fit_many", "compare_methods")
NOT_ML = 'rg.fit is robust unless you tell it otherwise. Pass method="ml".'
NOT_MOVED = "Those are the starting values. Return what the minimiser found."
STILL_LOGS = "Those are log λ and log ν. Turn them back with np.exp."


def estimate(x: ArrayLike, how: str | float) -> Floats:
    """Return (lam, nu) by the method named, or by MDPDE at the alpha given."""
    result = fit(x, method=how) if isinstance(how, str) else fit(x, alpha=how)
    return np.array([result.lam, result.nu])


def trial_samples() -> list[Floats]:
    """Return three simulated records, tame enough for any sensible minimiser."""
    rng = np.random.default_rng(1)
    designs = ((1.0, 1.8, 25), (0.6, 4.0, 40), (0.15, 2.5, 60))
    return [np.asarray(GE(lam, nu).rvs(n, rng=rng)) for lam, nu, n in designs]


def years_at(efficiency: float, years: float) -> Answers:
    """Return how long a record a method needs to match ML on one of `years`."""
    needed, fewer = math.ceil(years / efficiency), math.ceil(years * efficiency)
    return needed, {
        "Round up: the shorter record would not quite be enough.": needed - 1,
        "A less efficient method needs more years, not fewer: divide.": fewer,
    }
