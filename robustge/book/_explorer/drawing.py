"""Draw a panel as SVG, for the site and for a kernel alike.

matplotlib draws the panel once. That leaves a template with a gap for whatever moves,
so to show a state is only to fill in the gaps.
"""

import io
import re
from collections.abc import Callable
from html import escape
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import matplotlib as mpl
import numpy as np
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._display.figures import width_of
from .labels import FONT_SIZE, HALO
from .marks import Mark
from .page import box_of, path_data
from .scene import Scene, State

_GAP = "\0"  # no SVG holds this character
_REACH = 24  # points around a handle that take a press: 44 pixels across on a phone
# The arrows around a handle, as angles from the right.
_ARROWS = {"x": (0, 180), "y": (90, 270), "pick": (0, 90, 180, 270)}


class Drawing:
    """One panel. `prefix` keeps its ids apart from those of any other on the page."""

    def __init__(self, scene: Scene, figure: Figure, prefix: str) -> None:
        marks = {k: m for k, m in scene.marks.items() if m.ax.figure is figure}
        self._fillers: list[Callable[[State], str]] = []
        root, paths = _background(figure, marks, prefix)
        for name, mark in marks.items():
            for path in paths[name]:  # a path effect makes several
                self._add_path(path, name, mark)
            if mark.label:
                self._add_label(root, name, mark)
        for name, mark in marks.items():
            if mark.drags:
                self._add_handle(root, name, mark)
        self._parts = ElementTree.tostring(root, encoding="unicode").split(_GAP)

    def svg(self, state: State) -> str:
        """Return the panel in the given state."""
        parts = self._parts.copy()
        parts[1::2] = [self._fillers[int(i)](state) for i in parts[1::2]]
        return "".join(parts)

    def _gap(self, filler: Callable[[State], str]) -> str:
        self._fillers.append(filler)
        return f"{_GAP}{len(self._fillers) - 1}{_GAP}"

    def _add_path(self, path: Element, name: str, mark: Mark) -> None:
        path.set("d", self._gap(lambda s: path_data(s.paths[name], mark.dots)))
        path.set("data-mark", name)
        if mark.dots:
            path.set("data-dots", "")
        elif not isinstance(mark.artist, Line2D):
            path.set("fill-rule", "evenodd")

    def _add_label(self, root: Element, name: str, mark: Mark) -> None:
        style = (
            f"font:{FONT_SIZE}px 'DejaVu Sans',Verdana,sans-serif;text-anchor:middle;"
            f"color:{_legible(_color(mark))};fill:currentColor;stroke:#fff;"
            f"stroke-width:{HALO};paint-order:stroke;pointer-events:none"
        )
        attributes = {
            "data-label": name,
            "x": self._gap(lambda s: f"{s.labels[name].x / 10:g}"),
            "y": self._gap(lambda s: f"{s.labels[name].y / 10:g}"),
            "dy": "0.35em",
            "style": style,
        }
        element = SubElement(root, "text", attributes)
        element.text = self._gap(lambda s: escape(s.labels[name].text))

    def _add_handle(self, root: Element, name: str, mark: Mark) -> None:
        """Put a ring and arrows around the mark's dot, and a target wider than both."""
        color = to_hex(_color(mark))
        attributes = {
            "class": "handle",
            "data-handle": name,
            "data-box": " ".join(f"{edge / 10:g}" for edge in box_of(mark.ax)),
            **{f"data-{way}": slider for way, slider in mark.drags.items()},
            "transform": self._gap(
                lambda s: "translate({:g} {:g})".format(*s.paths[name][0] / 10)
            ),
            "style": f"color:{color};cursor:grab;touch-action:none",
            "fill": "currentColor",
        }
        group = SubElement(root, "g", attributes)
        radius = mark.radius + 3.5
        SubElement(group, "circle", {"r": str(_REACH), "fill": "transparent"})
        ring = {"class": "ring", "fill-opacity": "0.18", "stroke": "currentColor"}
        SubElement(group, "circle", ring, r=f"{radius:g}")
        arrow = f"M{radius + 2.5:g} -3.2l4.5 3.2l-4.5 3.2z"
        for way in mark.drags:
            for angle in _ARROWS[way]:
                SubElement(group, "path", d=arrow, transform=f"rotate({angle})")
        root.attrib.pop("aria-hidden", None)  # the handle takes the focus


def _color(mark: Mark) -> tuple[float, float, float]:
    artist = mark.artist
    return to_rgb(
        artist.get_color() if isinstance(artist, Line2D) else artist.get_facecolor()
    )


def _legible(color: tuple[float, float, float]) -> str:
    """Darken a colour until text in it has a contrast of about 4.5 on white."""
    luminance = np.power(color, 2.2) @ [0.2126, 0.7152, 0.0722]
    red, green, blue = np.multiply(color, (0.17 / max(luminance, 0.17)) ** (1 / 2.2))
    return to_hex((red, green, blue))


def _background(
    figure: Figure, marks: dict[str, Mark], prefix: str
) -> tuple[Element, dict[str, list[Element]]]:
    """Have matplotlib draw the panel, and find each mark's paths in it."""
    for i, mark in enumerate(marks.values()):
        # A stand-in inside the axes makes matplotlib write a styled, clipped path.
        inside = [[0.2, 0.2], [0.5, 0.8], [0.8, 0.2]]
        mark.draw((mark.ax.transAxes - mark.ax.transData).transform(inside))
        mark.artist.set_gid(f"mark-{i}")
        if mark.dots and isinstance(dots := mark.artist, Line2D):
            dots.set(
                marker="", ls="-", lw=dots.get_markersize(), solid_capstyle="round"
            )
    buffer = io.StringIO()
    with mpl.rc_context(
        {"svg.hashsalt": prefix, "svg.fonttype": "path", "savefig.bbox": None}
    ):
        figure.savefig(buffer, format="svg")
    # matplotlib's style sheet would apply to the whole page, and its ids must differ
    # from those of every other drawing there.
    svg = re.sub(r"(?s)<(metadata|style)\b.*?</\1>", "", buffer.getvalue())
    svg = re.sub(r' xmlns(:\w+)?="[^"]*"|xlink:', "", svg)
    svg = re.sub(r'(?<= id=")|(?<=href="#)|(?<=url\(#)', prefix, svg)
    root = ElementTree.fromstring(re.sub(r"\s+", " ", svg).replace("> <", "><"))
    paths = {
        name: root.findall(f".//g[@id='{prefix}mark-{i}']/path")
        for i, name in enumerate(marks)
    }
    for group in root.iter("g"):
        group.attrib.pop("id", None)  # nothing refers to these
    root.attrib = {
        "viewBox": root.attrib["viewBox"],
        "width": str(width_of(figure)),
        "aria-hidden": "true",
        "stroke-linejoin": "round",
        "style": "max-width:100%;height:auto;overflow:visible;user-select:none",
    }
    return root, paths
