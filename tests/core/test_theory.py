from functools import cache
from pathlib import Path

import mpmath as mp
import numpy as np
import oracles
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import robustge as rg

INTEGRALS = pd.read_csv(Path(__file__).parents[1] / "reference" / "integrals.csv")


def test_integrals_match_thirty_digit_quadrature():
    t = INTEGRALS
    assert_allclose(rg.xi(t.lam, t.nu, t.alpha), t[["xi_lam", "xi_nu"]], 1e-10, 1e-16)
    j = rg.j_matrix(t.lam, t.nu, t.alpha).reshape(-1, 4)
    assert_allclose(j, t[["J_lam_lam", "J_lam_nu", "J_lam_nu", "J_nu_nu"]], rtol=1e-10)


@pytest.mark.parametrize(
    ("nu", "alpha"),
    [
        (0.8, 0.3),
        (1 - 1e-9, 0.4),
        (1.0142, 0.4),
        (1.5, 0.5),
        (2 + 1e-7, 0),
        (49, 1),
        (51, 1),
        (1e12, 0.5),
    ],
)
def test_k_is_the_covariance_of_the_weighted_score(nu, alpha):
    lam = 0.3

    @cache
    def term(p):
        # With x the p-quantile, f dx is dp.
        base = p ** (1 / mp.mpf(nu))
        x = -mp.log1p(-base) / lam
        weight = (lam * nu * (1 - base) * p / base) ** alpha
        u = 1 / lam - x + (nu - 1) * x * (1 - base) / base, (1 + mp.log(p)) / nu
        return u[0] * weight, u[1] * weight

    @cache
    def mean(*parts):
        return mp.quad(
            lambda p: mp.fprod(term(p)[i] for i in parts) * nu ** sum(parts),
            [0, 0.5, 1 - 1e-15],
        ) / nu ** sum(parts)

    with mp.workdps(35):
        k = [[float(mean(i, j) - mean(i) * mean(j)) for j in (0, 1)] for i in (0, 1)]
    assert_allclose(rg.k_matrix(lam, nu, alpha), k, rtol=1e-9)


def test_table_1():
    table = rg.datasets.published("efficiency")
    computed = np.transpose(rg.efficiency(table.nu, table.alpha))
    assert computed.size == 80
    assert_allclose(computed.round(2), table[["are_lam", "are_nu"]])


def test_score_is_the_gradient_of_the_log_density():
    x, h = np.array([0.01, 1, 30]), 1e-6
    expected = [
        (
            oracles.ge(0.4 + a, 2.5 + b).logpdf(x)
            - oracles.ge(0.4 - a, 2.5 - b).logpdf(x)
        )
        / (2 * h)
        for a, b in h * np.eye(2)
    ]
    assert_allclose(rg.score(x, 0.4, 2.5).T, expected, rtol=1e-6)
    assert rg.score(0, 0.5, 2).tolist() == [4, -np.inf]


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_estimating_equations_are_the_objectives_gradient(alpha):
    x, h = oracles.sample(30), 1e-6
    assert_allclose(
        rg.objective(x, 0.7, 2, alpha), oracles.divergence(x, 0.7, 2, alpha)
    )
    gradient = [
        oracles.divergence(x, 0.7 + a, 2 + b, alpha)
        - oracles.divergence(x, 0.7 - a, 2 - b, alpha)
        for a, b in h * np.eye(2)
    ]
    expected = np.array(gradient) / (2 * h) / -(1 + alpha)
    assert_allclose(rg.estimating_equations(x, 0.7, 2, alpha), expected, rtol=1e-6)


@pytest.mark.parametrize("lam", [0.01, 7])
def test_theorems_1_and_2(lam):
    # From J and K at this lam, since asymptotic_cov itself relies on Theorem 1.
    def cov(alpha):
        inverse = np.linalg.inv(rg.j_matrix(lam, 2.5, alpha))
        return inverse @ rg.k_matrix(lam, 2.5, alpha) @ inverse

    assert_allclose(
        cov(0.4), rg.asymptotic_cov(1, 2.5, 0.4) * [[lam**2, lam], [lam, 1]]
    )
    assert_allclose(cov(0.4), rg.asymptotic_cov(lam, 2.5, 0.4))
    assert_allclose(cov(0).diagonal() / cov(0.4).diagonal(), rg.efficiency(2.5, 0.4))


@pytest.mark.parametrize(
    ("nu", "alpha", "near_zero", "far_out"),
    [
        (1.5, 0.3, True, True),
        (1.5, 0, False, False),
        (1, 0.3, False, True),
        (0.8, 0.3, False, True),
    ],
)
def test_theorem_3(nu, alpha, near_zero, far_out):
    def bounded(x):
        size = np.abs(rg.influence(x, 1, nu, alpha)).max(axis=1)
        return size[1] < 1.001 * size[0]

    assert bounded([1e-100, 1e-200]) == near_zero
    assert bounded([1e3, 1e6]) == far_out
    limit, close = rg.influence([0, 1e-200], 1, nu, alpha)
    assert_allclose(limit, close if near_zero else close * np.inf)


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_covariance_against_monte_carlo(alpha):
    fits = rg.fit_many(oracles.ge(2, 1.5).rvs((3000, 400), random_state=0), alpha=alpha)
    assert_allclose(
        400 * fits[["lam", "nu"]].cov(), rg.asymptotic_cov(2, 1.5, alpha), 0.1
    )


@pytest.mark.parametrize("alpha", [0, 0.2, 0.7])
@pytest.mark.parametrize("x", [0.05, 1, 6])
def test_influence_against_a_refit(x, alpha):
    n = 40_000
    clean = oracles.ge(2, 1.5).ppf((np.arange(n) + 0.5) / n)
    before, after = (rg.fit(v, alpha=alpha) for v in (clean, np.append(clean, x)))
    change = np.array([after.lam - before.lam, after.nu - before.nu]) * (n + 1)
    assert_allclose(rg.influence(x, 2, 1.5, alpha), change, rtol=0.003, atol=0.003)


def test_shapes():
    nu, alpha = np.array([1.0, 2, 3]), np.array([[0.1], [0.5]])
    assert rg.asymptotic_cov(1, nu, alpha).shape == (2, 3, 2, 2)
    assert rg.influence(np.ones((4, 1, 1)), 1, nu, alpha).shape == (4, 2, 3, 2)
    assert rg.estimating_equations([1, 2], 1, nu, alpha).shape == (2, 3, 2)
    assert_allclose(rg.asymptotic_cov(1, nu, alpha)[1, 2], rg.asymptotic_cov(1, 3, 0.5))
    assert np.isfinite(rg.asymptotic_cov(0.07, 1e31, 0.5)).all()


def test_outside_the_range_the_condition_is_given():
    for function in rg.xi, rg.j_matrix, lambda *a: rg.influence(1, *a):
        assert np.isfinite(function(1, 0.51, 1)).all()
        with pytest.raises(
            ValueError, match=r"infinite unless nu > alpha / \(1 \+ alpha\)"
        ):
            function(1, [2, 0.5], 1)
    for function in rg.k_matrix, rg.asymptotic_cov, lambda _, *a: rg.efficiency(*a):
        with pytest.raises(
            ValueError, match=r"nu > 2 alpha / \(1 \+ 2 alpha\).*0.6667"
        ):
            function(1, 0.6, 1)
    with pytest.raises(ValueError, match="x must be"):
        rg.influence(-1, 1, 2, 0.5)
