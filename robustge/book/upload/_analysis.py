"""The whole analysis of one record, as the upload panel runs it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from ..._core.fitting import fit
from ..._core.numerics.errors import FitError, warn
from ..._core.result.fit import Fit
from ..._core.result.skewness import about_skewness
from ..._core.result.summary import Summary
from ...rainfall._answers.climatology import Climatology, climatology
from ...rainfall._checks.boxplot import AdjustedBoxplot, adjusted_boxplot
from ...rainfall._checks.goodness import ks_test
from ...rainfall._checks.serial import autocorrelation, trend_test
from .._display.cautions import heard
from ._period import GAPS, names_of, totals_of, unit_of

RESAMPLES = 199


@dataclass(frozen=True, eq=False)
class Analysis:
    """What was fitted, and every result."""

    name: str
    record: pd.Series
    period: str
    #: What one total is called: "year", "July" or "season".
    noun: str
    x: pd.Series
    #: The fit that gives the answer, with its summary and its warnings.
    fit: Fit
    summary: Summary
    warnings: tuple[str, ...]
    #: The paper's fit, unless it failed.
    paper: Fit | None
    #: A row for each check, with the fields of `Finding`.
    checks: pd.DataFrame
    box: AdjustedBoxplot
    calendar: Climatology | None


class Finding(NamedTuple):
    """The result of one check of the totals."""

    statistic: float | None
    p: float | None
    verdict: str
    failed: bool


def analyse(
    name: str, record: pd.Series, months: list[int], max_missing: int, family: str
) -> Analysis:
    """Add up, fit and check a record. In a file of totals, `months` only names them."""
    with heard() as said:
        x = totals_of(record, months, max_missing)
        shown = _fit(x, family)
        summary = shown.summary()
    said += filter(None, [about_skewness(shown._stack)])
    paper = calendar = None
    with heard():  # these repeat the fit's warnings
        checks = _checks(x, shown)
        with suppress(FitError):
            paper = fit(x)
    with heard() as of_months:
        if record.attrs["step"] in GAPS:
            calendar = climatology(record, by="month")
    said += (f"In the calendar, where January is 1, {text}" for text in of_months)
    return Analysis(
        *(name, record, *names_of(months), x, shown, summary),
        warnings=tuple(dict.fromkeys(map(str, said))),
        paper=paper,
        checks=checks,
        box=adjusted_boxplot(shown.data),
        calendar=calendar,
    )


def _fit(x: pd.Series, family: str) -> Fit:
    """Make the root fit, or ML if that has no solution."""
    try:
        return fit(x, method="root", family=family)
    except FitError as error:
        warn(
            "The robust fit failed, so the answer is by maximum likelihood, which one "
            f"wrong value can move. {error}"
        )
    return fit(x, method="ml", family=family, dry_below="auto")


def _trend(x: pd.Series) -> Finding:
    slope, _, p = trend_test(x, method="kendall")
    # Where most totals are tied, Sen's slope is 0 even if the rest rise or fall.
    rising = (slope or x.rank().cov(x.index.to_series())) > 0
    span = "a decade" if x.index.name == "year" else "in ten values"
    size = f"{float(f'{abs(10 * slope):.2g}'):g} {unit_of(x) or 'units'} {span}"
    way = f"{'wetter' if rising else 'drier'}{f', by about {size}' if slope else ''}"
    if p < 0.05:
        text = (
            f"The record is getting {way}. The amounts describe all of it, and may be "
            f"too {'low' if rising else 'high'} for its latest years."
        )
        return Finding(slope, p, text, True)
    text = f"No clear trend. The record drifts {way}, as chance might make it."
    return Finding(slope, p, text, False)


def _memory(x: pd.Series) -> Finding:
    lag = autocorrelation(x, max_lag=1).iloc[0]
    if not lag["pairs"]:
        raise ValueError("No two values are consecutive.")
    text = "No sign that one total depends on the one before."
    if failed := abs(lag["acf"]) > lag["bound"]:
        way = "come in runs" if lag["acf"] > 0 else "alternate"
        text = f"Wet and dry totals tend to {way}, so the intervals may mislead."
    return Finding(lag["acf"], None, text, failed)


def _shape(x: pd.Series, shown: Fit) -> Finding:
    distance, p, *_ = ks_test(
        x,
        method=shown.method,
        family=shown.family,
        dry_below="auto",
        n_resamples=RESAMPLES,
        rng=0,
    )
    text = "The fitted curve follows the record as closely as chance allows."
    if p < 0.05:
        text = (
            "The record strays from the fitted curve by more than chance explains. "
            "Compare the amounts with those counted in the record, below."
        )
    return Finding(distance, p, text, p < 0.05)


def _checks(x: pd.Series, shown: Fit) -> pd.DataFrame:
    checks: dict[str, Callable[[], Finding]] = {
        "Trend (slope)": lambda: _trend(x),
        "Memory (lag-1 correlation)": lambda: _memory(x),
        "Fit (K-S distance)": lambda: _shape(x, shown),
    }
    rows = []
    for name, check in checks.items():
        try:
            rows.append(check())
        except ValueError as error:  # one check that cannot run need not stop the fit
            rows.append(Finding(None, None, f"{name} was not checked. {error}", False))
    return pd.DataFrame(rows, list(checks))
