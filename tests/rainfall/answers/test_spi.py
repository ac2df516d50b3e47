import logging

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import robustge as rg

RAIN = rg.datasets.colorado()
FORT_COLLINS = RAIN["053005"]
LONG = RAIN.loc[:, RAIN["1931":].count() > 780]["1931":]
REFERENCE = (1961, 1990)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("months", [1, 3, 12])
def test_the_standard_index_is_that_of_climate_indices(months, caplog):
    caplog.set_level(logging.CRITICAL)
    theirs = pytest.importorskip("climate_indices.indices")
    step = pytest.importorskip("climate_indices.compute").Periodicity.monthly
    ours = rg.spi(LONG, months, reference=REFERENCE, robust=False)
    for gauge in LONG.columns[::8]:
        x = LONG[gauge].to_numpy(copy=True)
        expected = theirs.spi(
            x, months, theirs.Distribution.gamma, 1931, *REFERENCE, step
        )
        assert_allclose(ours[gauge].clip(-3.09, 3.09), expected, atol=1e-6)


@pytest.mark.parametrize(("months", "month"), [(1, 1), (3, 7), (12, 3)])
def test_the_robust_index_is_the_recommended_fit_with_an_allowance(months, month):
    sums = RAIN["344766"].rolling(months).sum().round(1)
    sums = sums[sums.index.month == month].dropna()
    fit = rg.fit(sums["1941":"1990"], method="root", family="auto")
    n, k = fit.n, fit.n_zero
    t = stats.norm.ppf(fit.dist.cdf(sums)) * np.sqrt((n - 1) / (n + 1))
    chance = fit.p_dry + (1 - fit.p_dry) * stats.t.cdf(t, 0.8 * (n - 1))
    chance[sums == 0] = (k + 1) / (2 * (n + k + 1))
    index = rg.spi(RAIN["344766"], months, reference=(1941, 1990))
    assert_allclose(index[sums.index], stats.norm.ppf(chance).clip(-4, 4), atol=0.01)
    assert (k > 0) == (months == 1)


@pytest.mark.parametrize("robust", [True, False])
def test_it_is_finite_and_in_order_from_a_first_dry_month_to_a_storm(robust):
    record = FORT_COLLINS.copy()
    aprils = [f"{year}-04" for year in range(1991, 1997)]
    record[aprils] = [0, 0.1, 0.5, 4, 20, 1e4]
    scores = rg.spi(record, 1, reference=REFERENCE, robust=robust)[aprils]
    assert scores.is_monotonic_increasing and scores.abs().max() == 4
    assert scores.iloc[0] < -2 and abs(scores.iloc[3]) < 0.3


def test_a_gap_is_nan_for_as_long_as_it_is_in_the_total():
    record = FORT_COLLINS["1950-06":"1995-02"].drop(pd.Period("1970-12"))
    index = rg.spi(record)
    assert index.index.equals(pd.period_range("1950-06", "1995-02", freq="M"))
    gaps = ["1950-06", "1950-07", "1970-12", "1971-01", "1971-02"]
    assert index.index[index.isna()].astype(str).tolist() == gaps


def test_days_units_and_frames_give_the_same_index():
    record = FORT_COLLINS["1961":"1990"]
    expected = rg.spi(record)
    rng = np.random.default_rng(0)
    days = pd.Series(0.0, pd.date_range("1961-01-01", "1990-12-31"))
    wet_days = record.index.to_timestamp() + pd.to_timedelta(
        rng.integers(28, size=360), "D"
    )
    days[wet_days] = record.to_numpy()
    assert_allclose(rg.spi(days / 2.54), expected, atol=1e-5)
    frame = pd.DataFrame({"other": RAIN["344766"], "this": record})["1961":"1990"]
    assert_allclose(rg.spi(frame)["this"], expected, atol=1e-5)


def test_a_month_without_a_fit_is_scored_by_rank_and_stops_no_other():
    record = FORT_COLLINS["1961":"1990"].copy()
    record[record.index.month == 1] = 0
    record[record.index.month == 2] = [0] * 28 + [1, 3]
    record[(record.index.month == 3) & (record.index.year > 1963)] = np.nan
    with pytest.warns(rg.FitWarning, match=r"first is 3\) are complete in fewer"):
        index = rg.spi(record, 1)
    assert (index[index.index.month == 1] == 0).all()
    assert_allclose(stats.norm.cdf(index[["1961-02", "1990-02"]]), [14.5 / 31, 30 / 31])
    assert (index.isna() == (index.index.month == 3)).all()
    assert sorted(index.attrs["status"]) == [1, 2, 3]


def test_slipped_decimals_hide_droughts_from_the_standard_index_alone():
    past = LONG["1961":"1990"]
    slips = np.random.default_rng(0).random(past.shape) < 0.01
    spoiled = LONG.copy()
    spoiled.loc[past.index] = past.mask(slips, 10 * past)

    def droughts(record, robust):
        index = rg.spi(record, 12, reference=REFERENCE, robust=robust)
        return (index[:"1960"] < -2).sum().sum()

    assert droughts(spoiled, True) > 0.8 * droughts(LONG, True)
    assert droughts(spoiled, False) < 0.7 * droughts(LONG, False)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"months": 0}, "months must be a whole number"),
        ({"months": 2000}, "at most 0"),
        ({"reference": 1990}, "a first and a last year"),
        ({"reference": (1990, 1961)}, "a first and a last year"),
        ({"reference": (2001, 2030)}, "runs from 1895 to 1997"),
        ({"robust": "no"}, "True or False"),
    ],
)
def test_refusals(options, says):
    with pytest.raises(ValueError, match=says):
        rg.spi(FORT_COLLINS, **options)
