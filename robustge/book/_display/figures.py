"""Figures made of separate panels, which sit side by side or stack on a phone."""

import base64
import io
from collections.abc import Iterable
from html import escape
from typing import Any

import matplotlib as mpl
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..._core.numerics import arguments
from ..._core.result.style import RC

PIXELS_PER_INCH = 100
# Inline, because JupyterLab does not load the site's style sheet.
_ROW = "display:flex;flex-wrap:wrap;justify-content:center;gap:4px"


def panels(count: int = 1, *, height: float | None = None) -> Any:
    """Return one axes, or a list of `count`, to draw on and pass to `show`.

    Each is a figure of its own, so that text stays legible on a narrow screen.
    `height` is in inches. From this call on, matplotlib draws in the book's style.
    """
    count = arguments.count("count", count)
    size = (5.2, height or 3.2) if count == 1 else (3.6, height or 2.9)
    mpl.rcParams.update(RC)
    axes = [Figure(size, layout="constrained").add_subplot() for _ in range(count)]
    return axes[0] if count == 1 else axes


def figures_of(axes: Axes | Iterable[Axes]) -> list[Figure]:
    """List the figures that hold `axes`, each once."""
    every = [axes] if isinstance(axes, Axes) else axes
    found = (ax.figure.figure for ax in every)
    return list(dict.fromkeys(found))


def width_of(figure: Figure) -> int:
    """Return the width at which a figure is shown, in CSS pixels."""
    return round(figure.get_figwidth() * PIXELS_PER_INCH)


def to_png(figure: Figure) -> bytes:
    """Draw a figure at twice its shown size, for high-density screens."""
    buffer = io.BytesIO()
    figure.set_dpi(2 * PIXELS_PER_INCH)
    canvas: Any = FigureCanvasAgg(figure)
    canvas.print_png(buffer)  # savefig would lay it out twice
    return buffer.getvalue()


def figure_html(axes: Axes | Iterable[Axes], caption: str, alt: str) -> str:
    """Return the panels as self-contained HTML."""
    figures = figures_of(axes)
    images = []
    for i, figure in enumerate(figures):
        data = base64.b64encode(to_png(figure)).decode()
        text = (
            alt
            if i == 0
            else f"Panel {i + 1} of the same figure. {figure.axes[0].get_title('left')}"
        )
        images.append(
            f'<img src="data:image/png;base64,{data}" alt="{escape(text)}" '
            f'width="{width_of(figure)}" style="max-width:100%;height:auto">'
        )
    return (
        f'<figure class="book-figure"><div class="panels" style="{_ROW}">'
        f"{''.join(images)}</div><figcaption>{escape(caption)}</figcaption></figure>"
    )


def show(axes: Axes | Iterable[Axes], *, caption: str, alt: str) -> None:
    """Display panels with a caption, and with `alt` for those who cannot see them."""
    display_html(figure_html(axes, caption, alt), caption)


def display_html(html: str, text: str) -> None:
    """Display `html`, or `text` in a front end that shows none."""
    display({"text/html": html, "text/plain": text}, raw=True)  # type: ignore[no-untyped-call]
