"""The questions of lab 1: the GE distribution and the classical estimators."""

from typing import Any

import numpy as np
import pandas as pd

from ..._core.distribution.frozen_ge import GE
from ..._core.fitting import fit
from ..._core.numerics.types import Floats
from ..._core.result.estimate import ks_distance
from ._estimates import FITS, PAIR, STILL_LOGS, estimate, trial_samples
from ._judging import (
    SCALE_FOR_RATE,
    Check,
    Function,
    Open,
    Refusal,
    Value,
    as_numbers,
)
from ._rounding import ONE_DECIMAL, TWO_DECIMALS, TWO_FIGURES

_PARAMETERS = ((0.35, 3.0), (2.0, 1.0), (1.3, 0.6), (0.1, 12.0))
_AMOUNTS = [(np.array([0.5, 2.0, 7.0]), *theta) for theta in _PARAMETERS]
_FORMULAS = ("cdf", "logcdf", "sf", "logsf", "pdf", "logpdf", "ppf", "isf")
_EACH = "one number for each value that it is given"
#: The K-S distance that a fit by eye has to beat.
_BY_EYE = 0.07


def questions(record: pd.Series) -> dict[str, Check]:
    """Return the questions, in the lab's order."""
    return _formulas(record.to_numpy()) | _estimators(record.to_numpy())


def _formulas(july: Floats) -> dict[str, Check]:
    guess = GE(0.35, 3)
    return {
        "variation": Value(
            lambda: july.std(ddof=1) / july.mean(),
            "Divide the standard deviation by the mean.",
            [
                (
                    "That is upside down: the mean goes underneath.",
                    lambda: july.mean() / july.std(ddof=1),
                ),
                (
                    "That uses the variance. Take its square root.",
                    lambda: july.var(ddof=1) / july.mean(),
                ),
                (
                    "NumPy's std divides by n. Ask for n − 1, with ddof=1.",
                    lambda: july.std() / july.mean(),
                ),
            ],
            rtol=2e-3,
            least=[TWO_DECIMALS],
        ),
        "cdf": Function(
            lambda x, lam, nu: GE(lam, nu).cdf(x),
            _AMOUNTS,
            "Work from the inside out: the exponential, one minus it, then the power.",
            [
                (SCALE_FOR_RATE, lambda x, lam, nu: GE(1 / lam, nu).cdf(x)),
                (
                    "The power ν belongs to the whole bracket, not to the exponential.",
                    lambda x, lam, nu: GE(lam * nu, 1).cdf(x),
                ),
                (
                    "That is the chance of more than x. F is the chance of x or less.",
                    lambda x, lam, nu: GE(lam, nu).sf(x),
                ),
                ("λ and ν have changed places.", lambda x, lam, nu: GE(nu, lam).cdf(x)),
            ],
            _EACH,
            barred=_FORMULAS,
        ),
        "density": Function(
            lambda x, lam, nu: GE(lam, nu).pdf(x),
            _AMOUNTS,
            "Use the chain rule: first the power, then what is inside the bracket.",
            [
                (SCALE_FOR_RATE, lambda x, lam, nu: GE(1 / lam, nu).pdf(x)),
                (
                    "A factor λ is missing: it comes from differentiating exp(−λx).",
                    lambda x, lam, nu: GE(lam, nu).pdf(x) / lam,
                ),
                (
                    "A factor ν is missing: it comes from differentiating the power.",
                    lambda x, lam, nu: GE(lam, nu).pdf(x) / nu,
                ),
                (
                    "Differentiating lowers the power from ν to ν − 1.",
                    lambda x, lam, nu: GE(lam, nu).pdf(x) * GE(lam, 1).cdf(x),
                ),
                (
                    "A density cannot be negative. Two minus signs should cancel.",
                    lambda x, lam, nu: -GE(lam, nu).pdf(x),
                ),
            ],
            _EACH,
            barred=_FORMULAS,
        ),
        "quantile": Function(
            lambda p, lam, nu: GE(lam, nu).ppf(p),
            [(np.array([0.1, 0.5, 0.95]), *theta) for theta in _PARAMETERS],
            "Set F(x) = p, then undo the power, the subtraction and the exponential.",
            [
                (SCALE_FOR_RATE, lambda p, lam, nu: GE(1 / lam, nu).ppf(p)),
                (
                    "To undo a power of ν, raise p to 1/ν.",
                    lambda p, lam, nu: GE(lam, 1 / nu).ppf(p),
                ),
                (
                    "Rainfall cannot be negative: a minus sign is missing.",
                    lambda p, lam, nu: -GE(lam, nu).ppf(p),
                ),
                (
                    "That amount is exceeded with chance p. You need F(x) = p.",
                    lambda p, lam, nu: GE(lam, nu).isf(p),
                ),
                (
                    "p ** 1 / nu means p / ν. Write p ** (1 / nu).",
                    lambda p, lam, nu: -np.log(1 - p / nu) / lam,
                ),
            ],
            _EACH,
            barred=_FORMULAS,
        ),
        "wet_chance": Value(
            lambda: guess.sf(10),
            "Start from F(10), the chance of 10 cm or less.",
            [
                (
                    "That is the chance of 10 cm or less. Take it from 1.",
                    lambda: guess.cdf(10),
                ),
                (
                    "That is the density, which is not a probability. Use F.",
                    lambda: guess.pdf(10),
                ),
                (
                    "Give a probability between 0 and 1, not a percentage.",
                    lambda: 100 * guess.sf(10),
                ),
                (SCALE_FOR_RATE, lambda: GE(1 / guess.lam, guess.nu).sf(10)),
            ],
            least=[TWO_FIGURES],
        ),
        "by_eye": Open(lambda answer: _by_eye(july, answer)),
    }


def _by_eye(july: Floats, answer: Any) -> str:
    theta = as_numbers(answer, PAIR)
    if theta.shape != (2,) or not (np.isfinite(theta) & (theta > 0)).all():
        raise Refusal(f"Give {PAIR}, both positive.")
    lam, nu = theta

    def gap(lam: float, nu: float) -> float:
        return float(ks_distance(np.sort(july), GE(lam, nu)))

    if gap(lam, nu) < _BY_EYE:
        return f"The largest gap is {gap(lam, nu):.3f}."
    if gap(nu, lam) < _BY_EYE:
        raise Refusal(f"Check the order: give {PAIR}.")
    if gap(1 / lam, nu) < _BY_EYE:
        raise Refusal(SCALE_FOR_RATE)
    ratio = GE(lam, nu).median() / np.median(july)
    if ratio > 1.05:
        advice = "Your curve lies too far right: raise λ or lower ν."
    elif ratio < 0.95:
        advice = "Your curve lies too far left: lower λ or raise ν."
    else:
        advice = "The centre is right. Move λ and ν together to change the spread."
    raise Refusal(f"The largest gap is {gap(lam, nu):.3f}. {advice}")


def _estimators(july: Floats) -> dict[str, Check]:
    samples = [(x,) for x in (july, *trial_samples())]
    fits = [(x, *theta) for (x,), theta in zip(samples, _PARAMETERS, strict=True)]
    ml = fit(july, method="ml")
    return {
        "moments": Function(
            lambda x: estimate(x, "mm"),
            samples,
            "Find ν from the coefficient of variation, then λ from the mean.",
            [
                (
                    "NumPy's std divides by n. Ask for n − 1, with ddof=1.",
                    lambda x: estimate(
                        x.mean() + (x - x.mean()) * np.sqrt(1 - 1 / len(x)), "mm"
                    ),
                ),
                (SCALE_FOR_RATE, lambda x: estimate(x, "mm") ** [-1, 1]),
                (
                    "ν is right, but λ is 1 / mean only when ν = 1. See equation (2).",
                    lambda x: (1 / x.mean(), estimate(x, "mm")[1]),
                ),
            ],
            PAIR,
            rtol=2e-3,
            barred=FITS,
        ),
        "neg_log_likelihood": Function(
            lambda x, lam, nu: -GE(lam, nu).logpdf(x).sum(),
            fits,
            "Take the log of each density, add them up, and change the sign.",
            [
                (
                    "That is the log-likelihood. A minimiser needs its negative.",
                    lambda x, lam, nu: GE(lam, nu).logpdf(x).sum(),
                ),
                (
                    "That is the mean. It has the same minimum, but give the sum.",
                    lambda x, lam, nu: -GE(lam, nu).logpdf(x).mean(),
                ),
                (
                    "Take the logs first and then add: a log of a sum is not the same.",
                    lambda x, lam, nu: -np.log(GE(lam, nu).pdf(x).sum()),
                ),
                (
                    "You have added the densities. Add their logs.",
                    lambda x, lam, nu: -GE(lam, nu).pdf(x).sum(),
                ),
            ],
            barred=["objective"],
        ),
        "max_likelihood": Function(
            lambda x: estimate(x, "ml"),
            samples,
            "Minimise over (log λ, log ν), and turn the result back with np.exp.",
            [
                (STILL_LOGS, lambda x: np.log(estimate(x, "ml"))),
                (
                    "Those are the starting values. Return what the minimiser found.",
                    lambda x: estimate(x, "mm"),
                ),
                (SCALE_FOR_RATE, lambda x: estimate(x, "ml") ** [-1, 1]),
            ],
            PAIR,
            rtol=5e-3,
            barred=FITS,
        ),
        "ks_distance": Function(
            lambda x, lam, nu: ks_distance(np.sort(x), GE(lam, nu)),
            [*fits, (july, ml.lam, ml.nu), (july, 0.6, 2.0)],
            "At the ith smallest value, compare F with both (i − 1)/n and i/n.",
            [
                (
                    "You looked only at the top of each step. "
                    "Its foot, (i − 1)/n, counts too.",
                    lambda x, lam, nu: np.abs(
                        _steps(x, 1) - GE(lam, nu).cdf(np.sort(x))
                    ).max(),
                ),
                (
                    "You looked only at the foot of each step. "
                    "Its top, i/n, counts too.",
                    lambda x, lam, nu: np.abs(
                        _steps(x, 0) - GE(lam, nu).cdf(np.sort(x))
                    ).max(),
                ),
                (
                    "Sort the values first: i is a value's rank, not its place in "
                    "time.",
                    lambda x, lam, nu: np.abs(
                        [_steps(x, k) - GE(lam, nu).cdf(x) for k in (0, 1)]
                    ).max(),
                ),
            ],
            barred=["ks_distance"],
        ),
        "one_in_ten": Value(
            lambda: ml.quantile(0.9),
            "Which p leaves a chance of one in ten above the quantile?",
            [
                (
                    "That is the dry July of one year in ten. You need the wet end.",
                    lambda: ml.quantile(0.1),
                ),
                (
                    "That is the record's own percentile. Use the ML fit.",
                    lambda: np.quantile(july, 0.9),
                ),
                ("One year in ten is p = 0.9, not 0.95.", lambda: ml.quantile(0.95)),
            ],
            least=[ONE_DECIMAL],
        ),
        "millimetres": Value(
            lambda: estimate(10 * july, "ml"),
            "F depends on x only through λx, and F must not change with the unit.",
            [
                (
                    "λ is a rate, per unit of rain. "
                    "Larger numbers need a smaller rate.",
                    lambda: (10 * ml.lam, ml.nu),
                ),
                (
                    "Those are the values for cm. One of the two has a unit.",
                    lambda: (ml.lam, ml.nu),
                ),
                (
                    "λ is right. But ν is a pure number, so it has no unit to change.",
                    lambda: (ml.lam / 10, ml.nu / 10),
                ),
            ],
            PAIR,
            least=[TWO_FIGURES],
        ),
    }


def _steps(x: Floats, top: int) -> Floats:
    """Return the empirical cdf at the top (1) or the foot (0) of each step."""
    return (np.arange(len(x)) + top) / len(x)
