"""Put the workbench on a page. Its scripts and styles are in this folder."""

from html import escape
from importlib.resources import files
from string import Template

import numpy as np
import pandas as pd

from ..._core.result.style import COLORS
from ..._core.sample.series import read_values
from .._display.figures import display_html
from .._display.mode import is_static

#: They are joined into one module, so each may use the names of those before it.
SCRIPTS = ("fit", "sample", "cautions", "read", "draw", "workbench")


def workbench(record: pd.Series) -> None:
    """Display the workbench, where readers paste and drag amounts of their own.

    It fits ML, MDPDE and the root fit in the browser, so it needs no kernel.

    Parameters
    ----------
    record : Series
        The amounts that it starts with. An index of years labels them, and
        ``attrs["unit"]`` is their unit.
    """
    html = workbench_html(record)
    if not is_static():
        # A frame keeps the notebook's keyboard shortcuts and styles out of it.
        html = (
            '<iframe title="The workbench" sandbox="allow-scripts" '
            'style="width:100%;max-width:52rem;height:62rem;border:0;background:#fff" '
            f'srcdoc="{escape(f"<!doctype html><html lang=en>{html}")}"></iframe>'
        )
    display_html(html, "The workbench needs a browser.")


def workbench_html(record: pd.Series) -> str:
    """Return the workbench with its style and scripts, which no other page loads."""
    fits = ("ml", "mdpde", "root", "outlier", "points")
    return Template(_source("workbench.html")).substitute(
        colors=";".join(f"--{name}:{COLORS[name]}" for name in fits),
        text=escape(_as_text(record)),
        style=_source("workbench.css"),
        script="\n".join(_source(f"{name}.js") for name in SCRIPTS),
    )


def _source(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")


def _as_text(record: pd.Series) -> str:
    """Write the record as a reader might paste it."""
    values, labels = read_values(record)
    unit = getattr(record, "attrs", {}).get("unit")
    lines = [f"rain ({unit})" if unit else "rain"]
    lines += ["M" if np.isnan(value) else f"{value:.12g}" for value in values]
    years = pd.Index([] if labels is None else getattr(labels, "year", labels))
    if len(years) and years.is_unique and years.isin(range(1600, 2200)).all():
        names = ["year", *years.astype(int)]
        lines = [f"{name}  {line}" for name, line in zip(names, lines, strict=True)]
    return "\n".join(lines)
