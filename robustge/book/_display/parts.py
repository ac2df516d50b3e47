"""The parts of a figure that recur through the book, and do not move."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from ..._core.result.style import COLORS

_GAP = 4  # between a point and its words, in points
# Each side's offset from the point, and the edge of the words that faces it.
_UP = {"above": (_GAP, "bottom"), "": (0, "center"), "below": (-_GAP, "top")}
_ACROSS = {"left": (-_GAP, "right"), "": (0, "center"), "right": (_GAP, "left")}
_SIDES = {
    f"{up} {across}".strip(): (_ACROSS[across], _UP[up])
    for up in _UP
    for across in _ACROSS
    if up or across
}


def histogram(ax: Axes, values: ArrayLike, width: float, **settings: Any) -> None:
    """Draw the density of some amounts, in grey bars of one `width` from zero.

    `settings` go to ``ax.set``. Values beyond an ``xlim`` among them are not drawn,
    but still count, so the bars stay comparable with a fitted density.
    """
    x = np.asarray(values, float).ravel()
    x = x[~np.isnan(x)]
    if not (x.size and x.min() >= 0 and width > 0):
        raise ValueError("A histogram needs amounts of 0 or more, and a width above 0.")
    ax.set(**settings)
    last = x.max() if ax.get_autoscalex_on() else min(x.max(), ax.get_xlim()[1])
    edges = width * np.arange(last // width + 2)
    heights = np.histogram(x, edges)[0] / (x.size * width)
    ax.stairs(heights, edges, fill=True, color=COLORS["data"])


def curve(
    ax: Axes,
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    *,
    at: float,
    side: str = "above",
    color: Any = COLORS["truth"],
    **style: Any,
) -> None:
    """Draw a curve, and write its name beside it where x is `at`.

    A name "above" or "below" leans away from the curve's slope. The other sides are
    those of `note`, and `style` goes to ``ax.plot``.
    """
    x, y = np.asarray(x, float), np.asarray(y, float)
    ax.plot(x, y, color=color, **style)
    order = x.argsort()
    height = float(np.interp(at, x[order], y[order]))
    slope = np.interp(at, x[order], np.gradient(y[order]))
    if side in ("above", "below") and slope:
        side += " left" if (slope > 0) == (side == "above") else " right"
    note(ax, at, height, name, side=side, color=color)


def note(
    ax: Axes,
    x: float,
    y: float,
    words: object,
    *,
    side: str = "above",
    color: Any = COLORS["truth"],
) -> None:
    """Write `words` beside the point (x, y), if that is inside the axes.

    `side` is "above", "below", "left", "right", or a corner such as "above left".
    """
    if side not in _SIDES:
        raise ValueError(f"side must be one of {list(_SIDES)}; got {side!r}.")
    (dx, ha), (dy, va) = _SIDES[side]
    ax.annotate(
        str(words), (x, y), (dx, dy), "data", "offset points", color=color, ha=ha, va=va
    )


def log_scale(ax: Axes, *, x: Sequence[float] = (), y: Sequence[float] = ()) -> None:
    """Make an axis logarithmic, with ticks at the values given, written in full."""
    for name, axis, ticks in ("xscale", ax.xaxis, x), ("yscale", ax.yaxis, y):
        if len(ticks):
            ax.set(**{name: "log"})
            labels = [np.format_float_positional(t, 12, trim="-") for t in ticks]
            axis.set_ticks(ticks, labels)
            axis.set_minor_locator(NullLocator())
