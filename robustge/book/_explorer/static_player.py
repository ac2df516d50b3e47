"""Write an explorer as HTML that needs no kernel; ``static/explorer.js`` plays it.

Every state of the sliders is computed here, and stored as paths in tenths of a point,
delta-coded, deduplicated and gzipped. The browser only swaps them in.
"""

import base64
import gzip
import hashlib
import itertools
import json
import math

import numpy as np

from .._display.templates import TEMPLATES
from .drawing import Drawing
from .labels import Placed
from .scene import Scene
from .slider import Draws

MAX_STATES = 20_000
_serial = itertools.count()
TEMPLATES.tests["again"] = lambda slider: isinstance(slider, Draws)


def static_html(scene: Scene, caption: str, alt: str) -> str:
    """Return the explorer's element, showing its first state even without scripts."""
    sizes = [len(slider.values) for slider in scene.sliders.values()]
    if math.prod(sizes) > MAX_STATES:
        raise ValueError(
            f"The sliders have {math.prod(sizes)} combinations, and a page can hold "
            f"{MAX_STATES}. Give them fewer values."
        )
    uid = "x" + hashlib.sha256(f"{next(_serial)}{caption}".encode()).hexdigest()[:8]
    drawings = [
        Drawing(scene, figure, f"{uid}-{i}-").svg(scene.first)
        for i, figure in enumerate(scene.figures)
    ]
    return TEMPLATES.get_template("_explorer/static.html").render(
        scene=scene,
        payload=_pack(scene, sizes),
        uid=uid,
        drawings=drawings,
        caption=caption,
        alt=alt,
    )


def _deltas(packed: bytes) -> list[int | None]:
    coordinates = np.frombuffer(packed)
    known = ~np.isnan(coordinates)
    steps = np.full(len(coordinates), None, dtype=object)
    steps[known] = np.diff(coordinates[known], prepend=0).astype(int).tolist()
    return list(steps)


def _pack(scene: Scene, sizes: list[int]) -> str:
    """Compute every state, the last slider changing fastest."""
    arrays: dict[bytes, int] = {}
    paths: dict[str, list[list[int]]] = {name: [[], []] for name in scene.marks}
    labels: dict[str, list[Placed]] = {name: [] for name in scene.first.labels}
    readouts = []
    for positions in itertools.product(*map(range, sizes)):
        state = scene.state(positions)
        readouts.append(state.readout)
        for name, path in state.paths.items():
            for ids, coordinates in zip(paths[name], path.T, strict=True):
                ids.append(arrays.setdefault(coordinates.tobytes(), len(arrays)))
        for name, placed in state.labels.items():
            labels[name].append(placed)
    content = {
        "texts": [slider.texts for slider in scene.sliders.values()],
        "arrays": list(map(_deltas, arrays)),
        "paths": paths,
        "labels": labels,
        "readouts": readouts,
    }
    text = json.dumps(content, separators=(",", ":"), ensure_ascii=False)
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
