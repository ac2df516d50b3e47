"""Repairs without which Jupyter Book's pages show or log errors."""

import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

_FONT_EXTRAS = re.compile(
    r'<link rel="preload" as="font"[^>]*>'
    r'|<script src="[^"]*/fontawesome/[^>]*></script>'
)


def register(app: Sphinx) -> None:
    """Connect the repairs."""
    app.connect("config-inited", _follow_the_systems_theme)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _drop_font_extras)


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


def _drop_font_extras(app: Sphinx, error: Exception | None) -> None:
    """Remove the theme's font hints, and its script for icons.

    Each hint is an error under file://. The script, of 1.5 MB, redraws icons that the
    style sheet draws already, and looks for more at every change to the page.
    """
    for page in Path(app.outdir).rglob("*.html"):
        html = page.read_text(encoding="utf-8")
        html, found = _FONT_EXTRAS.subn("", html)
        if found:
            page.write_text(html, encoding="utf-8")
