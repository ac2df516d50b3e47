"""The questions of lab 4, whose answers depend on the student's station."""

from functools import partial

import numpy as np
import pandas as pd

from ..._core.fitting import fit
from ..._core.numerics.types import Broadcast
from ..._core.result.fit import Fit
from ..._core.tuning import select_alpha
from ...rainfall._checks.boxplot import adjusted_boxplot
from ...rainfall._checks.goodness import ks_test
from ...rainfall._checks.serial import autocorrelation, trend_test
from ._estimates import NOT_ML, PAIR
from ._judging import ALSO_RIGHT, SCALE_FOR_RATE, Answers, Sheet, Value
from ._rounding import ONE_DECIMAL, TWO_DECIMALS, TWO_FIGURES

_BOTH = "two numbers, for ML and then for MDPDE"
_THAT_IS_ML = "That comes from the ML fit. Use the robust one."


def questions(ask: Sheet, record: pd.Series) -> None:
    """Ask the questions, in the lab's order."""
    by_ml, paper = fit(record, method="ml"), fit(record)
    rounded = fit(record, alpha=round(paper.alpha or 0.0, 2))  # as task 5 allows
    _screening(ask, record)
    _fitting(ask, record, by_ml, paper, rounded)
    _using(ask, record, by_ml, paper, rounded)


def _screening(ask: Sheet, rain: pd.Series) -> None:
    @ask(
        Value,
        "Count values above 0, values equal to 0, and years absent from the index.",
        "three whole numbers: the wet, the dry and the missing years",
        rtol=0,
    )
    def counts() -> Answers:
        wet, dry = (rain > 0).sum(), (rain == 0).sum()
        gaps = rain.index[-1] - rain.index[0] + 1 - len(rain)
        return (wet, dry, gaps), {
            "Missing years are absent, not NaN. Compare the span with the length.": (
                wet,
                dry,
                0,
            ),
            "The span includes its first and last year: add 1.": (wet, dry, gaps - 1),
            "Your first count includes the dry years.": (wet + dry, dry, gaps),
        }

    @ask(
        Value,
        "Pass rain, with its index of years, to rg.trend_test.",
        "two numbers, the slope and then its p-value",
        least=[ONE_DECIMAL, TWO_DECIMALS],
    )
    def trend() -> Answers:
        slope, se, p = trend_test(rain)
        return (100 * slope, p), {
            "That slope is for one year. Give it for a century.": (slope, p),
            "The second is the standard error. Give the p-value.": (100 * slope, se),
        }

    @ask(
        Value,
        'Take the column "acf" of rg.autocorrelation, in the row labelled 1.',
        least=[TWO_DECIMALS],
    )
    def memory() -> Answers:
        first, second = autocorrelation(rain, max_lag=2).itertuples()
        return first.acf, {
            "That is lag 2. .iloc counts from 0; .loc[1] takes lag 1.": second.acf,
            "That is the bound to compare it with.": first.bound,
        }

    @ask(
        Value,
        "Pass the wet values to rg.adjusted_boxplot, and list its outliers' years.",
        "every flagged year and no other, in a list with the earliest first",
        rtol=0,
    )
    def flagged() -> Answers:
        wet = rain[rain > 0]
        odd, of_all = (pd.Series(adjusted_boxplot(x).outliers) for x in (wet, rain))
        low, high = np.quantile(wet, [0.25, 0.75])
        plain = wet[np.abs(wet - (low + high) / 2) > 2 * (high - low)]
        return odd.index, {
            "Those are the amounts. Give their years, which are the index.": odd,
            "Leave the dry years out: the GE is not fitted to them.": of_all.index,
            "Those come from an ordinary boxplot. Use the adjusted one.": plain.index,
        }


def _fitting(ask: Sheet, rain: pd.Series, by_ml: Fit, paper: Fit, rounded: Fit) -> None:
    @ask(
        Value,
        "Pass rain to rg.select_alpha, with no other argument, and take its alpha.",
        least=[TWO_DECIMALS],
        rtol=0,
        atol=0.005,
    )
    def alpha() -> Answers:
        best = select_alpha(rain)
        return best.alpha, {
            "That is the smallest distance. Give the α at which it occurs.": best.value,
            "This α is the tuning parameter, not a significance level.": 0.05,
        }

    @ask(Value, "Fit the whole record, flagged years included.", PAIR, [TWO_FIGURES])
    def ml() -> Answers:
        return (by_ml.lam, by_ml.nu), {
            NOT_ML: (paper.lam, paper.nu),
            SCALE_FOR_RATE: (1 / by_ml.lam, by_ml.nu),
        }

    @ask(
        Value,
        "Fit the whole record, flagged years included, at the α that you found.",
        PAIR,
        least=[TWO_FIGURES],
    )
    def robust() -> Answers:
        return (paper.lam, paper.nu), {
            ALSO_RIGHT: (rounded.lam, rounded.nu),
            _THAT_IS_ML: (by_ml.lam, by_ml.nu),
            SCALE_FOR_RATE: (1 / paper.lam, paper.nu),
        }

    @ask(
        Value,
        "Give rg.ks_test your α, with n_resamples=499 and rng=0.",
        least=[TWO_DECIMALS],
        rtol=0,
        atol=0.01,
    )
    def ks_pvalue() -> Answers:
        from scipy.stats import kstwo

        test = partial(ks_test, rain, n_resamples=499, rng=0)
        tabulated = kstwo.sf(paper.ks, paper.n)
        return test(alpha=paper.alpha).pvalue, {
            "That is the K-S distance. Give its p-value.": paper.ks,
            "That is the tabulated p-value, which is too kind to a fit.": tabulated,
            _THAT_IS_ML: test(method="ml").pvalue,
        }


def _using(ask: Sheet, rain: pd.Series, ml: Fit, paper: Fit, rounded: Fit) -> None:
    @ask(
        Value,
        "Ask the robust fit for its quantiles at 0.2, 0.5 and 0.9.",
        "three amounts, from the smallest to the largest",
        least=[ONE_DECIMAL],
    )
    def amounts() -> Answers:
        p = [0.2, 0.5, 0.9]
        counted = rain.quantile(p)
        of_wet, reversed_ = paper.dist.ppf(p), paper.quantile([0.8, 0.5, 0.9])
        return paper.quantile(p), {
            ALSO_RIGHT: rounded.quantile(p),
            "fit.dist leaves out the dry years. fit.quantile includes them.": of_wet,
            _THAT_IS_ML: ml.quantile(p),
            "Those are the record's own percentiles. Use the robust fit.": counted,
            "An amount reached in four years of five has 0.2 below it.": reversed_,
        }

    @ask(
        Value,
        "Call uncertainty() on the robust fit, then quantiles(0.9) on the result.",
        "two numbers, the lower end and then the upper",
        least=[ONE_DECIMAL],
    )
    def interval() -> Answers:
        def bounds(of: Fit, level: float = 0.95) -> pd.DataFrame:
            return of.uncertainty().quantiles(0.9, level)[["lower", "upper"]]

        return bounds(paper), {
            ALSO_RIGHT: bounds(rounded),
            _THAT_IS_ML: bounds(ml),
            "That is a 90% interval. 0.9 is the quantile; the level stays 0.95.": (
                bounds(paper, 0.9)
            ),
        }

    @ask(
        Value,
        "Drop rain.idxmax(), refit, and compute 100 × (after / before − 1).",
        _BOTH,
        least=[ONE_DECIMAL],
        atol=0.05,
    )
    def without_wettest() -> Answers:
        def percent(before: Fit, alpha: float | None) -> Broadcast:
            after = fit(rain.drop(rain.idxmax()), alpha=alpha)
            return 100 * (after.quantile(0.9) / before.quantile(0.9) - 1)

        changes = np.array([percent(ml, 0), percent(paper, paper.alpha)])
        chosen_again = changes[0], percent(paper, None)
        return changes, {
            ALSO_RIGHT: (changes[0], percent(rounded, rounded.alpha)),
            "Give percentages: multiply by 100.": changes / 100,
            "Keep the sign: a fall is negative.": -changes,
            "α was chosen again. Hold it at the whole record's value.": chosen_again,
        }

    @ask(
        Value,
        "Take one over the chance that a year is wet and tops the record.",
        _BOTH,
        least=[TWO_FIGURES],
    )
    def return_periods() -> Answers:
        chances = np.array([f.sf(rain.max()) for f in (ml, paper)])
        wet = 1 - ml.p_dry
        by_cdf = 1 / (wet - chances)
        return 1 / chances, {
            ALSO_RIGHT: [f.return_period(rain.max()) for f in (ml, rounded)],
            "Those are chances. A return period is one over the chance.": chances,
            "fit.dist is for wet years only. Multiply by 1 − fit.p_dry.": wet / chances,
            "You used the chance of less rain. Use sf, the chance of more.": by_cdf,
        }
