"""The questions of lab 3: efficiency, influence and a simulation."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.linalg import inv
from scipy.optimize import brentq, minimize_scalar

from ..._core import theory
from ..._core.distribution.frozen_ge import GE
from ..._core.numerics.types import Broadcast, Floats
from ..._core.result.estimate import ks_distance
from ._estimates import estimate, trial_samples
from ._judging import Check, Function, Open, Refusal, Value, as_numbers, call
from ._rounding import ONE_DECIMAL, TWO_DECIMALS, TWO_FIGURES

# The lab's model gauge, and the length of its record.
LAM, NU, YEARS = 0.35, 3.0, 50
_SETTINGS = ((LAM, NU, 0.5), (1.0, 1.5, 0.2), (2.0, 6.0, 1.0))
_FOR_SHAPE = "That is the figure for ν. The task asks about λ, which comes first."


def questions(record: pd.Series) -> dict[str, Check]:
    """Return the questions, in the lab's order."""
    return _efficiency() | _influence(record.to_numpy()) | _simulation()


def _efficiency() -> dict[str, Check]:
    j, k = theory.j_matrix, theory.k_matrix
    variances = theory.asymptotic_cov(LAM, NU, 0.5).diagonal()
    of_rate, of_shape = theory.efficiency(NU, 0.5)

    def alpha_at(efficiency: float, which: int = 0) -> float:
        return float(
            brentq(lambda a: theory.efficiency(NU, a)[which] - efficiency, 0, 1)
        )

    return {
        "sandwich": Function(
            theory.asymptotic_cov,
            _SETTINGS,
            "Invert J, then multiply three matrices, with K in the middle.",
            [
                (
                    "* multiplies entry by entry. The matrix product is @.",
                    lambda *t: inv(j(*t)) * k(*t) * inv(j(*t)),
                ),
                (
                    "1 / J and J ** -1 work entry by entry. Use np.linalg.inv.",
                    lambda *t: 1 / j(*t) @ k(*t) @ (1 / j(*t)),
                ),
                (
                    "The inverse of J alone is the covariance only for ML, where K = "
                    "J.",
                    lambda *t: inv(j(*t)),
                ),
                (
                    "The bread of the sandwich is the inverse of J.",
                    lambda *t: j(*t) @ k(*t) @ j(*t),
                ),
            ],
            "a 2 × 2 matrix",
            barred=["asymptotic_cov"],
        ),
        "standard_errors": Value(
            lambda: np.sqrt(variances / YEARS),
            "Divide the diagonal of the sandwich by n, then take square roots.",
            [
                (
                    "Those are variances. Take their square roots.",
                    lambda: variances / YEARS,
                ),
                (
                    "The sandwich is n times the covariance. Divide it by n.",
                    lambda: np.sqrt(variances),
                ),
                (
                    "Divide by n first, and take the square root afterwards.",
                    lambda: np.sqrt(variances) / YEARS,
                ),
            ],
            "two numbers, for λ and then for ν",
            least=[TWO_FIGURES],
        ),
        "efficiency": Function(
            lambda nu, alpha: theory.efficiency(nu, alpha)[0],
            [setting[1:] for setting in _SETTINGS],
            "Divide the top left entry of the sandwich at 0 by that at α.",
            [
                (
                    "That is upside down. ML's variance, the smaller, goes on top.",
                    lambda *t: 1 / theory.efficiency(*t)[0],
                ),
                (
                    "That is a ratio of standard errors. Use the variances.",
                    lambda *t: np.sqrt(theory.efficiency(*t)[0]),
                ),
                (_FOR_SHAPE, lambda *t: theory.efficiency(*t)[1]),
                (
                    "Give a ratio, not a percentage.",
                    lambda *t: 100 * theory.efficiency(*t)[0],
                ),
            ],
            barred=["efficiency"],
        ),
        "years_needed": Value(
            lambda: math.ceil(YEARS / of_rate),
            "Set the two variances equal (each falls as 1/n), and round up.",
            [
                (
                    "A less efficient method needs more years, not fewer: divide.",
                    lambda: math.ceil(YEARS * of_rate),
                ),
                (
                    "Round up: the shorter record would not quite be enough.",
                    lambda: math.floor(YEARS / of_rate),
                ),
                (
                    "Those are the extra years. Give the whole length.",
                    lambda: math.ceil(YEARS / of_rate) - YEARS,
                ),
                (_FOR_SHAPE, lambda: math.ceil(YEARS / of_shape)),
            ],
            rtol=0,
        ),
        "affordable": Value(
            lambda: alpha_at(0.9),
            "Solve efficiency(3, α) = 0.9, with brentq or by trial.",
            [
                (_FOR_SHAPE, lambda: alpha_at(0.9, 1)),
                (
                    "That lets the standard error grow by 10%. "
                    "The limit is on efficiency.",
                    lambda: alpha_at(1 / 1.1**2),
                ),
            ],
            rtol=0,
            atol=0.008,  # rounded up or down
            least=[TWO_DECIMALS],
        ),
    }


def _pull(y: float, setting: tuple[float, ...], power: float) -> Floats:
    """Return the score at y, weighted by the density to the given power."""
    lam, nu, _ = setting
    pull: Floats = theory.score(y, lam, nu) * GE(lam, nu).pdf(y) ** power
    return pull


def _influence(july: Floats) -> dict[str, Check]:
    j, xi = theory.j_matrix, theory.xi

    def change(x: Floats, y: float, alpha: float) -> Broadcast:
        return estimate(np.append(x, y), alpha)[0] - estimate(x, alpha)[0]

    def worst() -> Any:
        def curve(y: float) -> Broadcast:
            return theory.influence(y, LAM, NU, 0.5)[0]

        return minimize_scalar(curve, bounds=(5, 40))

    return {
        "influence": Function(
            lambda y, lam, nu, alpha: theory.influence(y, lam, nu, alpha),
            [(y, *setting) for y in (0.5, 12.0) for setting in _SETTINGS],
            "Weight the score, subtract ξ, then multiply by the inverse of J.",
            [
                (
                    "ξ is missing. It makes the influence average to zero.",
                    lambda y, *t: inv(j(*t)) @ _pull(y, t, t[2]),
                ),
                (
                    "The score needs its weight, f(y) to the power α.",
                    lambda y, *t: inv(j(*t)) @ (_pull(y, t, 0) - xi(*t)),
                ),
                (
                    "The weight's power is α, not 1 + α.",
                    lambda y, *t: inv(j(*t)) @ (_pull(y, t, 1 + t[2]) - xi(*t)),
                ),
                (
                    "Multiply by the inverse of J, not by J.",
                    lambda y, *t: j(*t) @ (_pull(y, t, t[2]) - xi(*t)),
                ),
                (
                    "* multiplies entry by entry. The matrix product is @.",
                    lambda y, *t: inv(j(*t)) * (_pull(y, t, t[2]) - xi(*t)),
                ),
            ],
            "two numbers, for λ and then for ν",
            barred=["influence"],
        ),
        "worst_storm": Value(
            lambda: worst().x,
            "Find where the influence on λ is lowest, between 5 and 40 cm.",
            [
                (
                    "That is the influence there. Give the amount of rain.",
                    lambda: worst().fun,
                ),
                (
                    "That holds for ML. MDPDE's curve turns back before 40 cm.",
                    lambda: 40,
                ),
            ],
            rtol=0.02,
            least=[ONE_DECIMAL],
        ),
        "sensitivity": Function(
            lambda x, y, alpha: (len(x) + 1) * change(x, y, alpha),
            list(
                zip(
                    [july, *trial_samples()],
                    (15, 6, 9, 50),
                    (0.5, 0, 0.3, 0.1),
                    strict=True,
                )
            ),
            "Fit with and without y at the same α, and scale the change in λ.",
            [
                (
                    "That is the change in λ. Divide it by the share, 1 / (n + 1).",
                    change,
                ),
                (
                    "With y added there are n + 1 values, not n.",
                    lambda x, y, alpha: len(x) * change(x, y, alpha),
                ),
                (
                    "Subtract the other way round: with y, less without.",
                    lambda x, y, alpha: -(len(x) + 1) * change(x, y, alpha),
                ),
            ],
            rtol=2e-3,
        ),
    }


def _design(draw: Any) -> str:
    """Accept any seeded way of drawing records that are mostly, not wholly, GE."""

    def drawn(seed: int, *size: int) -> Floats:
        form = "an array of shape (replications, n)"
        samples = as_numbers(call(draw, (np.random.default_rng(seed), *size)), form)
        if samples.shape != size:
            raise Refusal(f"It should return {form}, here {size}; got {samples.shape}.")
        if not (np.isfinite(samples) & (samples > 0)).all():
            raise Refusal("Every value must be positive and finite.")
        return samples

    samples = drawn(0, 2000, YEARS)
    small = drawn(1, 7, 80)
    if not np.array_equal(small, drawn(1, 7, 80)):
        raise Refusal("The same seed gave different records. Draw everything from rng.")
    if np.array_equal(small, drawn(2, 7, 80)):
        raise Refusal("Different seeds gave the same records. Draw them from rng.")
    if len(np.unique(samples, axis=0)) < len(samples):
        raise Refusal("Some records are copies of each other. Draw each one afresh.")
    pooled = np.sort(samples, axis=None)
    gap = ks_distance(pooled, GE(LAM, NU))
    # By the Dvoretzky-Kiefer-Wolfowitz bound, clean draws exceed this with a chance of
    # under 1 in 10,000.
    if gap < 2.25 / np.sqrt(pooled.size):
        raise Refusal("These look like clean GE values. Spoil more, or spoil harder.")
    if gap > 0.3:
        raise Refusal(
            f"Too few values come from GE({LAM}, {NU:g}). Check that λ is used as a "
            "rate, and spoil at most a quarter of them."
        )
    return f"Your values are a K-S distance of {gap:.3f} from the model."


def _z(values: Floats) -> Broadcast:
    return values.mean() / _se(values)


def _se(values: Floats) -> Broadcast:
    return values.std(ddof=1) / np.sqrt(len(values))


def _simulation() -> dict[str, Check]:
    # So many errors that it does not matter whether a student divides by R or R - 1.
    rng = np.random.default_rng(3)
    errors = [
        rng.normal(bias, 0.1, n)
        for bias, n in ((-0.05, 1500), (0.2, 2000), (0.03, 3000))
    ]
    return {
        "draw": Open(_design),
        "accuracy": Function(
            lambda errors: (errors.mean(), np.mean(errors**2), _se(errors**2)),
            [(e,) for e in errors],
            "Treat the MSE as a mean of squared errors, with a mean's standard error.",
            [
                (
                    "The second number is the variance. The MSE includes the bias too.",
                    lambda e: (e.mean(), e.var(), _se(e**2)),
                ),
                (
                    "The third number is the standard error of the bias. "
                    "Square the errors.",
                    lambda e: (e.mean(), np.mean(e**2), _se(e)),
                ),
                (
                    "Divide the standard deviation by the square root of the count.",
                    lambda e: (e.mean(), np.mean(e**2), np.std(e**2)),
                ),
                (
                    "The bias keeps its sign: take no absolute values.",
                    lambda e: (np.abs(e).mean(), np.mean(e**2), _se(e**2)),
                ),
            ],
            "three numbers: the bias, the MSE and the MSE's standard error",
            rtol=2e-3,
        ),
        "contest": Function(
            lambda a, b: _z(a**2 - b**2),
            [(e, 0.8 * e + rng.normal(0, 0.05, len(e))) for e in errors],
            "Form the differences of squared errors; divide their mean by its error.",
            [
                (
                    "That treats a and b as independent. "
                    "Subtract record by record first.",
                    lambda a, b: np.mean(a**2 - b**2) / np.hypot(_se(a**2), _se(b**2)),
                ),
                ("Square each error before you subtract.", lambda a, b: _z(a - b)),
                (
                    "Square each error, not their difference.",
                    lambda a, b: _z((a - b) ** 2),
                ),
                (
                    "The sign is reversed: z is positive when b does better.",
                    lambda a, b: _z(b**2 - a**2),
                ),
            ],
            rtol=2e-3,
        ),
    }
