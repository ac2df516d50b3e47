"""What a fit accepts and refuses, including faults reported of other fitting tools."""

import copy
from decimal import Decimal

import numpy as np
import oracles
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import robustge as rg

B = [12, 25, 31, 44, 58, 63, 79, 102, 140, 215]
pytestmark = pytest.mark.filterwarnings(
    "ignore:(Only 1?\\d wet|.* fewer than 20):robustge.FitWarning"
)


def same(a, b):
    return (a.lam, a.nu, a.alpha, a.n) == (b.lam, b.nu, b.alpha, b.n)


@pytest.mark.parametrize(
    "convert",
    [
        *(list, tuple, np.array, np.float32, np.ma.array, pd.Series, pd.DataFrame),
        lambda x: np.array(x, dtype=np.uint8)[:, None],
        lambda x: pd.Series(x, dtype="Int64"),
        lambda x: [Decimal(v) for v in x],
    ],
)
def test_containers_give_the_same_fit_and_are_left_alone(convert):
    x = convert(B[::-1])
    before = copy.deepcopy(x)
    assert same(rg.fit(x, alpha=0.3), rg.fit(B, alpha=0.3))
    assert np.array_equal(x, before)


@pytest.mark.parametrize(
    "x",
    [
        [np.nan, *B, None],
        [pd.NA, *B, np.ma.masked],
        pd.Series([None, *B, None], dtype="Float64"),
        pd.DataFrame({"rain": [None, *B, None]}, dtype="Int64"),
        np.ma.masked_less([-999, *B, -999], 0),
    ],
)
def test_missing_values_are_counted(x):
    fit = rg.fit(x, alpha=0.3)
    assert same(fit, rg.fit(B, alpha=0.3)) and (fit.n_missing, fit.n_zero) == (2, 0)


@pytest.mark.parametrize("dry", [[0, 0], [0, -1e-15], [1e-15, -0.0], [3e-14, -3e-14]])
def test_zeros_and_round_off_are_dry(method, dry):
    fit = rg.fit(B + dry, method=method)
    assert same(fit, rg.fit(B, method=method))
    assert fit.n_zero == 2 and fit.quantile(0.1) == 0


@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
@pytest.mark.filterwarnings("ignore:.*near zero")
def test_round_off_is_judged_against_typical_values(unit):
    x = np.array([*B, 1e-15, -1e-15, 0.01, 1e20]) * unit
    assert rg.fit(x, alpha=0.3).n_zero == 2


@pytest.mark.filterwarnings("ignore:.*near zero")
def test_round_off_in_single_precision_and_beside_a_small_reading():
    assert rg.fit(np.float32([*B, 2e-6, -1e-6]), method="ml").n_zero == 2
    assert rg.fit([*B, 1e-15, 1e-5], method="ml").n_zero == 1


def test_round_off_that_outnumbers_the_rain():
    noise = np.random.default_rng(0).normal(0, 1e-14, 300)
    with pytest.warns(rg.FitWarning, match="taken for round-off"):
        assert same(rg.fit([*B, *noise]), rg.fit(B))


def test_a_fits_own_settings_repeat_it(method):
    fit = rg.fit(B, method=method)
    assert same(rg.fit(B, method=fit.method, alpha=fit.alpha), fit)


def test_tiny_values_of_a_tiny_shape_are_real():
    x = rg.GE(1, 0.05).rvs(200, rng=0)
    assert x.min() < 1e-30 and rg.fit(x, method="ml").n == 200


@pytest.mark.parametrize("code", [-99, -999, -9999, -99.9, -999.99, -8888, -32768])
def test_missing_value_codes(method, code):
    with pytest.raises(ValueError, match=f"{code} at position 10 .*missing-value code"):
        rg.fit([*B, code], method=method)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([*B, -0.5], "-0.5 at position 10 is negative"),
        (pd.Series([*B, -3], range(1990, 2001)), r"-3 at index 2000 \(position 10\)"),
        ([np.inf, *B], "inf at position 0 is infinite"),
        ([*B, "T"], "'T' at position 10 is text"),
        (np.array(["1.5"] * 9), "'1.5' at position 0 is text"),
        ([*B, True], "True at position 10 is not a number"),
        (np.array(B) * 1j, "not a number"),
        (pd.date_range("2000", periods=9), "not a number"),
        (np.ones((9, 2)), "one series.*fit_many"),
        (dict(enumerate(B)), "got a dict"),
    ],
)
def test_bad_values_are_named_with_their_place(x, message):
    with pytest.raises(ValueError, match=message):
        rg.fit(x)


@pytest.mark.parametrize(
    "x", [[5] * 6, [5], 5, [], [1, 2] * 9, [1, 2, 3, 4, 0, 0, None]]
)
def test_too_little_to_fit(method, x):
    with pytest.raises(ValueError, match=r"at least 5 wet .* 3 are distinct"):
        rg.fit(x, method=method)


def test_short_samples_warn_at_the_callers_line():
    with pytest.warns(rg.FitWarning, match="Only 19 wet") as caught:
        rg.fit([0, *oracles.sample(19)])
    assert [w.filename for w in caught] == [__file__]


@pytest.mark.filterwarnings("ignore:.*near zero")
def test_ties_warn_and_give_no_spike(method):
    with pytest.warns(rg.FitWarning, match="5 of 15 wet values are tied at 0.01"):
        fit = rg.fit(B + [0.01] * 5, method=method)
    assert fit.nu < 2 and fit.quantile(0.9) > 50


def test_values_with_little_spread(method):
    fit = rg.fit([980, 990, 995, 1000, 1005, 1010, 1020, 1035], method=method)
    if method == "ml":
        assert round(fit.lam, 6) == 0.072285 and f"{fit.nu:.2e}" == "1.93e+31"
    assert 995 < fit.quantile(0.5) < 1005
    assert np.isfinite(
        [fit.ks, fit.dist.var(), fit.return_level(100), *fit.weights]
    ).all()
    assert np.isfinite(fit.summary().table.to_numpy()).all()


def test_a_change_of_unit_keeps_relative_errors(method):
    small, large = (
        rg.fit(np.multiply(B, unit), method=method).uncertainty().parameters()
        for unit in (1, 1e6)
    )
    assert_allclose(large.estimate * [1e6, 1], small.estimate, rtol=1e-6)
    assert_allclose(large.se / large.estimate, small.se / small.estimate, rtol=1e-6)


def test_a_constant_row_does_not_spoil_a_stack(method):
    table = rg.fit_many(np.array([B, [5] * 10]), method=method)
    assert table.status[0] == "ok" and "distinct" in table.status[1]
    assert_allclose(table.nu, [rg.fit(B, method=method).nu, np.nan])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "mle"}, "method must be one of"),
        ({"alpha": -0.1}, "alpha must be"),
        ({"alpha": np.nan}, "alpha must be"),
        ({"alpha": True}, "alpha must be"),
        ({"alpha": "best"}, "'cvm', 'wj'"),
        ({"alpha": [0.1, 0.2]}, "one number"),
        ({"method": "lm", "alpha": 0.5}, "no meaning"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        rg.fit(B, **options)
