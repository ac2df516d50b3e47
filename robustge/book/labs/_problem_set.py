"""The questions of the problem set, whose numbers depend on the student."""

import numpy as np
import pandas as pd

from ..._core import theory
from ..._core.distribution.frozen_ge import GE
from ..._core.numerics.types import Floats
from ._estimates import years_at
from ._judging import SCALE_FOR_RATE, Answers, Sheet, Value
from ._rounding import ONE_DECIMAL, TWO_FIGURES, Digits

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


def questions(ask: Sheet, record: pd.Series, **numbers: float) -> None:
    """Ask the questions, in the set's order."""
    _by_formula(ask, numbers)
    _by_hand(ask, record.to_numpy(), numbers["alpha"])


def _by_formula(ask: Sheet, numbers: dict[str, float]) -> None:
    lam, nu, amount, period, dry, alpha, years = (numbers[name] for name in CHOICES)
    curve, inverted = GE(lam, nu), GE(1 / lam, nu)

    @ask(Value, "Take F at your amount, and subtract it from 1.", least=[TWO_FIGURES])
    def chance() -> Answers:
        return curve.sf(amount), {
            "That is the chance of less rain.": curve.cdf(amount),
            "Give a probability, not a percentage.": 100 * curve.sf(amount),
            SCALE_FOR_RATE: inverted.sf(amount),
        }

    @ask(Value, "Solve F(x) = 1 − 1/T for x.", least=[ONE_DECIMAL])
    def level() -> Answers:
        return curve.isf(1 / period), {
            "That is the dry end of the curve.": curve.ppf(1 / period),
            SCALE_FOR_RATE: inverted.isf(1 / period),
        }

    @ask(
        Value,
        "Set (1 − p) times the chance that a wet year tops x equal to 1/T.",
        least=[ONE_DECIMAL],
    )
    def level_with_dry() -> Answers:
        higher = curve.isf((1 - dry) / period)
        return curve.isf(1 / period / (1 - dry)), {
            "That leaves out the dry years.": curve.isf(1 / period),
            "Dry years make a large amount rarer, so the level must fall.": higher,
        }

    @ask(
        Value,
        "Divide the density at the storm by that at the median, then take a power.",
        least=[TWO_FIGURES],
    )
    def weight() -> Answers:
        ratio = curve.pdf(2 * amount) / curve.pdf(curve.median())
        return ratio**alpha, {
            "That is the ratio of densities. Raise it to α.": ratio,
            "That is upside down: the storm goes on top.": ratio**-alpha,
        }

    @ask(Value, "Divide your years by the efficiency for λ, and round up.", rtol=0)
    def years_needed() -> Answers:
        return years_at(theory.efficiency(nu, alpha)[0], years)


def _by_hand(ask: Sheet, x: Floats, alpha: float) -> None:
    slipped = np.where(np.arange(len(x)) == x.argmax(), 10 * x, x)
    means = np.array([x.mean(), slipped.mean()])

    @ask(
        Value,
        "Take one over the mean, before the slip and after it.",
        "two numbers, before the slip and then after it",
        least=[TWO_FIGURES],
    )
    def rates() -> Answers:
        return 1 / means, {SCALE_FOR_RATE: means}

    @ask(
        Value,
        "Put each rate into H, with the slip among the values.",
        "two numbers, at the rate before the slip and then at the rate after it",
        least=[Digits(3)],
    )
    def objectives() -> Answers:
        h, clean = (theory.objective(v, 1 / means, 1, alpha) for v in (slipped, x))
        integral = means**-alpha / (1 + alpha)
        return h, {
            "Use the values with the slip in them.": clean,
            "The integral is missing. It depends on λ, so it must stay.": h - integral,
        }
