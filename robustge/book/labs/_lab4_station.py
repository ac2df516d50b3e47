"""The questions of lab 4, whose answers depend on the student's station."""

import numpy as np
import pandas as pd

from ..._core.fitting import fit
from ..._core.numerics.types import Floats
from ..._core.result.fit import Fit
from ..._core.tuning import select_alpha
from ...rainfall._checks.boxplot import adjusted_boxplot
from ...rainfall._checks.goodness import ks_test
from ...rainfall._checks.serial import autocorrelation, trend_test
from ._estimates import PAIR
from ._judging import SCALE_FOR_RATE, Check, Value
from ._rounding import ONE_DECIMAL, TWO_DECIMALS, TWO_FIGURES

_BOTH = "two numbers, for ML and then for MDPDE"
_THAT_IS_ML = "That comes from the ML fit. Use the robust one."


def questions(record: pd.Series) -> dict[str, Check]:
    """Return the questions, in the lab's order."""
    ml, robust = fit(record, method="ml"), fit(record)
    rounded = fit(record, alpha=round(robust.alpha or 0.0, 2))  # as task 5 allows
    fits = ml, robust, rounded
    return _screening(record) | _fitting(record, *fits) | _using(record, *fits)


def _screening(rain: pd.Series) -> dict[str, Check]:
    wet = rain[rain > 0]
    span = rain.index[-1] - rain.index[0] + 1
    line, lags = trend_test(rain), autocorrelation(rain)
    outliers = adjusted_boxplot(wet).outliers
    low, high = np.quantile(wet, [0.25, 0.75])
    return {
        "counts": Value(
            lambda: (len(wet), len(rain) - len(wet), span - len(rain)),
            "Count values above 0, values equal to 0, and years absent from the index.",
            [
                (
                    "Missing years are absent, not NaN. "
                    "Compare the span with the length.",
                    lambda: (len(wet), len(rain) - len(wet), 0),
                ),
                (
                    "The span includes both its first year and its last: add 1.",
                    lambda: (len(wet), len(rain) - len(wet), span - len(rain) - 1),
                ),
                (
                    "Your first count includes the dry years.",
                    lambda: (len(rain), len(rain) - len(wet), span - len(rain)),
                ),
            ],
            "three whole numbers: the wet, the dry and the missing years",
            rtol=0,
        ),
        "trend": Value(
            lambda: (100 * line.slope, line.pvalue),
            "Pass rain, with its index of years, to rg.trend_test.",
            [
                (
                    "That slope is for one year. Give it for a century.",
                    lambda: (line.slope, line.pvalue),
                ),
                (
                    "The second number is the standard error. Give the p-value.",
                    lambda: (100 * line.slope, line.se),
                ),
            ],
            "two numbers, the slope and then its p-value",
            least=[ONE_DECIMAL, TWO_DECIMALS],
        ),
        "memory": Value(
            lambda: lags.loc[1, "acf"],
            'Take the column "acf" of rg.autocorrelation, in the row labelled 1.',
            [
                (
                    "That is lag 2. "
                    ".iloc counts from 0; .loc[1] is the row labelled 1.",
                    lambda: lags.loc[2, "acf"],
                ),
                ("That is the bound to compare it with.", lambda: lags.loc[1, "bound"]),
            ],
            least=[TWO_DECIMALS],
        ),
        "flagged": Value(
            lambda: wet.index[np.isin(wet, outliers)],
            "Pass the wet values to rg.adjusted_boxplot, and list its outliers' years.",
            [
                (
                    "Those are the amounts. Give their years, which are the index.",
                    lambda: outliers,
                ),
                (
                    "Leave the dry years out first: the GE is not fitted to them.",
                    lambda: rain.index[np.isin(rain, adjusted_boxplot(rain).outliers)],
                ),
                (
                    "Those come from an ordinary boxplot. Use the adjusted one.",
                    lambda: wet.index[
                        np.abs(wet - (low + high) / 2) > 2 * (high - low)
                    ],
                ),
            ],
            "every flagged year and no other, in a list with the earliest first",
            rtol=0,
        ),
    }


def _fitting(rain: pd.Series, ml: Fit, robust: Fit, rounded: Fit) -> dict[str, Check]:
    alpha = robust.alpha or 0.0

    def pvalue(alpha: float) -> float:
        return ks_test(rain, alpha=alpha, n_resamples=499, rng=0).pvalue

    def tabulated() -> float:
        from scipy.stats import kstwo

        return float(kstwo.sf(robust.ks, robust.n))

    return {
        "alpha": Value(
            lambda: alpha,
            "Pass rain to rg.select_alpha, with no other argument, and take its alpha.",
            [
                (
                    "That is the smallest distance. Give the α at which it occurs.",
                    lambda: select_alpha(rain).value,
                ),
                (
                    "This α is the tuning parameter, not a significance level.",
                    lambda: 0.05,
                ),
            ],
            rtol=0,
            atol=0.005,
            least=[TWO_DECIMALS],
        ),
        "ml": Value(
            lambda: (ml.lam, ml.nu),
            "Fit the whole record, flagged years included.",
            [
                (
                    'rg.fit is robust unless you tell it otherwise. Pass method="ml".',
                    lambda: (robust.lam, robust.nu),
                ),
                (SCALE_FOR_RATE, lambda: (1 / ml.lam, ml.nu)),
            ],
            PAIR,
            least=[TWO_FIGURES],
        ),
        "robust": Value(
            lambda: (robust.lam, robust.nu),
            "Fit the whole record, flagged years included, at the α that you found.",
            [
                (_THAT_IS_ML, lambda: (ml.lam, ml.nu)),
                (SCALE_FOR_RATE, lambda: (1 / robust.lam, robust.nu)),
            ],
            PAIR,
            least=[TWO_FIGURES],
            also=lambda: (rounded.lam, rounded.nu),
        ),
        "ks_pvalue": Value(
            lambda: pvalue(alpha),
            "Give rg.ks_test your α, with n_resamples=499 and rng=0.",
            [
                ("That is the K-S distance. Give its p-value.", lambda: robust.ks),
                (
                    "That is the tabulated p-value, which is too kind to a fitted "
                    "curve.",
                    tabulated,
                ),
                (_THAT_IS_ML, lambda: pvalue(0)),
            ],
            rtol=0,
            atol=0.01,
            least=[TWO_DECIMALS],
        ),
    }


def _using(rain: pd.Series, ml: Fit, robust: Fit, rounded: Fit) -> dict[str, Check]:
    shares = [0.2, 0.5, 0.9]
    calmer = rain.drop(rain.idxmax())

    def interval(of: Fit, level: float = 0.95) -> pd.Series:
        return of.uncertainty().quantiles(0.9, level).iloc[0][["lower", "upper"]]

    def change(alpha: float | str, of: Fit = robust) -> Floats:
        after = fit(calmer, method="ml"), fit(calmer, alpha=alpha)
        before = [ml.quantile(0.9), of.quantile(0.9)]
        ratio: Floats = np.array([f.quantile(0.9) for f in after]) / before
        return ratio - 1

    def chances_by(of: Fit) -> Floats:
        return np.array([f.dist.sf(rain.max()) for f in (ml, of)])

    held, chances = robust.alpha or 0.0, chances_by(robust)
    wet_share = 1 - ml.p_dry
    return {
        "amounts": Value(
            lambda: robust.quantile(shares),
            "Ask the robust fit for its quantiles at 0.2, 0.5 and 0.9.",
            [
                (
                    "fit.dist leaves out the dry years. fit.quantile includes them.",
                    lambda: robust.dist.ppf(shares),
                ),
                (_THAT_IS_ML, lambda: ml.quantile(shares)),
                (
                    "Those are the record's own percentiles. Use the robust fit.",
                    lambda: rain.quantile(shares),
                ),
                (
                    "An amount reached in four years of five has 0.2 below it, not "
                    "0.8.",
                    lambda: robust.quantile([0.8, 0.5, 0.9]),
                ),
            ],
            "three amounts, from the smallest to the largest",
            least=[ONE_DECIMAL],
            also=lambda: rounded.quantile(shares),
        ),
        "interval": Value(
            lambda: interval(robust),
            "Call uncertainty() on the robust fit, then quantiles(0.9) on the result.",
            [
                (_THAT_IS_ML, lambda: interval(ml)),
                (
                    "That is a 90% interval. "
                    "0.9 is the quantile; the level stays 0.95.",
                    lambda: interval(robust, 0.9),
                ),
            ],
            "two numbers, the lower end and then the upper",
            least=[ONE_DECIMAL],
            also=lambda: interval(rounded),
        ),
        "without_wettest": Value(
            lambda: 100 * change(held),
            "Drop rain.idxmax(), refit, and compute 100 × (after / before − 1).",
            [
                ("Give percentages: multiply by 100.", lambda: change(held)),
                ("Keep the sign: a fall is negative.", lambda: -100 * change(held)),
                (
                    "α was chosen again. Hold it at the value for the whole record.",
                    lambda: 100 * change("cvm"),
                ),
            ],
            _BOTH,
            atol=0.05,
            least=[ONE_DECIMAL],
            also=lambda: 100 * change(rounded.alpha or 0.0, rounded),
        ),
        "return_periods": Value(
            lambda: 1 / (wet_share * chances),
            "Take one over the chance that a year is wet and tops the record.",
            [
                (
                    "Those are chances. A return period is one over the chance.",
                    lambda: wet_share * chances,
                ),
                (
                    "fit.dist describes wet years only. Multiply by 1 − fit.p_dry.",
                    lambda: 1 / chances,
                ),
                (
                    "You used the chance of less rain. Use sf, the chance of more.",
                    lambda: 1 / (wet_share * (1 - chances)),
                ),
            ],
            _BOTH,
            least=[TWO_FIGURES],
            also=lambda: 1 / (wet_share * chances_by(rounded)),
        ),
    }
