"""Try the recommended fit, the index, the calendar and `compare_records` on real years.

Run ``python benchmarks/answers.py`` with ROBUSTGE_DATA set to the NCAR archive. Every
draw is seeded; docs/accuracy.md and docs/performance.md have the results.
"""

import logging
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import archive
import numpy as np
import pandas as pd
from dry_end import Row, rates, report
from scipy import stats
from scipy.special import ndtr, ndtri
from speed import with_memory

import robustge as rg
from robustge._core.numerics.types import Floats
from robustge.rainfall._answers import spi

RECOMMENDED: dict[str, Any] = {"method": "root", "family": "auto"}
REFERENCE = (1961, 1990)
TAILS = "under −3, under −2, over 2"


def gauges(count: int) -> pd.DataFrame:
    """Draw some of the gauges that have 800 observed months or more."""
    rain = archive.monthly()
    return rain.loc[:, rain.count() >= 800].sample(count, axis=1, random_state=0)


def slipped(rain: pd.DataFrame) -> pd.DataFrame:
    """Multiply one month in a hundred by ten."""
    return rain.mask(np.random.default_rng(0).random(rain.shape) < 0.01, 10 * rain)


def by_year(rain: pd.DataFrame, months: int) -> Floats:
    """Return moving sums from 1932, with a row for each gauge and calendar month."""
    sums = rain.rolling(months).sum().round().to_numpy()[12:]
    return np.asarray(sums.reshape(66, -1).T)


def in_tails(scores: Floats) -> list[float]:
    """Return the shares of scores under -3, under -2 and over 2."""
    z = scores[~np.isnan(scores)]
    return [float(np.mean(z < -3)), float(np.mean(z < -2)), float(np.mean(z > 2))]


def tail_row(name: str, scores: Floats, met: Callable[..., bool], target: str) -> Row:
    """Describe the three tail shares."""
    shares = in_tails(scores)
    return Row(name, ", ".join(f"{s:.2%}" for s in shares), target, met(*shares))


def rule() -> Iterator[Row]:
    """Fit 30 alternate years, and score the wet totals of the 30 between them."""
    for months in 1, 3, 12:
        totals = by_year(gauges(250), months)
        past, unseen = totals[:, 0:60:2], totals[:, 1:60:2]
        chances, shapes = {}, {}
        for family, law in ("ge", rg.genexp), ("gamma", stats.gamma):
            fits = rg.fit_many(past, method="root", family=family)
            nu, lam, limit = fits[["nu", "lam", "dry_below"]].to_numpy().T[..., None]
            above = law.sf(lam * unseen, nu) / law.sf(lam * limit, nu)
            chances[family] = np.where(unseen > limit, 1 - above, np.nan)
            shapes[family] = nu
        for edge in np.inf, 8, 4, 2, 0:
            scores = ndtri(np.where(shapes["ge"] < edge, *chances.values()))
            name = f"{months}-month totals {TAILS}: the GE up to a shape of {edge}"
            yield tail_row(name, scores, lambda *_: True, "")


def index() -> Iterator[Row]:
    """Score unseen years, after a reference of 30 alternate years or of 1961-1990."""
    rain = gauges(250)
    inside = (rain.index.year >= REFERENCE[0]) & (rain.index.year <= REFERENCE[1])
    spoiled = rain.mask(np.broadcast_to(inside[:, None], rain.shape), slipped(rain))
    unseen = ~inside & (rain.index.year != REFERENCE[1] + 1)

    def alternate(months: int, slips: bool, robust: bool) -> Floats:
        past = by_year(slipped(rain) if slips else rain, months)[:, 0:60:2]
        rows = by_year(rain, months)[:, 1:60:2]
        if robust:
            return np.asarray(
                ndtri(spi._robust(rows, past, pd.RangeIndex(len(rows)))[0])
            )
        return np.asarray(ndtri(spi._standard(rows, past)[0]))

    def fixed(months: int, slips: bool, robust: bool) -> Floats:
        record = spoiled if slips else rain
        scores = rg.spi(record, months, reference=REFERENCE, robust=robust)
        return np.asarray(scores[unseen])

    def calibrated(far: float, dry: float, wet: float) -> bool:
        return far <= 0.0035 and min(dry, wet) >= 0.017 and max(dry, wet) <= 0.03

    targets: dict[tuple[int, bool], tuple[Callable[..., bool], str]] = {
        (1, False): (lambda *_: True, ""),
        (3, False): (calibrated, "≤ 0.35%, then 1.7% to 3%"),
        (12, False): (calibrated, "≤ 0.35%, then 1.7% to 3%"),
        (12, True): (lambda far, dry, wet: dry >= 0.015, "≥ 1.5% under −2"),
    }
    for years, scores in ("alternate years", alternate), ("1961-1990", fixed):
        for (months, slips), target in targets.items():
            name = f"SPI-{months} {TAILS}, {years}{', 1% slipped' if slips else ''}"
            yield tail_row(f"{name}: robust", scores(months, slips, True), *target)
            standard = scores(months, slips, False)
            yield tail_row(f"{name}: standard", standard, lambda *_: True, "")


def short_records(count: int, least: int, most: int) -> Iterator[Floats]:
    """Draw runs of one month's totals, and one in five of whole years."""
    rng, rain = np.random.default_rng(0), archive.monthly()
    cube = rain.loc[:, rain.count() > 750].to_numpy().reshape(67, 12, -1)
    for i in range(count):
        gauge = cube[..., rng.integers(cube.shape[2])]
        x = gauge[:, rng.integers(12)] if i % 5 else gauge.sum(axis=1)
        x, n = x[~np.isnan(x)], int(rng.integers(least, most + 1))
        yield x[rng.integers(max(len(x) - n, 0) + 1) :][:n]


def intervals() -> Iterator[Row]:
    """Look for bounds that cannot be printed, and cover simulated quantiles."""
    cases: list[tuple[str, dict[str, Any], int, int, int]] = [
        ("the recommended fit", RECOMMENDED, 1500, 15, 30),
        ("the recommended fit", RECOMMENDED, 1000, 31, 60),
        ("the paper's fit", {}, 1000, 15, 30),
        ("ML", {"method": "ml"}, 1500, 15, 30),
        ("L-moments", {"method": "lm"}, 500, 15, 30),
    ]
    for name, options, count, least, most in cases:
        odd = []
        for x in short_records(count, least, most):
            with suppress(ValueError):  # too few wet values, or no fit
                table = rg.fit(x, **options).uncertainty().quantiles([0.1, 0.2, 0.5])
                ordered = (table[["lower", "upper"]].diff()[1:] >= 0).all(axis=None)
                odd.append(not (ordered and table["upper"][0.2] <= x.max()))
        what = f"Bounds out of order or above the wettest of {least}-{most} years"
        found = f"{sum(odd)} of {len(odd):,}"
        yield Row(f"{what}: {name}", found, "≤ 0.2%", bool(np.mean(odd) <= 0.002))
    p, rng = np.array([0.1, 0.5, 0.9]), np.random.default_rng(0)
    laws = {
        "GE, ν = 1.5": rg.genexp(1.5, scale=3),
        "gamma, shape 25": stats.gamma(25),
        "Weibull, shape 2": stats.weibull_min(2, scale=5),
    }
    for name, law in laws.items():
        for n in 15, 30:
            # The twelve months of a simulated gauge are twelve independent records.
            x = law.ppf(rng.random((12 * n, 100)))
            x[:12] *= 10
            months = pd.period_range("1961-01", periods=len(x), freq="M")
            table = rg.climatology(
                pd.DataFrame(x.round(1), months), progress=False
            ).table
            lower, upper = table[["lower", "upper"]].to_numpy().T.reshape(2, -1, 3)
            covered = ((lower <= law.ppf(p)) & (law.ppf(p) <= upper)).mean(axis=0)
            what = f"10%, 50%, 90% amounts covered, {name}, n = {n}, one slipped"
            yield rates(what, covered, least=0.92)


def change() -> Iterator[Row]:
    """Compare records of 40 years that differ in nothing, or by a fifth."""
    rng, p, years = np.random.default_rng(0), [0.1, 0.5, 0.9], range(1951, 1991)

    def alarms(a: Floats, b: Floats) -> Floats:
        frames = (pd.DataFrame(x.round(1), years) for x in (a, b))
        table = rg.compare_records(next(frames), next(frames), p)
        return np.asarray((table["pvalue"] < 0.05).groupby("p").mean())

    for name, law in ("GE, ν = 2", rg.genexp(2, scale=3)), ("gamma", stats.gamma(25)):
        for correlation in 0, 0.9:
            u, v = rng.standard_normal((2, 40, 1000))
            v = correlation * u + np.sqrt(1 - correlation**2) * v
            a, b = law.ppf(ndtr([u, v]))
            case = f"at 10%, 50%, 90%, {name}, correlation {correlation}"
            yield rates(f"False alarms {case}", alarms(a, b), most=0.08)
            yield rates("A fifth more rain is found", alarms(1.2 * a, b))
            a[0] *= 10
            yield rates("False alarms with a slipped decimal", alarms(a, b), most=0.08)
    totals = by_year(gauges(100), 1)
    totals = rng.permuted(totals, axis=1).T
    found = alarms(totals[:40], np.vstack([totals[40:], np.full((14, 1200), np.nan)]))
    yield rates(
        "False alarms in real months, shuffled: 40 years and 26", found, most=0.08
    )


def speed() -> Iterator[Row]:
    """Time 1,000 gauges, in turns with a loop over a tenth of them or less."""
    from climate_indices import compute, indices

    logging.disable()
    warnings.simplefilter("ignore")
    rain = gauges(1000)

    def cpu(work: Callable[[], Any]) -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    def their_loop(months: int) -> None:
        kind, step = indices.Distribution.gamma, compute.Periodicity.monthly
        for x in rain.to_numpy().T[:100]:
            indices.spi(x.copy(), months, kind, 1931, *REFERENCE, step)

    for months in 3, 12:
        for name, robust, target in ("standard", False, 3), ("robust", True, 1):
            ours = partial(rg.spi, rain, months, reference=REFERENCE, robust=robust)
            ratios = [
                10 * cpu(partial(their_loop, months)) / cpu(ours) for _ in range(3)
            ]
            ratio = float(np.median(ratios))
            what = f"SPI-{months}, {name}, against `climate_indices`"
            yield Row(what, f"{ratio:.1f} times", f"{target} times", ratio >= target)

    def single_fits() -> None:
        for x in by_year(rain.iloc[:, :20], 1):
            with suppress(ValueError):
                rg.fit(x, **RECOMMENDED).uncertainty().quantiles([0.1, 0.5, 0.9])

    calendar = partial(rg.climatology, rain, progress=False)
    loop, ours_alone = 50 * cpu(single_fits), cpu(calendar)
    found = f"{loop / ours_alone:.0f} times ({ours_alone:.1f} s against {loop:.0f} s)"
    yield Row("The calendar, against single fits", found, "20", loop >= 20 * ours_alone)
    memory = with_memory(calendar)[1]
    yield Row("Its peak memory", f"{memory:.0f} MB", "under 1 GB", memory < 1000)


if __name__ == "__main__":
    report(__doc__, speed, rule, index, intervals, change)
