"""The approximation for large networks, held to the exact method on small ones."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

import robustge as rg
from robustge import network
from robustge.rainfall._network import kriging, neighbours, surface

N = 120
RNG = np.random.default_rng(0)
SPREAD = RNG.uniform([0, 44], [12, 51], (N, 2))
TOWNS = np.array([[0, 45], [6, 46], [3, 50]])
LAYOUTS = {
    "even": SPREAD,
    "clusters": TOWNS[np.arange(N) % 3] + RNG.normal(0, 0.1, (N, 2)),
    "shared places": SPREAD[np.maximum(np.arange(N) - 28, 0) // 2],
    "a line": SPREAD * [1, 0],
    "far islands": SPREAD + np.where(np.arange(N)[:, None] < 30, [-40, -30], 0),
}


def approximate(patch):
    """Shrink every size, so that 120 gauges count as a large network."""
    sizes = {"_BLOCK": 40, "_NEAREST": 25, "_FEW": 10, "_SCATTERED": (10, 30)}
    for name, size in (sizes | {"WHOLE": 50}).items():
        patch.setattr(neighbours, name, size)
    patch.setattr(surface, "WHOLE", 50)


def simulated(places):
    """Return noisy fits of a known surface, their stations and the true log lam."""
    rng = np.random.default_rng(1)
    stations = pd.DataFrame(places, columns=["longitude", "latitude"])
    stations["elevation"] = rng.uniform(0, 1500, len(places))
    east, north = np.radians(places.T)
    truth = 0.6 * np.sin(20 * east) * np.cos(15 * north) - 3e-4 * stations["elevation"]
    error = rng.multivariate_normal([0, 0], [[0.04, 0.03], [0.03, 0.04]], len(places))
    dry = rng.binomial(50, 0.1 + 0.08 * np.sin(20 * east))
    fits = pd.DataFrame(
        {
            "lam": np.exp(truth + error[:, 0]),
            "nu": np.exp(np.cos(9 * east) + error[:, 1]),
        }
    )
    fits = fits.assign(se_log_lam=0.2, se_log_nu=0.2, corr=0.75, n=50 - dry, n_zero=dry)
    return fits, stations, truth


def rms(x):
    return np.sqrt(np.mean(np.square(x)))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_awkward_networks_are_smoothed_as_by_the_exact_method(layout, monkeypatch):
    fits, stations, truth = simulated(LAYOUTS[layout])
    exact = network.smooth(fits, stations).smoothed
    approximate(monkeypatch)
    near = network.smooth(fits, stations, progress=False).smoothed
    for name in "lam", "nu":
        gap = np.log(near[name] / exact[name]) / exact[f"se_log_{name}"]
        assert 0 < rms(gap) < 0.5
        assert_allclose(near[f"se_log_{name}"], exact[f"se_log_{name}"], rtol=0.35)
    assert rms(near["p_dry"] - exact["p_dry"]) < 0.01
    assert rms(np.log(near["lam"]) - truth) < 0.6 * rms(np.log(fits["lam"]) - truth)


def test_real_gauges_are_predicted_within_two_percent_of_the_exact_error(monkeypatch):
    rain, stations = rg.datasets.colorado(), rg.datasets.colorado_stations()
    fits = network.fit_stations(rain[rain.index.month == 7].T.dropna(thresh=30))
    held = fits.iloc[::3]

    def error():
        fitted = network.smooth(fits.drop(held.index), stations, progress=False)
        guess = fitted.predict(stations.loc[held.index], progress=False)
        return [rms(np.log(guess[name] / held[name])) for name in ("lam", "nu")]

    exact = error()
    approximate(monkeypatch)
    assert_allclose(error(), exact, rtol=0.02)


def test_the_map_does_not_jump_between_clusters(monkeypatch):
    approximate(monkeypatch)
    fits, stations, _ = simulated(LAYOUTS["clusters"])
    road = pd.DataFrame(np.linspace(*TOWNS[:2], 200), columns=stations.columns[:2])
    fitted = network.smooth(fits, stations, progress=False)
    along = np.log(fitted.predict(road.assign(elevation=500), progress=False)["lam"])
    assert along.diff().abs().max() < 0.2 * np.ptp(along)


def test_order_company_and_the_date_line_change_nothing(monkeypatch):
    approximate(monkeypatch)
    fits, stations, _ = simulated(SPREAD)
    fits.loc[7, "lam"] = np.nan
    moved = stations.assign(longitude=(stations["longitude"] + 354) % 360 - 180)
    with pytest.warns(rg.FitWarning, match="1 of 120 stations have no fit"):
        first = network.smooth(fits, stations, progress=False)
        second = network.smooth(fits[::-1], moved, progress=False)
    assert_allclose(second.smoothed[::-1], first.smoothed, atol=1e-5)
    together = first.predict(stations, progress=False)
    wet = together.columns.drop("p_dry")
    assert_allclose(together.loc[7, wet], first.smoothed.loc[7, wet])
    assert_allclose(
        pickle.loads(pickle.dumps(first)).predict(stations[7:8]), together[7:8]
    )
    assert first.predict(stations[:0]).empty


def test_an_exact_surface_of_any_size_keeps_its_numbers_when_unpickled(monkeypatch):
    fits, stations, _ = simulated(SPREAD[:60])
    fitted = network.smooth(fits, stations)
    expected = fitted.predict(stations)
    for process in fitted._wet, fitted._dry:
        del vars(process)["exact"]  # as the releases before 0.2 stored it
    approximate(monkeypatch)
    opened = pickle.loads(pickle.dumps(fitted))
    assert_allclose(opened.predict(stations, progress=False), expected, rtol=1e-10)


def test_a_grid_is_predicted_in_pieces(monkeypatch):
    fits, stations, _ = simulated(SPREAD[:30])
    fitted = network.smooth(fits, stations)
    at_once = fitted.predict(stations)
    monkeypatch.setattr(kriging, "_SITES_AT_ONCE", 7)
    assert_allclose(fitted.predict(stations), at_once)


def test_only_a_large_network_shows_progress(monkeypatch, capsys):
    fits, stations, _ = simulated(SPREAD[:60])
    network.smooth(fits, stations)
    approximate(monkeypatch)
    network.smooth(fits, stations, progress=False)
    assert capsys.readouterr() == ("", "")
    network.smooth(fits, stations)
    assert "dry share: 100%" in capsys.readouterr().err


def test_no_matrix_grows_with_the_network():
    places = np.random.default_rng(2).normal(size=(3000, 3)) * [900, 400, 1]
    *compact, wide = neighbours.blocks(places)
    assert np.array_equal(np.sort(np.concatenate(compact)), np.arange(3000))
    assert max(map(len, [*compact, wide])) == 125
    found = list(neighbours.neighbourhoods(places, places[:99], np.arange(99)))
    assert len(found) == 99
    assert all(site in near and len(near) <= 120 for (site,), near in found)
    assert neighbours.diameter(places) == pytest.approx(pdist(places).max())
    assert [len(neighbours.blocks(places[:n])) for n in (500, 501)] == [1, 6]
