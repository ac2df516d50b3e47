"""The Sphinx extension that makes the static site."""

import json
import os
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

import robustge
from robustge import __version__, datasets
from robustge.book._display.mode import STATIC_VARIABLE

from ..copies.copies import is_lab_master, student_copy
from . import downloads, execution, folding, formulas, search, theme_repairs
from .launch import Repository
from .markup import dress, use_stored_outputs

_STATIC = Path(__file__).parent / "static"
_PACKAGE = Path(robustge.__file__).parent
#: A kernel needs these scripts too, so they are in the package.
_SHARED = [_PACKAGE / "book" / "_explorer" / name for name in ("drag.js", "swipe.js")]
_LOGOS = {"Binder": "logo_binder.svg", "Colab": "logo_colab.png"}
_logger = logging.getLogger(__name__)


def register(app: Sphinx) -> dict[str, Any]:
    """Connect the extension's hooks."""
    app.connect("config-inited", _configure)
    app.connect("source-read", _read_notebook)
    app.connect("html-page-context", _add_launch_buttons, priority=800)
    for part in downloads, execution, folding, formulas, search, theme_repairs:
        part.register(app)
    for sheet in sorted(_STATIC.glob("*.css")):
        app.add_css_file(sheet.name)
    for script in [*_SHARED, *sorted(_STATIC.glob("*.js"))]:
        app.add_js_file(script.name)
    return {"version": __version__, "parallel_read_safe": True}


def _configure(app: Sphinx, config: Config) -> None:
    os.environ[STATIC_VARIABLE] = "1"  # the notebooks' kernels inherit it
    config.html_static_path.extend(map(str, [_STATIC, *_SHARED]))
    config.html_favicon = config.html_favicon or str(_STATIC / "favicon.svg")
    Repository.of(config)  # a mistyped address should fail before any notebook runs


def _is_notebook(app: Sphinx, docname: str) -> bool:
    return docname in app.env.found_docs and app.env.doc2path(docname).endswith(
        ".ipynb"
    )


def _read_notebook(app: Sphinx, docname: str, source: list[str]) -> None:
    if not _is_notebook(app, docname):
        return
    # Without this, a change to the package would leave stale results on the site.
    for module in [*_PACKAGE.rglob("*.py"), *Path(__file__).parents[1].rglob("*.py")]:
        app.env.note_dependency(str(module))
    notebook = json.loads(source[0])
    if is_lab_master(notebook):
        notebook = student_copy(notebook)
    needs = notebook["metadata"].get("robustge", {}).get("needs", [])
    if not all(map(datasets.available, needs)):
        _logger.info("%s: its data are not at hand; using its stored outputs", docname)
        use_stored_outputs(notebook)
    dress(notebook)
    source[0] = json.dumps(notebook)


def _add_launch_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    repository = Repository.of(app.config)
    if repository is None or not _is_notebook(app, page):
        return
    buttons = [
        {
            "type": "link",
            "text": service,
            "tooltip": f"Run on {service}",
            "icon": f"_static/images/{_LOGOS[service]}",
            "url": url,
        }
        for service, url in repository.links(f"{page}.ipynb").items()
    ]
    group = {"type": "group", "label": "launch-buttons", "icon": "fas fa-rocket"}
    context["header_buttons"].insert(
        0, group | {"tooltip": "Run this notebook", "buttons": buttons}
    )
