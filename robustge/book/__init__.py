"""What the notebooks use to show things: explorers, figures and tables.

It needs the ``notebook`` extra.
"""

import sys
from importlib.util import find_spec
from typing import Any

from .._core.result.style import COLORS
from ._display.cautions import expecting, show_warnings
from ._display.figures import panels, show
from ._display.mode import is_static
from ._display.parts import curve, histogram, log_scale, note
from ._display.tables import table
from ._explorer.explorer import Explorer
from ._explorer.marks import area, band, bars, fitted, handle, label, line, points, text
from ._explorer.slider import Draws, Slider
from ._workbench import workbench

__all__ = [
    "COLORS",
    "Draws",
    "Explorer",
    "Slider",
    "area",
    "band",
    "bars",
    "curve",
    "expecting",
    "fitted",
    "handle",
    "histogram",
    "is_static",
    "label",
    "line",
    "log_scale",
    "note",
    "panels",
    "points",
    "show",
    "show_warnings",
    "table",
    "text",
    "workbench",
]


def setup(app: Any) -> dict[str, Any]:
    """Serve a ``_config.yml`` that lists ``robustge.book`` among its extensions."""
    sys.path.append(str(app.srcdir))
    if not (find_spec("tools") and find_spec("tools.site")):
        raise ImportError(
            "The site's Sphinx extension is not installed with robustge. Copy the "
            f"folder tools/ from the project's repository into {app.srcdir}."
        )
    app.setup_extension("tools.site")
    return {"parallel_read_safe": True}
