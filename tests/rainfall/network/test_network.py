"""Max-and-Smooth against single fits, textbook kriging and a known surface."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, optimize
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

import robustge as rg
from robustge import network
from robustge.rainfall._network import kriging as _kriging

STATIONS = rg.datasets.colorado_stations()
ROOT = np.array([[0.5, 0], [0.2, 0.3]])
FREE = np.array([0.8, 0.1, 0.6, 0.3, -0.2, 0.4, -1])


@pytest.fixture(scope="module", autouse=True)
def _one_thread():
    """On a busy machine, BLAS threads slow the plain algebra below many times over."""
    with threadpool_limits(1, user_api="blas"):
        yield


@pytest.fixture(scope="module")
def records():
    rain = rg.datasets.colorado()
    rain.index = pd.MultiIndex.from_arrays([rain.index.month, rain.index.year])
    return rain.stack().unstack(1).dropna(thresh=30)


@pytest.fixture(scope="module")
def fits(records):
    with pytest.warns(rg.FitWarning, match="tied"):
        return network.fit_stations(records.loc[1].iloc[::4], alpha=0.3)


@pytest.fixture(scope="module")
def surface(fits):
    return network.smooth(fits, STATIONS)


@pytest.mark.filterwarnings("ignore:.*(are tied|look like gaps):robustge.FitWarning")
@pytest.mark.parametrize("alpha", [0.5, pytest.param("cvm", marks=pytest.mark.slow)])
def test_every_long_station_month_is_fitted(records, alpha):
    table = network.fit_stations(records, alpha=alpha)
    assert len(table) == 2730
    assert (table["n_zero"] > 0).mean() > 0.5
    assert (table["status"] == "ok").all()
    assert np.isfinite(table.drop(columns="status")).all(axis=None)


@pytest.mark.parametrize("alpha", [0, 0.3, "cvm"])
def test_station_fits_match_single_fits(records, alpha):
    some = records.loc[1].iloc[:4]
    table = network.fit_stations(some, alpha=alpha)
    assert table["p_dry"].max() > 0
    for station, row in table.iterrows():
        fit = rg.fit(some.loc[station], alpha=alpha)
        cov = fit.uncertainty("sandwich").log_cov
        se = np.sqrt(cov.diagonal())
        assert_allclose(
            row[["lam", "nu", "p_dry", "se_log_lam", "se_log_nu", "corr"]].tolist(),
            [fit.lam, fit.nu, fit.p_dry, *se, cov[0, 1] / se.prod()],
            rtol=1e-6,
        )
        p = [0.001, 0.5, 0.9]
        assert_allclose(network.quantiles(table, p).loc[station], fit.quantile(p), 1e-6)


def test_a_bad_record_keeps_its_reason_and_dry_share():
    series = {"dry": [0] * 9 + [1], "code": [1, -999], "good": np.arange(1, 31)}
    table = network.fit_stations(series)
    assert "at least 5" in table.loc["dry", "status"]
    assert "missing-value code" in table.loc["code", "status"]
    assert table.loc["dry", "p_dry"] == 0.9
    assert network.quantiles(table, 0.5).isna().tolist() == [True, True, False]


def plain_model(reports, kernel):
    """The covariance and design with one site after another, by plain algebra."""
    m, d = reports.values.shape
    correlation = np.exp(-cdist(reports.places, reports.places) / kernel.reach)
    signal = np.kron(correlation, kernel.field) + np.kron(np.eye(m), kernel.local)
    return signal, linalg.block_diag(*reports.noise), np.kron(reports.design, np.eye(d))


def plain_deviance(reports, kernel):
    """Minus twice the log-density of the contrasts that the trend cannot reach."""
    signal, noise, _ = plain_model(reports, kernel)
    contrasts = np.kron(linalg.null_space(reports.design.T), np.eye(2))
    cov, z = (
        contrasts.T @ (signal + noise) @ contrasts,
        reports.values.ravel() @ contrasts,
    )
    return np.linalg.slogdet(cov)[1] + z @ np.linalg.solve(cov, z)


def test_smoothed_values_solve_the_universal_kriging_equations(fits, surface):
    reports, kernel = surface._wet.reports, surface._wet.kernel
    assert_allclose(reports.noise[:, 1, 1], fits["se_log_nu"] ** 2)
    signal, noise, design = plain_model(reports, kernel)
    system = np.block([[signal + noise, design], [design.T, np.zeros((4, 4))]])
    right = np.vstack([signal, design.T])
    solution = np.linalg.solve(system, right)
    mean = np.log(fits[["lam", "nu"]]).to_numpy().ravel() @ solution[:-4]
    cov = signal - right.T @ solution
    se = np.sqrt(cov.diagonal()).reshape(-1, 2)
    table = surface.smoothed
    assert_allclose(np.log(table[["lam", "nu"]]), mean.reshape(-1, 2), atol=1e-8)
    assert_allclose(table[["se_log_lam", "se_log_nu"]], se, rtol=1e-6)
    assert_allclose(table["corr"], cov.diagonal(1)[::2] / se.prod(axis=1), atol=1e-6)


def test_the_kernel_maximises_the_restricted_likelihood(surface):
    reports, kernel = surface._wet.reports, surface._wet.kernel

    def deviance(v):
        a, b = v[:8].reshape(2, 2, 2)
        return plain_deviance(reports, _kriging.Kernel(a @ a.T, b @ b.T, np.exp(v[8])))

    roots = np.linalg.cholesky([kernel.field, kernel.local])
    start = np.append(roots, np.log(kernel.reach))
    better = optimize.minimize(deviance, start + 0.05, options={"maxiter": 25})
    assert deviance(start) < better.fun + 0.01
    assert deviance(start) < deviance(start + 0.05) - 0.1


def test_the_deviance_of_blocks_is_that_of_places_far_apart(surface):
    reports = surface._wet.reports
    rows = np.arange(len(reports.places))
    parts = [reports.take(rows[rows % 3 == k]) for k in range(3)]
    apart = reports._replace(places=reports.places + 1e6 * (rows % 3)[:, None])
    found, expected = [], []
    for free in FREE, FREE / 2:
        found.append(len(rows) * _kriging._deviance(free, parts, ROOT, 800)[0])
        expected.append(plain_deviance(apart, _kriging._kernel(free, ROOT, 800)[0]))
    assert_allclose(np.diff(found), np.diff(expected))


@pytest.mark.parametrize("count", [1, 3])
def test_the_gradient_matches_differences(surface, count):
    reports = surface._wet.reports
    rows = np.array_split(np.arange(len(reports.places)), count)
    free, args = FREE, ([reports.take(part) for part in rows], ROOT, 800)
    slope = optimize.approx_fprime(free, lambda v: _kriging._deviance(v, *args)[0])
    assert_allclose(_kriging._deviance(free, *args)[1], slope, atol=1e-5)


# The zeros are drawn apart from the amounts, so nothing leads down to them.
@pytest.mark.filterwarnings("ignore:.*(look like gaps|written as 0)")
def test_a_known_surface_is_recovered():
    rng = np.random.default_rng(0)
    sites = STATIONS.iloc[::2]
    truth = pd.DataFrame(
        {
            "lam": np.exp(0.5 * np.sin(sites["longitude"]) - 4e-4 * sites["elevation"]),
            "nu": 2.5 * np.exp(0.3 * np.cos(sites["latitude"])),
            "p_dry": 0.05 * (sites["latitude"] - 36),
        }
    )
    lam, nu, dry = truth.to_numpy().T[..., None]
    size = (len(sites), 50)
    rain = rg.GE(lam, nu).rvs(size, rng=rng) * (rng.random(size) > dry)
    own = network.fit_stations(pd.DataFrame(rain, sites.index), alpha=0.2)
    fitted = network.smooth(own.iloc[40:].sample(frac=1, random_state=0), STATIONS)
    held = own.index[3::4]
    guessed = network.smooth(own.drop(held), STATIONS).predict(sites.loc[held])

    def error(table):
        logs = np.log(table[["lam", "nu"]] / truth[["lam", "nu"]])
        return np.sqrt((logs.assign(dry=table["p_dry"] - truth["p_dry"]) ** 2).mean())

    assert (error(fitted.smoothed) < 0.55 * error(own)).all()
    assert (error(guessed) < 0.7 * error(own)).all()
    assert_allclose(fitted.slopes.loc["elevation"], [-4e-4, 0], atol=1e-4)


def test_a_new_place_is_a_station_with_no_information(fits):
    vague = fits.copy()
    vague.loc[fits.index[5], ["se_log_lam", "se_log_nu"]] = 1e4
    smoothed = network.smooth(vague, STATIONS).smoothed.iloc[[5]]
    without = network.smooth(fits.drop(smoothed.index), STATIONS)
    predicted = without.predict(STATIONS.loc[smoothed.index])
    columns = ["lam", "nu", "se_log_lam", "se_log_nu"]
    assert_allclose(predicted[columns], smoothed[columns], rtol=0.01)
    assert without.predict(STATIONS.iloc[:0]).empty


def test_units_and_the_date_line_change_nothing(fits, surface):
    moved = STATIONS.assign(
        elevation=STATIONS["elevation"] / 0.3048,
        longitude=(STATIONS["longitude"] + 105) % 360 - 180,
    )
    other = network.smooth(fits.assign(lam=fits["lam"] / 10), moved)
    assert_allclose(other.smoothed * [10, 1, 1, 1, 1, 1], surface.smoothed, atol=1e-4)
    assert_allclose(other.slopes, surface.slopes * 0.3048, rtol=1e-3)


def test_distances_are_in_kilometres(fits, surface):
    east, north = np.radians(
        STATIONS.loc[fits.index[:2], ["longitude", "latitude"]]
    ).values.T
    cosine = np.sin(north).prod() + np.cos(north).prod() * np.cos(east[1] - east[0])
    chord = np.linalg.norm(np.subtract(*surface._wet.reports.places[:2]))
    assert chord == pytest.approx(6371 * np.arccos(cosine), rel=1e-3)


def test_a_station_without_a_fit_is_filled_in_with_a_warning(fits):
    broken, lost = fits.copy(), fits.index[:1]
    broken.loc[lost, ["lam", "nu"]] = np.nan
    with pytest.warns(rg.FitWarning, match=f"1 of {len(fits)} stations.*{lost[0]}"):
        filled = network.smooth(broken, STATIONS).smoothed.loc[lost]
    rest = network.smooth(fits.drop(lost), STATIONS).predict(STATIONS.loc[lost])
    assert_allclose(filled[["lam", "nu"]], rest[["lam", "nu"]], rtol=1e-6)


def test_identical_fits_in_shared_places_come_back_unchanged(fits):
    same = fits.assign(lam=0.5, nu=2.0, n_zero=0)
    coarse = STATIONS.round({"longitude": 0, "latitude": 0})
    table = network.smooth(same, coarse, covariates=[]).smoothed
    assert_allclose(table[["lam", "nu", "p_dry"]], [[0.5, 2, 0]] * len(fits))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda f, s: (f.drop(columns="corr"), s), "lacks.*corr.*fit_stations"),
        (lambda f, s: (f.to_numpy(), s), "fits must be a DataFrame"),
        (lambda f, s: (f.iloc[:9], s), "10 or more different places"),
        (lambda f, s: (f.iloc[:0], s), "10 or more different places"),
        (lambda f, s: (pd.concat({1: f, 2: f}), s), "one month or season"),
        (lambda f, s: (f.assign(corr=2), s), "corr must be"),
        (lambda f, s: (f.assign(lam=-1), s), "must be positive"),
        (lambda f, s: (f, s.reset_index()), "not in the index"),
        (lambda f, s: (f, pd.concat([s, s])), "more than once"),
        (lambda f, s: (f, s.drop(columns="elevation")), "lacks.*elevation"),
        (lambda f, s: (f, s.assign(elevation=np.nan)), "elevation of '028468'"),
        (lambda f, s: (f, s.assign(elevation="high")), "must hold numbers"),
        (lambda f, s: (f, s.assign(elevation=100.1)), "constant"),
        (lambda f, s: (f, s.assign(latitude=s["longitude"])), "in degrees"),
    ],
)
def test_bad_input_is_refused(fits, spoil, message):
    with pytest.raises(ValueError, match=message):
        network.smooth(*spoil(fits, STATIONS))
