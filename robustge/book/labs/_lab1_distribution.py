"""The questions of lab 1: the GE distribution and the classical estimators."""

from typing import Any

import numpy as np
import pandas as pd

from ..._core.distribution.frozen_ge import GE
from ..._core.fitting import fit
from ..._core.numerics.types import Floats
from ..._core.result.estimate import ks_distance as largest_gap
from ._estimates import FITS, NOT_MOVED, PAIR, STILL_LOGS, estimate, trial_samples
from ._judging import (
    SCALE_FOR_RATE,
    Answers,
    Function,
    Open,
    Refusal,
    Sheet,
    Value,
    as_numbers,
)
from ._rounding import ONE_DECIMAL, TWO_DECIMALS, TWO_FIGURES

_PARAMETERS = ((0.35, 3.0), (2.0, 1.0), (1.3, 0.6), (0.1, 12.0))
_AMOUNTS = [(np.array([0.5, 2.0, 7.0]), *theta) for theta in _PARAMETERS]
_FORMULAS = ("cdf", "logcdf", "sf", "logsf", "pdf", "logpdf", "ppf", "isf")
_EACH = "one number for each value that it is given"
_DIVISOR = "NumPy's std divides by n. Ask for n − 1, with ddof=1."
#: The K-S distance that a fit by eye has to beat.
_BY_EYE = 0.07


def questions(ask: Sheet, record: pd.Series) -> None:
    """Ask the questions, in the lab's order."""
    _formulas(ask, record.to_numpy())
    ask["by_eye"] = Open(lambda answer: _by_eye(record.to_numpy(), answer))
    _estimators(ask, record.to_numpy())


def _formulas(ask: Sheet, july: Floats) -> None:
    @ask(
        Value,
        "Divide the standard deviation by the mean.",
        least=[TWO_DECIMALS],
        rtol=2e-3,
    )
    def variation() -> Answers:
        mean, deviation = july.mean(), july.std(ddof=1)
        return deviation / mean, {
            "That is upside down: the mean goes underneath.": mean / deviation,
            "That uses the variance. Take its square root.": deviation**2 / mean,
            _DIVISOR: july.std() / mean,
        }

    @ask(
        Function,
        _AMOUNTS,
        "Work from the inside out: the exponential, one minus it, then the power.",
        _EACH,
        barred=_FORMULAS,
    )
    def cdf(x: Floats, lam: float, nu: float) -> Answers:
        p = GE(lam, nu).cdf(x)
        return p, {
            SCALE_FOR_RATE: GE(1 / lam, nu).cdf(x),
            "The power ν belongs to the whole bracket, not to the exponential.": (
                GE(lam * nu, 1).cdf(x)
            ),
            "That is the chance of more than x. F is the chance of x or less.": 1 - p,
            "λ and ν have changed places.": GE(nu, lam).cdf(x),
        }

    @ask(
        Function,
        _AMOUNTS,
        "Use the chain rule: first the power, then what is inside the bracket.",
        _EACH,
        barred=_FORMULAS,
    )
    def density(x: Floats, lam: float, nu: float) -> Answers:
        f = GE(lam, nu).pdf(x)
        return f, {
            SCALE_FOR_RATE: GE(1 / lam, nu).pdf(x),
            "A factor λ is missing: it comes from differentiating exp(−λx).": f / lam,
            "A factor ν is missing: it comes from differentiating the power.": f / nu,
            "Differentiating lowers the power from ν to ν − 1.": f * GE(lam, 1).cdf(x),
            "A density cannot be negative. Two minus signs should cancel.": -f,
        }

    @ask(
        Function,
        [(np.array([0.1, 0.5, 0.95]), *theta) for theta in _PARAMETERS],
        "Set F(x) = p, then undo the power, the subtraction and the exponential.",
        _EACH,
        barred=_FORMULAS,
    )
    def quantile(p: Floats, lam: float, nu: float) -> Answers:
        ge = GE(lam, nu)
        return ge.ppf(p), {
            SCALE_FOR_RATE: GE(1 / lam, nu).ppf(p),
            "To undo a power of ν, raise p to 1/ν.": GE(lam, 1 / nu).ppf(p),
            "Rainfall cannot be negative: a minus sign is missing.": -ge.ppf(p),
            "That amount is exceeded with chance p. You need F(x) = p.": ge.isf(p),
            "p ** 1 / nu means p / ν. Write p ** (1 / nu).": -np.log(1 - p / nu) / lam,
        }

    @ask(Value, "Start from F(10), the chance of 10 cm or less.", least=[TWO_FIGURES])
    def wet_chance() -> Answers:
        guess = GE(0.35, 3)
        return guess.sf(10), {
            "That is the chance of 10 cm or less. Take it from 1.": guess.cdf(10),
            "That is the density, which is not a probability. Use F.": guess.pdf(10),
            "Give a probability between 0 and 1, not a percentage.": 100 * guess.sf(10),
            SCALE_FOR_RATE: GE(1 / guess.lam, guess.nu).sf(10),
        }


def _by_eye(july: Floats, answer: Any) -> str:
    theta = as_numbers(answer, PAIR)
    if theta.shape != (2,) or not (np.isfinite(theta) & (theta > 0)).all():
        raise Refusal(f"Give {PAIR}, both positive.")
    lam, nu = theta

    def gap(lam: float, nu: float) -> float:
        return float(largest_gap(np.sort(july), GE(lam, nu)))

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


def _estimators(ask: Sheet, july: Floats) -> None:
    samples = [(x,) for x in (july, *trial_samples())]
    fits = [(x, *theta) for (x,), theta in zip(samples, _PARAMETERS, strict=True)]
    ml = fit(july, method="ml")

    @ask(
        Function,
        samples,
        "Find ν from the coefficient of variation, then λ from the mean.",
        PAIR,
        barred=FITS,
        rtol=2e-3,
    )
    def moments(x: Floats) -> Answers:
        lam, nu = estimate(x, "mm")
        narrower = x.mean() + (x - x.mean()) * np.sqrt(1 - 1 / len(x))
        return (lam, nu), {
            _DIVISOR: estimate(narrower, "mm"),
            SCALE_FOR_RATE: (1 / lam, nu),
            "ν is right, but λ is 1 / mean only when ν = 1. See equation (2).": (
                1 / x.mean(),
                nu,
            ),
        }

    @ask(
        Function,
        fits,
        "Take the log of each density, add them up, and change the sign.",
        barred=["objective"],
    )
    def neg_log_likelihood(x: Floats, lam: float, nu: float) -> Answers:
        logs = GE(lam, nu).logpdf(x)
        total = np.exp(logs).sum()
        return -logs.sum(), {
            "That is the log-likelihood. A minimiser needs its negative.": logs.sum(),
            "That is the mean. It has the same minimum; give the sum.": -logs.mean(),
            "Take the logs and then add: a log of a sum is different.": -np.log(total),
            "You have added the densities. Add their logs.": -total,
        }

    @ask(
        Function,
        samples,
        "Minimise over (log λ, log ν), and turn the result back with np.exp.",
        PAIR,
        barred=FITS,
        rtol=5e-3,
    )
    def max_likelihood(x: Floats) -> Answers:
        lam, nu = estimate(x, "ml")
        return (lam, nu), {
            STILL_LOGS: np.log([lam, nu]),
            NOT_MOVED: estimate(x, "mm"),
            SCALE_FOR_RATE: (1 / lam, nu),
        }

    @ask(
        Function,
        [*fits, (july, ml.lam, ml.nu), (july, 0.6, 2.0)],
        "At the ith smallest value, compare F with both (i − 1)/n and i/n.",
        barred=["ks_distance"],
    )
    def ks_distance(x: Floats, lam: float, nu: float) -> Answers:
        steps = np.add.outer([0, 1], np.arange(len(x))) / len(x)
        foot, top = abs(steps - GE(lam, nu).cdf(np.sort(x))).max(axis=1)
        unsorted = abs(steps - GE(lam, nu).cdf(x)).max()
        return max(foot, top), {
            "You looked only at the top of each step. Its foot counts too.": top,
            "You looked only at the foot of each step. Its top, i/n, counts too.": foot,
            "Sort the values first: i is a rank, not a place in time.": (unsorted),
        }

    @ask(
        Value,
        "Which p leaves a chance of one in ten above the quantile?",
        least=[ONE_DECIMAL],
    )
    def one_in_ten() -> Answers:
        dry, wet, wetter = ml.quantile([0.1, 0.9, 0.95])
        own = np.quantile(july, 0.9)
        return wet, {
            "That is the dry July of one year in ten. You need the wet end.": dry,
            "That is the record's own percentile. Use the ML fit.": own,
            "One year in ten is p = 0.9, not 0.95.": wetter,
        }

    @ask(
        Value,
        "F depends on x only through λx, and F must not change with the unit.",
        PAIR,
        least=[TWO_FIGURES],
    )
    def millimetres() -> Answers:
        lam, nu = ml.lam, ml.nu
        return estimate(10 * july, "ml"), {
            "λ is a rate, per unit of rain. Larger numbers need a smaller rate.": (
                10 * lam,
                nu,
            ),
            "Those are the values for cm. One of the two has a unit.": (lam, nu),
            "λ is right. But ν is a pure number, with no unit.": (lam / 10, nu / 10),
        }
