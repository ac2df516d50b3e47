"""The calendar's figure. Only `Climatology.plot` imports this, with matplotlib."""

import calendar

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..._core.result.style import COLORS, RC, unit_suffix
from .periods import DAYS_BEFORE, PERIODS

#: By the sign of p - 1/2: a name, a colour and a marker.
_LOOKS = {
    -1: ("dry", COLORS["lm"], "v"),
    0: ("ordinary", COLORS["root"], "o"),
    1: ("wet", COLORS["mdpde"], "^"),
}


def plot_calendar(
    table: pd.DataFrame, by: str, level: float, unit: str | None, ax: Axes | None
) -> Axes:
    """Draw one gauge's amounts against the months of the year, the wettest on top."""
    middles = np.arange(PERIODS[by]) + 0.5
    if by == "week":
        months = np.interp(7 * middles, DAYS_BEFORE, np.arange(13))
    else:
        months = middles * 12 / PERIODS[by]
    with plt.rc_context(RC):
        if ax is None:
            _, ax = plt.subplots(figsize=(6.4, 3.8), layout="constrained")
        for p in sorted(table.index.unique("p"), reverse=True):
            rows = table.xs(p, level="p")
            name, color, marker = _LOOKS[int(np.sign(p - 0.5))]
            bounds = rows["lower"], rows["upper"]
            ax.fill_between(months, *bounds, color=color, alpha=0.16, lw=0)
            ax.plot(
                months,
                rows["estimate"].to_numpy(),
                color=color,
                marker=marker,
                markersize=5 if by == "month" else 3,
                linewidth=1.5,
                label=f"{name} ({100 * p:g}%)",
            )
        ax.set_xticks(np.arange(12) + 0.5, calendar.month_abbr[1:], fontsize=8.5)
        fewest, most = table["n"].min(), table["n"].max()
        years = f"{fewest}" if fewest == most else f"{fewest} to {most}"
        ax.set(xlim=(0, 12), ylim=(0, 1.12 * ax.get_ylim()[1]))
        ax.set_ylabel(f"rainfall in the {by}{unit_suffix(unit)}")
        ax.set_xlabel(f"from {years} years; bands are {100 * level:g}% intervals")
        ax.legend(loc="upper center", ncols=3, borderaxespad=0, columnspacing=1.2)
        ax.grid(axis="y", linewidth=0.4)
    return ax
