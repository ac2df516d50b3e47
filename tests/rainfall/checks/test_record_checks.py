import sys
from pathlib import Path

import numpy as np
import oracles
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.api import OLS, add_constant
from statsmodels.tsa.stattools import acf, levinson_durbin, pacf

import robustge as rg

ROBUSTBASE = pd.read_csv(
    Path(__file__).parents[2] / "reference" / "robustbase.csv", comment="#"
)


@pytest.mark.parametrize("case", list(ROBUSTBASE.itertuples()), ids=lambda c: c.Index)
def test_boxplot_is_robustbases(case):
    box = rg.adjusted_boxplot(np.array(case.x.split(), dtype=float))
    assert_allclose([box.medcouple, *box.fences], case[1:4], atol=1e-9, rtol=1e-10)


def test_boxplot_keeps_labels_and_skips_gaps():
    box = rg.adjusted_boxplot(pd.Series([1, 2, 2, None, 2, 2, 3, 9], list("abcdefgh")))
    assert_allclose(box.fences, [1.832652, 4.810163], rtol=1e-6)
    assert box.outliers.to_dict() == {"a": 1, "h": 9} and len(box.inliers) == 5
    assert rg.adjusted_boxplot([4, 4, 4, 4]).fences == (4, 4)


def test_boxplot_flags_do_not_depend_on_the_unit():
    record = rg.datasets.colorado()["053005"]
    february = record[record.index.month == 2]  # two readings lie on a fence
    assert len({len(rg.adjusted_boxplot(february * u).outliers) for u in (1, 10)}) == 1
    with pytest.raises(ValueError, match="missing-value code"):
        rg.adjusted_boxplot([1, 2, 3, -999])


def test_trend_uses_the_years_not_the_positions():
    years = np.r_[1900:1915, 1960:1975]
    x = pd.Series(oracles.sample(30) + (years - 1900) / 50, years)
    line = OLS(x.to_numpy(), add_constant(years)).fit()
    expected = [line.params[1], line.bse[1], line.pvalues[1]]
    periods = x.set_axis(pd.PeriodIndex(years.astype(str), freq="Y"))
    julys = periods.set_axis(periods.index.asfreq("M") - 5)
    for given in x, x[::-1], periods, julys, x.reindex(range(1900, 1975)).to_numpy():
        assert_allclose(rg.trend_test(given), expected)


def test_correlations_without_gaps_are_statsmodels():
    x = oracles.sample(80)
    table = rg.autocorrelation(x, 10)
    assert_allclose(table.acf, acf(x, nlags=10)[1:])
    assert_allclose(table.pacf, pacf(x, nlags=10, method="ywm")[1:])


@pytest.mark.filterwarnings("ignore::RuntimeWarning:statsmodels")
def test_the_pacf_with_gaps_is_statsmodels_until_it_is_undefined():
    rng = np.random.default_rng(0)
    endings = set()
    for _ in range(60):
        years = np.sort(rng.choice(40, rng.integers(6, 30), replace=False))
        table = rg.autocorrelation(pd.Series(rng.gamma(2, size=len(years)), years), 12)
        expected = levinson_durbin(np.r_[1, table.acf], 12, isacov=True)[2][1:]
        undefined = np.flatnonzero(~(abs(expected) <= 1))
        if len(undefined):
            expected[undefined[0] :] = np.nan
            endings.add("too large" if table.pairs.iloc[undefined[0]] else "no pairs")
        assert_allclose(table.pacf, expected, atol=1e-10)
    assert endings == {"too large", "no pairs"}


def test_the_package_runs_without_statsmodels(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("statsmodels")]:
        monkeypatch.setitem(sys.modules, name, None)
    assert rg.autocorrelation([1, 2, 3, 4], 1).pacf[1] == pytest.approx(0.25)


def test_gaps_are_not_closed():
    # Wet and dry years alternate, but across each gap two alike would be neighbours.
    years = np.array([y for y in range(1900, 2000) if y % 5])
    x = pd.Series(2.0 + years % 2, years)
    table = rg.autocorrelation(x, 2)
    assert table.pairs.tolist() == [60, 59]
    assert_allclose(table.acf, [-60 / 61, 59 / 61])
    assert rg.autocorrelation(
        x[years % 2 == 0] + years[years % 2 == 0], 2
    ).acf.isna().tolist() == [True, False]


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (pd.Series([1, 2, 3.0], [1990, 1990, 1991]), "1990 more than once"),
        (pd.Series([1, 2, 3.0], pd.date_range("2000", periods=3)), "to_period"),
        ([1, 2, -999, 4], "missing-value code"),
        ([2, 2, 2, 2], "not all equal"),
    ],
)
def test_bad_records(x, message):
    for check in rg.trend_test, rg.autocorrelation:
        with pytest.raises(ValueError, match=message):
            check(x)


@pytest.mark.filterwarnings("ignore:.*near zero")
def test_ks_pvalues_are_uniform_under_the_model():
    tests = [
        rg.ks_test(
            oracles.sample(40, seed=seed), alpha=0.3, n_resamples=99, rng=seed + 500
        )
        for seed in range(120)
    ]
    assert stats.kstest([t.pvalue for t in tests], "uniform").pvalue > 0.01
    # Without the refits they would pile up near 1.
    assert np.mean([stats.kstwo(40).sf(t.statistic) for t in tests]) > 0.7


def test_ks_rejects_another_family(method):
    x = np.r_[oracles.sample(30), 20 + oracles.sample(30, seed=1)]
    test = rg.ks_test(x, method=method, n_resamples=39, rng=0)
    assert test.statistic == rg.fit(x, method=method).ks
    assert test.pvalue <= 0.05 and test.n_resamples == 39 >= test.n_converged


def test_kendalls_trend_keeps_the_gaps_and_resists_a_slip():
    years = np.array([1950, 1951, 1953, 1960, 1961, 1970, 1971, 1985, 1990, 1991])
    x = pd.Series([3, 2.5, 4, 4.2, 5, 4.8, 6, 7.5, 7, 9], years)
    i, j = np.triu_indices(10, 1)
    rises = x.to_numpy()[j] - x.to_numpy()[i]
    test = rg.trend_test(x, method="kendall")
    assert test.slope == pytest.approx(np.median(rises / (years[j] - years[i])))
    z = np.sign(rises).sum() / np.sqrt(10 * 9 * 25 / 18)
    assert test.pvalue == pytest.approx(2 * stats.norm.sf(z), abs=5e-4)
    x[1953] *= 10
    assert rg.trend_test(x, method="kendall").slope == pytest.approx(test.slope, 0.15)
    assert rg.trend_test(x).slope < 0
    with pytest.raises(ValueError, match="method must be one of"):
        rg.trend_test(x, method="sen")
