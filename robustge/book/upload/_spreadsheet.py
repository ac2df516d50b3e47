"""An analysis as CSV. Its columns and names are released: add rows, and rename none."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ... import __version__
from ..._core.fitting import compare_methods
from ..._core.ranking import compare_families
from ._analysis import Analysis
from ._wording import about_method, coverage, title

_FACTS = ("family", "method", "n", "n_zero", "alpha", "ks", "dry_below")


def as_csv(analysis: Analysis) -> str:
    """Return every result, unrounded, with one number or name a row."""
    a, about = analysis, analysis.record.attrs
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(["section", "name", "value", "se", "lower", "upper"])

    def section(heading: str, items: Iterable[tuple[Any, ...]]) -> None:
        for item in items:
            row = [heading, *item]
            writer.writerow([*map(_inert, row), *[""] * (6 - len(row))])

    source = {key: about[key] for key in ("column", "station", "step", "unit")}
    source |= {"period": a.period, "robustge": __version__}
    section("source", {"file": a.name, **source}.items())
    methods = compare_methods(a.x)
    families = compare_families(a.x, method="root", dry_below="auto")
    ric = families["ric"].where(families["rank"].notna())
    shown = f"{title(a.fit)}: the answer"
    key = {
        **dict.fromkeys(["fit", "estimate", "weight"], shown),
        "paper": "The paper's fit, GE: MDPDE with alpha chosen by CvM",
        "check": f"Trend: Sen's slope, Kendall's test. K-S: {title(a.fit)}",
        "family lead": "Root fits: n times the RIC's lead over the GE's, over its size",
        "method": "The GE by each method; mdpde is the paper's fit",
        "scaled": "Years whose total was scaled up for gaps, with the rain measured",
        "calendar": "The amount with that chance of less, in each month from 1 to 12",
    }
    section("key", key.items())
    notes = [
        *about["notes"],
        about_method(a),
        *a.warnings,
        *a.summary.notes,
        coverage(a.x),
    ]
    section("note", enumerate(dict.fromkeys(notes), 1))
    for prefix, fit in {"": a.fit, "paper ": a.paper}.items():
        if fit is not None:
            section(f"{prefix}fit", ((name, getattr(fit, name)) for name in _FACTS))
            section(f"{prefix}estimate", fit.summary().table.itertuples())
    for column in ("statistic", "p", "verdict"):
        section(f"check {column}", a.checks[column].items())
    section("family lead", (a.fit.n * (ric["ge"] - ric) / abs(ric["ge"])).items())
    for column in ("lam", "nu", "ks", "status"):
        section(f"method {column}", methods[column].items())
    section("total", a.x.items())
    section("weight", pd.Series(a.fit.weights).items())
    section("flagged", pd.Series(a.box.outliers).items())
    section("scaled", a.x.attrs.get("measured", {}).items())
    if a.calendar:
        for (month, p), row in a.calendar.table.iterrows():
            cells = row["estimate"], None, row["lower"], row["upper"]
            section(f"calendar {p:.0%}", [(month, *cells)])
    return buffer.getvalue()


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula, whatever its delimiter."""
    if isinstance(value, str):
        return re.sub(r'(^|[;\t\r\n])(?=[\s"]*[=+@-])', r"\1'", value)
    return "" if pd.isna(value) else value
