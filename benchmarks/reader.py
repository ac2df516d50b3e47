"""Measure read_rainfall on up to a million rows, as ratios within one run.

Run ``python benchmarks/reader.py`` on an idle machine; it takes about two minutes.
With ``--alarms`` it counts false alarms on NCAR's archive, in ``ROBUSTGE_DATA``.
"""

import argparse
import gzip
import io
import os
import time
import tracemalloc
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import robustge as rg
from robustge.rainfall._reader.units.plausible import (
    Hints,
    doubt_size,
    refuse_impossible,
)
from robustge.rainfall._reader.units.sizes import Numbers
from robustge.rainfall._reader.units.units import Unit
from robustge.rainfall._totals.running import refuse_running_sums


def record(rows: int) -> pd.DataFrame:
    """Make up a daily record that begins in the year 1000."""
    rng = np.random.default_rng(0)
    rain = (rng.exponential(8, rows) * (rng.random(rows) < 0.3)).round(1)
    days = np.datetime64("1000-01-01") + np.arange(rows).astype("timedelta64[D]")
    tmax = rng.normal(15, 8, rows).round(1)
    return pd.DataFrame({"date": days.astype(str), "tmax": tmax, "rain": rain})


def hourly(frame: pd.DataFrame) -> pd.DataFrame:
    """Turn the days of a record into hours, with a tenth of the rain."""
    minutes = 60 * np.arange(len(frame)).astype("timedelta64[m]")
    times = (np.datetime64("1900-01-01") + minutes).astype(str)
    return frame.assign(date=times, rain=(frame["rain"] / 10).round(2))


def as_csv(frame: pd.DataFrame) -> str:
    """Write ISO dates and commas."""
    return str(frame.to_csv(index=False))


def as_european(frame: pd.DataFrame) -> str:
    """Write the day first, with semicolons and decimal commas."""
    dates = [f"{d[8:]}.{d[5:7]}.{d[:4]}" for d in frame["date"]]
    return str(frame.assign(date=dates).to_csv(index=False, sep=";", decimal=","))


def as_aligned(frame: pd.DataFrame) -> str:
    """Write columns of fixed width."""
    rows = [frame.columns, *frame.itertuples(index=False)]
    return "\n".join(f"{date:10} {tmax:>6} {rain:>6}" for date, tmax, rain in rows)


STYLES = {
    "CSV": (as_csv, ","),
    "semicolons": (as_european, ";"),
    "aligned": (as_aligned, r"\s+"),
}


def measure(work: Callable[[], Any], repeats: int = 2) -> tuple[float, float]:
    """Return the shortest CPU time in seconds, and the peak of allocated MB."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    tracemalloc.start()  # apart from the timing, which it would slow
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def plain_read(data: bytes, separator: str) -> None:
    """Cut the file with pandas alone, which leaves the dates as text."""
    pd.read_csv(io.BytesIO(data), sep=separator, decimal=",."[separator != ";"])


def refuse(data: bytes) -> None:
    """Offer a file that is over the limit."""
    with suppress(rg.ReadError):
        rg.read_rainfall(data)
        raise AssertionError("A file over the limit was read.")


def alarms(folder: Path) -> Counter[str]:
    """Put each station's observed months, in whole mm, through the reader's checks."""
    rows: dict[str, list[float]] = defaultdict(list)
    for file in sorted(folder.glob("NCAR_pinfill/ppt.complete.Y*")):
        for line in file.read_text("ascii").splitlines():
            rows[line[:8]] += [
                float(line[8 + 5 * k : 13 + 5 * k]) if flag == "0" else np.nan
                for k, flag in enumerate(line[70:82])
            ]
    outcomes: Counter[str] = Counter()
    for values in rows.values():
        series = pd.Series(
            values, pd.period_range("1931", periods=len(values), freq="M")
        )
        if series.notna().any():
            numbers = Numbers(series, "monthly")
            try:
                refuse_running_sums(series.to_numpy(), series.index.asi8, "monthly")
                notes = doubt_size(numbers, Unit("mm"), Hints())
                notes += refuse_impossible(numbers, Unit("mm"), ())
                outcomes["warned" if notes else "passed"] += 1
            except ValueError:
                outcomes["refused"] += 1
    return outcomes


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--alarms", action="store_true")
    options = parser.parse_args()
    if options.alarms:
        print(dict(alarms(Path(os.environ["ROBUSTGE_DATA"]))))
        return
    rows = options.rows
    frame = record(rows)
    print(f"| {rows:,} rows | CPU s | MB | time, memory ÷ a quarter's | ÷ read_csv's |")
    print("|---|---|---|---|---|")
    for style, (write, separator) in STYLES.items():
        data, quarter = write(frame).encode(), write(frame[: rows // 4]).encode()
        np.testing.assert_array_equal(rg.read_rainfall(data, quiet=True), frame["rain"])
        seconds, peak = measure(partial(rg.read_rainfall, data, quiet=True))
        others = (
            measure(partial(rg.read_rainfall, quarter, quiet=True)),
            measure(partial(plain_read, data, separator)),
        )
        ratios = " | ".join(f"{seconds / s:.1f}, {peak / mb:.1f}" for s, mb in others)
        print(f"| {style} | {seconds:.1f} | {peak:.0f} | {ratios} |")
    data, daily = as_csv(hourly(frame)).encode(), as_csv(frame).encode()
    total = rg.read_rainfall(data, quiet=True).sum()
    np.testing.assert_allclose(total, frame["rain"][: rows - rows % 24].sum() / 10)
    seconds, base = (
        measure(partial(rg.read_rainfall, d, quiet=True))[0] for d in (data, daily)
    )
    print(f"\nHourly rows take {seconds:.1f} s, {seconds / base:.2f} of the CSV's.")
    seconds, peak = measure(partial(refuse, gzip.compress(b"0\n" * 500_000) * 5000))
    print(f"\n5 GB in gzip is refused in {seconds:.2f} s and {peak:.0f} MB.")


if __name__ == "__main__":
    main()
