"""The data that ship with the package."""

from functools import cache
from pathlib import Path

import pandas as pd

from ..._core.numerics import arguments

_TABLES = ("efficiency", "simulation", "texas_fits")


def data_file(name: str) -> Path:
    """Find a data file: inside the installed package, or beside it in a checkout."""
    package = Path(__file__).parents[2]
    installed = package / "data" / name
    return installed if installed.exists() else package.parent / "data" / name


def colorado_stations() -> pd.DataFrame:
    """Return the 376 stations in and around Colorado, indexed by id.

    The columns are ``name``, ``longitude``, ``latitude`` and ``elevation`` in m.

    Examples
    --------
    >>> rg.datasets.colorado_stations().loc["053005", "name"]
    'FORT COLLINS'
    """
    path = data_file("colorado_stations.csv")
    return pd.read_csv(path, dtype={"station": str}).set_index("station")


def colorado() -> pd.DataFrame:
    """Return monthly totals in cm for 1895 to 1997, one column a station.

    The index is a monthly PeriodIndex, and NaN is a month that was not observed.

    Examples
    --------
    >>> print(rg.datasets.colorado().loc["1900-04", "053005"])
    26.8
    """
    return _network().copy()


@cache
def _network() -> pd.DataFrame:
    path = data_file("colorado_monthly.csv.gz")
    rows = pd.read_csv(path, dtype={"station": str}).set_index(["station", "year"])
    years = rows.index.get_level_values("year")
    months = pd.period_range(
        f"{years.min()}-01", f"{years.max()}-12", freq="M", name="month"
    )
    stations = colorado_stations().index
    every = pd.MultiIndex.from_product([stations, months.year.unique()])
    totals = rows.reindex(every).to_numpy().reshape(len(stations), -1)
    network = pd.DataFrame(totals.T, index=months, columns=stations)
    network.attrs["unit"] = "cm"
    return network


def published(table: str) -> pd.DataFrame:
    """Return figures as printed in Hazra's paper; nothing in them is computed here.

    `table` is ``"efficiency"`` (Table 1), ``"simulation"`` (Tables 2 and 3, laid out
    like the result of `simulate`) or ``"texas_fits"`` (Table 4).

    Examples
    --------
    >>> len(rg.datasets.published("simulation"))
    176
    """
    name = arguments.choice("table", table, _TABLES)
    return pd.read_csv(data_file(f"paper_{name}.csv"))
