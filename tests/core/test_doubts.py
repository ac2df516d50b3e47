"""Warnings about what was fitted. Each test follows the advice too."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import robustge as rg

RECOMMENDED = {"method": "root", "family": "auto"}
MONTHLY = rg.datasets.colorado()["053005"]["1961":"1990"]
EXPONENTIAL = np.random.default_rng(14).exponential(4, 100).round()


def advised_limit(caught):
    return float(str(caught[-1].message).split("dry_below=")[1].split()[0].rstrip(",."))


@pytest.mark.parametrize(
    "x",
    [
        MONTHLY,
        MONTHLY.to_timestamp(),
        MONTHLY.set_axis(MONTHLY.index.astype(str)),
        MONTHLY.set_axis(MONTHLY.to_timestamp().index.date),
        MONTHLY.rolling(12).sum(),
        MONTHLY.rolling(12).sum().to_numpy(),
    ],
)
def test_values_that_are_not_yearly_totals(x):
    with pytest.warns(rg.FitWarning, match=r"rg.totals\(record, month=7\)"):
        rg.fit(x, method="ml")


def test_yearly_totals_get_no_such_warning_however_they_are_labelled_or_ordered():
    julys = rg.totals(MONTHLY, month=7)
    dated = MONTHLY[MONTHLY.index.month == 7]
    assert rg.fit(dated, method="ml").nu == pytest.approx(rg.fit(julys, method="ml").nu)
    ordered = np.sort(rg.GE(1, 2).rvs(100, rng=0))
    assert rg.fit(np.r_[ordered, 20 + ordered[:10]], method="ml").n == 110
    with pytest.warns(rg.FitWarning, match="rg.totals"):
        rg.fit_many(MONTHLY.to_frame().T, method="ml")


@pytest.mark.parametrize("zeros", [1, 4])
def test_gaps_typed_as_zero(zeros):
    x = np.r_[
        np.round(90 + stats.gamma(2, scale=50).rvs(36, random_state=0)), [0] * zeros
    ]
    with pytest.warns(rg.FitWarning, match="zeros look like gaps"):
        rg.fit(x, **RECOMMENDED)
    with pytest.warns(rg.FitWarning, match="zeros look like gaps"):
        rg.fit_many([x], **RECOMMENDED)
    assert rg.fit(np.where(x == 0, np.nan, x), **RECOMMENDED).quantile(0.1) > 90


def test_the_advice_on_ties_keeps_an_exponential_record_exponential():
    with pytest.warns(rg.FitWarning, match="tied at 1") as caught:
        rg.fit(EXPONENTIAL, method="root")
    assert advised_limit(caught) == 1.5
    assert rg.fit(EXPONENTIAL, method="root", dry_below=1.5).wald_test().pvalue > 0.1


@pytest.mark.parametrize(
    ("x", "threshold"),
    [(EXPONENTIAL, 2), (np.random.default_rng(1).exponential(10, 200).round(1), 1)],
)
@pytest.mark.parametrize("method", ["root", "ml"])
def test_a_reporting_threshold(x, threshold, method):
    x = np.where(x < threshold, 0, x)
    with pytest.warns(rg.FitWarning, match="begin abruptly") as caught:
        biased = rg.fit(x, method=method)
    mended = rg.fit(x, method=method, dry_below=advised_limit(caught))
    assert mended.n == biased.n and mended.nu < 0.8 * biased.nu
    assert mended.wald_test().pvalue > 0.05


@pytest.mark.filterwarnings("ignore:.*tied")
def test_a_step_that_biases_a_small_shape():
    x = rg.GE(1, 0.5).rvs(400, rng=3)
    with pytest.warns(rg.FitWarning, match="a shape of 0.5 would come out.*too high"):
        rg.fit(x.round(1), method="root").wald_test(0.5)
    assert rg.fit(x.round(3), method="root").wald_test(0.5).pvalue > 0.05


def test_a_family_too_skewed_for_the_record_warns_of_its_dry_tail():
    x = stats.norm(550, 90).ppf((np.arange(58) + 0.5) / 58)
    fit = rg.fit(x, method="root")
    for ask in fit.cdf, fit.uncertainty().cdf:
        with pytest.warns(rg.FitWarning, match='family="auto"'):
            ask(x[0])
    with pytest.warns(rg.FitWarning, match="droughts seem far too rare"):
        fit.quantile(0.01)
    assert fit.cdf(550) == pytest.approx(0.5, abs=0.06)
    chances = pd.Series([fit.dist.cdf(x[0]), rg.fit(x, **RECOMMENDED).cdf(x[0])])
    assert chances[0] < 2e-4 and chances[1] > 2e-3
