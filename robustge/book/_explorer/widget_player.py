"""Play an explorer in a kernel, with the widgets that every front end already has.

Each panel is an ``HTML`` widget that holds the site's SVG. A drag reaches the kernel
through a hidden ``Text``, in which a script writes the pointer's place. A front end
that runs no script loses the dragging alone.

It uses ``observe`` alone. ``interact`` and ``Output`` hide exceptions from the build,
and can stall a notebook that is run without a front end.
"""

import json
import secrets
from collections.abc import Callable
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np

from .drawing import Drawing
from .scene import Scene, State
from .slider import Draws, Slider
from .snapping import Snapping

_LABEL_WIDTH = "12em"
_RELAY = """
if (!window.robustgeRelays) {
  window.robustgeRelays = true;
  document.addEventListener("handlemove", ({ target, detail, timeStamp }) => {
    const input = target.querySelector(".pointer input");
    // The time makes a second press on the same spot a change too.
    input.value = JSON.stringify([detail.name, detail.x, detail.y, timeStamp]);
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
"""


def drag_script() -> str:
    """Return the script that lets every handle in a notebook be dragged."""
    shared = files("robustge.book._explorer") / "drag.js"
    return shared.read_text(encoding="utf-8") + _RELAY


def widget_for(scene: Scene, caption: str, alt: str) -> Any:
    """Return the controls, the panels and the read-out as one widget."""
    return _Player(scene, caption, alt).box


class _Player:
    def __init__(self, scene: Scene, caption: str, alt: str) -> None:
        import ipywidgets as w

        self.scene, self.snapping = scene, Snapping(scene)
        # Random, because several notebooks share one page in JupyterLab.
        uid = f"x{secrets.token_hex(4)}"
        self.drawings = [
            Drawing(scene, figure, f"{uid}-{i}-")
            for i, figure in enumerate(scene.figures)
        ]
        self.panels = [w.HTML(layout={"max_width": "100%"}) for _ in scene.figures]
        self.readout = w.HTML().add_class("readout")
        self.show(scene.first)

        rows, self.controls = zip(*map(_control, scene.sliders.values()), strict=True)
        self.dragging = False
        for control in self.controls:
            control.observe(self.reporting(self.redraw), "index")
        pointer = w.Text(layout={"display": "none"}).add_class("pointer")
        pointer.observe(self.reporting(self.drag), "value")

        wrapping = {"flex_flow": "row wrap", "align_items": "flex-start"}
        panels = w.Box([*self.panels, pointer], layout=wrapping)
        described = f'<span role="img" aria-label="{escape(alt)}"></span>'
        below = w.HTML(
            f'<div style="line-height:0">{described}</div><em>{_text(caption)}</em>'
        )
        self.box = w.VBox([*rows, panels, self.readout, below]).add_class("explorer")

    @property
    def positions(self) -> list[int]:
        return [control.index for control in self.controls]

    def show(self, state: State) -> None:
        self.state = state
        for panel, drawing in zip(self.panels, self.drawings, strict=True):
            panel.value = f'<div style="line-height:0">{drawing.svg(state)}</div>'
        self.readout.value = _text(state.readout)

    def redraw(self, _new: Any = None) -> None:
        if not self.dragging:
            self.show(self.scene.state(self.positions))

    def drag(self, message: str) -> None:
        handle, x, y, _ = json.loads(message)
        pointer = 10 * np.array([x, y], float)
        moved = self.snapping.nearest(handle, pointer, self.positions, self.state)
        if moved != self.positions:
            self.dragging = True  # two sliders may move, for one redraw
            try:
                for control, position in zip(self.controls, moved, strict=True):
                    control.index = position
            finally:
                self.dragging = False
            self.redraw()

    def reporting(self, action: Callable[[Any], None]) -> Callable[[Any], None]:
        """Make a callback that shows its error, which would else reach only the log."""

        def callback(change: Any) -> None:
            try:
                action(change["new"])
            except Exception as error:
                message = f"The figure was not updated. {type(error).__name__}: {error}"
                self.readout.value = f"<strong>{_text(message)}</strong>"

        return callback


def _control(slider: Slider) -> tuple[Any, Any]:
    """Return a control's row, and the widget whose ``index`` is its position."""
    import ipywidgets as w

    choices = {"options": slider.texts, "index": slider.start_index}
    if isinstance(slider, Draws):
        chosen = w.Select(**choices)  # never shown: it only holds the position
        button = w.Button(
            description=slider.label,
            layout={"margin": f"2px 8px 2px calc({_LABEL_WIDTH} + 10px)"},
        )
        text = w.Label(chosen.value)
        w.dlink((chosen, "value"), (text, "value"))
        button.on_click(
            lambda _: setattr(chosen, "index", (chosen.index + 1) % len(slider.texts))
        )
        return w.HBox([button, text]), chosen
    style = {"description_width": _LABEL_WIDTH}
    if slider.buttons:
        control = w.ToggleButtons(
            **choices,
            description=slider.label,
            style=style | {"button_width": "auto"},
        ).add_class("widget-inline-hbox")  # sets the label as a slider's is set
    else:
        control = w.SelectionSlider(
            **choices,
            description=slider.label,
            style=style,
            layout={"width": "540px", "max_width": "98%"},
        )
    return control, control


def _text(text: str) -> str:
    return f'<div style="white-space:pre-line;line-height:1.5">{escape(text)}</div>'
