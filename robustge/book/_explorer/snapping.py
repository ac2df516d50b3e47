"""Turn a drag or typed text into slider positions. ``explorer.js`` drags alike."""

import re
from collections.abc import Sequence
from functools import cache
from numbers import Real

import numpy as np

from ..._core.numerics.types import Floats
from .page import on_page
from .scene import Scene, State
from .slider import Slider

# The coordinates in which nearness is measured.
_AXES = {"x": [0], "y": [1], "pick": [0, 1]}
_NUMBER = re.compile(r"-?\d*\.?\d+(e[-+]?\d+)?")


def typed_position(slider: Slider, typed: str) -> int:
    """Find the value that is shown as `typed`, is nearest to it, or starts with it."""
    typed, *texts = (_tidied(text) for text in (typed, *slider.texts))
    if typed in texts:
        return texts.index(typed)
    shown = {i: float(n[0]) for i, t in enumerate(texts) if (n := _NUMBER.search(t))}
    if shown and (number := _NUMBER.match(typed)):
        return min(shown, key=lambda i: abs(shown[i] - float(number[0])))
    starting = [i for i, text in enumerate(texts) if text.startswith(typed)]
    if len(starting) != 1:
        raise ValueError(f"{typed!r} names no one value of {slider.label!r}.")
    return starting[0]


def _tidied(text: str) -> str:
    text = re.sub(r"(?<!\b0),(?=\d{3}\b)", "", text)  # a comma between thousands
    return text.strip().casefold().replace(",", ".").replace("−", "-")


class Snapping:
    """Where each handle stands at each value of its sliders, found on demand."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._place = cache(lambda handle, *at: scene.state(at).paths[handle][0])

    def nearest(
        self, handle: str, pointer: Floats, positions: Sequence[int], now: State
    ) -> list[int]:
        """Return the positions that bring `handle` nearest to the `pointer`."""
        moved = list(positions)
        for way, name in self._scene.marks[handle].drags.items():
            i, axes = list(self._scene.sliders).index(name), _AXES[way]
            stops = None if way == "pick" else self._own_values(handle, name, axes[0])
            if stops is None or stops[positions[i], 0] != now.paths[handle][0, axes[0]]:
                every = range(len(self._scene.sliders[name].values))
                stops = self._places(handle, moved, i, every)[:, axes]
            moved[i] = int(np.square(stops - pointer[axes]).sum(axis=1).argmin())
        return moved

    def _own_values(self, handle: str, name: str, axis: int) -> Floats | None:
        """Return the slider's values on the page, if the handle's two ends are at them.

        That is the usual case, and it spares a call of `compute` for every value.
        """
        scene, values = self._scene, self._scene.sliders[name].values
        if not all(isinstance(value, Real) for value in values):
            return None
        ax = scene.marks[handle].ax
        data = np.tile([ax.get_xlim()[1], ax.get_ylim()[1]], (len(values), 1))
        data[:, axis] = values
        stops, ends = on_page(ax, data)[:, [axis]], [0, len(values) - 1]
        seen = self._places(handle, scene.start, list(scene.sliders).index(name), ends)
        return stops if (seen[:, axis] == stops[ends, 0]).all() else None

    def _places(
        self, handle: str, positions: list[int], i: int, tried: Sequence[int]
    ) -> Floats:
        """Compute the handle's place with slider `i` at each of the positions tried."""
        before, after = positions[:i], positions[i + 1 :]
        return np.array([self._place(handle, *before, j, *after) for j in tried])
