"""A student's page has all that they wrote, with formulas, and nothing that runs."""

import json
import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import pytest

from tools.classroom.marking.authorship import handed_out, parts_of
from tools.classroom.marking.prose import render
from tools.classroom.marking.running import _fresh
from tools.copies.copies import WRITE_HERE, learner_copy

ROOT = Path(__file__).parents[3]
LAB = "lab4_station.ipynb"
PROMISES = ROOT / "tests" / "promises"
HANDOUTS = {
    "today": learner_copy(json.loads((ROOT / "chapters/labs" / LAB).read_bytes())),
    **{
        name: json.loads(zipfile.Path(PROMISES / name, f"blank/{LAB}").read_bytes())
        for name in ("05a8e87.zip", "cff5bde_classroom.zip")
    },
}
REPORT = "Plan on very little rain."


def own_work(cells):
    return {
        part.title: (part.written, part.words, [own for _, own in part.cells if own])
        for part in parts_of(cells, handed_out(ROOT))
        if any(own for _, own in part.cells)
    }


@pytest.mark.parametrize("release", HANDOUTS)
@pytest.mark.parametrize("tags", [True, False], ids=["tags", "no tags"])
@pytest.mark.parametrize(
    ("start", "edited"),
    [
        (WRITE_HERE, REPORT),
        (WRITE_HERE, f"**Your report:** {REPORT}"),
        (WRITE_HERE, f"**Your answer:** {REPORT}"),
        (WRITE_HERE, f"{{}} {REPORT}"),
        ("**Your report.", f"{{}}\n\n{REPORT}"),
        ("**Your report.", f"{{}}\n{REPORT}"),
        ("# Your figure", f"{{}}\n# {REPORT}"),
        ("## Before you hand in", f"{{}}\n\n{REPORT}"),
    ],
)
def test_a_report_is_found_wherever_it_is_typed(release, tags, start, edited):
    cells = [_fresh(cell) for cell in HANDOUTS[release]["cells"]]
    for cell in () if tags else cells:
        cell.metadata.tags = []
    cell = [cell for cell in cells if cell.source.startswith(start)][-1]
    cell.source = edited.format(cell.source)
    ((title, (written, words, (text,))),) = own_work(cells).items()
    assert (title, written, words) == ("Your report", True, 5) and REPORT in text


def test_tasks_are_found_by_their_tags_and_proofs_stay_together():
    def cell(source, *tags, kind="markdown"):
        return _fresh({"cell_type": kind, "source": source, "metadata": {"tags": tags}})

    cells = [
        cell("**Problem 6.** Show it.", "exercise"),
        cell('gauges = {"ab": "cd"}\nx = 1', kind="code"),
        cell("**Essay.** Discuss.", "exercise", "written"),
        cell("**Problem 6.** It is so."),
    ]
    work = own_work(cells)
    assert not work["Problem 6"][0] and "gauges = {...}\nx = 1" in work["Problem 6"][2]
    assert work["Essay"][0] and "**Problem 6.** It is so." in work["Essay"][2]


@pytest.mark.parametrize(
    "text",
    [
        r"so $\frac{n}{\lambda} = \sum_i x_i$ and $a_1*b_1*c$",
        "so $$\n\\frac{n}{\\lambda}\n$$ holds",
        r"\(\frac{n}{\lambda}\)",
        r"\\[\frac{n}{\lambda}\\]",
        "\\begin{align}\na &= \\frac{n}{\\lambda} \\\\[2pt]\n&= 0\n\\end{align}",
        r"$$\begin{aligned} a &= \frac{n}{\lambda} \\ &= 0 \end{aligned} \tag{2}$$",
        r"\begin{equation}\frac{n}{\lambda}\end{equation}",
    ],
)
def test_a_formula_is_rendered(text):
    html = render(text)
    assert re.search("<mfrac>.*>n<.*>λ<.*</mfrac>", html) and "<em>" not in html
    assert not set(re.sub("<[^>]*>", "", html)) & set("\\$&")


def test_prices_are_not_a_formula():
    assert render("It costs $5 or $6.") == "<p>It costs $5 or $6.</p>\n"


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script><img src=x onerror=alert(1)>",
        r"$\text{<script>alert(1)</script>}$ $\text{&lt;img src=x&gt;}$",
        r"$\href{javascript:alert(1)}{x} \style{position:fixed}{y}$",
        "[a](javascript:alert(1)) ![b](x.png) <https://example.org>",
        r"$\def\a{\a\a}\a$ and $x^$ and $\left($ and `$x$` and " + "\ue0009\ue000",
    ],
)
def test_html_and_links_stay_text(text):
    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            assert tag in ("p", "code") or tag.startswith("m")
            assert not {"href", "src", "style"} & set(dict(attributes))

    Reader().feed(html := render(text))
    assert ("alert" in text and "href" not in text) <= ("alert" in html)
