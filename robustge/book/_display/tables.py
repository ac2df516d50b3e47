"""Tables formatted for people."""

from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd

from ..._core.estimation.methods import METHODS
from .figures import display_html

_NAMES = {"lam": "λ", "nu": "ν", "alpha": "α", "ks": "K-S", "mse": "MSE"} | {
    name: method.short for name, method in METHODS.items()
}


def table(
    frame: pd.DataFrame,
    *,
    caption: str,
    formats: str | Mapping[Any, str] = "{:.4g}",
    best: pd.DataFrame | None = None,
    index: bool = True,
) -> None:
    """Display a table with a caption, symbols for lam, nu and alpha, and few digits.

    Parameters
    ----------
    frame : DataFrame
        Text in it stays text, and a missing value is shown as a dash.
    caption : str
        Plain text. Say what bold means, and which numbers are published ones.
    formats : str or mapping
        The format of floats, or one for each column. With several levels of
        columns, a key may be a label of the last level.
    best : DataFrame of bool, optional
        The entries to set in bold. It may leave out rows and columns.
    index : bool
        Show the row labels.
    """
    specs = dict.fromkeys(frame, formats) if isinstance(formats, str) else formats
    cells = []
    for column, values in frame.items():
        last = column[-1] if isinstance(column, tuple) else column
        spec = specs.get(column, specs.get(last, "{:.4g}"))
        cells.append([_cell(value, spec) for value in values])
    shown = pd.DataFrame(cells, frame.columns, frame.index).T
    if best is not None:
        marked = best.reindex_like(frame).eq(True).to_numpy()
        shown = shown.mask(marked, shown.map("<strong>{}</strong>".format).to_numpy())
    shown = shown.rename(index=_label, columns=_label)
    shown = shown.rename_axis(
        index=[_label(name) for name in frame.index.names],
        columns=[_label(name) for name in frame.columns.names],
    )
    if shown.index.nlevels == 1 and not shown.columns.names[-1] and index:
        # The rows' name fits in the corner, which saves a header row.
        shown.columns.names = [*shown.columns.names[:-1], shown.index.name]
        shown.index.name = None
    wordy = any(isinstance(v, str) and len(v) > 20 for v in frame.to_numpy().flat)
    with pd.option_context("display.max_colwidth", None):
        html = shown.to_html(
            escape=False, border=0, index=index, classes="wordy" if wordy else None
        )
    display_html(
        '<figure class="book-table"><div tabindex="0" style="overflow-x:auto">'
        f"{html}</div><figcaption>{escape(caption)}</figcaption></figure>",
        caption,
    )


def _label(label: Any) -> str | None:
    if label is None:
        return None
    return _cell(_NAMES.get(label, label), "{:g}")


def _cell(value: Any, spec: str) -> str:
    if pd.isna(value) is True:
        return "–"
    if isinstance(value, float):
        return escape(spec.format(value).replace("-", "−"))
    return escape(str(value))
