"""Every family, and one that lives only here, through every call that fits."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special, stats

import robustge as rg
from robustge._core.distribution.families import FAMILIES
from robustge._core.distribution.family import Family
from robustge._core.estimation.divergence import Divergence

LAWS = {
    "ge": lambda lam, nu: stats.exponweib(nu, 1, scale=1 / lam),
    "gamma": lambda lam, nu: stats.gamma(nu, scale=1 / lam),
    "weibull": lambda lam, nu: stats.weibull_min(nu, scale=1 / lam),
    "lognormal": lambda lam, nu: stats.lognorm(nu, scale=1 / lam),
    "exponential": lambda lam, nu: stats.expon(scale=1 / lam),
    "loglogistic": lambda lam, nu: stats.fisk(nu, scale=1 / lam),
}
APRIL = rg.datasets.load("fort_collins_april")
VARIANTS = [("mdpde", 0), ("mdpde", 1.05), ("root", 0), ("root", 1.05)]
RAIN = rg.datasets.colorado()
REFERENCE = pd.read_csv(
    Path(__file__).parents[1] / "reference" / "root_fits.csv", dtype={"station": str}
)


class LogLogistic(Family):
    """F = 1 / (1 + z^-nu), with no closed form for the integral given."""

    label = "log-logistic"
    log_shapes = (12, -4)

    def log_density_jet(self, x, log_lam, log_nu):
        nu = np.exp(log_nu)
        y = nu * (np.log(x) + log_lam)
        slope = -np.tanh(y / 2)
        bend = (slope**2 - 1) / 2
        log_f = log_nu - np.log(x) + y - 2 * np.logaddexp(0, y)
        mixed = slope + y * bend
        return log_f, nu * slope, 1 + y * slope, nu**2 * bend, nu * mixed, y * mixed

    def cdf(self, z, nu):
        return special.expit(nu * np.log(z))

    def sf(self, z, nu):
        return special.expit(-nu * np.log(z))

    def quantile(self, below, above, nu):
        return (below / above) ** (1 / nu)

    def start(self, x):
        return np.zeros(len(x)), np.log(1.8 / np.log(x).std(axis=1))


@pytest.fixture(params=LAWS)
def family(request, monkeypatch):
    if request.param not in FAMILIES:
        monkeypatch.setitem(FAMILIES, request.param, LogLogistic())
    return request.param


@pytest.mark.parametrize("row", list(REFERENCE.itertuples()), ids=lambda r: r.Index)
@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
def test_reference_fits(row):
    x = RAIN.loc[RAIN.index.month == row.month, row.station]
    fit = rg.fit(
        x, family=row.family, alpha=0.5, method=row.method, dry_below=row.dry_below
    )
    assert_allclose([fit.lam, fit.nu], [row.lam, row.nu], rtol=1e-4)


def test_ml_is_scipys(family):
    fit = rg.fit(APRIL, method="ml", family=family)
    fixed = {"f1": 1} if family == "ge" else {}
    found = LAWS[family](1, 1).dist.fit(APRIL, floc=0, **fixed)
    shape = 1 if family == "exponential" else found[0]
    assert_allclose([fit.lam, fit.nu], [1 / found[-1], shape], rtol=1e-4)


@pytest.mark.parametrize(("method", "limit"), VARIANTS)
def test_mdpde_is_a_plain_minimum(family, method, limit):
    above = np.exp(np.linspace(-25, 15, 401))

    def objective(logs):
        law = LAWS[family](*np.exp(logs))

        def weight(x):
            density = law.pdf(x) / law.sf(limit)
            return (density * (2 * np.sqrt(x) if method == "root" else 1)) ** 0.4

        with np.errstate(all="ignore"):
            x = limit + above
            mass = weight(x) * law.pdf(x) / law.sf(limit) * above
        wet = APRIL[limit < APRIL].to_numpy()
        return integrate.trapezoid(mass, np.log(above)) - 3.5 * weight(wet).mean()

    fit = rg.fit(APRIL, alpha=0.4, family=family, method=method, dry_below=limit)
    logs = np.log([fit.lam, fit.nu])
    found = optimize.minimize(objective, logs + np.array([0.1, 0]), tol=1e-7)
    assert_allclose(found.x, logs, atol=1e-4)


@pytest.mark.parametrize("alpha", [0, 0.3, 1])
@pytest.mark.parametrize(("power", "limit"), [(1, None), (0.5, np.array([0.02]))])
def test_analytic_derivatives(family, alpha, power, limit):
    x = APRIL.to_numpy()[None] / 4
    divergence = Divergence(FAMILIES[family], np.array([alpha], float), power, limit)

    def jet(point):
        return divergence.theta_jet(x, point[:, None], np.array([0]))[:, 0]

    theta = np.array([0.1, 0.3])
    d1, d2 = ((jet(theta + h) - jet(theta - h)) / 2e-6 for h in 1e-6 * np.eye(2))
    free = [0, 2] if family == "exponential" else slice(None)
    expected = np.array([d1[0], d2[0], d1[1], d1[2], d2[2]])
    assert_allclose(jet(theta)[1:][free], expected[free], 1e-4, 1e-4 if limit else 1e-7)


def test_the_result_is_scipys_distribution_with_a_dry_share(family):
    x = pd.concat([APRIL, pd.Series([0] * 22 + [np.nan])], ignore_index=True)
    fit = pickle.loads(pickle.dumps(rg.fit(x, family=family, alpha=0.3)))
    law, dry = LAWS[family](fit.lam, fit.nu), 22 / 125
    amounts, p = np.array([0, 0.01, 3, 40]), np.array([0.2, 0.5, 0.999])
    assert_allclose(fit.cdf(amounts), dry + (1 - dry) * law.cdf(amounts))
    assert_allclose(fit.sf(amounts), (1 - dry) * law.sf(amounts))
    assert_allclose(fit.quantile(p), law.ppf((p - dry) / (1 - dry)))
    assert_allclose(fit.return_period(fit.return_level([2, 1e12])), [2, 1e12], 1e-4)
    assert (fit.cdf(-1), fit.sf(-1), fit.return_period(np.inf)) == (0, 1, np.inf)
    assert fit.cdf(x).index.equals(x.index) and fit.sf(x).isna().equals(x.isna())
    assert_allclose(fit.dist.pdf(amounts[1:]), law.pdf(amounts[1:]))
    assert_allclose([fit.dist.mean(), fit.dist.std()], [law.mean(), law.std()], 1e-5)
    assert stats.kstest(fit.dist.rvs(2000, rng=0), law.cdf).pvalue > 0.01
    assert fit.ks == pytest.approx(stats.kstest(APRIL, law.cdf).statistic)
    with pytest.raises(ValueError, match="text, not a number"):
        fit.cdf("3")


@pytest.mark.parametrize(("method", "limit"), [("mdpde", 0), ("root", 0.1)])
def test_intervals_summary_and_plot(family, method, limit):
    x = LAWS[family](0.5, 2.5).rvs(600, random_state=0)
    fit = rg.fit(x, family=family, alpha=0.3, method=method, dry_below=limit)
    model = fit.uncertainty("model")
    for other in fit.uncertainty(), fit.uncertainty(n_resamples=200):
        assert_allclose(other.parameters(), model.parameters(), rtol=0.25)
        assert_allclose(other.quantiles([0.5, 0.9]), model.quantiles([0.5, 0.9]), 0.25)
    text = str(fit.summary())
    assert text.lower().startswith(FAMILIES[family].label.lower())
    assert ("Wald test" in text) == (family not in ("lognormal", "exponential"))
    grid, density = fit.plot()[0].lines[0].get_data()
    law = LAWS[family](fit.lam, fit.nu)
    assert_allclose(density, law.pdf(grid) / law.sf(limit))


@pytest.mark.parametrize("n", [24, 60])
@pytest.mark.parametrize(("method", "limit"), VARIANTS[::3])
@pytest.mark.filterwarnings("ignore:.*fewer than 20")
def test_leave_one_out_equals_refits(family, n, method, limit):
    x = np.sort(APRIL[APRIL > 1.05].to_numpy()[:n] + np.arange(n) / 997)
    options = {"family": family, "method": method, "dry_below": limit}
    fits = rg.fit_many([np.delete(x, i) for i in range(n)], alpha=0.3, **options)
    law = LAWS[family](fits.lam.to_numpy(), fits.nu.to_numpy())
    gaps = np.arange(1, n + 1) / (n + 1) - (1 - law.sf(x) / law.sf(limit))
    assert rg.cvm_distance(x, 0.3, **options) == pytest.approx(np.mean(gaps**2), 1e-6)


@pytest.mark.parametrize("rule", ["cvm", "wj", "iwj", "hk"])
def test_rules_choose_the_foot_of_their_curve(family, rule):
    choice = rg.select_alpha(APRIL, rule, family=family)
    near = np.clip(choice.alpha + np.array([-0.01, 0.01]), 0, 1)
    assert (choice.curve(near) >= choice.value * (1 - 1e-7)).all()
    fit = rg.fit(APRIL * 1e6, alpha=rule, family=family)
    assert fit.alpha == pytest.approx(choice.alpha, abs=1e-3)


@pytest.mark.filterwarnings("ignore:.*near zero")
def test_a_large_stack_equals_single_fits(family):
    rng = np.random.default_rng(1)
    stack = rg.GE(1, rng.choice([1.5, 40, 1e9], (600, 1))).rvs((600, 40), rng=rng)
    stack[::7, 0] *= 1e6
    for options in {"alpha": 0.4}, {"method": "ml"}, {"method": "root"}:
        table = rg.fit_many(stack, family=family, **options)
        for i in range(0, 600, 49):
            fit = rg.fit(stack[i], family=family, **options)
            assert_allclose(
                table.loc[i, ["lam", "nu"]].tolist(), [fit.lam, fit.nu], 1e-7
            )


def test_networks_tests_and_comparisons(family):
    fit = rg.fit(APRIL, alpha=0.5, family=family)
    fits = rg.network.fit_stations({"a": APRIL}, family=family)
    assert rg.network.quantiles(fits, 0.2)["a"] == pytest.approx(fit.quantile(0.2))
    errors = np.sqrt(fit.uncertainty().log_cov.diagonal())
    assert_allclose(fits.loc["a", ["se_log_lam", "se_log_nu"]].tolist(), errors)
    assert rg.compare_families(APRIL).loc[family, "shape"] == pytest.approx(fit.nu)
    test = rg.ks_test(APRIL, alpha=0.5, family=family, n_resamples=99, rng=0)
    assert test.statistic == fit.ks
    if family == "exponential":
        assert test.pvalue < 0.02


def test_what_one_family_lacks_is_said():
    with pytest.raises(ValueError, match="'lm' exists for the GE alone"):
        rg.fit(APRIL, method="lm", family="gamma")
    with pytest.raises(ValueError, match="no shape to test"):
        rg.fit(APRIL, alpha=0, family="exponential").wald_test()
    with pytest.raises(ValueError, match="family must be one of 'ge'"):
        rg.fit(APRIL, family="normal")
