"""Warn of a station or a site that is unlike the rest, as a wrong unit makes it."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..._core.numerics.errors import first_few, warn
from ..._core.numerics.types import Floats
from .neighbours import diameter
from .stations import quantiles

_NEIGHBOURS = 8
#: In the Rockies, a pass gets up to this multiple of the valleys' winter amounts.
_CONTRAST = 3.5


def warn_of_odd_amounts(fits: pd.DataFrame, places: Floats) -> None:
    """Name the stations whose wet median is far beyond those of their neighbours.

    The wettest and the driest neighbour are left out, since either may be odd too.
    """
    size = np.log(quantiles(fits.assign(p_dry=0.0), 0.5).to_numpy())
    near = KDTree(places).query(places, _NEIGHBOURS + 1)[1]
    # Among stations in one place, a station need not be its own nearest.
    near = np.where(near == np.arange(len(near))[:, None], near[:, :1], near)[:, 1:]
    around = np.sort(size[near], axis=1)
    beyond = np.maximum(size - around[:, -2], around[:, 1] - size)
    chance = 2 / np.sqrt(fits["n"].to_numpy(float).clip(1))
    if len(odd := np.flatnonzero(beyond > np.log(_CONTRAST) + chance)):
        ratios = np.exp(size - np.median(around, axis=1))
        named = [f"{fits.index[i]!r} ({ratios[i]:.2g} times)" for i in odd]
        warn(
            "The typical amount is wildly unlike the neighbours' at "
            f"{first_few(named, 5)}. Check the unit and the position, for one such "
            "station bends the surface."
        )


def warn_of_odd_covariates(index: pd.Index, values: Floats, names: list[str]) -> None:
    """Name a station that would set a slope of the trend by itself."""
    for name, column in zip(names, values.T, strict=True):
        for i in (column.argmin(), column.argmax()):
            rest = np.delete(column, i)
            spread = np.ptp(rest) * (0.3 + 20 / len(rest))
            if spread and not rest.min() - spread < column[i] < rest.max() + spread:
                warn(
                    f"The {name} of {index[i]!r} is {column[i]:g}, and the other "
                    f"stations have {rest.min():g} to {rest.max():g}. Check its unit."
                )


def warn_of_odd_places(index: pd.Index, places: Floats) -> None:
    """Name a station that lies far beyond the rest, as a lost minus sign puts it."""
    reach = np.linalg.norm(places - np.median(places, axis=0), axis=1)
    if reach.max() > 5 * np.quantile(reach, 0.8) + 500:
        warn(
            f"The station {index[reach.argmax()]!r} is {reach.max():,.0f} km from the "
            "middle of the others. Check the signs of its longitude and latitude."
        )


def warn_of_far_sites(
    index: pd.Index,
    sites: tuple[Floats, Floats],
    stations: tuple[Floats, Floats],
    names: list[str],
) -> None:
    """Warn where a prediction is a long extrapolation, given places and covariates."""
    for name, asked, known in zip(names, sites[1].T, stations[1].T, strict=True):
        # A few stations leave much of their own region's range uncovered.
        margin = np.ptp(known) * (0.15 + 5 / len(known))
        far = (asked < known.min() - margin) | (asked > known.max() + margin)
        if far.any():
            warn(
                f"The {name} of {_sites(index[far])} is {asked[far][0]:g}, far outside "
                f"the stations' {known.min():g} to {known.max():g}. Check that it is "
                "in their unit; the prediction only extrapolates the trend."
            )
    nearest = KDTree(stations[0]).query(sites[0])[0]
    width = diameter(stations[0])
    if (far := nearest > width / 2).any():
        warn(
            f"The nearest station to {_sites(index[far])} is {nearest[far][0]:,.0f} km "
            f"away, and the network is {width:,.0f} km across. Check the signs of "
            "longitude and latitude; the prediction only extrapolates the trend."
        )


def _sites(index: pd.Index) -> str:
    more = f" (and {len(index) - 1} more)" if len(index) > 1 else ""
    return f"site {index.tolist()[0]!r}{more}"
