"""Index the book's prose, section by section, for ``static/search/search.js``.

Sphinx's own search knows only which words are on which page, code and formulas
included, and quotes a page by fetching it, which ``file://`` forbids.
"""

import json
import posixpath
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

Entry = dict[str, Any]

# Most of a page's bytes, which are quicker to cut out than to parse.
_BULK = re.compile(
    r'<(svg|pre|script|style)\b.*?</\1>| (?:data-states|src)="[^"]*"', re.S
)
_LEFT_OUT = (
    ".cell, .question, .cover, .box-aims, .headerlink, .toctree-wrapper, div.math"
)


def register(app: Sphinx) -> None:
    """Connect the hooks."""
    app.connect("config-inited", _use_our_search_page)
    app.connect("doctree-read", _keep_out_of_sphinxs_index)
    app.connect("build-finished", _write_index)


def _use_our_search_page(app: Sphinx, config: Config) -> None:
    config.templates_path.insert(0, str(Path(__file__).parent / "templates"))


def _keep_out_of_sphinxs_index(app: Sphinx, doctree: nodes.document) -> None:
    app.env.metadata[app.env.docname]["nosearch"] = True


def _write_index(app: Sphinx, error: Exception | None) -> None:
    if error is not None or app.builder.name != "html":
        return
    site, entries = Path(app.outdir), []
    for name in app.env.collect_relations():  # in the order of the book
        page = f"{name}.html"
        entries += entries_of(page, (site / page).read_text(encoding="utf-8"))
    listing = json.dumps(entries, ensure_ascii=False, separators=(",", ":"))
    (site / "sections.js").write_text(f"const SECTIONS = {listing};", encoding="utf-8")


def entries_of(page: str, html: str) -> list[Entry]:
    """List the sections, glossary terms and API names of the page at `page`."""
    html = html[html.index('<article class="bd-article"') : html.rindex("</article>")]
    article = BeautifulSoup(_BULK.sub("", html), "html.parser")
    for part in article.select(_LEFT_OUT):
        part.extract()
    for formula in article.select("span.math"):
        formula.replace_with(in_words(formula.text))
    title = _text(article.h1)
    named = [*_terms(article, page), *_api_names(article, page)]
    sections = []
    for section in reversed(article.select("section[id]")):  # the inner ones first
        heading = _text(section.select_one("h1, h2, h3, h4, h5, h6"))
        url = page if heading == title else f"{page}#{section['id']}"
        sections.append({"url": url, "heading": heading, **_prose(section.extract())})
    return [entry | {"page": title} for entry in [*reversed(sections), *named]]


def _terms(article: Tag, page: str) -> Iterator[Entry]:
    """Take out the glossary's entries, each with the page that it links to."""
    for link in article.select("#glossary > p > strong:first-child > a[href]"):
        entry = link.find_parent("p")
        assert entry is not None
        taught = posixpath.join(posixpath.dirname(page), str(link["href"]))
        yield {
            "url": f"{page}#glossary",
            "heading": _text(link),
            "taught": posixpath.normpath(taught),
            "defined": [_text(term) for term in entry.select("em")],
            "text": [_text(entry.extract())],
            "unquoted": [],
        }


def _api_names(article: Tag, page: str) -> Iterator[Entry]:
    """Take out the reference's entries, each method before its class."""
    for entry in reversed(article.select("dl.py")):
        if signature := entry.extract().select_one("dt[id]"):
            name = signature["id"]
            yield {"url": f"{page}#{name}", "heading": name, "api": True} | _prose(
                entry
            )


def _prose(part: Tag) -> Entry:
    """Sort paragraphs into those that a result may quote, and the answers."""
    answers = part.select(".answer") + [
        dropdown
        for dropdown in part.select("details")
        if dropdown.text.lstrip().startswith("Solution")
    ]
    defined = [_text(words) for words in part.select("p strong, p em")]
    unquoted = [text for answer in answers for text in _paragraphs(answer.extract())]
    return {"defined": defined, "text": _paragraphs(part), "unquoted": unquoted}


def _paragraphs(part: Tag) -> list[str]:
    rows = [" · ".join(map(_text, row.extract().select("p"))) for row in part("tr")]
    return [*map(_text, part("p")), *rows]


def _text(part: Tag | None) -> str:
    return " ".join(part.text.split()) if part else ""


def in_words(formula: str) -> str:
    r"""Write a simple formula in plain letters, and leave out any other.

    >>> in_words(r"\(\alpha = 0.5\)"), in_words(r"\(\int f^{1+\alpha}\)")
    ('α = 0.5', '…')
    """

    def symbol(command: re.Match[str]) -> str:
        name = command[1].removeprefix("var").replace("lambda", "lamda")  # Unicode's
        try:
            return unicodedata.lookup(f"GREEK SMALL LETTER {name}")
        except KeyError:
            return command[0]

    plain = re.sub(r"\\([a-z]+)", symbol, formula[2:-2])
    return "…" if re.search(r"[\\{}^_]", plain) else plain
