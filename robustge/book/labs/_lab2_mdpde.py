"""The questions of lab 2: break maximum likelihood, then write MDPDE."""

from itertools import count

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ..._core import theory
from ..._core.distribution.frozen_ge import GE
from ..._core.fitting import fit
from ..._core.numerics.types import Broadcast, Floats
from ._estimates import FITS, PAIR, STILL_LOGS, estimate, trial_samples
from ._judging import SCALE_FOR_RATE, Check, Function, Value, Word
from ._rounding import TWO_FIGURES

_SETTINGS = ((0.25, 2.5, 0.5), (1.5, 1.2, 0.2), (0.7, 4.0, 1.0), (0.1, 2.0, 0.3))
_AMOUNTS = np.array([0.5, 4.0, 30.0])


def questions(record: pd.Series) -> dict[str, Check]:
    """Return the questions, in the lab's order."""
    april = record.to_numpy()
    return _breaking(april) | _building(april) | _trying(april)


def _spoil(x: Floats, k: int) -> Floats:
    return np.where(np.arange(len(x)) < k, 10 * x, x)


def _level(x: Floats, storm: float, p: float = 0.9) -> Broadcast:
    return fit(np.append(x, storm), method="ml").quantile(p)


def _breaking(april: Floats) -> dict[str, Check]:
    def storm_that_reaches(level: Broadcast) -> float:
        return float(brentq(lambda storm: _level(april, storm) - level, 20, 1e4))

    def fate_of_rate() -> str:
        large, huge = (estimate(np.append(april, s), "ml")[0] for s in (1e4, 1e6))
        return "zero" if huge < large / 10 else "infinity" if huge > large else "limit"

    clean = fit(april, method="ml")
    return {
        "ml_level": Function(
            lambda x, storm: _level(x, storm),
            list(zip([april, *trial_samples()], (80, 15, 30, 200), strict=True)),
            "Add the storm with np.append, fit by ML, and take the 0.9 quantile.",
            [
                (
                    'rg.fit is robust unless you tell it otherwise. Pass method="ml".',
                    lambda x, storm: fit(np.append(x, storm)).quantile(0.9),
                ),
                (
                    "That is the dry end. One year in ten lies above the 0.9 quantile.",
                    lambda x, storm: _level(x, storm, p=0.1),
                ),
                (
                    "x + storm adds the storm to every year. Use np.append.",
                    lambda x, storm: fit(x + storm, method="ml").quantile(0.9),
                ),
                (
                    "The storm was left out. np.append returns a new array: keep it.",
                    lambda x, storm: fit(x, method="ml").quantile(0.9),
                ),
            ],
            rtol=2e-3,
        ),
        "doubling": Value(
            lambda: storm_that_reaches(2 * clean.quantile(0.9)),
            "Find the storm at which ml_level is twice the clean record's level.",
            [
                (
                    "That is the doubled level. Give the storm that causes it.",
                    lambda: 2 * clean.quantile(0.9),
                ),
                (
                    "That storm triples the level.",
                    lambda: storm_that_reaches(3 * clean.quantile(0.9)),
                ),
            ],
            rtol=0.02,
            least=[TWO_FIGURES],
        ),
        "rate_goes_to": Word(
            fate_of_rate,
            {
                "zero": "One value can take the estimate as far as it likes.",
                "limit": "Fit with storms of 10,000 and 1,000,000 cm, and compare.",
                "infinity": "λ is a rate: the wetter the fit, the smaller it is.",
            },
        ),
        "rate_score": Function(
            lambda x, lam, nu: theory.score(x, lam, nu)[:, 0],
            [(_AMOUNTS, lam, nu) for lam, nu, _ in _SETTINGS],
            "Differentiate the terms of log f one at a time, holding x and ν fixed.",
            [
                (
                    "That is the derivative in ν. Differentiate in λ.",
                    lambda x, lam, nu: theory.score(x, lam, nu)[:, 1],
                ),
                ("The last term of log f holds λ too.", lambda x, lam, nu: 1 / lam - x),
                (
                    "In the last term, the chain rule brings down a factor x.",
                    lambda x, lam, nu: 1 / lam - x + (nu - 1) / np.expm1(lam * x),
                ),
                (
                    "Check the sign of the last term: two minus signs cancel.",
                    lambda x, lam, nu: 1 / lam - x - (nu - 1) * x / np.expm1(lam * x),
                ),
            ],
            "one number for each value of x",
            barred=["score"],
        ),
    }


def _integral(lam: float, nu: float, alpha: float) -> Broadcast:
    # Scaling x shows that the integral is lam^alpha times a constant, so its
    # derivative in lam, which is (1 + alpha) xi, is also alpha / lam times it.
    return theory.xi(lam, nu, alpha)[0] * (1 + alpha) * lam / alpha


def _building(april: Floats) -> dict[str, Check]:
    samples = [_spoil(april, 3), *trial_samples()]
    trials = [(x, *setting) for x, setting in zip(samples, _SETTINGS, strict=True)]

    def reward(x: Floats, lam: float, nu: float, alpha: float) -> Broadcast:
        return np.mean(GE(lam, nu).pdf(x) ** alpha)

    return {
        "weights": Function(
            lambda x, lam, nu, alpha: GE(lam, nu).pdf(x) ** alpha,
            [(_AMOUNTS, *setting) for setting in _SETTINGS],
            "Raise the density at x to the power α.",
            [
                (
                    "α is a power, not a factor: use **.",
                    lambda x, lam, nu, alpha: GE(lam, nu).pdf(x) * alpha,
                ),
                (
                    "Use the density, pdf. The cdf gives a storm the largest weight.",
                    lambda x, lam, nu, alpha: GE(lam, nu).cdf(x) ** alpha,
                ),
                (
                    "The power is α here. 1 + α comes in the next task.",
                    lambda x, lam, nu, alpha: GE(lam, nu).pdf(x) ** (1 + alpha),
                ),
                (
                    SCALE_FOR_RATE,
                    lambda x, lam, nu, alpha: GE(1 / lam, nu).pdf(x) ** alpha,
                ),
            ],
            "one number for each value of x",
        ),
        "integral": Function(
            _integral,
            _SETTINGS,
            "Integrate f to the power 1 + α from 0 to np.inf, or use the beta "
            "function.",
            [
                (
                    "That integrates f itself, which always gives 1. "
                    "Raise it to 1 + α.",
                    lambda lam, nu, alpha: 1,
                ),
                (
                    "A factor λ too many: the substitution for dx takes one away.",
                    lambda lam, nu, alpha: lam * _integral(lam, nu, alpha),
                ),
                (
                    "quad returns the integral and its error. "
                    "Keep the first, with [0].",
                    lambda lam, nu, alpha: (_integral(lam, nu, alpha), 0),
                ),
                (SCALE_FOR_RATE, lambda lam, nu, alpha: _integral(1 / lam, nu, alpha)),
            ],
            rtol=1e-4,
            atol=1e-7,
        ),
        "objective": Function(
            lambda x, lam, nu, alpha: theory.objective(x, lam, nu, alpha),
            trials,
            "From your integral, subtract (1 + 1/α) times the mean of your weights.",
            [
                (
                    "Take the mean of the weights, not their sum.",
                    lambda x, *t: (
                        _integral(*t) - (1 + 1 / t[2]) * len(x) * reward(x, *t)
                    ),
                ),
                (
                    "The factor is 1 + 1/α, not 1 + α.",
                    lambda x, *t: _integral(*t) - (1 + t[2]) * reward(x, *t),
                ),
                (
                    "The integral is missing. It depends on λ and ν, so it must stay.",
                    lambda x, *t: -(1 + 1 / t[2]) * reward(x, *t),
                ),
                (
                    "The sign is reversed. H is to be minimised.",
                    lambda x, *t: -theory.objective(x, *t),
                ),
            ],
            rtol=1e-4,
            barred=["objective"],
        ),
        "mdpde": Function(
            lambda x, alpha: estimate(x, alpha),
            [(x, setting[2]) for x, setting in zip(samples, _SETTINGS, strict=True)],
            "Minimise H over (log λ, log ν), from λ = 1 / median and ν = 2.",
            [
                (STILL_LOGS, lambda x, alpha: np.log(estimate(x, alpha))),
                (
                    "That is ML. Does α reach your objective?",
                    lambda x, alpha: estimate(x, "ml"),
                ),
                (
                    "That is the fit for α = 0.5. Use the α that is passed in.",
                    lambda x, alpha: estimate(x, 0.5),
                ),
                (
                    "Those are the starting values. Return what the minimiser found.",
                    lambda x, alpha: (1 / np.median(x), 2),
                ),
            ],
            PAIR,
            rtol=0.01,
            barred=FITS,
        ),
    }


def _trying(april: Floats) -> dict[str, Check]:
    def slips_to_break(alpha: float) -> int:
        def median(k: int) -> Broadcast:
            return fit(_spoil(april, k), alpha=alpha).quantile(0.5)

        return next(k for k in count(1) if median(k) > 1.25 * median(0))

    return {
        "spoil": Function(
            _spoil,
            [(np.arange(1.0, 7.0), k) for k in (2, 0, 5, 1)],
            "Copy x, then multiply its first k values by 10.",
            [
                (
                    "That spoils k + 1 values. The first k are x[:k].",
                    lambda x, k: _spoil(x, k + 1),
                ),
                (
                    "That spoils only x[k]. The first k are x[:k].",
                    lambda x, k: np.where(np.arange(len(x)) == k, 10 * x, x),
                ),
                (
                    "An amount in mm is ten times the number in cm, not a tenth.",
                    lambda x, k: x * x / _spoil(x, k),
                ),
            ],
            "an array as long as x",
        ),
        "slips_to_break": Value(
            lambda: (slips_to_break(0), slips_to_break(0.5)),
            "For k = 1, 2, ..., compare each method's median with its own at k = 0.",
            [
                (
                    "Those are the last counts that hold. Give the first that break.",
                    lambda: (slips_to_break(0) - 1, slips_to_break(0.5) - 1),
                ),
                (
                    "Both numbers are ML's. For the second, pass alpha=0.5.",
                    lambda: [slips_to_break(0)] * 2,
                ),
            ],
            "two whole numbers, for ML and then for MDPDE",
        ),
    }
