"""Measure how the fits, tests and intervals hold on records as gauges give them.

Run ``python benchmarks/dry_end.py``. Every sample is seeded; docs/accuracy.md has the
method and the results.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import robustge as rg
from robustge._core.numerics.types import Floats

FITS: dict[str, dict[str, Any]] = {
    "the default fit": {},
    "truncated ML": {"method": "ml", "dry_below": "auto"},
    "truncated α = 0.5": {"alpha": 0.5, "dry_below": "auto"},
    "the root fit": {"method": "root"},
}
TRUNCATED = list(FITS)[1:]
SHAPES = (0.5, 1, 1.5, 3)
PROBABILITIES = np.array([0.1, 0.25, 0.5, 0.75, 0.9])


class Row(NamedTuple):
    """A line of the table. One without a target is there for comparison."""

    name: str
    measured: str
    target: str = ""
    met: bool = True


def rates(name: str, values: ArrayLike, least: float = 0, most: float = 1) -> Row:
    """Describe shares, all of which must lie between the limits."""
    shares = np.atleast_1d(np.asarray(values, dtype=float))
    target = f"≥ {least:.0%}" if least else f"≤ {most:.0%}" if most < 1 else ""
    met = bool(((shares >= least) & (shares <= most)).all())
    return Row(name, ", ".join(f"{s:.1%}" for s in shares), target, met)


def records(nu: float, count: int, n: int, step: float = 0.1, dry: float = 0) -> Floats:
    """Draw records from GE(1, nu), make some years dry, and read them to a step."""
    rng = np.random.default_rng([round(100 * nu), n, round(100 * dry)])
    x = rg.GE(1, nu).rvs((count, n), rng=rng) * (rng.random((count, n)) >= dry)
    return np.asarray(step * np.round(x / step) if step else x)


def share(event: Callable[[Floats], Any], samples: Floats, failed: Any) -> Floats:
    """Return how often an event happens; a fit that fails counts as `failed`."""

    def outcome(x: Floats) -> Any:
        try:
            return event(x)
        except rg.FitError:
            return failed

    return np.asarray(np.mean([outcome(x) for x in samples], axis=0))


def warns(work: Callable[[Floats], Any], words: str, x: Floats) -> bool:
    """Say whether the work gives a warning with these words in it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        work(x)
    return any(words in str(warning.message) for warning in caught)


def wald() -> Iterator[Row]:
    """Test the true shape of rounded records."""

    def rejects(name: str, nu: float, x: Floats) -> bool:
        return rg.fit(x, **FITS[name]).wald_test(nu).pvalue < 0.05

    def size(name: str, nu: float, n: int, count: int = 1000) -> Floats:
        return share(partial(rejects, name, nu), records(nu, count, n), True)

    plain = size("the default fit", 1, 60, 200)
    yield rates("Wald test rejects ν = 1, n = 60: the default fit", plain)
    for name in TRUNCATED:
        sizes = [size(name, 1, n) for n in (30, 60, 100)]
        yield rates(f"The same, n = 30, 60, 100: {name}", sizes, most=0.08)

    def in_silence(name: str, nu: float, x: Floats) -> bool:
        test = partial(rejects, name, nu)
        return test(x) and not warns(test, "step", x)

    for name in TRUNCATED:
        sizes = [size(name, nu, 100) for nu in (0.5, 0.7, 2)]
        yield rates(f"Wald test rejects ν = 0.5, 0.7, 2: {name}", sizes)
        cases = [(nu, records(nu, 1000, 100)) for nu in (0.5, 0.7, 2)]
        silent = [share(partial(in_silence, name, nu), x, False) for nu, x in cases]
        yield rates("The same, with no warning of the step", silent, most=0.08)


def ks() -> Iterator[Row]:
    """Test the fit of rounded records. With 19 resamples, 5% is an exact level."""
    rng = np.random.default_rng(0)

    def rejects(name: str, x: Floats) -> bool:
        return rg.ks_test(x, n_resamples=19, rng=rng, **FITS[name]).pvalue <= 0.05

    for name in FITS:
        samples = records(1.2, 1000 if name in TRUNCATED else 300, 100)
        size = share(partial(rejects, name), samples, True)
        yield rates(f"`ks_test` rejects, ν = 1.2: {name}", size, most=0.08)


def coverage(
    name: str, p: list[float], nu: float, n: int, step: float, dry: float
) -> Floats:
    """Return how often the 95% intervals hold the true quantiles."""
    truth = rg.GE(1, nu).ppf(np.maximum(np.array(p) - dry, 0) / (1 - dry))
    truth = np.where(truth < step / 2, 0, truth)  # which the gauge reads as dry

    def covers(x: Floats) -> Any:
        table = rg.fit(x, **FITS[name]).uncertainty().quantiles(p)
        return (table["lower"] <= truth) & (truth <= table["upper"])

    count = 1000 if name in TRUNCATED else 500
    return share(covers, records(nu, count, n, step, dry), [False] * len(p))


def intervals() -> Iterator[Row]:
    """Cover the quantiles of rounded and often dry records."""
    cases = [(1.5, 30, dry) for dry in (0, 0.05, 0.15, 0.3)]
    for nu, n, dry in [*cases, (1, 30, 0), (3, 30, 0.05), (1.5, 100, 0.05)]:
        found = coverage("the root fit", [0.1, 0.5, 0.9], nu, n, 0.1, dry)
        name = f"10%, 50%, 90% quantiles covered, ν = {nu}, n = {n}, {dry:.0%} dry"
        yield rates(f"{name}: the root fit", found, least=0.92)
    found = coverage("the default fit", [0.1], 1.5, 30, 0, 0.05)
    name = "10% quantile covered, ν = 1.5, n = 30, 5% dry, unrounded: the default fit"
    yield rates(name, found, least=0.92)
    for name in FITS:
        found = coverage(name, [0.99], 1, 60, 0.1, 0)
        least = 0.92 if name in TRUNCATED else 0
        yield rates(f"99% quantile covered, ν = 1, n = 60: {name}", found, least)


def error(samples: Floats, nu: float, method: str) -> float:
    """Return the mean of (fitted F(q) - p)^2 at five true quantiles q."""
    fits = rg.fit_many(samples, method=method)
    lam, shape = (fits[name].to_numpy()[:, None] for name in ("lam", "nu"))
    fitted = (-np.expm1(-lam * rg.GE(1, nu).ppf(PROBABILITIES))) ** shape
    return float(np.mean((fitted - PROBABILITIES) ** 2))


def contamination() -> Iterator[Row]:
    """Spoil five values in a hundred, and compare with ML on the clean samples."""
    faults: dict[str, Callable[[Floats, float], ArrayLike]] = {
        "clean": lambda x, nu: x,
        "5 storms at the 99.9% quantile": lambda x, nu: rg.GE(1, nu).ppf(0.999),
        "5 storms at the 99.9999% quantile": lambda x, nu: rg.GE(1, nu).isf(1e-6),
        "5 multiplied by 10": lambda x, nu: x * 10,
        "5 divided by 10": lambda x, nu: x / 10,
        "5 divided by 100": lambda x, nu: x / 100,
        "5 specks at 0.001": lambda x, nu: 1e-3,
        "5 specks at 0.000001": lambda x, nu: 1e-6,
    }
    clean = {nu: records(nu, 2000, 100, step=0) for nu in SHAPES}
    best = {nu: error(x, nu, "ml") for nu, x in clean.items()}
    for fault, spoil in faults.items():
        ratios = []
        for nu in SHAPES:
            x = clean[nu].copy()
            x[:, :5] = spoil(x[:, :5], nu)
            ratios.append(error(x, nu, "root") / best[nu])
        limit = 1.3 if fault == "clean" else 2
        yield Row(
            f"The root fit's error, ν = 0.5, 1, 1.5, 3: {fault}",
            ", ".join(f"{ratio:.2f}" for ratio in ratios),
            f"≤ {limit}",
            all(ratio <= limit for ratio in ratios),
        )


def cautions() -> Iterator[Row]:
    """Count the default fit's warnings, where they are due and where they are not."""
    for n in 30, 100:
        clean = [records(nu, 250, n, step=0) for nu in SHAPES]
        found = [share(partial(warns, rg.fit, "near zero"), x, True) for x in clean]
        name = f"Clean samples warn of specks, ν = 0.5, 1, 1.5, 3, n = {n}"
        yield rates(name, found, most=0.04)
    event = partial(warns, partial(rg.fit, method="root"), "near zero")
    clean = [records(nu, 250, 100, step=0) for nu in SHAPES]
    found = [share(event, x, True) for x in clean]
    yield rates("The same, n = 100: the root fit", found, most=0.04)
    specked = [np.where(np.arange(100) < 5, 1e-6, x) for x in clean[:2]]
    found = [share(event, x, True) for x in specked]
    yield rates("The root fit warns of 5 specks at 0.000001, ν = 0.5, 1", found)
    event = partial(warns, lambda x: rg.fit(x).wald_test(), "rounded to a step")
    found = [share(event, records(1, 200, 60), False)]
    yield rates("The default fit's Wald test warns of the step, ν = 1, n = 60", found)


def families() -> Iterator[Row]:
    """Compare the families on rounded exponential samples."""
    x = records(1, 1000, 100)
    for name, method, limit in [
        ("no truncation", "mdpde", None),
        ("truncation", "mdpde", "auto"),
        ("the root fit", "root", "auto"),
    ]:
        table = rg.compare_families(x, many=True, method=method, dry_below=limit)
        least = 0.6 if limit else 0
        wins = (table["rank"].unstack() == 1).mean()
        yield rates(f"The exponential wins, ν = 1: {name}", wins["exponential"], least)
        yield rates(f"The log-normal wins, ν = 1: {name}", wins["lognormal"])


def trend() -> Iterator[Row]:
    """Look for a real trend, before and after one value is multiplied by ten."""
    clean = records(3, 1000, 60) * np.linspace(1, 1.85, 60)
    slipped = clean.copy()
    slipped[np.arange(1000), np.random.default_rng(0).integers(60, size=1000)] *= 10
    for method in "ls", "kendall":
        before, after = (
            np.mean([rg.trend_test(x, method=method).pvalue < 0.05 for x in samples])
            for samples in (clean, slipped)
        )
        name = f"Power of `trend_test`, clean and with a slipped decimal: `{method}`"
        row = rates(name, [before, after])
        if method == "kendall":
            held = bool(before - after <= 0.05)
            row = row._replace(target="falls ≤ 5 points", met=held)
        yield row


def network() -> Iterator[Row]:
    """Fit the bundled gauges: every month, and short runs of annual totals."""
    monthly = rg.datasets.colorado()
    series: list[pd.Series] = [
        values.dropna()
        for _, month in monthly.groupby(monthly.index.month)
        for _, values in month.items()
        if (values > 0).sum() >= 20
    ]
    for name in TRUNCATED:
        fitted = (rg.fit_many(series, **FITS[name])["status"] == "ok").mean()
        yield rates(f"{len(series):,} station-months fitted: {name}", fitted, 0.99)

    annual = monthly.groupby(monthly.index.year).sum(min_count=12)
    totals = [values.dropna().to_numpy() for _, values in annual.items()]

    def reaches_zero(name: str, x: Floats) -> bool:
        table = rg.fit(x, **FITS[name]).uncertainty().quantiles([0.01, 0.1])
        return not (table["lower"] > 0).all()

    for name, n in ("the root fit", 10), ("the root fit", 20), ("the default fit", 20):
        runs = [x[: len(x) // n * n].reshape(-1, n) for x in totals]
        windows = np.concatenate(runs)
        count = round(
            float(share(partial(reaches_zero, name), windows, False)) * len(windows)
        )
        what = f"Runs of {n} annual totals with a lower bound of zero: {name}"
        yield Row(what, f"{count} of {len(windows):,}", "none", count == 0)


def report(description: str | None, *every: Callable[[], Iterator[Row]]) -> None:
    """Print a Markdown table, and exit with status 1 if a target was missed."""
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", choices=parts, help="run one part")
    only = parser.parse_args().only
    warnings.simplefilter("ignore", rg.FitWarning)
    print("| What | Measured | Target | Met |\n|---|---|---|---|")
    missed = False
    for part in [parts[only]] if only else every:
        for name, measured, target, met in part():
            verdict = ("yes" if met else "**no**") if target else ""
            print(f"| {name} | {measured} | {target} | {verdict} |", flush=True)
            missed |= not met
    raise SystemExit(int(missed))


if __name__ == "__main__":
    parts = wald, ks, intervals, contamination, cautions, families, trend, network
    report(__doc__, *parts)
