"""Render a student's Markdown and formulas as HTML that can load and run nothing.

Formulas become MathML, which a browser draws with no script and no network.
"""

import re
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt

# As in Jupyter, formulas are taken out first, since Markdown would eat their \ and _.
_FORMULA = re.compile(
    r"(?P<code>`+).*?(?P=code)|\\\$"
    r"|\$\$(?P<block>.+?)\$\$|\\\\?\[(?P<block_too>.+?)\\\\?\]"
    r"|(?P<environment>\\begin\{(?P<name>[a-z]+\*?)\}.*?\\end\{(?P=name)\})"
    r"|\$(?P<inline>(?:[^$\n]|\n(?!\s*\n))+)\$(?!\d)|\\\\?\((?P<inline_too>.+?)\\\\?\)",
    re.DOTALL,
)
_PLACE = "\ue000"
_MARKDOWN = MarkdownIt("js-default").disable(["link", "image", "autolink", "reference"])
#: Those that only lay a formula out. Others, such as href and style, are dropped.
_ATTRIBUTES = {
    *("display", "displaystyle", "scriptlevel", "mathvariant", "linethickness"),
    *("stretchy", "fence", "form", "accent", "movablelimits", "columnalign"),
    *("minsize", "maxsize", "width", "lspace", "rspace"),
}


def render(text: str) -> str:
    """Return HTML for Markdown. Any HTML, link or picture in it stays text."""
    formulas = []

    def take_out(found: re.Match[str]) -> str:
        if found.lastgroup in (None, "code"):
            return found[0]
        formulas.append(_formula(found))
        return f"{_PLACE}{len(formulas) - 1}{_PLACE}"

    html = _MARKDOWN.render(_FORMULA.sub(take_out, text.replace(_PLACE, "")))
    placed = dict(enumerate(formulas))
    return re.sub(
        f"{_PLACE}([0-9]{{1,6}}){_PLACE}", lambda m: placed.get(int(m[1]), ""), html
    )


def _formula(found: re.Match[str]) -> str:
    """Return MathML, or else the source."""
    kind = str(found.lastgroup)
    tex = re.sub(r"\\(begin|end)\{equation\*?\}", "", found[kind])
    tex = re.sub(r"(\\(?:begin|end))\{(aligned|eqnarray\*?)\}", r"\1{align*}", tex)
    source = f"<code>{escape(found[0])}</code>"
    if re.search(r"\\(def|(re)?new[a-z]+|Declare)", tex):  # a macro may never end
        return source
    try:
        display = "inline" if kind.startswith("inline") else "block"
        return _serialised(convert_to_element(tex, display=display))
    except Exception:  # the converter has no one class for a formula that is broken
        return source


def _serialised(element: Element) -> str:
    # The converter's own way of writing it would let a tag in \text{} through.
    attributes = "".join(
        f' {name}="{escape(value)}"'
        for name, value in element.attrib.items()
        if name in _ATTRIBUTES
    )
    inner = escape(unescape(element.text or "")) + "".join(map(_serialised, element))
    return f"<{element.tag}{attributes}>{inner}</{element.tag}>"
