"""A wrong unit or position in a network is named, and the bundled one is left alone."""

import pandas as pd
import pytest

import robustge as rg

STATIONS = rg.datasets.colorado_stations()
FARM = pd.DataFrame({"longitude": -104, "latitude": 40, "elevation": 1450}, ["farm"])


@pytest.fixture(scope="module")
def fits():
    rain = rg.datasets.colorado()
    return rg.network.fit_stations(rain[rain.index.month == 7].T.dropna(thresh=80))


@pytest.fixture(scope="module")
def surface(fits):
    return rg.network.smooth(fits, STATIONS)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"elevation": 1450 / 0.3048}, "elevation of site 'farm' is 4757.*outside"),
        ({"elevation": 1.45}, "elevation of site 'farm' is 1.45"),
        ({"longitude": 104}, "nearest station to site 'farm'"),
    ],
)
def test_a_far_site(surface, change, says):
    near = surface.predict(FARM)
    with pytest.warns(UserWarning, match=says):
        assert list(surface.predict(FARM.assign(**change))) == list(near)


@pytest.mark.parametrize("factor", [10, 0.1])
def test_stations_in_another_unit(fits, factor):
    odd = fits.copy()
    odd.loc[["053005", "344766"], "lam"] /= factor
    with pytest.warns(UserWarning, match="at '053005' .*, '344766' [^,]*times.. Check"):
        rg.network.smooth(odd, STATIONS)


def test_one_elevation_in_feet(fits):
    stations = STATIONS.astype({"elevation": float})
    highest = stations.loc[fits.index, "elevation"].idxmax()
    stations.loc[highest, "elevation"] /= 0.3048
    with pytest.warns(UserWarning, match=f"elevation of '{highest}'"):
        rg.network.smooth(fits, stations)


def test_one_longitude_without_its_sign(fits):
    stations = STATIONS.copy()
    stations.loc["053005", "longitude"] *= -1
    with pytest.warns(UserWarning, match="'053005' is [\\d,]+ km from the middle"):
        rg.network.smooth(fits, stations)


def test_a_family_for_each_station_is_refused_with_advice_that_works():
    rain = rg.datasets.colorado()
    julys = rain[rain.index.month == 7].T.dropna(thresh=80)
    each = rg.network.fit_stations(julys, method="root", family="auto")
    with pytest.raises(ValueError, match=r"Name one for all.*family='ge'"):
        rg.network.smooth(each, STATIONS)
    one = rg.network.fit_stations(julys, method="root", family="ge")
    assert rg.network.smooth(one, STATIONS).smoothed.notna().all(axis=None)


def test_the_family_and_the_threshold_are_carried(fits, surface):
    assert not {"family", "dry_below"} & set(surface.predict(FARM))
    limits = [0.05] * (len(fits) - 1) + [0.5]
    other = rg.network.smooth(fits.assign(family="gamma", dry_below=limits), STATIONS)
    for table in (other.smoothed, other.predict(FARM)):
        assert (set(table["family"]), set(table["dry_below"])) == ({"gamma"}, {0.05})
    mixed = pd.concat([fits[:5].assign(family="gamma"), fits[5:]])
    with pytest.raises(ValueError, match="mixes the families"):
        rg.network.smooth(mixed, STATIONS)
    with pytest.raises(ValueError, match="exponential lacks"):
        rg.network.smooth(fits.assign(family="exponential", se_log_nu=0.0), STATIONS)
