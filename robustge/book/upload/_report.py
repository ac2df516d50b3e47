"""An analysis as HTML. Whatever came from a file stays text."""

import calendar
from html import escape
from typing import Any

import pandas as pd

from ... import __version__
from ..._core.result.cautions import about_specks
from ..._core.result.style import COLORS
from ...rainfall._answers.climatology import Climatology
from .._display.figures import figure_html, panels
from . import _answer as words
from ._analysis import RESAMPLES, Analysis
from ._answer import KINDS, amount, bracketed, without_code
from ._period import unit_of

_ROWS = {"lam": "rate λ", "nu": "shape ν"}
_STYLE = """<style>
.rain-report { line-height: 1.5; max-width: 48rem; overflow-wrap: anywhere; }
.rain-report h2 { font-size: 1.2em; margin: 1.2em 0 0.3em; }
.rain-report p { margin: 0.4em 0; }
.rain-report .answer { font-size: 1.1em; }
.rain-report figure { margin: 0.6em 0; }
.rain-report figcaption { font-size: 0.9em; opacity: 0.8; }
.rain-report table { border-collapse: collapse; white-space: nowrap; font-size: 0.9em; }
.rain-report :is(th, td) {
  padding: 0.15em 0.7em; text-align: right; border-bottom: 1px solid #8884;
}
.rain-report th:first-child { text-align: left; }
</style>"""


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
    a, unit = analysis, unit_of(analysis.x)
    amounts = f"Amounts are in {unit or 'the unit of the file'}."
    failed, cautions = a.checks["failed"], map(without_code, [*doubts, *a.warnings])
    estimates = a.summary.table.rename(index=_ROWS, columns={"se": "standard error"})
    # The file's name heads the results, so that they cannot pass for a later upload's.
    sections = {
        f"{a.name}, {a.period}: {len(a.x)} totals": [
            *(
                f'<p class="answer"><strong>{escape(head)}</strong> {escape(rest)}</p>'
                for head, rest in words.answer(a)
            ),
            *(notice(f"Warning: {text}") for text in cautions),
            *map(notice, a.checks.loc[failed, "verdict"]),
            *map(paragraph, [words.coverage(a.x), words.about_method(a)]),
            _record_figure(a),
        ],
        "Through the year": _calendar(a.calendar, amounts) if a.calendar else [],
        "Checks": [*map(paragraph, a.checks.loc[~failed, "verdict"]), _outliers(a)],
        "Other ways to the same amounts": _side_by_side(a, amounts),
        "For a statistician": [
            paragraph(f"{a.summary.title}. {amounts} The rate λ is in its reciprocal."),
            _table(estimates),
            paragraph(without_code(" ".join(a.summary.notes))),
            _table(a.checks[["statistic", "p"]]),
            paragraph(
                "MDPDE is minimum density power divergence estimation, and GE the "
                "generalized exponential. The trend is Sen's slope, with Kendall's "
                f"test. The Kolmogorov-Smirnov (K-S) test draws {RESAMPLES} samples "
                "from the fit. Unusual totals are those of the adjusted boxplot."
            ),
            _fit_figure(a),
        ],
    }
    body = "".join(
        f"<h2>{escape(h)}</h2>{''.join(p)}" for h, p in sections.items() if p
    )
    return f'{_STYLE}<div class="rain-report">{body}</div>'


def document(name: str, understood: str, results: str) -> str:
    """Return a whole page around `results`, which needs no other file."""
    title = escape(f"Rainfall report: {name}")
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title></head>"
        '<body style="font-family:system-ui,sans-serif;max-width:48rem;'
        'margin:1rem auto;padding:0 1rem;overflow-wrap:anywhere">'
        f"<h1>{title}</h1>{results}<hr>{paragraph(understood)}"
        + paragraph(
            f"Made with robustge {__version__}. The method is from Arnab Hazra, "
            "Minimum Density Power Divergence Estimation for the Generalized "
            "Exponential Distribution."
        )
        + "</body></html>"
    )


def _table(frame: pd.DataFrame) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, str):
            return value
        return "–" if pd.isna(value) else f"{value:#.4g}".rstrip(".").replace("-", "−")

    html = frame.map(cell).rename_axis(None).to_html(border=0)
    return f'<div style="overflow-x:auto">{html}</div>'


def _calendar(year: Climatology, amounts: str) -> list[str]:
    rows, doubts = {}, dict[str, list[str]]()
    for month, table in year.table.groupby(level="period"):
        name = calendar.month_name[month]
        rows[name] = [*bracketed(table), str(table["n"].iloc[0])]
        if (status := table["status"].iloc[0]) != "ok":
            doubts.setdefault(without_code(status), []).append(name)
    return [
        figure_html(
            year.plot(panels()),
            "Each month, from the years in which it is complete. One year in ten "
            "brings less than the dry amount, and one in ten more than the wet.",
            "The three amounts through the year. The table below gives them.",
        ),
        paragraph(f"{amounts} Brackets hold the 95% intervals."),
        _table(pd.DataFrame(rows, [*KINDS.values(), "years"]).T),
        *(paragraph(f"{', '.join(names)}: {text}") for text, names in doubts.items()),
    ]


def _side_by_side(a: Analysis, amounts: str) -> list[str]:
    rows = {"The answer above": bracketed(a.summary.table.loc[list(KINDS)])}
    rows["Counted in the record"] = list(map(amount, a.x.quantile([0.1, 0.5, 0.9])))
    of_paper = "It has no solution for this record."
    if a.paper:
        of_paper = without_code(about_specks(a.paper))
        rows["Hazra's method"] = bracketed(a.paper.summary().table.loc[list(KINDS)])
    return [
        _table(pd.DataFrame(rows, list(KINDS.values())).T),
        paragraph(
            f"{amounts} Counting sorts the totals and uses no curve. Hazra's published "
            f"method resists storms, but not totals near zero. {of_paper}"
        ),
    ]


def _outliers(a: Analysis) -> str:
    flagged, weights = pd.Series(a.box.outliers), pd.Series(a.fit.weights)
    if flagged.empty:
        return paragraph("No total with rain lies unusually far from the rest.")
    shares = weights[flagged.index].map("{:.0%}".format)
    return paragraph(
        "These totals lie unusually far from the rest, so check them against the "
        "source. They stay in the fit, with this share of the full weight."
    ) + _table(pd.DataFrame({"total": flagged.map(amount), "weight": shares}))


def _record_figure(a: Analysis) -> str:
    ax, color = panels(height=2.6), COLORS[a.fit.method]
    unit = unit_of(a.x).replace("$", r"\$")  # never mathtext
    ax.plot(a.x, "o", color=COLORS["points"], markersize=3)
    ax.plot(a.box.outliers, "D", color=COLORS["outlier"], markersize=5)
    names: dict[float, str] = {}
    for name, kind in KINDS.items():
        level, low, high = a.summary.table.loc[name, ["estimate", "lower", "upper"]]
        ax.axhline(level, color=color, linewidth=1)
        ax.axhspan(low, min(high, 2 * a.x.max()), color=color, alpha=0.13, linewidth=0)
        names[level] = kind
    ax.secondary_yaxis("right").set_yticks(list(names), list(names.values()))
    ax.set(xlabel=a.x.index.name, ylabel=f"rainfall ({unit})" if unit else "rainfall")
    ax.locator_params(axis="x", integer=True, nbins=6)
    return figure_html(
        ax,
        "The totals, and the three amounts with their 95% intervals. Diamonds are "
        "totals that lie unusually far from the rest.",
        f"{len(a.x)} totals against time, of which {len(a.box.outliers)} are flagged, "
        "with lines at the dry, ordinary and wet amounts.",
    )


def _fit_figure(a: Analysis) -> str:
    return figure_html(
        a.fit.plot(panels(4)),
        f"{words.title(a.fit)}. Points far from the Q-Q line are the ones that it gave "
        "little weight, or that the family describes poorly.",
        "The fitted density over a histogram, a Q-Q plot, return levels with a 95% "
        "band, and the weight of each total.",
    )
