"""Standard errors and intervals for a fit, on the log scale."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from ..distribution.mixture import mixed_quantile, tails_of_period
from ..estimation.fits import Fits
from ..numerics import arguments
from ..numerics.blocks import BLOCK, slices
from ..numerics.errors import check_refits, warn
from ..numerics.types import Floats, Indices, Seed
from ..sample.series import is_varied, read_amounts
from .amounts import (
    chance_table,
    dry_shares,
    quantile_table,
    small_sample_df,
    steadied,
    tails_of_level,
)
from .cautions import about_step
from .estimate import Estimate

KINDS = ("sandwich", "model", "bootstrap")


class WaldTest(NamedTuple):
    """A Wald statistic, chi-squared on one degree of freedom, and its p-value."""

    statistic: float
    pvalue: float


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The sampling uncertainty of a fit; see `Fit.uncertainty`.

    Each table has the columns ``estimate``, ``se``, ``lower`` and ``upper``, and
    carries `note` in its ``attrs``. A standard error is the estimate times the
    standard error of its logarithm; for a bootstrapped quantile, which can be 0, it
    is the standard deviation of the refits.

    Attributes
    ----------
    kind : str
        ``"sandwich"``, ``"model"`` or ``"bootstrap"``.
    log_cov : ndarray
        The covariance of (log lam, log nu).
    note : str
        How the intervals were made, and whether they allow for a chosen alpha.
    n_resamples : int or None
        For the bootstrap, the number of refits tried.
    n_converged : int or None
        The number of them that gave an estimate.
    """

    kind: str
    log_cov: Floats = field(repr=False)
    note: str
    _fit: Estimate = field(repr=False)
    n_resamples: int | None = None
    n_converged: int | None = None
    # Rows lam, nu and the dry share, one column for each converged refit.
    _draws: Floats | None = field(default=None, repr=False)

    @property
    def _df(self) -> float:
        """Student's t serves root and truncated fits; the paper's is normal."""
        as_in_paper = self._fit._estimator.power == 1 and not self._fit.dry_below
        return np.inf if as_in_paper else small_sample_df(self._fit.n)

    def parameters(self, level: float = 0.95) -> pd.DataFrame:
        """Return the table for lam and nu."""
        estimate = np.array([self._fit.lam, self._fit.nu])
        relative = np.sqrt(self.log_cov.diagonal())
        if self._draws is None:
            reach = stdtrit(min(self._df, 1e12), tails_of_level(level))
            with np.errstate(over="ignore"):
                bounds = estimate * np.exp(np.outer(reach, relative))
        else:
            bounds = np.quantile(self._draws[:2], tails_of_level(level), axis=1)
        return self._table(
            pd.Index(["lam", "nu"]), estimate, estimate * relative, *bounds
        )

    def quantiles(self, p: ArrayLike, level: float = 0.95) -> pd.DataFrame:
        """Return the table for `Fit.quantile`, allowing for the dry share's error."""
        p = arguments.inner_probability("p", p).ravel()
        self._fit._doubt_dry_tail(p[p > self._fit.p_dry])
        return self._amounts(pd.Index(p, name="p"), p, 1 - p, level)

    def cdf(self, amount: ArrayLike, level: float = 0.95) -> pd.DataFrame:
        """Return the table for `Fit.cdf`: the chance of each amount or less.

        A drought that severe comes once in ``1 / estimate`` years. The table is indexed
        by amount, or as the Series that was given.

        Examples
        --------
        >>> years = rg.datasets.load("kenton_annual")
        >>> fit = rg.fit(years, method="root", family="auto")
        >>> fit.uncertainty().cdf(25).round(2)
                estimate    se  lower  upper
        amount
        25.0        0.02  0.01   0.01   0.05
        """
        x, labelled = read_amounts(amount)
        index = getattr(labelled(x), "index", pd.Index(x.ravel(), name="amount"))
        x, fit, tails = x.ravel(), self._fit, tails_of_level(level)
        estimate = fit.cdf(x)
        if self._draws is None:
            errors = chance_table(*self._for_amounts, x, tails)[1:, 0]
        else:
            lam, nu, dry = self._draws[..., None]
            draws = dry + (1 - dry) * fit._member(lam, nu).cdf(x)
            errors = np.array(_spread(draws, tails))
        return self._table(index, estimate, *np.where(x < 0, 0, errors))

    def return_levels(self, period: ArrayLike, level: float = 0.95) -> pd.DataFrame:
        """Return the table for `Fit.return_level`.

        The interval is for the fitted curve. A robust fit cannot be trusted in the
        far tail, and no interval around it makes it fit for a design flood.
        """
        arguments.positive("period", period)
        periods = np.ravel(period)
        index = pd.Index(periods, name="period")
        return self._amounts(index, *tails_of_period(periods), level)

    def wald_test(self, nu: float = 1.0) -> WaldTest:
        """Test a value of the shape, on the log scale.

        For the GE, gamma and Weibull, nu = 1 is the exponential. For the bootstrap,
        the p-value is twice the share of refits beyond `nu`, so that it agrees with
        the percentile interval. It warns if the readings' step is coarse enough to
        mislead it.
        """
        test = self._wald_test(nu)
        if caution := about_step(self._fit, nu):
            warn(caution)
        return test

    def _wald_test(self, nu: float) -> WaldTest:
        null = arguments.single("nu", arguments.positive("nu", nu))
        if self._fit._estimator.model.n_parameters == 1:
            raise ValueError(
                f"The {self._fit.family} family has no shape to test. To ask whether "
                "it is enough, test nu = 1 on a fit of the GE."
            )
        if self._draws is None:
            z = abs(np.log(self._fit.nu / null)) / np.sqrt(self.log_cov[1, 1])
            z = ndtri(stdtr(self._df, -z)) if self._df < np.inf else z
        else:
            shapes = self._draws[1]
            beyond = min((shapes <= null).sum(), (shapes >= null).sum())
            z = ndtri(min((1 + beyond) / (1 + len(shapes)), 0.5))
        return WaldTest(float(z * z), float(2 * ndtr(-abs(z))))

    def _amounts(
        self, index: pd.Index, below: Floats, above: Floats, level: float
    ) -> pd.DataFrame:
        fit, tails = self._fit, tails_of_level(level)
        if self._draws is None:
            columns = quantile_table(*self._for_amounts, below, above, tails)
            return self._table(index, *columns[:, 0])
        lam, nu, dry = self._draws[..., None]
        draws = mixed_quantile(fit._member(lam, nu), dry, below, above)
        estimate = mixed_quantile(fit.dist, fit.p_dry, below, above)
        return self._table(index, estimate, *_spread(draws, tails))

    @cached_property
    def _for_amounts(self) -> tuple[Fits, Indices, Floats]:
        """The fit, its dry count and the covariance for amounts, as a stack of one."""
        fits, cov = self._fit._stack, self.log_cov[None]
        if self.kind == "sandwich":
            cov = steadied(fits, cov)
        return fits, np.array([self._fit.n_zero]), cov

    def _table(self, index: pd.Index, *columns: Floats) -> pd.DataFrame:
        names = ["estimate", "se", "lower", "upper"]
        table = pd.DataFrame(dict(zip(names, columns, strict=True)), index)
        table.attrs["note"] = self.note
        return table


def _spread(draws: Floats, tails: Floats) -> tuple[Floats, ...]:
    """Return the standard deviation and the two bounds of each column of refits."""
    return draws.std(axis=0, ddof=1), *np.quantile(draws, tails, axis=0)


def from_formula(fit: Estimate, kind: str) -> Uncertainty:
    """Estimate the covariance by one of the two sandwiches."""
    if fit.alpha is None:
        raise ValueError(
            f"kind={kind!r} is for methods 'ml', 'mdpde' and 'root'. "
            f"For {fit.method!r}, use kind='bootstrap'."
        )
    model = kind == "model"
    note = f"Model-{'based' if model else 'free'} sandwich on the log scale."
    if fit._stack.has_infinite_variance()[0]:
        if model:
            raise ValueError(
                f"The asymptotic variance is infinite at nu={fit.nu:g} and "
                f"alpha={fit.alpha:g}. Fit with a smaller alpha."
            )
        note += " It is unreliable: at this ν and α, the true variance is infinite."
    cov = fit._stack.covariance(model)[0]
    return Uncertainty(kind, cov, note + _on_alpha(fit, reselected=False), fit)


def from_bootstrap(
    fit: Estimate, n_resamples: int, reselect_alpha: bool, rng: Seed
) -> Uncertainty:
    """Refit resamples of the wet values, and draw the dry share beside them."""
    n_resamples = arguments.count("n_resamples", n_resamples, 2)
    if reselect_alpha and fit.criterion is None:
        raise ValueError("reselect_alpha needs a fit whose alpha was chosen by a rule.")
    estimator = fit._estimator._replace(
        alpha=fit.criterion if reselect_alpha else fit.alpha
    )
    generator = np.random.default_rng(rng)
    ordered = np.sort(fit._sample.wet)
    draws = np.full((3, n_resamples), np.nan)
    for part in slices(n_resamples, 100 * BLOCK // fit.n):
        resamples = np.sort(generator.choice(ordered, (part.stop - part.start, fit.n)))
        varied = is_varied(resamples)
        found = estimator.estimate(resamples[varied], fit.dry_below)
        draws[:2, part][:, varied] = found[:2]
    draws[2] = dry_shares(
        fit._stack, np.array([fit.n_zero]), generator.random(n_resamples)
    )
    draws = draws[:, np.isfinite(draws[0])]
    converged = draws.shape[1]
    tally = check_refits(converged, n_resamples, needed=2)
    note = f"Percentile bootstrap; {tally}." + _on_alpha(fit, reselected=reselect_alpha)
    cov = np.cov(np.log(draws[:2]))
    return Uncertainty("bootstrap", cov, note, fit, n_resamples, converged, draws)


def _on_alpha(fit: Estimate, *, reselected: bool) -> str:
    if fit.criterion is None:
        return ""
    if reselected:
        return " α was chosen again in each resample, so the intervals allow for that."
    return " The intervals do not allow for α having been chosen from the data."
