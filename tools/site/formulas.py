"""Set the notebooks' formulas well on the site, whatever the width of the screen."""

import re

from docutils import nodes
from sphinx.application import Sphinx

# A narrow screen breaks a formula wherever a line of its source ends like this.
_BREAK = re.compile(r" ([-+=]|\\times|\\qquad)\n")


def register(app: Sphinx) -> None:
    """Connect the hooks, which run in this order."""
    for hook in _offer_narrow_forms, _keep_numbers, _keep_punctuation_close:
        app.connect("doctree-read", hook)


def narrow_form(tex: str) -> str | None:
    """Return `tex` broken into lines at its marks, or None if it has none."""
    body, tag, number = tex.strip().partition(r" \tag")
    if r"\begin" in body or not _BREAK.search(body):
        return None

    def next_line(match: re.Match[str]) -> str:
        return r" \\[2pt] & " + (
            "" if match[1] == r"\qquad" else rf"\quad {{}} {match[1]} "
        )

    lines = _BREAK.sub(next_line, body)
    return rf"\begin{{aligned}} & {lines} \end{{aligned}}{tag}{number}"


def _offer_narrow_forms(app: Sphinx, doctree: nodes.document) -> None:
    """Set a long formula twice, since MathJax 3 cannot break one; CSS shows either."""
    for formula in list(doctree.findall(nodes.math_block)):
        if tex := narrow_form(formula.astext()):
            narrow = formula.deepcopy()
            narrow[:] = [nodes.Text(tex)]
            formula.replace_self(
                [
                    nodes.container("", formula.deepcopy(), classes=["if-wide"]),
                    nodes.container("", narrow, classes=["if-narrow"]),
                ]
            )


def _keep_numbers(app: Sphinx, doctree: nodes.document) -> None:
    """Stop Sphinx from wrapping several lines in "split", which may hold no number."""
    for formula in doctree.findall(nodes.math_block):
        if r"\tag" in (source := formula.astext()):
            formula["nowrap"] = True
            formula[:] = [nodes.Text(rf"\[{source}\]")]


def _keep_punctuation_close(app: Sphinx, doctree: nodes.document) -> None:
    """Tie a formula in the text to what touches it, so no line starts with a comma."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        i = parent.index(formula)
        after = parent[i + 1] if i + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (touching := re.match(r"\S+", after)):
            tied = nodes.inline("", "", formula, nodes.Text(touching[0]))
            tied["classes"].append("unbroken")
            parent[i : i + 2] = [tied, nodes.Text(after[touching.end() :])]
