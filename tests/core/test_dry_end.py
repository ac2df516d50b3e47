"""Truncation, the root fit and the warnings, on readings as gauges give them."""

import warnings

import numpy as np
import oracles
import pandas as pd
import pytest
import stacked
from numpy.testing import assert_allclose
from scipy import stats

import robustge as rg

RAIN = rg.datasets.colorado()
JANUARY = RAIN.loc[RAIN.index.month == 1, "055531"].dropna().tail(30)
SPECKED = JANUARY.replace(0, 0.001)
ROUNDED = np.random.default_rng(0).exponential(size=60).round(1)
APRIL = rg.datasets.load("fort_collins_april")
quiet = pytest.mark.filterwarnings("ignore::robustge.FitWarning")


def readings(nu, size, dry=0.0, step=0.1):
    rng = np.random.default_rng(1)
    x = rg.GE(1, nu).rvs(size, rng=rng) * (rng.random(size) >= dry)
    return np.rint(x / step) * step if step else x


def test_truncated_ml_is_the_conditional_likelihoods_maximum():
    wet = ROUNDED[ROUNDED > 0.25]

    def loss(lam, nu):
        return -np.log(
            oracles.pdf(wet, lam, nu) / (1 - oracles.cdf(0.25, lam, nu))
        ).sum()

    for options in {"method": "ml"}, {"alpha": 0}, {"method": "root", "alpha": 0}:
        fit = rg.fit(ROUNDED, dry_below=0.25, **options)
        assert_allclose([fit.lam, fit.nu], oracles.minimum(loss, (1, 1)), rtol=1e-5)


@quiet
def test_truncation_just_short_of_the_pole():
    x = oracles.sample(80, 0.6, seed=3)
    above = np.exp(np.linspace(-45, 6, 800))

    def loss(lam, nu):
        kept = 1 - oracles.cdf(1e-5, lam, nu)
        mass = (oracles.pdf(1e-5 + above, lam, nu) / kept) ** 2 * above
        return (
            np.trapezoid(mass, np.log(above))
            - 2 * oracles.pdf(x, lam, nu).mean() / kept
        )

    fit = rg.fit(x, alpha=1, dry_below=1e-5)
    assert_allclose([fit.lam, fit.nu], oracles.minimum(loss, (1, 0.7)), rtol=1e-5)


def test_a_truncated_result_agrees_with_itself():
    x = pd.Series(ROUNDED, range(1941, 2001))
    fit = rg.fit(x, method="root", dry_below=0.3)
    wet, law = x[x > 0.31], oracles.ge(fit.lam, fit.nu)
    assert fit.data.equals(wet) and fit.n_zero == 60 - len(wet)
    assert_allclose(fit.cdf([0, 0.1, 0.3]), fit.p_dry)
    assert fit.sf(2) == pytest.approx((1 - fit.p_dry) * law.sf(2) / law.sf(0.3))
    assert_allclose(fit.quantile(fit.cdf([0.31, 5])), [0.31, 5])
    assert fit.quantile(fit.p_dry) == 0 and fit.dist.rvs(500, rng=0).min() > 0.3
    expected = stats.kstest(wet, lambda v: 1 - law.sf(v) / law.sf(0.3)).statistic
    assert fit.ks == pytest.approx(expected)
    weights = np.sqrt(np.sqrt(wet) * law.pdf(wet))
    assert_allclose(fit.weights, weights / weights.max())
    fits = rg.network.fit_stations([x], method="root", dry_below=0.3)
    assert rg.network.quantiles(fits, 0.6)[0] == pytest.approx(fit.quantile(0.6))
    assert f"{fit.n_zero} of 60 values are 0.3 or less" in repr(fit)


@pytest.mark.parametrize("unit", [1e-6, 10 / 25.4, 25.4])
def test_the_root_fit_follows_a_change_of_unit(unit):
    fit, other = (rg.fit(SPECKED * c, method="root") for c in (1, unit))
    assert (fit.alpha, fit.n_zero, fit.dry_below) == (0.5, 1, pytest.approx(0.05))
    found = [other.lam * unit, other.nu, other.dry_below / unit]
    assert_allclose(found, [fit.lam, fit.nu, 0.05], rtol=1e-6)
    assert fit.nu == pytest.approx(rg.fit(JANUARY, method="root").nu)


def test_data_without_a_step_are_left_alone():
    x = oracles.sample(50)
    auto, plain = (rg.fit(x, alpha=0.5, dry_below=d) for d in ("auto", None))
    assert (auto.dry_below, auto.step, auto.nu) == (0, 0, plain.nu)


@pytest.mark.parametrize("rule", ["cvm", "wj", "iwj", "hk"])
def test_the_root_fit_takes_the_rules(rule):
    fit = rg.fit(ROUNDED, method="root", alpha=rule)
    choice = rg.select_alpha(ROUNDED, rule, method="root")
    assert (fit.criterion, fit.alpha) == (rule, choice.alpha)
    assert choice.curve(choice.alpha).iloc[0] == pytest.approx(choice.value, rel=1e-5)


@quiet
def test_a_stack_is_truncated_row_by_row():
    stack = readings(1.2, (6, 40), dry=0.1)
    stack[1], stack[2], stack[3, :3] = stack[1] * 2.54, oracles.sample(40), 0.001
    stack[4] = np.linspace(0.01, 0.2, 40)
    for dry_below in "auto", 0.25:
        table = rg.fit_many(stack, method="root", dry_below=dry_below)
        for i in 0, 1, 2, 3, 5:
            fit = rg.fit(stack[i], method="root", dry_below=dry_below)
            found = table.loc[i, ["lam", "nu", "n", "n_zero", "dry_below"]].tolist()
            assert_allclose(found, [fit.lam, fit.nu, fit.n, fit.n_zero, fit.dry_below])
    assert "above dry_below" in table.loc[4, "status"]


@pytest.mark.parametrize("options", [{"alpha": 0.5}, {"method": "ml"}, {}])
def test_a_speck_that_moved_the_fit_is_named(options):
    message = r"1 value near zero \(0.001 at 1972-01\) moved.*method=\"root\""
    with pytest.warns(rg.FitWarning, match=message):
        fit = rg.fit(SPECKED, **options)
    assert "near zero" in str(fit.summary())
    assert fit.nu < 0.8 * rg.fit(JANUARY, **options).nu
    with pytest.warns(rg.FitWarning, match="In 1 of 2 series, such as 'b'"):
        rg.fit_many({"a": JANUARY, "b": SPECKED}, **options)


@pytest.mark.parametrize("lengths", [[100] * 40, range(80, 120)])
def test_a_stack_warns_of_specks_only_beyond_chance(lengths):
    clean = [rg.GE(1, 1.5).ppf((np.arange(n) + 0.5) / n) for n in lengths]
    specked = [np.r_[[1e-4] * 3, x[3:]] for x in clean]
    rg.fit_many(specked[:4] + clean[4:], alpha=0.5)  # any warning would be an error
    with pytest.warns(rg.FitWarning, match="In 5 of 40 series, such as 0, values near"):
        rg.fit_many(specked[:5] + clean[5:], alpha=0.5)


def test_specks_among_unrounded_values_are_named():
    x = oracles.sample(100, outliers=5, at=0.001)
    with pytest.warns(rg.FitWarning, match="5 values near zero"):
        moved = rg.fit(x, alpha=0.5)
    clean, root = rg.fit(x[5:], alpha=0.5), rg.fit(x, method="root")
    assert abs(np.log(root.nu / clean.nu)) < abs(np.log(moved.nu / clean.nu)) / 2


def test_the_root_fit_says_where_it_gives_way():
    x = oracles.sample(100, 0.8, outliers=5, at=1e-7)
    with pytest.warns(rg.FitWarning, match="even for the root fit"):
        assert rg.fit(x, method="root").nu < 0.5
    assert rg.fit(x, method="root", dry_below=1e-4).nu == pytest.approx(0.8, abs=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("nu", [0.7, 1.5])
def test_clean_samples_seldom_warn(nu):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for x in readings(nu, (400, 30), step=0):
            rg.fit(x, alpha=0.3)
    assert sum("near zero" in str(w.message) for w in caught) < 0.04 * 400


def test_an_ignored_step_is_said_where_it_misleads():
    fit = rg.fit(ROUNDED)
    with pytest.warns(rg.FitWarning, match="step of 0.1.*dry_below"):
        assert fit.wald_test().pvalue < 0.05
    with pytest.warns(rg.FitWarning, match="rounded.*dry_below"):
        rg.compare_families(ROUNDED)
    assert "step of 0.1, which this fit ignores" in str(fit.summary())
    assert rg.fit(ROUNDED, dry_below="auto").wald_test().pvalue > 0.2
    assert "have a step of 0.1" in str(rg.fit(APRIL, alpha=0.5).summary())
    rg.fit(APRIL, alpha=0.5).wald_test()  # too fine to matter, so no warning


def test_a_step_too_coarse_for_truncation_is_said():
    with pytest.warns(rg.FitWarning) as caught:
        rg.fit(readings(1, 60, step=0.4), method="root")
    assert any("0.4 is too coarse" in str(w.message) for w in caught)


@quiet
@pytest.mark.parametrize("dry_below", ["auto", 0.2])
def test_every_call_says_that_a_step_is_too_coarse(dry_below):
    coarse, fine = readings(1, 60, step=0.4), readings(1, 60, step=0.01)
    both = pd.DataFrame([coarse, fine], [1990, 1991])
    options = {"method": "root", "dry_below": dry_below}
    with pytest.warns(rg.FitWarning, match="The readings .* too coarse"):
        rg.compare_families(coarse, **options)
    with pytest.warns(rg.FitWarning, match="1 of 2 series .* too coarse"):
        rg.compare_families(both, many=True, **options)
    with pytest.warns(rg.FitWarning, match="such as 1990, .* too coarse"):
        rg.fit_many(both, **options)


@pytest.mark.filterwarnings("ignore:.*about 3% too high")  # which 2,000 values can see
@pytest.mark.parametrize("unit", [1, 2.54])
@pytest.mark.parametrize(("given", "edge"), [(0.1, 0.15), (0.2, 0.25), (0.099, 0.05)])
def test_a_limit_that_is_not_between_two_readings_is_said(given, edge, unit):
    x = readings(1, 2000) * unit
    wrong, right = (rg.fit(x, method="ml", dry_below=d * unit) for d in (given, edge))
    assert wrong.n == right.n
    with pytest.warns(rg.FitWarning, match=f"dry_below={edge * unit:g}, .* halfway"):
        assert wrong.wald_test().pvalue < 0.05
    with pytest.warns(rg.FitWarning, match="halfway"):
        rg.compare_families(x, dry_below=given * unit)
    assert right.wald_test().pvalue > 0.05


@pytest.mark.parametrize("bad", [np.array([0.1, 0.2]), pd.NA, "", -1])
def test_a_bad_limit_is_named_by_calls_with_several_methods(bad):
    with pytest.raises(ValueError, match=r"dry_below.* must be"):
        rg.compare_methods(APRIL, dry_below=bad)
    with pytest.raises(ValueError, match=r"dry_below.* must be"):
        rg.simulate(dry_below=bad)


def test_values_under_the_limit_are_not_called_zero():
    with pytest.raises(ValueError, match=r"above 100.*\(60 dry and 0 missing"):
        rg.fit(ROUNDED, dry_below=100)


def test_too_little_skewness_is_said():
    p = (np.arange(60) + 0.5) / 60
    level, skewed = stats.norm.ppf(p, 560, 90), rg.GE(0.012, 500).ppf(p)
    assert 'family="auto"' in str(rg.fit(level, method="ml").summary())
    assert "skewed" not in str(rg.fit(skewed, method="ml").summary())
    assert "skewed" not in str(rg.fit(level, method="ml", family="gamma").summary())


@quiet
@pytest.mark.parametrize("method", ["ml", "mdpde", "root"])
def test_truncation_restores_the_wald_tests_size(method):
    samples = readings(1, (800, 100))
    sizes = []
    for dry_below in 0, "auto":
        fits = rg.network.fit_stations(samples, method=method, dry_below=dry_below)
        sizes.append((abs(np.log(fits["nu"])) > 2.04 * fits["se_log_nu"]).mean())
    assert sizes[0] > 0.25 and 0.02 < sizes[1] < 0.085


@quiet
@pytest.mark.slow
@pytest.mark.parametrize("options", [{"alpha": 0.3}, {"method": "root"}])
def test_the_ks_test_keeps_its_size_on_readings(options):
    samples = readings(1.2, (150, 100))
    p = [
        rg.ks_test(x, n_resamples=19, rng=i, **options).pvalue
        for i, x in enumerate(samples)
    ]
    assert np.mean(np.array(p) <= 0.05) < 0.1 and 0.4 < np.mean(p) < 0.65


@quiet
def test_truncation_lets_the_exponential_win():
    samples = readings(1, (150, 100))

    def wins(**options):
        table = rg.compare_families(samples, many=True, **options)
        return table["rank"].eq(1).groupby("family").mean()

    assert wins()["lognormal"] > 0.7
    assert wins(dry_below="auto")["exponential"] > 0.55


def test_the_root_criterion_is_that_of_the_square_roots():
    row = rg.compare_families(APRIL, method="root", dry_below=0).loc["weibull"]
    # The square root of a Weibull variable is Weibull too.
    roots = rg.compare_families(np.sqrt(APRIL)).loc["weibull"]
    assert_allclose(roots["shape"], 2 * row["shape"], rtol=1e-6)
    columns = ["objective", "penalty", "ks"]
    assert_allclose(roots[columns].tolist(), row[columns].tolist(), rtol=1e-6)


@quiet
@pytest.mark.parametrize(
    ("options", "step"), [({"alpha": 0.3}, 0), ({"method": "root"}, 0.1)]
)
def test_intervals_cover_with_a_few_dry_years(options, step):
    p = np.array([0.1, 0.5, 0.9])
    truth = oracles.ge(1, 1.5).ppf((p - 0.05) / 0.95)
    samples = readings(1.5, (400, 30), dry=0.05, step=step)
    _, _, lower, upper = stacked.quantiles(samples, p, **options)
    hits = np.mean((lower <= truth) & (truth <= upper), axis=0)
    assert (hits > 0.92).all() and (hits < 0.99).all()


@pytest.mark.parametrize("kind", ["sandwich", "bootstrap"])
def test_annual_totals_are_never_taken_for_dry(kind):
    fit = rg.fit(rg.datasets.load("kenton_annual").head(20), method="root")
    row = fit.uncertainty(kind).quantiles(0.05).iloc[0]
    assert row["lower"] > 0.6 * row["estimate"]


@pytest.mark.filterwarnings("ignore:Only 10 wet")
def test_nor_are_a_few_widely_spread_years():
    fit = rg.fit([18.1, 26.3, 27, 30.2, 37.4, 48, 50.5, 65.1, 70.8, 71], method="root")
    assert (fit.uncertainty().quantiles([0.01, 0.1])["lower"] > 0).all()


def test_simulate_and_compare_methods_take_the_new_fits():
    options = {
        "replications": 60,
        "alphas": 0.5,
        "percents": 5,
        "rng": 0,
        "progress": False,
    }
    table = rg.simulate(outliers=0.001, methods=["mdpde", "root"], **options)
    mse = table.query("parameter == 'nu'").set_index("method")["mse"]
    assert mse["root"] < mse["mdpde"] / 3
    table = rg.simulate(outliers=0.001, family="weibull", dry_below=0.01, **options)
    assert set(table["method"]) == {"ml", "mdpde"} and table["bias"].abs().max() < 0.08
    table = rg.compare_methods(APRIL, methods=["lm", "root"])
    assert table.loc["root", "nu"] == rg.fit(APRIL, method="root").nu


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dry_below": -1}, "dry_below must be"),
        ({"dry_below": True}, "dry_below must be"),
        ({"dry_below": "half"}, "'auto'"),
        ({"dry_below": [0.1, 0.2]}, "one number"),
        ({"dry_below": 100}, r"at least 5 wet \(above 100\)"),
        ({"dry_below": "auto", "method": "lm"}, "cannot allow for dry_below"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(ValueError, match=message):
        rg.fit(APRIL, **options)
