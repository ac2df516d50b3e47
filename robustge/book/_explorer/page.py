"""The page's coordinates: tenths of a point, from a panel's top left corner."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..._core.numerics.types import Floats, Mask

_FAR_OFF = 1e6  # beyond this a browser may drop the whole path


class Box(NamedTuple):
    """The data area of an axes."""

    left: float
    top: float
    right: float
    bottom: float

    def holds(self, path: Floats) -> Mask:
        """Say which vertices are inside, or on the edge to within rounding."""
        inside: Mask = (path + 1 >= self[:2]) & (path - 1 <= self[2:])
        return inside[:, 0] & inside[:, 1]


def box_of(ax: Axes) -> Box:
    """Return the data area of `ax`."""
    (left, bottom), (right, top) = _from_pixels(ax, ax.bbox.get_points()).tolist()
    return Box(left, top, right, bottom)


def on_page(ax: Axes, vertices: Floats) -> Floats:
    """Convert data of shape (k, 2) to the page's coordinates, with NaN for a break."""
    with np.errstate(invalid="ignore"):
        pixels = ax.transData.transform(vertices)
        pixels[~np.isfinite(pixels + vertices).all(axis=1)] = np.nan
    return _from_pixels(ax, pixels)


def _from_pixels(ax: Axes, pixels: Floats) -> Floats:
    figure = ax.figure.figure
    page = pixels * 720 / figure.dpi
    page[:, 1] = figure.get_figheight() * 720 - page[:, 1]
    return page.clip(-_FAR_OFF, _FAR_OFF).round()


def path_data(path: Floats, dots: bool) -> str:
    """Write a path as ``explorer.js`` does. A dot is a round stroke of no length."""
    parts, joined = [], False
    for x, y in (path / 10).tolist():
        if not math.isnan(x):
            command = "L" if joined and not dots else "M"
            parts.append(f"{command}{x:.10g} {y:.10g}{'h0' if dots else ''}")
        joined = not math.isnan(x)
    return "".join(parts)
