"""The parts of an explorer's figure that move. Each is one path through the data."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import STEP_LOOKUP_MAP
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from ..._core.estimation.methods import METHODS
from ..._core.numerics.arguments import choice
from ..._core.numerics.types import Floats
from ..._core.result.style import COLORS

#: The direction of each side on the page, where y grows downwards.
SIDES = {"above": (0, -1), "below": (0, 1), "left": (-1, 0), "right": (1, 0)}


class Label(NamedTuple):
    """Words beside a mark. If `text` is None, they come last in the mark's data."""

    text: str | None
    x: float | None
    side: str


@dataclass(frozen=True)
class Mark:
    """An artist, and the function that turns a state's data into its vertices."""

    ax: Axes
    artist: Line2D | Polygon
    outline: Callable[..., Floats]
    dots: bool = False
    label: Label | None = None
    #: For a handle, the slider that it sets under each of "x", "y" and "pick".
    drags: dict[str, str] = field(default_factory=dict)

    @property
    def radius(self) -> float:
        """Half the width of the dot or the line, in points."""
        if self.dots and isinstance(self.artist, Line2D):
            return self.artist.get_markersize() / 2
        return float(self.artist.get_linewidth()) / 2

    def draw(self, vertices: Floats) -> None:
        """Move the artist to `vertices`, of shape (k, 2)."""
        if isinstance(self.artist, Line2D):
            self.artist.set_data(*vertices.T)
        else:
            self.artist.set_xy(vertices)


def line(ax: Axes, **style: Any) -> Mark:
    """Add a moving curve. Its data are ``(x, y)``, and NaN breaks it."""
    if "marker" in style:
        raise ValueError("A line has no markers. Add points() for them.")
    (artist,) = ax.plot([], [], **style)
    stepped = STEP_LOOKUP_MAP[artist.get_drawstyle()]
    return Mark(ax, artist, lambda x, y: _pairs(*stepped(*_pairs(x, y).T)))


def points(
    ax: Axes,
    *,
    color: Any = COLORS["points"],
    size: float = 5,
    label: str | None = None,
    zorder: float = 3,
    clip_on: bool = True,
) -> Mark:
    """Add moving dots, `size` points wide. Their data are ``(x, y)``."""
    (artist,) = ax.plot(
        [],
        [],
        "o",
        color=color,
        ms=size,
        mew=0,
        label=label,
        zorder=zorder,
        clip_on=clip_on,
    )
    artist.set_in_layout(False)
    return Mark(ax, artist, _pairs, dots=True)


def handle(
    ax: Axes,
    *,
    x: str | None = None,
    y: str | None = None,
    pick: str | None = None,
    color: Any = COLORS["outlier"],
    size: float = 10,
    label: str | None = None,
) -> Mark:
    """Add one dot that the reader can drag. Its data are ``(x, y)``.

    Dragging sets a slider to the value that brings the dot nearest to the pointer.

    Parameters
    ----------
    x, y : str, optional
        The sliders that are set by dragging sideways, and up and down.
    pick : str, optional
        In their place, one slider whose values lie all over the plane, as stations
        do on a map.
    """
    given = {"x": x, "y": y, "pick": pick}
    drags = {way: name for way, name in given.items() if name is not None}
    if not drags or (pick is not None and len(drags) > 1) or x == y is not None:
        raise ValueError(
            "A handle takes a slider's name as x, as y or as pick, or two different "
            f"names as x and y; got {drags}."
        )
    dot = points(ax, color=color, size=size, label=label, zorder=6, clip_on=False)
    return replace(dot, drags=drags)


def bars(ax: Axes, **style: Any) -> Mark:
    """Add a moving histogram. Its data are ``(heights, edges)``, as in NumPy."""
    return Mark(ax, _area(ax, {"color": COLORS["data"]} | style), _steps)


def band(ax: Axes, **style: Any) -> Mark:
    """Add a moving shaded band. Its data are ``(x, lower, upper)``."""
    defaults = {"color": COLORS["mdpde"], "alpha": 0.2}
    return Mark(ax, _area(ax, defaults | style), _between)


def area(ax: Axes, **style: Any) -> Mark:
    """Add moving filled shapes. Their data are outlines ``(x, y)``, parted by NaN.

    An outline inside another is a hole.
    """
    return Mark(ax, _area(ax, {"color": COLORS["data"]} | style), _pairs)


def label(
    mark: Mark, text: str, *, x: float | None = None, side: str = "above"
) -> Mark:
    """Return `mark` with a label in its colour, which follows it.

    Labels stay inside the axes, and move apart where they would meet.

    Parameters
    ----------
    x : float, optional
        Where along the mark it stands; by default at the highest visible point.
    side : {"above", "below", "left", "right"}
    """
    if side not in SIDES:
        raise ValueError(f"side must be one of {list(SIDES)}; got {side!r}.")
    return replace(mark, label=Label(text, x, side))


def fitted(
    ax: Axes, method: str, *, x: float | None = None, side: str = "above", **style: Any
) -> Mark:
    """Add a `line` with a method's colour and `label`. That of ``"ml"`` is dashed."""
    name = METHODS[choice("method", method, METHODS)].short
    own = {"color": COLORS[method], "linestyle": "--" if method == "ml" else "-"}
    return label(line(ax, **own | style), name, x=x, side=side)


def text(ax: Axes, *, color: Any = COLORS["truth"], side: str = "above") -> Mark:
    """Add words that move and change. Their data are ``(x, y, words)``."""
    anchor = label(points(ax, color=color, size=0.01), "", side=side)
    return replace(anchor, label=Label(None, None, side))


def _area(ax: Axes, style: dict[str, Any]) -> Polygon:
    style.setdefault("linewidth", 0)
    polygon = Polygon(np.empty((0, 2)), **style)
    ax.add_artist(polygon)
    return polygon


def _pairs(x: ArrayLike, y: ArrayLike) -> Floats:
    return np.column_stack([np.ravel(v) for v in np.broadcast_arrays(x, y)]).astype(
        float
    )


def _steps(heights: ArrayLike, edges: ArrayLike) -> Floats:
    if np.size(edges) != np.size(heights) + 1:
        raise ValueError("bars take (heights, edges), with one more edge than heights")
    return _pairs(np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1))


def _between(x: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Floats:
    below, above = _pairs(x, lower), _pairs(x, upper)
    if not (np.isfinite(below).all() and np.isfinite(above).all()):
        raise ValueError("a band takes finite values only")
    return np.concatenate([below, above[::-1]])
