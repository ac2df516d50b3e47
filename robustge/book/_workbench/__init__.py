"""Put the workbench on a page. Its scripts and styles are in this folder."""

from html import escape
from importlib.resources import files

import numpy as np
import pandas as pd

from ..._core.result.style import COLORS
from ..._core.sample.series import read_values
from .._display.figures import display_html
from .._display.mode import is_static
from .._display.templates import TEMPLATES

#: They are joined into one module, so each may use the names of those before it.
SCRIPTS = (
    *("special", "families", "fit", "sample", "cautions", "answer"),
    *("cells", "dates", "grid", "table", "read", "totals"),
    *("words", "draw", "dots", "entry", "workbench"),
)


def workbench(record: pd.Series, *, name: str = "", period: str = "period") -> None:
    """Display the workbench, where readers paste and drag amounts of their own.

    It gives the answer of the recommended fit, over the curves of ML, MDPDE and the
    root fit. All of that runs in the browser, so it needs no kernel.

    Parameters
    ----------
    record : Series
        The example that it starts with. An index of years labels them, and
        ``attrs["unit"]`` is their unit.
    name : str, optional
        What the example is, such as ``"the summers at Holly"``.
    period : str
        What one of its totals is called, such as ``"summer"``.
    """
    html = workbench_html(record, name, period)
    if not is_static():
        # A frame keeps the notebook's keyboard shortcuts and styles out of it.
        html = (
            '<iframe title="The workbench" sandbox="allow-scripts" '
            'style="width:100%;max-width:52rem;height:78rem;border:0;background:#fff" '
            f'srcdoc="{escape(f"<!doctype html><html lang=en>{html}")}"></iframe>'
        )
    display_html(html, "The workbench needs a browser.")


def workbench_html(record: pd.Series, name: str = "", period: str = "period") -> str:
    """Return the workbench with its style and scripts, which no other page loads."""
    scripts = [_source(f"{script}.js") for script in SCRIPTS]
    if not is_static():
        scripts.append(_source("swipe.js", "_explorer"))  # the site loads it itself
    return TEMPLATES.get_template("_workbench/workbench.html").render(
        colors=COLORS,
        name=name,
        period=period,
        static=is_static(),
        text=_as_text(record),
        style=_source("workbench.css"),
        script="\n".join(scripts),
    )


def _source(name: str, folder: str = "_workbench") -> str:
    return (files("robustge.book") / folder / name).read_text(encoding="utf-8")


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
