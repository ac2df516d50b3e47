"""Time the workbench's refit in Chromium, against one frame of a 60 Hz screen.

Run ``python benchmarks/workbench.py [path to Chromium]``. Each refit is of a new
record: reading the text, the answer and three fits with their checks, and the drawing,
table and messages. Then it pastes days, against Python's route from the same text to
the same answer. A time is the median CPU time, without painting, taken in turns.
"""

import shutil
import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from playwright.sync_api import Page, sync_playwright

import robustge as rg
from robustge.book._workbench import workbench_html

Times = list[float]
FRAME, REFITS = 16e-3, 40
PASTE = """text => {
  document.querySelector(".workbench textarea").value = text;
  return new Promise(done => requestAnimationFrame(() => setTimeout(done)));
}"""
REFIT = """() => {
  document.querySelector(".workbench textarea").dispatchEvent(new Event("input"));
  document.body.offsetHeight;  // lay the page out now
  return Number(document.querySelector("[data-fit=root]").dataset.nu);
}"""
PASTE_DAYS = """() => {
  const box = document.querySelector(".workbench textarea");
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", window.days);
  box.select();
  box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, cancelable: true}));
  document.body.offsetHeight;
  return Number(document.querySelector("[data-p='0.9']").dataset.upper);
}"""


def clocks_of(page: Page) -> Callable[[], list[float]]:
    """Return a function that reads the page's time in scripts, and with layout."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def clocks() -> list[float]:
        metrics = session.send("Performance.getMetrics")["metrics"]
        spent = {metric["name"]: metric["value"] for metric in metrics}
        layout = spent["RecalcStyleDuration"] + spent["LayoutDuration"]
        return [spent["ScriptDuration"], spent["ScriptDuration"] + layout]

    return clocks


def answer(x: ArrayLike) -> pd.DataFrame:
    """Return the recommended answer."""
    fit = rg.fit(x, method="root", family="auto")
    return fit.uncertainty().quantiles([0.1, 0.5, 0.9])


def measure_days(page: Page, clocks: Callable[[], list[float]], years: int) -> Times:
    """Return the same three times for a paste of dated days."""
    times = []
    for seed in range(5):
        dates = pd.date_range("1920", f"{1919 + years}-12-31")
        rain = np.random.default_rng(seed).gamma(0.2, 10, len(dates)).round(1)
        text = pd.Series(rain, dates, name="rain (mm)").to_csv(index_label="date")
        page.evaluate("text => { window.days = text; }", text)
        before = clocks()
        upper = page.evaluate(PASTE_DAYS)
        ours = np.subtract(clocks(), before)
        start = time.process_time()
        table = answer(rg.totals(rg.read_rainfall(text.encode(), quiet=True)))
        times.append([*ours, time.process_time() - start])
        assert abs(upper / table["upper"].iloc[-1] - 1) < 1e-3
    return list(np.median(times, axis=0))


def measure(page: Page, clocks: Callable[[], list[float]], n: int) -> Times:
    """Return the script's time, the whole refit's and Python's, on rounded records."""
    times = []
    for seed in range(REFITS):
        x = np.asarray(rg.GE(0.04, 2.5).rvs(n, rng=seed)).round(1)
        page.evaluate(PASTE, "\n".join(map(str, x)))
        before = clocks()
        nu = page.evaluate(REFIT)
        ours = np.subtract(clocks(), before)
        start = time.process_time()
        answer(x)
        rg.fit(x, method="ml")
        rg.fit(x, alpha=0.5)
        root = rg.fit(x, method="root")
        times.append([*ours, time.process_time() - start])
        assert abs(nu / root.nu - 1) < 1e-3
    return list(np.median(times, axis=0))


def main(chromium: str | None) -> None:
    """Print a row for each length of record."""
    warnings.simplefilter("ignore", rg.FitWarning)
    flags = ["--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=flags)
        page = browser.new_page(offline=True, viewport={"width": 760, "height": 900})
        page.set_content(f"<!doctype html>{workbench_html(pd.Series([], dtype=float))}")
        clocks = clocks_of(page)
        rows = {f"{n} totals": measure(page, clocks, n) for n in (200, 1000, 5000)}
        rows |= {f"{n} years of days": measure_days(page, clocks, n) for n in (10, 100)}
    print("| Text | Script | With layout | Python | Frames | Against Python |")
    print("|---|---|---|---|---|---|")
    for name, times in rows.items():
        cells = " | ".join(f"{1e3 * seconds:.1f} ms" for seconds in times)
        print(
            f"| {name} | {cells} | {times[1] / FRAME:.2f} | {times[1] / times[2]:.2f} |"
        )


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else shutil.which("chromium"))
