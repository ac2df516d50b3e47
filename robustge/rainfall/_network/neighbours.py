"""Which gauges are taken together, so that cost grows only as their number does."""

from collections.abc import Iterator
from math import ceil

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ..._core.numerics.types import Floats, Indices

#: A network of up to this many gauges is taken whole, with no approximation.
WHOLE = 500
_BLOCK = 125
#: A neighbourhood is the nearest gauges, and a few from each of three scattered sets.
_NEAREST, _FEW, _SCATTERED = 60, 20, (20, 80, 320)


def diameter(places: Floats) -> float:
    """Return the longest distance from one of the outermost places to any other."""
    return float(cdist(places[_outermost(places)[:WHOLE]], places).max())


def blocks(places: Floats) -> list[Indices]:
    """Group the gauges into compact blocks, and add one that spans the network."""
    rows = np.arange(len(places))
    if len(rows) <= WHOLE:
        return [rows]
    return [*_split(places, rows), np.unique(_scattered(places, _BLOCK))]


def neighbourhoods(
    gauges: Floats, sites: Floats, own: Indices
) -> Iterator[tuple[Indices, Indices]]:
    """Yield the rows of some sites, and of the gauges from which to predict them.

    A site takes the neighbourhood of its `own` gauge or, if that is -1, of the nearest.
    Without the scattered gauges, a map would jump half-way between two clusters.
    """
    tree, far = KDTree(gauges), _scattered(gauges, max(_SCATTERED))
    sparse = [KDTree(gauges[far[:size]]) for size in _SCATTERED]
    hubs = pd.Series(np.where(own < 0, tree.query(sites)[1], own))
    for hub, rows in hubs.groupby(hubs).indices.items():
        wider = [far[each.query(gauges[hub], _FEW)[1]] for each in sparse]
        nearest = tree.query(gauges[hub], _NEAREST)[1]
        yield rows, np.unique(np.hstack([hub, nearest, *wider]))


def _outermost(places: Floats) -> Indices:
    """Return the rows from the farthest from the middle to the nearest."""
    return np.argsort(-np.linalg.norm(places - places.mean(axis=0), axis=1))


def _scattered(places: Floats, count: int) -> Indices:
    """Pick rows one by one, each as far as can be from those before it."""
    rows, gap = [_outermost(places)[0]], np.full(len(places), np.inf)
    while len(rows) < count:
        gap = np.minimum(gap, cdist(places[rows[-1:]], places)[0])
        rows.append(gap.argmax())
    return np.array(rows)


def _split(places: Floats, rows: Indices) -> list[Indices]:
    """Cut across the long way, again and again, into blocks of about equal size."""
    count, here = ceil(len(rows) / _BLOCK), places[rows]
    if count == 1:
        return [rows]
    along = rows[np.argsort(here @ (here[_outermost(here)[0]] - here.mean(axis=0)))]
    cut = len(rows) * (count // 2) // count
    return _split(places, along[:cut]) + _split(places, along[cut:])
