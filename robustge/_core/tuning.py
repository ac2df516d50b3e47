"""Choose the tuning parameter alpha for one sample."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .estimation import criteria
from .estimation.estimators import Estimator
from .estimation.failures import explain_failure
from .estimation.mdpde import Problem
from .estimation.methods import TUNED
from .estimation.settings import checked_estimator, named_family
from .numerics import arguments
from .numerics.errors import FitError
from .numerics.types import Broadcast, Floats
from .sample.doubts import checked_sample
from .sample.stack import Stack

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class AlphaSelection:
    """The result of `select_alpha`.

    Attributes
    ----------
    alpha : float
        The chosen value, in [0, 1].
    criterion : str
        The rule that chose it.
    value : float
        The criterion at `alpha`.
    pilot : float or None
        The pilot alpha behind `value`: for ``"iwj"``, that of the last round.
    """

    alpha: float
    criterion: str
    value: float
    pilot: float | None
    _stack: Stack = field(repr=False)
    _estimator: Estimator = field(default=Estimator("mdpde", None), repr=False)

    def curve(self, alphas: ArrayLike | None = None) -> pd.Series:
        """Return the criterion at each alpha (by default 0, 0.01, ..., 1).

        It is NaN where a fit that it needs has no regular minimum.
        """
        grid = criteria.GRID if alphas is None else alphas
        points = arguments.non_negative("alphas", grid).ravel()
        problem = Problem(self._estimator.model, self._stack, self._estimator.power)
        if self.criterion == "cvm":
            values = _distances(problem, points)
        else:
            anchor = None
            if self.pilot is not None:
                anchor = criteria.path(problem, np.array([self.pilot]))[0]
            risk = criteria.estimated_risk(*criteria.path(problem, points), anchor)
            values = np.where(np.isinf(risk[0]), np.nan, risk[0])
        return pd.Series(values, pd.Index(points, name="alpha"), name=self.criterion)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the curve with the chosen alpha marked, and return the axes."""
        from .result.plots import plot_criterion

        return plot_criterion(self.curve(), self.alpha, self.value, ax)


def select_alpha(
    x: ArrayLike,
    criterion: str = "cvm",
    *,
    search: str | None = None,
    pilot: float | None = None,
    method: str = "mdpde",
    family: str = "ge",
    dry_below: float | str | None = None,
) -> AlphaSelection:
    """Choose alpha in [0, 1] from the data.

    Parameters
    ----------
    x : array_like
        Rainfall amounts, treated as in `fit`.
    criterion : {"cvm", "wj", "iwj", "hk"}
        ``"cvm"`` is the paper's rule: the smallest `cvm_distance`. ``"hk"`` (Hong
        and Kim) takes the smallest estimated variance. ``"wj"`` (Warwick and Jones)
        adds the squared distance from a pilot fit, as an estimate of squared bias.
        ``"iwj"`` (Basak, Basu and Jones) repeats that with each choice as the next
        pilot. These three choose among 0, 0.01, ..., 1. They are applied to
        (log lam, log nu), an adaptation that makes them independent of the unit.
    search : {"brent", "global"}, optional
        For ``"cvm"`` only. The curve often has several minima. The default, a
        bounded Brent search, finds one of them and reproduces the paper's tables.
    pilot : float, optional
        For ``"wj"`` and ``"iwj"`` only: the alpha of the pilot fit, 0.5 by default.
    method, family, dry_below
        As in `fit`; `method` is ``"mdpde"`` or ``"root"``.

    Returns
    -------
    AlphaSelection

    Raises
    ------
    FitError
        If the criterion cannot be computed at any alpha that was tried.

    Examples
    --------
    >>> x = rg.datasets.load("fort_collins_april")
    >>> round(rg.select_alpha(x).alpha, 2)
    0.3
    """
    criterion = arguments.choice("criterion", criterion, criteria.CRITERIA)
    if search is not None and criterion != "cvm":
        raise ValueError(f"search is for criterion 'cvm', not {criterion!r}.")
    if pilot is not None and criterion not in ("wj", "iwj"):
        raise ValueError(f"pilot is for criteria 'wj' and 'iwj', not {criterion!r}.")
    search = "brent" if search is None else search
    search = arguments.choice("search", search, criteria.SEARCHES)
    pilot = criteria.PILOT if pilot is None else pilot
    pilot = arguments.single("pilot", arguments.non_negative("pilot", pilot))
    estimator, wet, problem = _prepare(x, method, criterion, family, dry_below)
    choice = criteria.choose(problem, criterion, search=search, pilot=pilot)
    alpha, value, last_pilot = (float(column[0]) for column in choice)
    if np.isnan(alpha):
        raise FitError(explain_failure(estimator, wet, pilot))
    used = None if np.isnan(last_pilot) else last_pilot
    return AlphaSelection(alpha, criterion, value, used, problem.stack, estimator)


def cvm_distance(
    x: ArrayLike,
    alpha: ArrayLike,
    *,
    method: str = "mdpde",
    family: str = "ge",
    dry_below: float | str | None = None,
) -> Broadcast:
    r"""Return the leave-one-out Cramér-von Mises distance (the paper's section 3.3).

    .. math:: \frac1n \sum_{i=1}^n \Bigl(\frac{i}{n+1}
              - F\bigl(x_{(i)}; \hat\theta_\alpha^{(-i)}\bigr)\Bigr)^2

    Each order statistic is scored by the MDPDE fit that did not see it. The result
    is a float, or an array if `alpha` is one. The options are as in `select_alpha`.

    Raises
    ------
    FitError
        If one of the n fits has no regular minimum.

    Examples
    --------
    >>> x = rg.datasets.load("fort_collins_april")
    >>> print(f"{rg.cvm_distance(x, 0.5):.5f}")
    0.00106
    """
    alphas = arguments.non_negative("alpha", alpha)
    estimator, wet, problem = _prepare(x, method, 0.0, family, dry_below)
    distance = _distances(problem, alphas.ravel()).reshape(alphas.shape)
    if np.isnan(distance).any():
        failed = estimator._replace(alpha=float(alphas[np.isnan(distance)][0]))
        raise FitError(f"With one value left out, {explain_failure(failed, wet)}")
    return distance if distance.ndim else float(distance)


def _prepare(
    x: ArrayLike,
    method: str,
    alpha: float | str,
    family: str,
    dry_below: float | str | None,
) -> tuple[Estimator, Floats, Problem]:
    method = arguments.choice("method", method, TUNED)
    estimator = checked_estimator(method, alpha, named_family(family), dry_below)
    sample = checked_sample(x, estimator.dry_below)
    return estimator, sample.wet, estimator.problem(sample.wet, sample.dry_below)


def _distances(problem: Problem, alphas: Floats) -> Floats:
    return criteria.cvm(problem, np.zeros(len(alphas), dtype=np.intp), alphas)
