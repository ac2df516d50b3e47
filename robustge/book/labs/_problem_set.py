"""The questions of the problem set, whose numbers depend on the student."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..._core import theory
from ..._core.distribution.frozen_ge import GE
from ._judging import SCALE_FOR_RATE, Check, Value
from ._rounding import ONE_DECIMAL, TWO_FIGURES, Digits

_THREE_DECIMALS = Digits(3)
CHOICES: dict[str, list[float]] = {
    "lam": [k / 100 for k in range(22, 61, 2)],
    "nu": [k / 10 for k in range(16, 46, 2)],
    "amount": list(range(9, 15)),
    "period": [15, 20, 25, 30, 40, 50],
    "dry": [0.2, 0.25, 0.3, 0.35, 0.4],
    "alpha": [0.3, 0.4, 0.5, 0.6, 0.7],
    "years": list(range(31, 70)),
}


def six_totals(record: pd.Series) -> pd.Series:
    """Return the last six wet years, which are few enough to fit by hand."""
    return record[record > 0].tail(6)


def given(seed: int) -> dict[str, float]:
    """Return a student's numbers. They are the seed's digits, so no library's draw."""
    numbers = {}
    for name, choices in CHOICES.items():
        seed, place = divmod(seed, len(choices))
        numbers[name] = choices[place]
    return numbers


def questions(record: pd.Series, **numbers: float) -> dict[str, Check]:
    """Return the questions, in the set's order."""
    return _by_formula(**numbers) | _by_hand(record.to_numpy(), numbers["alpha"])


def _by_formula(
    lam: float,
    nu: float,
    amount: float,
    period: float,
    dry: float,
    alpha: float,
    years: float,
) -> dict[str, Check]:
    curve, inverted = GE(lam, nu), GE(1 / lam, nu)
    ratio = curve.pdf(2 * amount) / curve.pdf(curve.median())
    efficiency = theory.efficiency(nu, alpha)[0]
    return {
        "chance": Value(
            lambda: curve.sf(amount),
            "Take F at your amount, and subtract it from 1.",
            [
                ("That is the chance of less rain.", lambda: curve.cdf(amount)),
                (
                    "Give a probability, not a percentage.",
                    lambda: 100 * curve.sf(amount),
                ),
                (SCALE_FOR_RATE, lambda: inverted.sf(amount)),
            ],
            least=[TWO_FIGURES],
        ),
        "level": Value(
            lambda: curve.isf(1 / period),
            "Solve F(x) = 1 − 1/T for x.",
            [
                ("That is the dry end of the curve.", lambda: curve.ppf(1 / period)),
                (SCALE_FOR_RATE, lambda: inverted.isf(1 / period)),
            ],
            least=[ONE_DECIMAL],
        ),
        "level_with_dry": Value(
            lambda: curve.isf(1 / period / (1 - dry)),
            "Set (1 − p) times the chance that a wet year tops x equal to 1/T.",
            [
                ("That leaves out the dry years.", lambda: curve.isf(1 / period)),
                (
                    "Dry years make a large amount rarer, so the level must fall.",
                    lambda: curve.isf((1 - dry) / period),
                ),
            ],
            least=[ONE_DECIMAL],
        ),
        "weight": Value(
            lambda: ratio**alpha,
            "Divide the density at the storm by that at the median, then take a power.",
            [
                ("That is the ratio of densities. Raise it to α.", lambda: ratio),
                ("That is upside down: the storm goes on top.", lambda: ratio**-alpha),
            ],
            least=[TWO_FIGURES],
        ),
        "years_needed": Value(
            lambda: math.ceil(years / efficiency),
            "Divide your years by the efficiency for λ, and round up.",
            [
                (
                    "Round up: the shorter record would not quite be enough.",
                    lambda: math.floor(years / efficiency),
                ),
                (
                    "A less efficient method needs more years, not fewer: divide.",
                    lambda: math.ceil(years * efficiency),
                ),
            ],
            rtol=0,
        ),
    }


def _by_hand(x: Any, alpha: float) -> dict[str, Check]:
    slipped = np.where(np.arange(len(x)) == x.argmax(), 10 * x, x)
    rates = 1 / x.mean(), 1 / slipped.mean()

    def objective(values: Any) -> list[Any]:
        return [theory.objective(values, rate, 1, alpha) for rate in rates]

    return {
        "rates": Value(
            lambda: rates,
            "Take one over the mean, before the slip and after it.",
            [(SCALE_FOR_RATE, lambda: (x.mean(), slipped.mean()))],
            "two numbers, before the slip and then after it",
            least=[TWO_FIGURES],
        ),
        "objectives": Value(
            lambda: objective(slipped),
            "Put each rate into H, with the slip among the values.",
            [
                ("Use the values with the slip in them.", lambda: objective(x)),
                (
                    "The integral is missing. It depends on λ, so it must stay.",
                    lambda: objective(slipped) - np.power(rates, alpha) / (1 + alpha),
                ),
            ],
            "two numbers, at the rate before the slip and then at the rate after it",
            least=[_THREE_DECIMALS],
        ),
    }
