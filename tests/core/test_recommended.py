"""The family that a record chooses, and intervals that can be printed."""

import inspect
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

import robustge as rg
from robustge._core.result.amounts import steadied

RECOMMENDED = {"method": "root", "family": "auto"}
APRIL, YEARS = map(rg.datasets.load, ["fort_collins_april", "kenton_annual"])
AWKWARD = [6, 8, 8, 34, 56, 76, 79, 101, 105, 110, 111, 116, 120, 122, 129, 138, 142]
AWKWARD += [144, 148, 209, 210, 219, 266, 268, 527]


@pytest.mark.parametrize(
    ("x", "family", "says"),
    [(APRIL, "ge", "under 4"), (YEARS, "gamma", "GE's shape is")],
)
def test_the_record_chooses_its_family_and_says_why(x, family, says):
    fit = pickle.loads(pickle.dumps(rg.fit(x, **RECOMMENDED)))
    named = rg.fit(x, method="root", family=family)
    assert (fit.family, fit.nu) == (family, pytest.approx(named.nu))
    assert says in str(fit.summary()) and says not in str(named.summary())


def test_a_stack_chooses_row_by_row():
    stack = rg.GE(1, np.linspace(2, 9, 30)[:, None]).rvs((30, 40), rng=0).round(1)
    table = rg.network.fit_stations(stack, **RECOMMENDED)
    ge, gamma = (rg.fit_many(stack, method="root", family=f) for f in ("ge", "gamma"))
    kept = ge["nu"] < 4
    assert 5 < kept.sum() < 25
    assert (table["family"] == np.where(kept, "ge", "gamma")).all()
    assert_allclose(table["nu"], ge["nu"].where(kept, gamma["nu"]), rtol=1e-6)
    last = rg.fit(stack[-1], **RECOMMENDED)
    assert rg.network.quantiles(table, 0.1).iloc[-1] == pytest.approx(
        last.quantile(0.1)
    )


def test_other_calls_take_or_refuse_the_automatic_family():
    table = rg.compare_methods(YEARS, alpha=0.5, family="auto")
    assert table["family"].to_dict() == {"ml": "gamma", "mdpde": "gamma"}
    test = rg.ks_test(YEARS, n_resamples=9, rng=0, **RECOMMENDED)
    assert test.statistic == pytest.approx(rg.fit(YEARS, **RECOMMENDED).ks)
    with pytest.raises(ValueError, match="name of one family"):
        rg.select_alpha(YEARS, family="auto")
    with pytest.raises(ValueError, match="name of one family"):
        rg.simulate(family="auto")


@pytest.mark.parametrize("method", ["root", "ml", "lm"])
def test_the_defaults_that_help_shows_are_the_real_ones(method):
    shown = {
        name: parameter.default
        for name, parameter in inspect.signature(rg.fit).parameters.items()
        if name not in ("x", "method")
    }
    assert rg.fit(APRIL, method=method, **shown).nu == rg.fit(APRIL, method=method).nu


def test_a_nearly_singular_sandwich_gives_sane_amounts():
    fit = rg.fit(AWKWARD, method="root")
    assert fit.conf_int().loc["nu", "upper"] > 1000
    table = fit.uncertainty().quantiles([0.1, 0.2, 0.5])
    assert table["upper"].is_monotonic_increasing
    assert 20 < table["lower"][0.2] < 50 and 100 < table["upper"][0.2] < 130


@pytest.mark.parametrize("n", [20, 30, 45])
def test_the_sandwich_is_clipped_along_its_principal_directions(n):
    reach = max(1, n / 30) ** 2
    for x in stats.lognorm(0.6).rvs((5, n), random_state=n):
        fit = rg.fit(x, method="root")
        sandwich, model = (fit.uncertainty(k).log_cov for k in ("sandwich", "model"))
        ratios, directions = linalg.eigh(sandwich, model)
        back = np.linalg.inv(directions)
        expected = back.T * ratios.clip(1 / reach, 1.4 * reach) @ back
        assert_allclose(steadied(fit._stack, sandwich[None])[0], expected, rtol=1e-6)


@pytest.mark.parametrize("x", [YEARS, (APRIL - 1.5).clip(lower=0).round(1)])
def test_a_chance_has_about_the_bootstraps_interval(x):
    fit = rg.fit(x, **RECOMMENDED)
    amounts = x.quantile([0.15, 0.5, 0.9])
    table, resampled = (fit.uncertainty(k).cdf(amounts) for k in (None, "bootstrap"))
    assert table.index.equals(amounts.index)
    assert_allclose(table["estimate"], fit.cdf(amounts))
    assert_allclose(table, resampled, rtol=0.25)
    edges = fit.uncertainty().cdf([-1, 1e9, np.nan]).to_numpy()
    assert_allclose(edges, [[0] * 4, [1, 0, 1, 1], [np.nan] * 4], atol=1e-12)


@pytest.mark.slow
def test_a_small_chance_is_covered():
    law = stats.gamma(12)
    tables = [
        rg.fit(x, **RECOMMENDED).uncertainty().cdf(law.ppf(0.02)).iloc[0]
        for x in law.rvs((100, 30), random_state=0)
    ]
    assert sum(t["lower"] < 0.02 < t["upper"] for t in tables) >= 90
    assert np.median([t["upper"] for t in tables]) < 0.12
