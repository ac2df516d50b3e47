"""The result of a fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..numerics import arguments
from ..numerics.types import Seed
from .estimate import Estimate
from .summary import Summary, describe, summarize
from .uncertainty import KINDS, Uncertainty, WaldTest, from_bootstrap, from_formula

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Estimate):
    """A distribution fitted to the wet values of a series. `fit` makes one.

    Attributes
    ----------
    method : str
        The estimator's short name.
    lam : float
        The rate, in the reciprocal of the data's unit: 1 over SciPy's scale.
    nu : float
        The shape, as in SciPy. It is 1 for the exponential.
    alpha : float or None
        The tuning parameter: 0 for ML, and None for the methods that have none.
    criterion : str or None
        The rule that chose `alpha`, if one did.
    family : str
        The family's short name.
    """

    def uncertainty(
        self,
        kind: str | None = None,
        *,
        n_resamples: int | None = None,
        reselect_alpha: bool = False,
        rng: Seed = 0,
    ) -> Uncertainty:
        """Return standard errors and intervals for parameters, amounts and chances.

        Parameters
        ----------
        kind : {"sandwich", "model", "bootstrap"}, optional
            ``"sandwich"``, the default for ML and MDPDE, estimates J and K from the
            data and stays valid under contamination; for amounts and chances in a
            short record, it is held close to the model's. ``"model"`` takes them from
            the fit. ``"bootstrap"`` resamples the data and serves every method.
        n_resamples : int, optional
            The number of refits, 999 by default; giving it implies the bootstrap.
        reselect_alpha : bool
            Choose alpha again in each resample; this implies the bootstrap. Only
            then do the intervals allow for alpha having been chosen from the data.
        rng : int or Generator, optional
            The bootstrap's seed. It is fixed by default, so that a fit's intervals
            are the same each time they are asked for.

        Examples
        --------
        >>> fit = rg.fit(rg.datasets.load("fort_collins_april"), alpha=0.5)
        >>> fit.uncertainty().quantiles([0.5, 0.9]).round(1)
             estimate   se  lower  upper
        p
        0.5       4.1  0.3    3.5    4.7
        0.9       8.5  0.9    6.9   10.6
        """
        resample = reselect_alpha or n_resamples is not None
        if kind is None:
            kind = "bootstrap" if self.alpha is None or resample else "sandwich"
        kind = arguments.choice("kind", kind, KINDS)
        if kind == "bootstrap":
            count = 999 if n_resamples is None else n_resamples
            return from_bootstrap(self, count, reselect_alpha, rng)
        if resample:
            raise ValueError(
                f"n_resamples and reselect_alpha need kind='bootstrap', not {kind!r}."
            )
        return from_formula(self, kind)

    def conf_int(self, level: float = 0.95, **options: Any) -> pd.DataFrame:
        """Return the bounds for lam and nu; `options` go to `uncertainty`."""
        return self.uncertainty(**options).parameters(level)[["lower", "upper"]]

    def wald_test(self, nu: float = 1.0, **options: Any) -> WaldTest:
        """Test a value of the shape; `options` go to `uncertainty`.

        The default asks whether the exponential distribution is enough. The test is
        as robust as the fit that it is made from.
        """
        return self.uncertainty(**options).wald_test(nu)

    def summary(self, level: float = 0.95, **options: Any) -> Summary:
        """Return a report with intervals; `options` go to `uncertainty`."""
        return summarize(self, self.uncertainty(**options), level)

    def plot(
        self,
        axes: "Sequence[Axes] | None" = None,
        *,
        level: float = 0.95,
        unit: str | None = None,
        **options: Any,
    ) -> "list[Axes]":
        """Draw the density, a Q-Q plot, return levels with a band, and the weights.

        `axes` are four matplotlib axes to draw on; by default a new figure is made.
        `unit` labels the amounts, and is otherwise taken from ``attrs["unit"]`` of
        the fitted Series. `options` go to `uncertainty`. Returns the four axes.
        """
        from .plots import plot_fit

        unit = unit or self._sample.unit
        return plot_fit(self, self.uncertainty(**options), axes, level, unit)

    def __repr__(self) -> str:
        return str(describe(self))

    def _repr_html_(self) -> str:
        return describe(self)._repr_html_()
