import numpy as np
import oracles
import pytest
import stacked
from numpy.testing import assert_allclose
from scipy import stats

import robustge as rg


@pytest.mark.filterwarnings("ignore:.*near zero")
@pytest.mark.slow
def test_default_interval_covers_93_to_97_percent():
    samples = oracles.ge(1, 1.5).rvs((2000, 100), random_state=0)
    fits = rg.network.fit_stations(samples, alpha=0.5)
    estimates = fits[["lam", "nu"]].to_numpy()
    reach = np.exp(1.959964 * fits[["se_log_lam", "se_log_nu"]].to_numpy())
    lower, upper = estimates / reach, estimates * reach
    for i in range(3):
        bounds = rg.fit(samples[i], alpha=0.5).conf_int().T
        assert_allclose(bounds, [lower[i], upper[i]], rtol=1e-5)
    hits = (lower < [1, 1.5]) & (upper > [1, 1.5])
    assert_allclose(hits.mean(axis=0), 0.95, atol=0.02)


@pytest.mark.filterwarnings("ignore:.*(near zero|values are dry)")
@pytest.mark.slow
def test_quantile_intervals_cover_with_dry_periods():
    rng = np.random.default_rng(0)
    p = np.array([0.33, 0.5, 0.95])
    truth = oracles.ge(1, 2).ppf((p - 0.3) / 0.7)
    samples = oracles.ge(1, 2).rvs((600, 150), random_state=rng) * (
        rng.random((600, 150)) > 0.3
    )
    estimate, se, lower, upper = stacked.quantiles(samples, p, alpha=0.3)
    hits = (lower < truth) & (truth < upper)
    assert_allclose(hits.mean(axis=0), 0.95, atol=0.025)
    assert se[:, 1].mean() == pytest.approx(estimate[:, 1].std(), rel=0.1)


def test_model_free_sandwich_is_the_jackknife_under_contamination():
    x = oracles.sample(1500, outliers=150, at=7.31)
    fit = rg.fit(x, alpha=0.3)
    refits = rg.fit_many(np.array([np.delete(x, i) for i in range(len(x))]), alpha=0.3)
    jackknife = np.log(refits[["lam", "nu"]]).cov() * len(x)
    assert_allclose(fit.uncertainty().log_cov, jackknife, rtol=0.02)
    assert not np.allclose(fit.uncertainty("model").log_cov, jackknife, rtol=0.1)


def test_three_kinds_agree_on_a_clean_sample():
    fit = rg.fit([*oracles.sample(1000, 3), *[0] * 100], alpha=0.3)
    model = fit.uncertainty("model")
    cov = rg.asymptotic_cov(fit.lam, fit.nu, 0.3) / 1000
    assert_allclose(model.parameters().se, np.sqrt(cov.diagonal()))
    for kind in "sandwich", "bootstrap":
        other = fit.uncertainty(kind)
        assert_allclose(other.parameters(), model.parameters(), rtol=0.12)
        assert_allclose(
            other.return_levels([2, 50]), model.return_levels([2, 50]), 0.12
        )


def test_bootstrap_measures_each_methods_spread(method):
    options = {"method": method} | ({"alpha": 0.5} if method == "mdpde" else {})
    samples = oracles.ge(1, 3).rvs((400, 300), random_state=1)
    spread = np.log(rg.fit_many(samples, **options)[["lam", "nu"]]).std()
    runs = [
        rg.fit(x, **options).uncertainty("bootstrap", n_resamples=100)
        for x in samples[:8]
    ]
    assert_allclose(
        np.sqrt(np.mean([u.log_cov.diagonal() for u in runs], axis=0)), spread, 0.25
    )
    assert runs[0].n_converged == 100 and "100 of 100 refits converged" in runs[0].note


@pytest.mark.filterwarnings("ignore:Only 5 wet")
def test_failed_refits_are_counted():
    fit = rg.fit([1, 2, 3, 5, 8], method="ml")
    with pytest.warns(rg.FitWarning, match="of 200 refits converged"):
        result = fit.uncertainty("bootstrap", n_resamples=200)
    assert 20 < result.n_converged < 190 and np.isfinite(result.log_cov).all()


def test_intervals_say_whether_they_allow_for_a_chosen_alpha():
    x = oracles.sample(40, outliers=2)
    fit = rg.fit(x)
    assert "do not allow for α" in fit.conf_int().attrs["note"]
    assert "α" not in rg.fit(x, alpha=0.5).conf_int().attrs["note"]
    held = fit.uncertainty("bootstrap", n_resamples=30)
    again = fit.uncertainty(reselect_alpha=True, n_resamples=30)
    assert "do not allow" in held.note and "chosen again" in again.note
    assert not np.allclose(held.log_cov, again.log_cov, rtol=0.01)


@pytest.mark.filterwarnings("ignore:.*near zero")
@pytest.mark.slow
def test_wald_test_keeps_its_size_where_ml_loses_it():
    def rejections(nu, alpha, outliers):
        samples = oracles.ge(1, nu).rvs((300, 100), random_state=0)
        samples[:, :outliers] = 20
        fits = rg.network.fit_stations(samples, alpha=alpha)
        p = 2 * stats.norm.sf(abs(np.log(fits["nu"])) / fits["se_log_nu"])
        single = [rg.fit(x, alpha=alpha).wald_test().pvalue for x in samples[:5]]
        assert_allclose(p[:5], single, rtol=1e-4)
        return np.mean(p < 0.05)

    assert 0.02 < rejections(1, 0.3, 0) < 0.09
    assert rejections(1, 0.3, 5) < 0.1 and rejections(1, 0, 5) > 0.5
    assert rejections(2, 0.3, 5) > 0.9


def test_wald_test_inverts_the_interval():
    fit = rg.fit(oracles.sample(50), alpha=0.5)
    test = fit.wald_test(fit.conf_int(0.9).loc["nu", "upper"])
    assert_allclose(test, [2.705543, 0.1], rtol=1e-6)


def test_bootstrap_test_agrees_with_its_interval():
    bootstrap = rg.fit(oracles.sample(30), method="ls").uncertainty()
    for bound in bootstrap.parameters(0.9).loc["nu", ["lower", "upper"]]:
        assert bootstrap.wald_test(bound).pvalue == pytest.approx(0.1, abs=0.005)


def test_infinite_variance_is_said():
    x = oracles.sample(300, 0.3)
    with pytest.warns(rg.FitWarning, match="In 1 of 2 series, nu <= 2 alpha"):
        rg.fit_many([x, x + 1], alpha=0.5)
    with pytest.warns(rg.FitWarning, match="variance is infinite"):
        fit = rg.fit(x, alpha=0.5)
    assert "variance is infinite" in fit.conf_int().attrs["note"]
    with pytest.raises(ValueError, match="variance is infinite"):
        fit.conf_int(kind="model")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"level": 95}, "level must be between 0 and 1"),
        ({"kind": "sandwich"}, "use kind='bootstrap'"),
        ({"kind": "exact"}, "kind must be one of"),
        ({"reselect_alpha": True}, "chosen by a rule"),
        ({"kind": "model", "n_resamples": 50}, "need kind='bootstrap'"),
        ({"n_resamples": 1}, "n_resamples must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        rg.fit(oracles.sample(30), method="lm").conf_int(**options)
