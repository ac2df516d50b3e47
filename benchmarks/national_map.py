"""Measure how `network.smooth` grows, and what its approximation costs in accuracy.

Run ``python benchmarks/national_map.py`` with ROBUSTGE_DATA set to the NCAR archive.
It takes about three minutes, half of them for the exact method.
"""

import time
import warnings
from collections.abc import Iterator
from unittest.mock import patch

import archive
import numpy as np
import pandas as pd
from speed import Row, with_memory

from robustge import network
from robustge.rainfall._network import neighbours

PLACE = ["longitude", "latitude", "elevation"]


def julys() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the fits of all records of 30 or more Julys, and the stations."""
    monthly, folder = archive.monthly(), archive.folder()
    records = monthly[monthly.index.month == 7].T.dropna(thresh=30) / 10
    stations = pd.read_csv(
        folder / "METAinfo", sep=r"\s+", skiprows=1, names=["id", *PLACE], dtype=str
    )
    fits = network.fit_stations(records)
    return fits.sample(frac=1, random_state=0), stations.set_index("id").astype(float)


def growth(fits: pd.DataFrame, stations: pd.DataFrame) -> Iterator[Row]:
    """Smooth a tenth of the gauges and then all, and predict as many places."""
    times = []

    def work(some: pd.DataFrame) -> None:
        start = time.process_time()
        surface = network.smooth(some, stations, progress=False)
        middle = time.process_time()
        places = stations.loc[some.index] + np.array([0.1, 0.1, 0])
        network.quantiles(surface.predict(places, progress=False), [0.1, 0.5, 0.9])
        times.append((middle - start, time.process_time() - middle))

    tenth = fits.iloc[: len(fits) // 10]
    work(tenth)
    _, memory = with_memory(lambda: work(fits))
    for name, few, many in zip(["`smooth`", "`predict`"], *times, strict=True):
        yield (
            f"{name}, {len(tenth):,} and {len(fits):,} gauges",
            "at most 20 times",
            f"{few:.1f} s and {many:.1f} s of CPU: {many / few:.1f} times",
            many <= 20 * few,
        )
    yield "Peak memory", "under 2 GB", f"{memory:.0f} MB", memory < 2000


def accuracy(fits: pd.DataFrame, stations: pd.DataFrame) -> Iterator[Row]:
    """Smooth 1,200 gauges both ways, and predict the own fits of all the others."""
    known, held = fits.iloc[:1200], fits.iloc[1200:].dropna()

    def measures(table: pd.DataFrame) -> pd.DataFrame:
        logs = {"log λ": table["lam"], "log ν": table["nu"]}
        logs["log wet median"] = network.quantiles(table.assign(p_dry=0.0), 0.5)
        return pd.DataFrame(logs).apply(np.log).assign(**{"dry share": table["p_dry"]})

    def error() -> pd.Series:
        surface = network.smooth(known, stations, progress=False)
        guess = surface.predict(stations.loc[held.index], progress=False)
        return ((measures(guess) - measures(held)) ** 2).mean() ** 0.5

    approximate = error()
    with patch.object(neighbours, "WHOLE", len(known)):
        exact = error()
    for name, ratio in (approximate / exact).items():
        yield (
            f"RMS error of the {name} at {len(held):,} held-out gauges",
            "within 2% of the exact method's",
            f"{approximate[name]:.4f} against {exact[name]:.4f}: {ratio - 1:+.1%}",
            ratio < 1.02,
        )


def main() -> None:
    """Print a Markdown table, and exit with status 1 if a target was missed."""
    warnings.simplefilter("ignore")
    fits, stations = julys()
    print("| Work | Target | Measured | Met |\n|---|---|---|---|")
    missed = False
    for part in growth, accuracy:
        for name, target, measured, met in part(fits, stations):
            print(f"| {name} | {target} | {measured} | {'yes' if met else 'no'} |")
            missed |= not met
    raise SystemExit(int(missed))


if __name__ == "__main__":
    main()
