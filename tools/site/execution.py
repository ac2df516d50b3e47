"""Run the notebooks on several cores, and stop the build if one fails."""

import sys
from typing import Any

import loky
from sphinx.application import Sphinx
from sphinx.errors import SphinxError

# These keep nothing from reading a page, but do not tell Sphinx so.
_STATELESS = (
    "sphinx-mathjax-offline",
    "sphinx_jupyterbook_latex",
    "sphinx_multitoc_numbering",
)


def register(app: Sphinx) -> None:
    """Connect the hooks."""
    app.connect("env-before-read-docs", _run_notebooks_side_by_side)
    app.connect("env-updated", _stop_if_one_failed)


def _run_notebooks_side_by_side(app: Sphinx, env: Any, docnames: list[str]) -> None:
    """Turn on Sphinx's ``-j`` for reading, which Jupyter Book has no option for."""
    safe = all(
        extension.parallel_read_safe or name in _STATELESS
        for name, extension in app.extensions.items()
    )
    if safe and sys.platform == "linux":  # Sphinx forks, which is unsafe elsewhere
        for extension in app.extensions.values():
            extension.parallel_read_safe = True
        app.parallel = min(loky.cpu_count(), 4)


def _stop_if_one_failed(app: Sphinx, env: Any) -> None:
    """Raise here, since an error raised in a worker would lose the cell's traceback."""
    failed = sorted(
        name
        for name, data in getattr(env, "nb_metadata", {}).items()
        if not data.get("exec_data", {}).get("succeeded", True)
    )
    if failed:
        raise SphinxError(f"A cell failed in {', '.join(failed)}; see above for why.")
