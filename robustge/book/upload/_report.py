"""An analysis as HTML, from the templates in this folder."""

from calendar import month_name
from html import escape

from matplotlib.axes import Axes

from ... import __version__
from ..._core.result.cautions import about_specks
from ..._core.result.style import COLORS, unit_suffix
from .._display.figures import figure_html, panels
from .._display.templates import TEMPLATES
from . import _wording
from ._analysis import RESAMPLES, Analysis
from ._period import unit_of

TEMPLATES.filters.update(amount=_wording.amount, without_code=_wording.without_code)


def paragraph(text: str) -> str:
    """Return `text` as HTML that keeps its line breaks."""
    return f'<p style="white-space:pre-line;line-height:1.5">{escape(text)}</p>'


def notice(text: str, role: str = "note") -> str:
    """Return `text` as HTML that stands out."""
    return (
        f'<div role="{role}" style="border-left:4px solid #D55E00;margin:0.4em 0;'
        f'padding:1px 0.8em;max-width:46rem">{paragraph(text)}</div>'
    )


def results_html(analysis: Analysis, doubts: list[str]) -> str:
    """Return the results, the answer first, with the reader's `doubts` after it."""
    return TEMPLATES.get_template("upload/results.html").render(
        a=analysis,
        cautions=[*doubts, *analysis.warnings],
        resamples=RESAMPLES,
        month_name=month_name,
        wording=_wording,
        unit=unit_of(analysis.x),
        about_specks=about_specks,
        notice=notice,
        panels=panels,
        draw_record=_draw_record,
        figure=figure_html,
    )


def _draw_record(a: Analysis) -> Axes:
    """Draw the totals against time, with the answer."""
    ax: Axes = panels(height=2.6)
    color = COLORS[a.fit.method]
    ax.plot(a.x, "o", color=COLORS["points"], markersize=3)
    ax.plot(a.box.outliers, "D", color=COLORS["outlier"], markersize=5)
    answer = a.summary.table.tail(3)
    for _, level, _, low, high in answer.itertuples():
        ax.axhline(level, color=color, linewidth=1)
        ax.axhspan(low, min(high, 2 * a.x.max()), color=color, alpha=0.13, linewidth=0)
    names = dict(zip(answer["estimate"], ["dry", "ordinary", "wet"], strict=True))
    ax.secondary_yaxis("right").set_yticks(list(names), list(names.values()))
    ax.set(xlabel=a.x.index.name, ylabel="rainfall" + unit_suffix(unit_of(a.x)))
    ax.locator_params(axis="x", integer=True, nbins=6)
    return ax


def document(name: str, understood: str, results: str) -> str:
    """Return a whole page around `results`."""
    return TEMPLATES.get_template("upload/report.html").render(
        name=name, understood=understood, results=results, version=__version__
    )
