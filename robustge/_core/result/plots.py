"""The figures behind the results' ``plot`` methods.

Only those methods import this module, so ``import robustge`` does not load matplotlib.
"""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from ..estimation.criteria import CRITERIA
from ..estimation.methods import METHODS
from ..numerics.types import Floats
from ..sample.stack import plotting_positions
from .estimate import Estimate
from .style import COLORS, RC, unit_suffix
from .uncertainty import Uncertainty


def plot_criterion(
    curve: pd.Series, alpha: float, value: float, ax: Axes | None
) -> Axes:
    """Draw a criterion against alpha, and mark the choice."""
    with plt.rc_context(RC):
        if ax is None:
            _, ax = plt.subplots(figsize=(5.2, 3.3), layout="constrained")
        ax.plot(curve.index, curve.to_numpy(), color=COLORS["mdpde"])
        ax.axvline(alpha, color=COLORS["points"], linestyle="--", linewidth=1)
        label = f"chosen α = {alpha:.3f}"
        ax.plot(alpha, value, "o", color=COLORS["truth"], label=label, clip_on=False)
        ax.set(xlabel="tuning parameter α", ylabel=CRITERIA[str(curve.name)])
        ax.legend(frameon=True, edgecolor="none", framealpha=1)
    return ax


def plot_fit(
    fit: Estimate,
    uncertainty: Uncertainty,
    axes: Sequence[Axes] | None,
    level: float,
    unit: str | None,
) -> list[Axes]:
    """Draw the four diagnostic panels."""
    suffix = unit_suffix(unit)
    wet = np.asarray(fit.data)
    with plt.rc_context(RC):
        if axes is None:
            _, axes = plt.subplots(2, 2, figsize=(8, 6), layout="constrained")
        panels: list[Axes] = list(np.ravel(np.array(axes, dtype=object)))
        if len(panels) != 4:
            raise ValueError(f"axes must be four matplotlib axes; got {len(panels)}.")
        _density(panels[0], fit, wet, suffix)
        _quantiles(panels[1], fit, wet, suffix)
        _return_levels(panels[2], fit, uncertainty, level, suffix)
        _points(panels[3], wet, np.asarray(fit.weights))
        panels[3].set(
            title="Weights",
            xlabel="rainfall" + suffix,
            ylabel="weight",
            ylim=(-0.05, 1.05),
        )
    return panels


def _points(ax: Axes, x: Floats, y: Floats, label: str | None = None) -> None:
    ax.plot(x, y, "o", markersize=3.5, color=COLORS["points"], label=label)


def _density(ax: Axes, fit: Estimate, wet: Floats, suffix: str) -> None:
    # The Freedman-Diaconis width, with a cap for samples that have a wild value.
    width = 2 * np.ptp(np.quantile(wet, [0.25, 0.75])) / len(wet) ** (1 / 3)
    bins = int(np.clip(np.ptp(wet) / width, 6, 60)) if width else 6
    heights, edges = np.histogram(wet, bins, density=True)
    ax.stairs(heights, edges, fill=True, color=COLORS["data"], label="wet values")
    low, high = fit.dist.ppf([0.002, 0.998])
    grid = np.union1d(np.linspace(low, high, 200), np.linspace(low, wet.max(), 100))
    density = fit.dist.pdf(grid)
    ax.plot(grid, density, color=COLORS[fit.method], label=METHODS[fit.method].short)
    top = max(heights.max(), density[grid >= fit.dist.ppf(0.1)].max())
    ax.set(
        title="Density",
        xlabel="rainfall" + suffix,
        ylabel="density",
        ylim=(0, 1.1 * top),
    )
    ax.legend()


def _quantiles(ax: Axes, fit: Estimate, wet: Floats, suffix: str) -> None:
    fitted = fit.dist.ppf(plotting_positions(fit.n))
    ax.plot(fitted, fitted, color=COLORS[fit.method], linewidth=1.5)
    _points(ax, fitted, np.sort(wet))
    ax.set(
        title="Q-Q plot", xlabel="fitted quantile" + suffix, ylabel="observed" + suffix
    )


def _return_levels(
    ax: Axes, fit: Estimate, uncertainty: Uncertainty, level: float, suffix: str
) -> None:
    observed = np.concatenate([np.zeros(fit.n_zero), np.sort(fit.data)])
    empirical = 1 / (1 - plotting_positions(len(observed)))
    periods = np.geomspace(1.02, max(100, 2 * empirical[-1]), 80)
    table, color = uncertainty.return_levels(periods, level), COLORS[fit.method]
    band = f"{100 * level:g}% interval"
    lower, upper = table["lower"], table["upper"]
    ax.fill_between(periods, lower, upper, color=color, alpha=0.2, lw=0, label=band)
    ax.plot(periods, table["estimate"], color=color)
    _points(ax, empirical, observed, "observed")
    ax.set(
        title="Return levels" + (" (not for design floods)" if fit.alpha else ""),
        xscale="log",
        xlabel="return period (observations)",
        ylabel="rainfall" + suffix,
    )
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.legend(loc="upper left")
