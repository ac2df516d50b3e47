"""The one look of every figure. The palette extends Okabe and Ito's."""

from types import MappingProxyType
from typing import Any

#: A method keeps its colour through the whole book.
COLORS = MappingProxyType(
    {
        "ml": "#D55E00",
        "mdpde": "#0072B2",
        "root": "#00876C",
        "truth": "#222222",
        "mm": "#E69F00",
        "pt": "#CC79A7",
        "ls": "#009E73",
        "wls": "#56B4E9",
        "lm": "#7A5C00",
        "data": "#BFC5CC",
        "points": "#555D66",
        "outlier": "#AA3377",
    }
)

RC: dict[Any, Any] = {
    "font.size": 10.5,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.facecolor": "white",
    "axes.axisbelow": True,
    "figure.facecolor": "white",
    "lines.linewidth": 2,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.handlelength": 1.6,
    "xtick.labelsize": 9.5,
    "ytick.labelsize": 9.5,
}


def unit_suffix(unit: str | None) -> str:
    """Return " (mm)" or the like, to end an axis label."""
    # A unit may come from a user's file, and must not be read as mathtext.
    return " (" + str(unit).replace("$", r"\$") + ")" if unit else ""
