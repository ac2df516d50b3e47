"""A fit described for people, as text and as HTML."""

from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd

from ..estimation.fits import GE_SHAPE_LIMIT, Fits
from ..estimation.methods import METHODS, TUNED
from . import cautions
from .estimate import Estimate
from .skewness import about_skewness
from .uncertainty import Uncertainty


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """A report that prints as text and shows as a table in a notebook.

    Attributes
    ----------
    title : str
        The method, with its alpha.
    table : DataFrame
        The numbers, unrounded.
    notes : tuple of str
        What was fitted, and what the numbers do and do not allow for.
    """

    title: str
    table: pd.DataFrame
    notes: tuple[str, ...]

    def _rounded(self) -> pd.DataFrame:
        return self.table.rename(index={"lam": "rate λ", "nu": "shape ν"}).map(_digits)

    def __repr__(self) -> str:
        return "\n".join([self.title, self._rounded().to_string(), *self.notes])

    def _repr_html_(self) -> str:
        return (
            f"<div><p><strong>{escape(self.title)}</strong></p>"
            f"{self._rounded().to_html(border=0)}"
            f"<p>{escape(' '.join(self.notes))}</p></div>"
        )


def _digits(value: float) -> str:
    return f"{value:#.4g}".rstrip(".")


def describe(fit: Estimate) -> Summary:
    """Give the estimates alone, which costs nothing to compute."""
    label = fit._estimator.model.label
    title = f"{label[0].upper()}{label[1:]} fit by {METHODS[fit.method].label}"
    if fit.method in TUNED:
        chosen = f" (chosen by {fit.criterion!r})" if fit.criterion else ""
        title += f", α = {fit.alpha:.3g}{chosen}"
    notes = [f"{fit.n} wet values; K-S distance {fit.ks:.4f}."]
    dry = f"{fit.dry_below:.4g} or less" if fit.dry_below else "zero"
    if fit.n_zero:
        verbs = ("is", "was") if fit.n_zero == 1 else ("are", "were")
        notes.append(
            f"{fit.n_zero} of {fit.n + fit.n_zero} values {verbs[0]} {dry} and "
            f"{verbs[1]} treated as dry."
        )
    if fit.n_missing:
        verb = "value was" if fit.n_missing == 1 else "values were"
        notes.append(f"{fit.n_missing} missing {verb} left out.")
    table = pd.DataFrame({"estimate": [fit.lam, fit.nu]}, index=["lam", "nu"])
    return Summary(title, table, tuple(notes))


def why_this_family(fit: Estimate) -> str:
    """Explain the choice that ``family="auto"`` made."""
    if fit.family == "ge":
        return f"The GE was chosen, because its shape is under {GE_SHAPE_LIMIT}."
    ge = fit._estimator._replace(family="ge", alpha=fit.criterion or fit.alpha)
    (shape,) = Fits.of(ge, fit._stack.wet, fit._stack.limit).nu
    if np.isnan(shape):
        return "The gamma was chosen, because the GE has no regular solution."
    return (
        f"The gamma was chosen, because the GE's shape is {shape:.3g}: from "
        f"{GE_SHAPE_LIMIT} up, the GE makes droughts seem too rare."
    )


def summarize(fit: Estimate, uncertainty: Uncertainty, level: float) -> Summary:
    """Add intervals, three quantiles, the test of the exponential and any doubts."""
    brief = describe(fit)
    quantiles = uncertainty.quantiles([0.1, 0.5, 0.9], level)
    quantiles.index = pd.Index(["10% quantile", "median", "90% quantile"])
    notes = [*brief.notes, f"{100 * level:g}% intervals. {uncertainty.note}"]
    if fit._automatic:
        notes.insert(1, why_this_family(fit))
    if fit._estimator.model.power_at_zero:
        pvalue = uncertainty._wald_test(1.0).pvalue
        shown = "< 0.001" if pvalue < 0.001 else f"= {pvalue:.3f}"
        notes.append(f"Wald test of ν = 1 (the exponential distribution): p {shown}.")
    on_step = cautions.about_coarse_step(fit) or cautions.about_step(fit, 1.0)
    if fit.step and not on_step:
        on_step = f"The readings have a step of {fit.step:.4g}."
    if fit.dry_below:
        on_step = f"{on_step} The fit is truncated at {fit.dry_below:.4g}.".lstrip()
    doubts = cautions.about_specks(fit), cautions.about_zeros(fit)
    notes += filter(None, [on_step, *doubts, about_skewness(fit._stack)])
    table = pd.concat([uncertainty.parameters(level), quantiles])
    return Summary(brief.title, table, tuple(notes))
