"""What a reader can take away: each page's notebook, and the package that it needs."""

import json
import zipfile
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from ..copies.cells import Notebook, markdown_cell
from ..copies.copies import learner_copy
from .launch import Repository

PACKAGE = "robustge.zip"
_PROJECT = Path(__file__).parents[2]
#: All that pip needs to build the package.
_CONTENTS = ("pyproject.toml", "README.md", "LICENSE", "robustge/**/*", "data/*")
_HOW_TO_INSTALL = (
    "> **This notebook needs the package `robustge`**, and Python 3.11 or later. On "
    f"your own computer, get `{PACKAGE}` from the download menu at the top of any "
    "chapter of the book, and put it in this notebook's folder. Run "
    f'`%pip install "./{PACKAGE}[notebook]"` in a new cell, without `.zip` if your '
    "browser unpacked it. Then restart Jupyter."
)


def register(app: Sphinx) -> None:
    """Connect the hooks."""
    app.connect("html-page-context", _offer_the_package, priority=800)
    app.connect("build-finished", _write_downloads)


def _offer_the_package(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    for menu in context.get("header_buttons", []):
        if menu.get("label") == "download-buttons":
            button = {
                "type": "link",
                "url": context["pathto"](PACKAGE, 1),
                "text": PACKAGE,
                "tooltip": "Download the package that the notebooks need",
                "icon": "fas fa-box",
                "label": "download-package-button",
            }
            menu["buttons"].append(button)


def _write_downloads(app: Sphinx, error: Exception | None) -> None:
    """Write the package, and replace the notebooks, which Sphinx copied as they are."""
    write_package(Path(app.outdir) / PACKAGE)
    downloads = Path(app.outdir) / "_sources"
    for path in downloads.rglob("*.ipynb"):
        master = Path(app.srcdir) / path.relative_to(downloads)
        if master.exists():  # else it was left by an earlier build
            copy = for_download(
                json.loads(master.read_bytes()), Repository.of(app.config)
            )
            path.write_text(json.dumps(copy, indent=1), encoding="utf-8")


def for_download(master: Notebook, repository: Repository | None) -> Notebook:
    """Return the learner's copy, which also says how to get the package."""
    notebook = learner_copy(master)
    if any(cell["cell_type"] == "code" for cell in notebook["cells"]):
        advice = _HOW_TO_INSTALL
        if repository is not None:
            advice += (
                f" On Colab there is no need. The source is at <{repository.url}>."
            )
        notebook["cells"].insert(1, markdown_cell(advice, "how-to-install"))
    if repository is not None:
        repository.add_set_up(notebook)
    return notebook


def write_package(path: Path) -> None:
    """Write the package's source as a zip that pip installs."""
    files = (file for pattern in _CONTENTS for file in sorted(_PROJECT.glob(pattern)))
    with zipfile.ZipFile(
        path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
    ) as archive:
        for file in files:
            if file.is_file() and "__pycache__" not in file.parts:
                archive.write(file, "robustge" / file.relative_to(_PROJECT))
