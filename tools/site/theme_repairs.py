"""Repairs without which Jupyter Book's pages show or log errors."""

import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config


def register(app: Sphinx) -> None:
    """Connect the repairs."""
    app.connect("config-inited", _follow_the_systems_theme)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _drop_font_preloads)


def _follow_the_systems_theme(app: Sphinx, config: Config) -> None:
    config.html_context.setdefault("default_mode", "auto")


def _drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Remove Thebe, which is unused, and added twice so that it throws on each page."""
    for key in ("script_files", "css_files"):
        context[key][:] = [
            asset
            for asset in context[key]
            if "thebe" not in f"{asset.filename} {asset.attributes.get('body')}".lower()
        ]


def _drop_font_preloads(app: Sphinx, error: Exception | None) -> None:
    """Remove the theme's font hints, each of which is an error under file://."""
    for page in Path(app.outdir).rglob("*.html"):
        html = page.read_text(encoding="utf-8")
        html, found = re.subn(r'<link rel="preload" as="font"[^>]*>', "", html)
        if found:
            page.write_text(html, encoding="utf-8")
