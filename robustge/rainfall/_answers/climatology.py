"""How much rain can be counted on, in every month, dekad or week of the year."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import bdtr

from ..._core.batch import warn_of_gaps
from ..._core.numerics import arguments
from ..._core.numerics.errors import warn
from ..._core.numerics.types import Floats
from ..._core.result.amounts import quantile_table, steadied, tails_of_level
from .._totals.dated import dated_record
from .periods import PERIODS, keys_of, keys_with, period_totals
from .recommended import fit_rows, some_of, warn_of_years

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Climatology:
    """The result of `climatology`.

    Attributes
    ----------
    table : DataFrame
        Indexed by ``period`` (from 1) and ``p``, under ``station`` for a frame. Beside
        ``estimate``, ``lower`` and ``upper`` stand ``n``, the number of complete
        years, ``family``, and ``status``, which is ``"ok"`` or the reason for NaN.
    by : str
        ``"month"``, ``"dekad"`` or ``"week"``.
    level : float
        The intervals' confidence level.
    unit : str or None
        The record's unit, if it had one in its ``attrs``.
    """

    table: pd.DataFrame
    by: str
    level: float
    unit: str | None

    def plot(self, ax: "Axes | None" = None, *, station: Hashable = None) -> "Axes":
        """Draw each amount through the year, with its interval, and return the axes.

        `station` picks the gauge, if there are several.
        """
        from .figure import plot_calendar

        table = self.table
        gauges = table.index.unique(0) if table.index.nlevels == 3 else [None]
        if station is None and len(gauges) == 1:
            station = gauges[0]
        if station not in gauges:
            raise ValueError(
                f"station must be one of the calendar's gauges, such as {gauges[0]!r}; "
                f"got {station!r}."
            )
        if station is not None:
            table = table.xs(station, level="station")
        return plot_calendar(table, self.by, self.level, self.unit, ax)

    def __repr__(self) -> str:
        wide = self.table["estimate"].unstack("p").round(2)
        wide.columns = [f"{100 * p:g}%" for p in wide.columns]
        unit = f", in {self.unit}" if self.unit else ""
        return f"Amounts by {self.by}{unit}. Their intervals are in .table.\n{wide}"


def climatology(
    record: pd.Series | pd.DataFrame,
    by: str = "month",
    p: ArrayLike = (0.1, 0.5, 0.9),
    level: float = 0.95,
    *,
    progress: bool = True,
) -> Climatology:
    """Return the dry, ordinary and wet amount of every period of the year.

    Each period's complete totals get the recommended fit, so a month's answer is that
    of ``fit(totals(record, month), method="root", family="auto").uncertainty()``.
    A period that is dry in most years and has no fit gets the record's own quantiles,
    with the family ``"empirical"``.

    Parameters
    ----------
    record : Series or DataFrame
        Dated amounts, as in `totals`. A frame has a gauge in each column.
    by : {"month", "dekad", "week"}
        A dekad is days 1-10, 11-20 or the rest of a month. Weeks are the 52 from
        1 January, with 29 February in the ninth and 31 December in the last.
    p : float or sequence of float
        The chances of an amount or less. The 10% amount is passed nine years in ten.
    level : float
        The intervals' confidence level.
    progress : bool
        Whether to show a progress bar for a frame.

    Returns
    -------
    Climatology

    Warns
    -----
    FitWarning
        If periods have few complete years, no fit, or zeros that look like gaps.

    Examples
    --------
    >>> calendar = rg.climatology(rg.datasets.colorado()["053005"])
    >>> calendar.table.loc[4].round(1)
         estimate  lower  upper    n family status
    p
    0.1       1.7    1.3    2.2  103     ge     ok
    0.5       4.1    3.5    4.7  103     ge     ok
    0.9       8.5    6.9   10.4  103     ge     ok
    """
    by = arguments.choice("by", by, PERIODS)
    p, tails = arguments.inner_probability("p", p).ravel(), tails_of_level(level)
    arguments.require_distinct("p", p.tolist())
    years, sums = period_totals(dated_record(record), by)
    rows, keys = sums.T.reshape(-1, len(years)), keys_of(record, by)
    batch = fit_rows(rows, keys, progress and isinstance(record, pd.DataFrame))
    n_wet, n_zero, _ = batch.counts
    amounts = np.full((3, len(rows), len(p)), np.nan)
    for here, fits in batch.stacks:
        cov = steadied(fits, fits.covariance())
        table = quantile_table(fits, n_zero[here], cov, p, 1 - p, tails)
        amounts[:, here] = table[[0, 2, 3]]

    family, status = batch.families(), warn_of_years(keys, n_wet + n_zero)
    unfitted = (status == "ok") & (batch.status != "ok")
    for row in np.flatnonzero(unfitted & (n_zero >= n_wet)):
        amounts[:, row], family[row] = _own_quantiles(rows[row], p, tails), "empirical"
    if (failed := unfitted & (n_zero < n_wet)).any():
        amounts[:, failed], status[failed] = np.nan, batch.status[failed]
        warn(f"{some_of(keys, failed)} have no fit; see the table's status column.")
    warn_of_gaps(batch)

    columns = dict(zip(["estimate", "lower", "upper"], amounts, strict=True))
    per_period = {"n": n_wet + n_zero, "family": family, "status": status}
    table = pd.DataFrame(
        {name: values.ravel() for name, values in columns.items()}
        | {name: values.repeat(len(p)) for name, values in per_period.items()},
        keys_with(keys, pd.Index(p, name="p")),
    )
    return Climatology(table, by, float(level), record.attrs.get("unit"))


def _own_quantiles(totals: Floats, p: Floats, tails: Floats) -> Floats:
    """Return the sample's quantiles, with bounds that assume no family.

    The number of totals under a true quantile is binomial, which gives the ranks of
    the bounds. The upper one stops at the wettest total.
    """
    ordered = np.sort(totals[~np.isnan(totals)])
    n = len(ordered)
    at_most = bdtr(np.arange(n), n, p[:, None])
    low, high = (at_most < tails[:, None, None]).sum(axis=2)
    lower = np.where(low > 0, ordered[low - 1], 0)
    estimate = np.quantile(ordered, p, method="inverted_cdf")
    return np.array([estimate, lower, ordered[np.minimum(high, n - 1)]])
