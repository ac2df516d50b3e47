"""The questions of lab 3: efficiency, influence and a simulation."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.linalg import inv
from scipy.optimize import brentq, minimize_scalar

from ..._core import theory
from ..._core.distribution.frozen_ge import GE
from ..._core.numerics.types import Broadcast, Floats
from ..._core.result.estimate import ks_distance
from ._estimates import estimate, trial_samples, years_at
from ._judging import Answers, Function, Open, Refusal, Sheet, Value, as_numbers, call
from ._rounding import ONE_DECIMAL, TWO_DECIMALS, TWO_FIGURES

# The lab's model gauge, and the length of its record.
LAM, NU, YEARS = 0.35, 3.0, 50
_SETTINGS = ((LAM, NU, 0.5), (1.0, 1.5, 0.2), (2.0, 6.0, 1.0))
_FOR_SHAPE = "That is the figure for ν. The task asks about λ, which comes first."
_ENTRY_BY_ENTRY = "* multiplies entry by entry. The matrix product is @."
_BOTH = "two numbers, for λ and then for ν"


def questions(ask: Sheet, record: pd.Series) -> None:
    """Ask the questions, in the lab's order."""
    _efficiency(ask)
    _influence(ask, record.to_numpy())
    ask["draw"] = Open(_design)
    _simulation(ask)


def _efficiency(ask: Sheet) -> None:
    @ask(
        Function,
        _SETTINGS,
        "Invert J, then multiply three matrices, with K in the middle.",
        "a 2 × 2 matrix",
        barred=["asymptotic_cov"],
    )
    def sandwich(lam: float, nu: float, alpha: float) -> Answers:
        j, k = theory.j_matrix(lam, nu, alpha), theory.k_matrix(lam, nu, alpha)
        return theory.asymptotic_cov(lam, nu, alpha), {
            _ENTRY_BY_ENTRY: inv(j) * k * inv(j),
            "1 / J and J ** -1 work entry by entry. Use np.linalg.inv.": 1
            / j
            @ k
            @ (1 / j),
            "The inverse of J is the covariance only for ML, where K = J.": inv(j),
            "The bread of the sandwich is the inverse of J.": j @ k @ j,
        }

    @ask(
        Value,
        "Divide the diagonal of the sandwich by n, then take square roots.",
        _BOTH,
        least=[TWO_FIGURES],
    )
    def standard_errors() -> Answers:
        roots = np.sqrt(theory.asymptotic_cov(LAM, NU, 0.5).diagonal())
        return roots / np.sqrt(YEARS), {
            "Those are variances. Take their square roots.": roots**2 / YEARS,
            "The sandwich is n times the covariance. Divide it by n.": roots,
            "Divide by n first, and take the square root afterwards.": roots / YEARS,
        }

    @ask(
        Function,
        [setting[1:] for setting in _SETTINGS],
        "Divide the top left entry of the sandwich at 0 by that at α.",
        barred=["efficiency"],
    )
    def efficiency(nu: float, alpha: float) -> Answers:
        ratio, of_shape = theory.efficiency(nu, alpha)
        return ratio, {
            "That is upside down. ML's variance, the smaller, goes on top.": 1 / ratio,
            "That is a ratio of standard errors. Use the variances.": np.sqrt(ratio),
            _FOR_SHAPE: of_shape,
            "Give a ratio, not a percentage.": 100 * ratio,
        }

    @ask(
        Value, "Set the two variances equal (each falls as 1/n), and round up.", rtol=0
    )
    def years_needed() -> Answers:
        of_rate, of_shape = theory.efficiency(NU, 0.5)
        years, mistakes = years_at(of_rate, YEARS)
        return years, mistakes | {
            "Those are the extra years. Give the whole length.": years - YEARS,
            _FOR_SHAPE: years_at(of_shape, YEARS)[0],
        }

    @ask(
        Value,
        "Solve efficiency(3, α) = 0.9, with brentq or by trial.",
        least=[TWO_DECIMALS],
        rtol=0,
        atol=0.008,  # rounded up or down
    )
    def affordable() -> Answers:
        def alpha_at(efficiency: float, which: int = 0) -> Broadcast:
            return brentq(lambda a: theory.efficiency(NU, a)[which] - efficiency, 0, 1)

        return alpha_at(0.9), {
            _FOR_SHAPE: alpha_at(0.9, 1),
            "That lets the standard error grow by 10%. The limit is on efficiency.": (
                alpha_at(1 / 1.1**2)
            ),
        }


def _influence(ask: Sheet, july: Floats) -> None:
    @ask(
        Function,
        [(y, *setting) for y in (0.5, 12.0) for setting in _SETTINGS],
        "Weight the score, subtract ξ, then multiply by the inverse of J.",
        _BOTH,
        barred=["influence"],
    )
    def influence(y: float, lam: float, nu: float, alpha: float) -> Answers:
        j, xi = theory.j_matrix(lam, nu, alpha), theory.xi(lam, nu, alpha)
        score, f = theory.score(y, lam, nu), GE(lam, nu).pdf(y)
        pull = score * f**alpha
        return theory.influence(y, lam, nu, alpha), {
            "ξ is missing. It makes the influence average to zero.": inv(j) @ pull,
            "The score needs its weight, f(y) to the power α.": inv(j) @ (score - xi),
            "The weight's power is α, not 1 + α.": inv(j) @ (pull * f - xi),
            "Multiply by the inverse of J, not by J.": j @ (pull - xi),
            _ENTRY_BY_ENTRY: inv(j) * (pull - xi),
        }

    @ask(
        Value,
        "Find where the influence on λ is lowest, between 5 and 40 cm.",
        least=[ONE_DECIMAL],
        rtol=0.02,
    )
    def worst_storm() -> Answers:
        worst = minimize_scalar(
            lambda y: theory.influence(y, LAM, NU, 0.5)[0], bounds=(5, 40)
        )
        return worst.x, {
            "That is the influence there. Give the amount of rain.": worst.fun,
            "That holds for ML. MDPDE's curve turns back before 40 cm.": 40,
        }

    storms, alphas = (15, 6, 9, 50), (0.5, 0, 0.3, 0.1)

    @ask(
        Function,
        list(zip([july, *trial_samples()], storms, alphas, strict=True)),
        "Fit with and without y at the same α, and scale the change in λ.",
        rtol=2e-3,
    )
    def sensitivity(x: Floats, y: float, alpha: float) -> Answers:
        n, change = len(x), estimate(np.append(x, y), alpha)[0] - estimate(x, alpha)[0]
        return (n + 1) * change, {
            "That is the change in λ. Divide it by the share, 1 / (n + 1).": change,
            "With y added there are n + 1 values, not n.": n * change,
            "Subtract the other way round: with y, less without.": -(n + 1) * change,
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


def _simulation(ask: Sheet) -> None:
    # So many errors that it does not matter whether a student divides by R or R - 1.
    rng = np.random.default_rng(3)
    designs = (-0.05, 1500), (0.2, 2000), (0.03, 3000)
    trials = [rng.normal(bias, 0.1, n) for bias, n in designs]

    @ask(
        Function,
        [(e,) for e in trials],
        "Treat the MSE as a mean of squared errors, with a mean's standard error.",
        "three numbers: the bias, the MSE and the MSE's standard error",
        rtol=2e-3,
    )
    def accuracy(errors: Floats) -> Answers:
        bias, mse, se = errors.mean(), np.mean(errors**2), _se(errors**2)
        varied, unsigned = (bias, errors.var(), se), (np.abs(errors).mean(), mse, se)
        of_bias, undivided = (bias, mse, _se(errors)), (bias, mse, np.std(errors**2))
        return (bias, mse, se), {
            "The second number is the variance. The MSE includes the bias too.": varied,
            "The third is the standard error of the bias. Square the errors.": of_bias,
            "Divide the standard deviation by the square root of the count.": undivided,
            "The bias keeps its sign: take no absolute values.": unsigned,
        }

    @ask(
        Function,
        [(e, 0.8 * e + rng.normal(0, 0.05, len(e))) for e in trials],
        "Form the differences of squared errors; divide their mean by its error.",
        rtol=2e-3,
    )
    def contest(a: Floats, b: Floats) -> Answers:
        unpaired = np.mean(a**2 - b**2) / np.hypot(_se(a**2), _se(b**2))
        return _z(a**2 - b**2), {
            "That treats a and b as independent. Subtract record by record.": unpaired,
            "Square each error before you subtract.": _z(a - b),
            "Square each error, not their difference.": _z((a - b) ** 2),
            "The sign is reversed: z is positive when b does better.": _z(b**2 - a**2),
        }
