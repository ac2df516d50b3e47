"""The Smooth step: from the fits of many gauges to a surface."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._core.numerics import arguments
from ..._core.numerics.errors import warn
from ..._core.numerics.types import Floats
from .kriging import Posterior, Reports, krige
from .neighbours import WHOLE
from .oddities import (
    warn_of_far_sites,
    warn_of_odd_amounts,
    warn_of_odd_covariates,
    warn_of_odd_places,
)
from .stations import ERRORS, error_columns, numeric_columns

MIN_STATIONS = 10
_EARTH_RADIUS_KM = 6371.0
_LOGS = ["log_lam", "log_nu"]
_SHARED = ["family", "dry_below"]


@dataclass(frozen=True, eq=False)
class Surface:
    """GE parameters and the dry share as functions of place. `smooth` makes one.

    Attributes
    ----------
    smoothed : DataFrame
        The smoothed fit of each station, with the columns that `predict` gives.
    slopes : DataFrame
        The change in log lam and log nu for one unit of each covariate.
    range_km : float
        The distance at which the field's correlation has fallen to 1 / e. A value
        beyond the width of the network says only that stations keep growing more
        different with distance; the search stops at ten times that width.
    """

    smoothed: pd.DataFrame = field(repr=False)
    slopes: pd.DataFrame = field(repr=False)
    range_km: float
    _wet: Posterior = field(repr=False)
    _dry: Posterior = field(repr=False)
    _centre: Floats = field(repr=False)

    def predict(self, sites: pd.DataFrame, *, progress: bool = True) -> pd.DataFrame:
        """Return the fit at places that have no gauge.

        `sites` has the columns ``longitude``, ``latitude`` and the covariates. The
        result has ``lam``, ``nu``, ``p_dry``, ``se_log_lam``, ``se_log_nu`` and
        ``corr``, and any ``family`` and ``dry_below`` of the fits. Far from every
        gauge, or far outside their range of a covariate, it is only the trend,
        extrapolated, and there is a warning. With over 500 stations, a long call
        shows a progress bar unless `progress` is false.
        """
        names, known = list(self.slopes.index), self._wet.reports
        places, values = _locate("sites", sites, names)
        stations = known.places, known.design[:, 1:] + self._centre
        warn_of_far_sites(sites.index, (places, values), stations, names)
        design = _design(values, self._centre)
        own = np.full(len(sites), -1)
        bar = partial(_bar(progress, len(self.smoothed)), delay=1)
        wet = self._wet.predict(places, design, own, partial(bar, desc="lam and nu"))
        dry = self._dry.predict(places, design, own, partial(bar, desc="dry share"))
        shared = {c: self.smoothed[c].iloc[0] for c in _SHARED if c in self.smoothed}
        return _table(sites.index, *wet, dry[0]).assign(**shared)


def smooth(
    fits: pd.DataFrame,
    stations: pd.DataFrame,
    *,
    covariates: Sequence[str] = ("elevation",),
    progress: bool = True,
) -> Surface:
    r"""Smooth station fits over space with a Gaussian process: the Smooth step.

    The estimate of :math:`(\log\lambda, \log\nu)` at station i is modelled as

    .. math:: \hat\eta_i = \beta_0 + \beta_1 h_i + w(s_i) + v_i + e_i,

    a trend in the covariates h, a field w whose correlation decays exponentially with
    distance, a local effect v, and an error e with the station's own 2 x 2 sandwich
    covariance. The covariances of w and v are estimated by restricted maximum
    likelihood. The dry share is smoothed by a second process of the same form.

    The errors of different stations are taken as independent. Gauges that saw the
    same years share weather, so the standard errors can be much too small.

    Up to 500 stations, the algebra is exact. Beyond that, the covariances are estimated
    on blocks of stations and each place is predicted from its neighbours, so that time
    and memory grow only in proportion to the number of stations.

    Parameters
    ----------
    fits : DataFrame
        From `fit_stations`: one row a station, all for one season and in one unit.
        A station without a fit gives a warning, and takes its values from the rest.
        So that a wrong unit shows, one that is wildly unlike the others is named.
    stations : DataFrame
        Indexed by station, with ``longitude`` and ``latitude`` in degrees and the
        covariates. It may list stations that are not in `fits`.
    covariates : sequence of str
        The columns of `stations` that enter the trend. It may be empty.
    progress : bool
        Show progress bars, if there are over 500 stations.

    Examples
    --------
    >>> rain = rg.datasets.colorado()
    >>> aprils = rain[rain.index.month == 4].T.dropna(thresh=60)
    >>> fits = rg.network.fit_stations(aprils)
    >>> surface = rg.network.smooth(fits, rg.datasets.colorado_stations())
    >>> farm = pd.DataFrame({"longitude": [-104], "latitude": 40, "elevation": 1450})
    >>> surface.predict(farm)[["lam", "nu", "p_dry"]].round(2)
        lam    nu  p_dry
    0  0.38  2.23   0.01
    """
    names = [covariates] if isinstance(covariates, str) else list(covariates)
    needed = ["lam", "nu", *ERRORS, "n", "n_zero"]
    lam, nu, se_lam, se_nu, corr, n, n_zero = numeric_columns("fits", fits, needed).T
    shared = _shared_columns(fits)
    places, values = _locate("stations", _rows_for(fits, stations), names)
    fitted = np.isfinite([lam, nu, se_lam, se_nu, corr]).all(axis=0)
    _require_spread(places[fitted], values[fitted], names)
    if not fitted.all():
        warn(
            f"{(~fitted).sum()} of {len(fits)} stations have no fit, such as "
            f"{fits.index[~fitted][0]!r}. Their lam and nu come from the others."
        )
    centre = values[fitted].mean(axis=0)
    design = _design(values, centre)

    def process(name: str, used: Any, y: Floats, noise: Floats) -> tuple[Any, Any]:
        bar = partial(_bar(progress, len(fits)), desc=name)
        posterior = krige(Reports(places[used], design[used], y, noise), bar)
        own = np.where(used, used.cumsum() - 1, -1)
        return posterior, posterior.predict(places, design, own, bar)

    logs = np.log(arguments.positive("lam and nu", np.column_stack([lam, nu])[fitted]))
    warn_of_odd_amounts(fits[fitted].assign(**shared), places[fitted])
    warn_of_odd_places(fits.index, places)
    warn_of_odd_covariates(fits.index[fitted], values[fitted], names)
    noise = _noise(se_lam[fitted], se_nu[fitted], corr[fitted])
    wet, at_wet = process("lam and nu", fitted, logs, noise)
    # A station's own share would claim no error at all if it never saw a dry period.
    seen = n + n_zero > 0
    years = (n + n_zero)[seen]
    pooled = (n_zero[seen].sum() + 0.5) / (years.sum() + 1)
    noise = (pooled * (1 - pooled) / years)[:, None, None]
    dry, at_dry = process("dry share", seen, (n_zero[seen] / years)[:, None], noise)

    slopes = pd.DataFrame(wet.coefficients.reshape(2, -1).T[1:], names, _LOGS)
    smoothed = _table(fits.index, at_wet[0], at_wet[1], at_dry[0]).assign(**shared)
    return Surface(smoothed, slopes, wet.kernel.reach, wet, dry, centre)


def _bar(progress: bool, stations: int) -> Callable[..., Any]:
    """Return a maker of progress bars, which stay hidden for a small network."""
    from tqdm import tqdm

    return partial(tqdm, disable=not progress or stations <= WHOLE)


def _shared_columns(fits: pd.DataFrame) -> dict[str, Any]:
    """Return the family and the threshold of a dry period, which hold everywhere."""
    shared: dict[str, Any] = {}
    if "family" in fits:
        # A table of GE fits has no such column, so joining one leaves blanks.
        families = sorted(set(fits["family"].fillna("ge")))
        if len(families) > 1:
            raise ValueError(
                f"fits mixes the families {families}, whose parameters cannot be "
                "averaged. Name one for all, as in fit_stations(records, family='ge')."
            )
        if families == ["exponential"]:
            raise ValueError(
                "smooth needs a family with a shape, which the exponential lacks. Fit "
                "the GE, of which it is the case nu = 1."
            )
        shared["family"] = min(families, default="ge")
    if "dry_below" in fits:
        limits = pd.Series(numeric_columns("fits", fits, ["dry_below"])[:, 0])
        shared["dry_below"] = limits.median()
    return shared


def _table(index: pd.Index, logs: Floats, cov: Floats, dry: Floats) -> pd.DataFrame:
    lam, nu = np.exp(logs.T)
    columns = {"lam": lam, "nu": nu, "p_dry": dry[:, 0].clip(0, 1)}
    return pd.DataFrame(columns | error_columns(cov), index)


def _noise(se_lam: Floats, se_nu: Floats, corr: Floats) -> Floats:
    arguments.positive("A standard error", [se_lam, se_nu])
    arguments.numbers("corr", corr, lambda v: abs(v) <= 1 + 1e-9, "between -1 and 1")
    both = corr * se_lam * se_nu
    return np.array([[se_lam**2, both], [both, se_nu**2]]).T


def _design(values: Floats, centre: Floats) -> Floats:
    return np.column_stack([np.ones(len(values)), values - centre])


def _rows_for(fits: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    """Return the row of `stations` for each row of `fits`."""
    numeric_columns("stations", stations, [])
    if fits.index.nlevels > 1 or fits.index.has_duplicates:
        raise ValueError(
            "fits must have one row a station, indexed by station alone. "
            "Smooth one month or season at a time."
        )
    if stations.index.has_duplicates:
        twice = stations.index[stations.index.duplicated()][0]
        raise ValueError(f"stations lists {twice!r} more than once.")
    unknown = fits.index[~fits.index.isin(stations.index)]
    if len(unknown):
        raise ValueError(
            f"{len(unknown)} stations of fits, such as {unknown[0]!r}, are not in the "
            "index of stations."
        )
    return stations.loc[fits.index]


def _locate(name: str, sites: pd.DataFrame, names: list[str]) -> tuple[Floats, Floats]:
    """Return points on the globe in km, whose chords are distances, and covariates."""
    columns = ["longitude", "latitude", *names]
    values = numeric_columns(name, sites, columns)
    bad = ~np.isfinite(values)
    bad[:, :2] |= np.abs(values[:, :2]) > [360, 90]
    if bad.any():
        row, column = np.argwhere(bad)[0]
        raise ValueError(
            f"The {columns[column]} of {sites.index[row]!r} in {name} is "
            f"{values[row, column]:g}. Every value must be known, and longitude and "
            "latitude must be in degrees."
        )
    east, north = np.radians(values[:, :2].T)
    axes = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return _EARTH_RADIUS_KM * np.column_stack(axes), values[:, 2:]


def _require_spread(places: Floats, values: Floats, names: list[str]) -> None:
    """Refuse a network from which the field or the trend cannot be estimated."""
    distinct, needed = len(np.unique(places, axis=0)), MIN_STATIONS + len(names[1:])
    if distinct < needed:
        raise ValueError(
            f"Smoothing needs fits at {needed} or more different places; "
            f"got {distinct}."
        )
    if np.linalg.matrix_rank(_design(values, values[0])) <= len(names):
        raise ValueError(
            f"The covariates {names} are constant or repeat one another at these "
            "stations. Leave some out; covariates=[] fits no trend."
        )
