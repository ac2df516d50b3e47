"""The Max step: a table of fits, one row a gauge, and the amounts that it implies."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.batch import fit_batch, warn_of_batch
from ..._core.distribution.families import FAMILIES
from ..._core.distribution.frozen import Member
from ..._core.distribution.mixture import mixed_quantile, tails_of_probability
from ..._core.estimation.settings import fixed_alpha_estimator
from ..._core.many import table_of
from ..._core.numerics import arguments
from ..._core.numerics.types import Floats
from ..._core.sample.collection import collect

ERRORS = ["se_log_lam", "se_log_nu", "corr"]


def fit_stations(
    records: Any,
    *,
    alpha: float | str | None = None,
    method: str = "mdpde",
    family: str = "ge",
    dry_below: float | str | None = None,
) -> pd.DataFrame:
    """Fit many records by MDPDE, each with its sandwich covariance: the Max step.

    The arguments are as in `fit_many`, so each *row* of a DataFrame is one record;
    `method` is ``"mdpde"``, ``"root"`` or ``"ml"``, and an `alpha` of None means 0.5.
    The result is that function's table with four more columns: the dry share ``p_dry``,
    the standard errors ``se_log_lam`` and ``se_log_nu``, and ``corr``, the correlation
    of those two errors. They treat alpha as fixed beforehand. Unless `family` is the
    GE, a column ``family`` names it.

    Examples
    --------
    >>> rain = rg.datasets.colorado()
    >>> aprils = rain.loc[rain.index.month == 4, ["053005", "344766"]].T
    >>> fits = rg.network.fit_stations(aprils)
    >>> fits[["lam", "nu", "p_dry", "se_log_lam", "se_log_nu", "corr"]].round(2)
              lam    nu  p_dry  se_log_lam  se_log_nu  corr
    station
    053005   0.40  3.24   0.00        0.18       0.28  0.92
    344766   0.34  1.68   0.01        0.21       0.23  0.89
    """
    estimator = fixed_alpha_estimator(method, alpha, family, dry_below)
    batch = fit_batch(collect(records, estimator.dry_below), estimator)
    warn_of_batch(batch)
    table = table_of(batch)
    cov = np.full((len(table), 2, 2), np.nan)
    for rows, fits in batch.stacks:
        cov[rows] = fits.covariance()
    p_dry = table["n_zero"] / (table["n"] + table["n_zero"])
    table = table.assign(p_dry=p_dry, **error_columns(cov))
    if estimator.family in ("ge", "auto"):
        return table
    return table.assign(family=estimator.family)


def error_columns(cov: Floats) -> dict[str, Floats]:
    """Turn covariances of (log lam, log nu) into the columns of a table."""
    se = np.sqrt(cov.diagonal(axis1=1, axis2=2)).T
    # A shape that is held fixed has no error, and so no correlation.
    corr = cov[:, 0, 1] / np.where(se[1] == 0, 1, se.prod(axis=0))
    return dict(zip(ERRORS, [*se, corr], strict=True))


def quantiles(fits: pd.DataFrame, p: ArrayLike) -> pd.Series | pd.DataFrame:
    """Return the amount not exceeded with probability `p`, dry periods included.

    `fits` has the columns ``lam``, ``nu`` and ``p_dry``, and may have ``family``
    and ``dry_below``. A row without a fit gives NaN. One probability gives a
    Series, and several give a column each.
    A robust fit cannot be trusted in the far tail, so this is no way
    to a design flood.

    Examples
    --------
    >>> fits = pd.DataFrame({"lam": 1.0, "nu": 1.0, "p_dry": [0, 0.2, 0.6]})
    >>> rg.network.quantiles(fits, 0.5).round(2).tolist()
    [0.69, 0.47, 0.0]
    """
    below, above = tails_of_probability(p)
    values = numeric_columns("fits", fits, ["lam", "nu", "p_dry"])
    limit = np.full(len(fits), fits.get("dry_below", 0.0), dtype=float)[:, None]
    known = ~np.isnan(values).any(axis=1)
    names = np.broadcast_to(fits.get("family", "ge"), len(fits))
    amounts = np.full((len(fits), below.size), np.nan)
    for name in set(names[known].tolist()):
        rows = known & (names == name)
        lam, nu, dry = values[rows].T[..., None]
        family = FAMILIES[arguments.choice("family", name, FAMILIES)]
        lam, nu = arguments.positive("lam", lam), arguments.positive("nu", nu)
        wet = Member(family, lam, nu, arguments.non_negative("dry_below", limit[rows]))
        dry = arguments.probability("p_dry", dry)
        amounts[rows] = mixed_quantile(wet, dry, below.ravel(), above.ravel())
    table = pd.DataFrame(amounts, fits.index, pd.Index(below.ravel(), name="p"))
    return table if below.ndim else table.iloc[:, 0]


def numeric_columns(name: str, table: pd.DataFrame, columns: list[str]) -> Floats:
    """Return the named columns as floats, or say which are missing or not numbers."""
    if not isinstance(table, pd.DataFrame):
        raise ValueError(f"{name} must be a DataFrame; got {type(table).__name__}.")
    if missing := [column for column in columns if column not in table]:
        advice = " Make it with network.fit_stations." if name == "fits" else ""
        raise ValueError(f"{name} lacks the columns {missing}.{advice}")
    for column in columns:
        if not pd.api.types.is_numeric_dtype(table[column]):
            raise ValueError(f"The column {column!r} of {name} must hold numbers.")
    values: Floats = table[columns].to_numpy(float, na_value=np.nan)
    return values
