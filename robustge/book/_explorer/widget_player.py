"""Play an explorer in a kernel, with the widgets that every front end already has.

Each panel is an ``HTML`` widget that holds the site's SVG. A drag, or a value typed
into a slider's box, reaches the kernel through a hidden ``Text``, in which ``relay.js``
writes. A front end that runs no script loses only those two.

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
from IPython.display import Javascript, display

from .drawing import Drawing
from .scene import Scene, State
from .slider import Draws, Slider
from .snapping import Snapping, typed_position

_LABEL_WIDTH = "12em"
_IF_STOPPED = (
    "If this explorer is missing or does not move, the kernel was stopped or "
    "restarted. Choose Run ▸ Run All Cells to bring it back."
)


class Player:
    """The controls, the panels and the read-out, as the one widget `box`."""

    def __init__(self, scene: Scene, caption: str, alt: str) -> None:
        import ipywidgets as w

        self.scene, self.snapping = scene, Snapping(scene)
        # Random, because several notebooks share one page in JupyterLab.
        self.uid = uid = f"x{secrets.token_hex(4)}"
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
        typed = w.Text(layout={"display": "none"}).add_class("typed")
        typed.observe(self.reporting(self.enter), "value")
        pointer = w.Text(layout={"display": "none"}).add_class("pointer")
        pointer.observe(self.reporting(self.drag), "value")

        wrapping = {"flex_flow": "row wrap", "align_items": "flex-start"}
        panels = w.Box([*self.panels, typed, pointer], layout=wrapping)
        described = f'<span role="img" aria-label="{escape(alt)}"></span>'
        # Only a live widget hides the advice, which outlasts it in the notebook.
        alive = f"body:has(.{uid}:not(.jupyter-widgets-disconnected))"
        below = w.HTML(
            f'<div style="line-height:0">{described}</div><em>{_text(caption)}</em>'
            f"<style>{alive} .{uid}-advice {{ display: none }}</style>"
        )
        self.box = w.VBox([*rows, panels, self.readout, below])
        self.box.add_class("explorer").add_class(uid)

    def display(self) -> None:
        advice = f'<p class="{self.uid}-advice"><strong>{_IF_STOPPED}</strong></p>'
        scripts = (files(__package__) / name for name in ("drag.js", "relay.js"))
        script = "".join(path.read_text(encoding="utf-8") for path in scripts)
        display({"text/html": advice}, raw=True)  # type: ignore[no-untyped-call]
        display(self.box, Javascript(script))  # type: ignore[no-untyped-call]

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

    def enter(self, message: str) -> None:
        row, text, _ = json.loads(message)
        slider = list(self.scene.sliders.values())[row]
        self.readout.value = _text(self.state.readout)  # clears an earlier refusal
        self.controls[row].index = typed_position(slider, text)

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
