import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import robustge as rg
from robustge._core.distribution.ge import GE_FAMILY
from robustge._core.estimation import leave_one_out
from robustge._core.estimation.mdpde import Problem
from robustge._core.numerics.search import brent, run_searches
from robustge._core.sample.stack import Stack

pytestmark = pytest.mark.filterwarnings("ignore::robustge.FitWarning")
GRID = np.arange(101) / 100


def distance(x, lam, nu):
    n = len(x)
    return np.mean((np.arange(1, n + 1) / (n + 1) - oracles.cdf(x, lam, nu)) ** 2)


def refitted(x, alpha):
    x = np.sort(x)
    fits = rg.fit_many(np.array([np.delete(x, i) for i in range(len(x))]), alpha=alpha)
    return distance(x, fits.lam.to_numpy(), fits.nu.to_numpy())


@pytest.mark.parametrize("alpha", [0, 0.4])
def test_distance_against_scipy_refits(alpha):
    x = np.sort(oracles.sample(30, outliers=1))
    fits = [
        oracles.estimate(np.delete(x, i), "mdpde", (1, 1.5), alpha) for i in range(30)
    ]
    assert_allclose(rg.cvm_distance(x, alpha), distance(x, *np.transpose(fits)), 1e-6)


@pytest.mark.parametrize("seed", range(60))
def test_distance_equals_n_refits(seed):
    rng = np.random.default_rng(seed)
    n = rng.choice([12, 26, 40, 100, 400])
    x = oracles.sample(n, rng.choice([0.5, 1.5, 40, 1e6]), seed=seed)
    k = rng.choice([0, 1, n // 10, 3 * n // 10])
    x[:k] = x.max() * rng.choice([1e-3, 2, 30]) * rng.uniform(0.7, 1.3, k)
    alpha = rng.choice([0, 0.01, 0.1, 0.3, 0.6])
    assert_allclose(rg.cvm_distance(x, alpha), refitted(x, alpha), rtol=1e-6)


def test_distance_where_dropping_a_value_switches_minima():
    x = oracles.sample(100, 3)
    x[:30] = 60 * np.random.default_rng(0).uniform(0.5, 1.5, 30)
    alpha = optimize.bisect(
        lambda a: rg.fit(x, alpha=a).lam - 0.3, 0.05, 0.6, xtol=1e-4
    )
    assert rg.fit(x, alpha=alpha + 2e-4).lam > 2 * rg.fit(x, alpha=alpha - 2e-4).lam
    assert_allclose(rg.cvm_distance(x, alpha), refitted(x, alpha), rtol=1e-6)


def test_distance_of_a_sample_longer_than_a_block(monkeypatch):
    x = oracles.sample(9000, outliers=1, at=500)
    problem = Problem(GE_FAMILY, stack := Stack.of(x))
    refit, asked = leave_one_out._refit, []
    monkeypatch.setattr(
        leave_one_out, "_refit", lambda *a: asked.extend(a[2]) or refit(*a)
    )
    which = np.array([0]), np.array([0.001])
    theta = leave_one_out.leave_one_out(problem, *which, problem.local_minima(*which))
    assert asked == [8999]  # only the storm costs a refit
    for i in 0, 2048, 8500, 8999:
        fit = rg.fit(np.delete(stack.x[0], i), alpha=0.001)
        assert np.exp(theta[0, 0, i]) == pytest.approx(fit.lam, rel=1e-8)


@pytest.mark.parametrize(
    "x",
    [oracles.sample(500, 0.3), oracles.sample(500, outliers=150)],
    ids=["pole", "ties"],
)
@pytest.mark.slow
def test_hard_long_samples_need_few_refits(monkeypatch, x):
    refit, asked = leave_one_out._refit, []
    monkeypatch.setattr(
        leave_one_out, "_refit", lambda *a: asked.extend(a[2]) or refit(*a)
    )
    assert_allclose(rg.cvm_distance(x, 0.618), refitted(x, 0.618), rtol=1e-6)
    assert len(asked) < 25


def test_brent_visits_the_minimum_that_scipy_visits():
    curves = [
        lambda a, k=k: np.sin(k * a + k * k) + a * (k % 3 - 1) for k in range(1, 40)
    ]
    curves += [np.exp, np.cos]  # lowest at 0 and at 1
    found, _ = run_searches(
        [brent() for _ in curves],
        lambda rows, a: np.array([curves[r](v) for r, v in zip(rows, a, strict=True)]),
    )
    expected = [
        optimize.minimize_scalar(f, bounds=(0, 1), method="bounded").x for f in curves
    ]
    assert_allclose(found, expected, atol=2e-5)
    assert found[-2:].tolist() == [0, 1]


@pytest.mark.parametrize("outliers", [0, 2, 6])
def test_choice_is_brent_on_the_refitted_distance(outliers):
    x = oracles.sample(60, outliers=outliers, seed=outliers)
    best = optimize.minimize_scalar(
        lambda a: refitted(x, a), bounds=(0, 1), method="bounded"
    )
    choice = rg.select_alpha(x)
    assert choice.alpha == pytest.approx(best.x, abs=1e-4)
    assert choice.value == pytest.approx(best.fun, rel=1e-4)
    assert rg.fit(x).alpha == choice.alpha


def test_global_search_finds_the_lowest_dip():
    gains = []
    for seed in range(4):
        x = oracles.sample(100, outliers=10, seed=seed)
        best = rg.select_alpha(x, search="global")
        assert best.value <= best.curve().min() * (1 + 1e-9)
        gains.append(rg.select_alpha(x).value / best.value)
    assert max(gains) > 1.05


def test_variance_rules_follow_their_definitions():
    x = oracles.sample(80, outliers=3, at=7, seed=2)
    fits = [rg.fit(x, alpha=a) for a in GRID]
    logs = np.log([[fit.lam, fit.nu] for fit in fits])
    variance = np.array([fit.uncertainty().log_cov.trace() for fit in fits])

    def risk(pilot):
        return ((logs - logs[pilot]) ** 2).sum(axis=1) + variance

    assert rg.select_alpha(x, "hk").alpha == GRID[variance.argmin()]
    assert rg.select_alpha(x, "wj", pilot=1).alpha == GRID[risk(100).argmin()]
    assert_allclose(rg.select_alpha(x, "wj").curve(), risk(50), rtol=1e-7)
    pilot = 50
    while (following := risk(pilot).argmin()) != pilot:
        pilot = following
    choice = rg.select_alpha(x, "iwj")
    assert choice.alpha == choice.pilot == GRID[pilot] != GRID[risk(50).argmin()]


@pytest.mark.parametrize("criterion", ["cvm", "wj", "iwj", "hk"])
def test_rules_do_not_depend_on_the_unit(criterion):
    x = oracles.sample(60, outliers=3)
    chosen = [rg.fit(x * unit, alpha=criterion).alpha for unit in (1e-8, 1, 1e8)]
    assert_allclose(chosen, rg.select_alpha(x, criterion).alpha, atol=1e-6)


def test_failures_are_named():
    x = [5.0] * 30 + [4, 6, 7]
    with pytest.raises(rg.FitError, match="one value left out, MDPDE at alpha=1"):
        rg.cvm_distance(x, 1)
    with pytest.raises(rg.FitError, match=r"pilot alpha=0\.5"):
        rg.select_alpha(x, "wj")
    assert rg.select_alpha(x, "hk").curve([0, 1]).isna().tolist() == [False, True]


@pytest.mark.parametrize(
    "options",
    [
        {"criterion": "aic"},
        {"search": "grid"},
        {"pilot": 0.5},
        {"criterion": "hk", "search": "global"},
    ],
)
def test_bad_options(options):
    with pytest.raises(ValueError, match=list(options)[-1]):
        rg.select_alpha(oracles.sample(30), **options)


def test_plot_draws_the_curve():
    choice = rg.select_alpha(oracles.sample(30), "wj")
    curve, marker = choice.plot().lines[:2]
    assert_allclose(curve.get_ydata(), choice.curve())
    assert marker.get_xdata()[0] == choice.alpha
