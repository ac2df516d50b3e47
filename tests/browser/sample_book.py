"""A small book with every kind of control and cell, for the browser tests to share."""

import shutil
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).parents[2]
# Axes backgrounds have a colour of their own, so that a test can find the data area.
SOURCE = """
import numpy as np
import robustge as rg
from robustge import book

x = np.linspace(0.1, 7.9, 40)

def compute(lam, nu):
    d = rg.GE(lam, nu)
    return {
        "density": (x, d.pdf(x)),
        "median": ([d.median(), np.nan, 1], [0.9, 0.9, 0.1]),
        "histogram": (np.diff(d.cdf([0, 1, 2, 4])), [0, 1, 2, 4]),
        "band": (x, d.cdf(x) / 2, d.cdf(x)),
        "readout": f"<b>mean</b> {d.mean():.4f}",
    }

def layout(left, right):
    for ax in left, right:
        ax.set(xlim=(0, 8), ylim=(0, 1), facecolor="#ffffcc")
        ax.spines[:].set_visible(False)
    return {
        "density": book.line(left, color="#ff0000"),
        "median": book.points(left, color="#0000ff"),
        "histogram": book.bars(right),
        "band": book.band(right),
    }

sliders = {
    "lam": book.Slider("rate", [0.5, 1, 2], 1),
    "nu": book.Slider("shape", [1.5, 3, 6, 9]),
}
"""
SHOW = 'book.Explorer(compute, layout, sliders, panels=2, caption="Same", alt="Curves")'
# Every kind of control: handles on a log axis, in a plane and on a map, and buttons.
HANDS = """
places = np.random.default_rng(0).uniform(0.5, 7.5, (60, 2)) / [1, 8]

def compute_hands(size, u, v, station, kind, on, seed):
    return {
        "storm": (size, 0.2),
        "you": (2 * u, v),
        "gauge": places[station],
        "name": (*places[station], f"<i>{station}"),
        "readout": f"{size} {u} {v} {station} {kind} {on} {seed}",
    }

def layout_hands(log, plane, chart):
    for ax in log, plane, chart:
        ax.set(xlim=(0, 8), ylim=(0, 1), facecolor="#ffffcc")
    log.set(xlim=(0.1, 1000), xscale="log")
    chart.plot(*places.T, ".")
    return {
        "storm": book.label(book.handle(log, x="size"), "storm"),
        "you": book.handle(plane, x="u", y="v"),
        "gauge": book.handle(chart, pick="station"),
        "name": book.text(chart),
    }

book.Explorer(compute_hands, layout_hands, {
    "size": book.Slider("size", [1, 3, 100]),
    "u": book.Slider("across", [3, 1], 1),
    "v": book.Slider("up", [0.2, 0.8]),
    "station": book.Slider("station", range(60)),
    "kind": book.Slider("kind", ["wet", "dry"]),
    "on": book.Slider("switch", [False, True]),
    "seed": book.Draws([7, 9]),
}, panels=3, caption="Hands", alt="Dots")
"""
SLOW = """
import time
calls = []

def compute_slowly(k):
    calls.append(k)
    time.sleep(0 if book.is_static() else 0.4)
    return {"dot": (k, 0.5), "readout": f"{k} after {len(calls)}"}

def layout_slowly(ax):
    ax.set(xlim=(0, 40), ylim=(0, 1), facecolor="#ffffcc")
    return {"dot": book.handle(ax, x="k")}

book.Explorer(compute_slowly, layout_slowly, {"k": book.Slider("k", range(41))},
              caption="Slow", alt="A dot")
"""
QUESTION = """Is $x^2$ ever negative?

<details><summary>Yes, for $x < 0$</summary>

**No.** That forgets the second sign.

</details>
<details><summary>Never</summary>

**Right.** Two signs cancel.

</details>
"""
RAIN = """{}Will it rain?

<details><summary>Yes</summary>

**Right.** In the end.

</details>
<details><summary>No</summary>

**No.** Wait longer.

</details>"""
LONG_SET_UP = "We have a gauge, and have read it each day for many years. " * 16
STORM = """
book.Explorer(
    lambda size: {"storm": (size, 1), "readout": f"{size} cm"},
    layout,
    {"size": book.Slider("size", range(1, 10), 2)},
    caption="A storm",
    alt="A dot",
)
"""
STORM_LAYOUT = """
def layout(ax):
    ax.set(xlim=(0, 10), ylim=(0, 2))
    return {"storm": book.handle(ax, x="size")}
"""


def prose(text, *tags):
    return new_markdown_cell(text, metadata={"tags": list(tags)})


def code(text, *tags):
    return new_code_cell(text, metadata={"tags": list(tags)})


def claims(*answers):
    lines = [f'assert book, "Question {i}: {a}"' for i, a in enumerate(answers, 1)]
    return code("\n".join(lines), "claims", "remove-cell")


PAGES = {
    "two": [
        prose("# Two"),
        *map(code, (SOURCE, SHOW, SHOW, HANDS, SLOW)),
        prose(QUESTION, "question", "open"),
        claims("Never"),
    ],
    "rain": [
        prose("# Rain"),
        prose(RAIN.format(LONG_SET_UP), "question"),
        code("from robustge import book", "hide-input"),
        code(STORM_LAYOUT, "hide-input"),
        code(STORM, "hide-input", "answer"),
        prose("Between the two."),
        prose("It poured.\n\n## Later\n\nIt [drizzled](plain.md).", "answer"),
        prose(RAIN.format("And tomorrow? "), "question"),
        prose('<span id="flood">It flooded.</span>', "answer", "caution"),
        claims("Yes", "Yes"),
    ],
}


def write_sources(folder):
    """Write the notebooks and the book's settings into `folder`, and return it."""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    for name, cells in PAGES.items():
        notebook = new_notebook(cells=cells, metadata=kernel)
        nbformat.write(notebook, folder / f"{name}.ipynb")
    (folder / "plain.md").write_text("# Nothing to project\n")
    toc = "format: jb-book\nroot: two\nchapters:\n  - file: rain\n  - file: plain\n"
    (folder / "_toc.yml").write_text(toc)
    shutil.copy(ROOT / "_config.yml", folder)
    return folder
