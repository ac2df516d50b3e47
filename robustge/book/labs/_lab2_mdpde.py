"""The questions of lab 2: break maximum likelihood, then write MDPDE."""

from itertools import count

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ..._core import theory
from ..._core.distribution.frozen_ge import GE
from ..._core.fitting import fit
from ..._core.numerics.types import Broadcast, Floats
from ._estimates import (
    FITS,
    NOT_ML,
    NOT_MOVED,
    PAIR,
    STILL_LOGS,
    estimate,
    trial_samples,
)
from ._judging import SCALE_FOR_RATE, Answers, Function, Sheet, Value, Word
from ._rounding import TWO_FIGURES

_SETTINGS = ((0.25, 2.5, 0.5), (1.5, 1.2, 0.2), (0.7, 4.0, 1.0), (0.1, 2.0, 0.3))
_AMOUNTS = np.array([0.5, 4.0, 30.0])
_EACH = "one number for each value of x"


def questions(ask: Sheet, record: pd.Series) -> None:
    """Ask the questions, in the lab's order."""
    for part in _breaking, _building, _trying:
        part(ask, record.to_numpy())


def _spoil(x: Floats, k: int) -> Floats:
    return np.where(np.arange(len(x)) < k, 10 * x, x)


def _level(x: Floats, p: float = 0.9) -> Broadcast:
    return fit(x, method="ml").quantile(p)


def _breaking(ask: Sheet, april: Floats) -> None:
    @ask(
        Function,
        list(zip([april, *trial_samples()], (80, 15, 30, 200), strict=True)),
        "Add the storm with np.append, fit by ML, and take the 0.9 quantile.",
        rtol=2e-3,
    )
    def ml_level(x: Floats, storm: float) -> Answers:
        stormy = np.append(x, storm)
        dry = _level(stormy, 0.1)
        return _level(stormy), {
            NOT_ML: fit(stormy).quantile(0.9),
            "That is the dry end. One year in ten lies above the 0.9 quantile.": dry,
            "x + storm adds the storm to every year. Use np.append.": _level(x + storm),
            "The storm is missing. np.append returns a new array: keep it.": _level(x),
        }

    @ask(
        Value,
        "Find the storm at which ml_level is twice the clean record's level.",
        least=[TWO_FIGURES],
        rtol=0.02,
    )
    def doubling() -> Answers:
        def storm_for(level: float) -> Broadcast:
            return brentq(lambda y: _level(np.append(april, y)) - level, 20, 1e4)

        clean = _level(april)
        return storm_for(2 * clean), {
            "That is the doubled level. Give the storm that causes it.": 2 * clean,
            "That storm triples the level.": storm_for(3 * clean),
        }

    @ask(
        Word,
        {
            "zero": "One value can take the estimate as far as it likes.",
            "limit": "Fit with storms of 10,000 and 1,000,000 cm, and compare.",
            "infinity": "λ is a rate: the wetter the fit, the smaller it is.",
        },
    )
    def rate_goes_to() -> str:
        large, huge = (estimate(np.append(april, s), "ml")[0] for s in (1e4, 1e6))
        return "zero" if huge < large / 10 else "infinity" if huge > large else "limit"

    @ask(
        Function,
        [(_AMOUNTS, lam, nu) for lam, nu, _ in _SETTINGS],
        "Differentiate the terms of log f one at a time, holding x and ν fixed.",
        _EACH,
        barred=["score"],
    )
    def rate_score(x: Floats, lam: float, nu: float) -> Answers:
        in_lam, in_nu = theory.score(x, lam, nu).T
        first, last = 1 / lam - x, (nu - 1) * x / np.expm1(lam * x)
        return in_lam, {
            "That is the derivative in ν. Differentiate in λ.": in_nu,
            "The last term of log f holds λ too.": first,
            "The chain rule gives the last term a factor x.": first + last / x,
            "Check the sign of the last term: two minus signs cancel.": first - last,
        }


def _integral(lam: float, nu: float, alpha: float) -> Broadcast:
    # Scaling x shows that the integral is lam^alpha times a constant, so its
    # derivative in lam, which is (1 + alpha) xi, is also alpha / lam times it.
    return theory.xi(lam, nu, alpha)[0] * (1 + alpha) * lam / alpha


def _building(ask: Sheet, april: Floats) -> None:
    samples = [_spoil(april, 3), *trial_samples()]
    trials = [(x, *setting) for x, setting in zip(samples, _SETTINGS, strict=True)]

    @ask(
        Function,
        [(_AMOUNTS, *setting) for setting in _SETTINGS],
        "Raise the density at x to the power α.",
        _EACH,
    )
    def weights(x: Floats, lam: float, nu: float, alpha: float) -> Answers:
        f, p = GE(lam, nu).pdf(x), GE(lam, nu).cdf(x)
        return f**alpha, {
            "α is a power, not a factor: use **.": f * alpha,
            "Use the density, pdf. The cdf gives a storm the largest weight.": p**alpha,
            "The power is α here. 1 + α comes in the next task.": f ** (1 + alpha),
            SCALE_FOR_RATE: GE(1 / lam, nu).pdf(x) ** alpha,
        }

    @ask(
        Function,
        _SETTINGS,
        "Integrate f to the power 1 + α from 0 to np.inf, or use the beta function.",
        rtol=1e-4,
        atol=1e-7,
    )
    def integral(lam: float, nu: float, alpha: float) -> Answers:
        area = _integral(lam, nu, alpha)
        return area, {
            "That integrates f itself, which always gives 1. Raise it to 1 + α.": 1,
            "A factor λ too many: the substitution for dx takes one away.": lam * area,
            "quad also returns its error. Keep the first number, with [0].": (area, 0),
            SCALE_FOR_RATE: _integral(1 / lam, nu, alpha),
        }

    @ask(
        Function,
        trials,
        "From your integral, subtract (1 + 1/α) times the mean of your weights.",
        barred=["objective"],
        rtol=1e-4,
    )
    def objective(x: Floats, lam: float, nu: float, alpha: float) -> Answers:
        h, area = theory.objective(x, lam, nu, alpha), _integral(lam, nu, alpha)
        reward = area - h
        return h, {
            "Take the mean of the weights, not their sum.": area - len(x) * reward,
            "The factor is 1 + 1/α, not 1 + α.": area - alpha * reward,
            "The integral is missing. It depends on λ and ν, so it must stay.": -reward,
            "The sign is reversed. H is to be minimised.": -h,
        }

    @ask(
        Function,
        [(x, alpha) for x, _, _, alpha in trials],
        "Minimise H over (log λ, log ν), from λ = 1 / median and ν = 2.",
        PAIR,
        barred=FITS,
        rtol=0.01,
    )
    def mdpde(x: Floats, alpha: float) -> Answers:
        theta = estimate(x, alpha)
        return theta, {
            STILL_LOGS: np.log(theta),
            "That is ML. Does α reach your objective?": estimate(x, "ml"),
            "That is the fit for α = 0.5. Use the α passed in.": estimate(x, 0.5),
            NOT_MOVED: (1 / np.median(x), 2),
        }


def _trying(ask: Sheet, april: Floats) -> None:
    @ask(
        Function,
        [(np.arange(1.0, 7.0), k) for k in (2, 0, 5, 1)],
        "Copy x, then multiply its first k values by 10.",
        "an array as long as x",
    )
    def spoil(x: Floats, k: int) -> Answers:
        spoilt, longer = _spoil(x, k), _spoil(x, k + 1)
        return spoilt, {
            "That spoils k + 1 values. The first k are x[:k].": longer,
            "That spoils only x[k]. The first k are x[:k].": x + longer - spoilt,
            "An amount in mm is ten times that in cm, not a tenth.": x * x / spoilt,
        }

    @ask(
        Value,
        "For k = 1, 2, ..., compare each method's median with its own at k = 0.",
        "two whole numbers, for ML and then for MDPDE",
    )
    def slips_to_break() -> Answers:
        def first_to_break(alpha: float) -> int:
            fits = (fit(_spoil(april, k), alpha=alpha) for k in count())
            limit = 1.25 * next(fits).quantile(0.5)
            return next(k for k, f in enumerate(fits, 1) if f.quantile(0.5) > limit)

        ml, robust = first_to_break(0), first_to_break(0.5)
        return (ml, robust), {
            "Those still hold. Give the first counts that break.": (ml - 1, robust - 1),
            "Both numbers are ML's. For the second, pass alpha=0.5.": (ml, ml),
        }
