"""Time this checkout against a checkout of the release cff5bde, in turns.

    git worktree add ../release cff5bde
    python benchmarks/release.py ../release

Each side runs in a process of its own, and the times are CPU times. No work should be
slower than it was; 5% is allowed for noise.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

SET_UP = """
import sys, time, warnings
import numpy as np
import robustge as rg
warnings.simplefilter("ignore")
stack = rg.GE(1, 1.5).rvs((10_000, 100), rng=0)
read = (stack + 0.05).round(1)
scenarios = stack[:7].copy()
for x, k, at in zip(scenarios[1:], [1, 5, 10] * 2, [7.31] * 3 + [14.22] * 3):
    x[:k] = at
days = np.datetime64("1000-01-01") + np.arange(stack.size).astype("timedelta64[D]")
rain = np.where(stack > 2, 3 * stack, 0).round(1).ravel()
csv = "\\n".join(["date,rain", *map("{},{}".format, days.astype(str), rain)]).encode()
for line in sys.stdin:
    start = time.process_time()
    eval(line)
    print(time.process_time() - start, flush=True)
"""
WORK = {
    "`fit_many`, 10,000 samples of 100, α = 0.5": "rg.fit_many(stack, alpha=0.5)",
    "the root fit of that stack, read to 0.1": "rg.fit_many(read, method='root')",
    "the same in the gamma family, 2,000 samples": (
        "rg.fit_many(read[:2000], method='root', family='gamma')"
    ),
    "`select_alpha`, n = 100": "[rg.select_alpha(x) for x in scenarios]",
    "one ML fit": "[rg.fit(x, method='ml') for x in stack[:200]]",
    "one root fit": "[rg.fit(x, method='root') for x in read[:50]]",
    "`simulate()`, a twentieth of the study": (
        "rg.simulate(replications=50, rng=0, workers=1, progress=False)"
    ),
    "`read_rainfall`, a million rows of CSV": "rg.read_rainfall(csv, quiet=True)",
}


def worker(folder: Path) -> "subprocess.Popen[str]":
    """Start a Python that imports the package in `folder`."""
    return subprocess.Popen(
        [sys.executable, "-c", SET_UP],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def seconds(process: "subprocess.Popen[str]", call: str) -> float:
    """Have a worker time one call."""
    assert process.stdin is not None and process.stdout is not None
    print(call, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main() -> None:
    """Print a Markdown table, and exit with status 1 if a median missed its target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="the release's checkout")
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--only", default="", help="a word of the rows to run")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):  # the cores of a virtual machine can differ
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print("| Work | Median speed-up | Range |\n|---|---|---|")
    missed = False
    with (
        worker(options.release.resolve()) as old,
        worker(Path(__file__).parents[1]) as new,
    ):
        for name, call in WORK.items():
            if options.only in name:
                ratios = [
                    seconds(old, call) / seconds(new, call)
                    for _ in range(options.rounds)
                ]
                low, median, high = np.quantile(ratios, [0, 0.5, 1])
                spread = f"{low:.2f} to {high:.2f}"
                print(f"| {name} | {median:.2f} | {spread} |")
                missed |= median < 0.95
    raise SystemExit(int(missed))


if __name__ == "__main__":
    main()
