"""The instructor's key: the right values for what is marked, part by rubric part."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from robustge import GE, autocorrelation, efficiency, fit, fit_many, influence
from robustge._core.numerics.types import Floats
from robustge.book.labs import Lab
from robustge.book.labs._judging import Value, Word
from robustge.book.labs._lab3_price import LAM, NU, YEARS
from robustge.book.labs._table import PROBLEMS

Values = dict[str, dict[str, str]]
_ALPHAS = 0, 0.1, 0.25, 0.5, 1
#: The records in a student's experiment, and in our repeat of its control.
_THEIRS, _OURS = 1000, 4000
_AMOUNTS = {0.2: "Four years in five", 0.5: "Median", 0.9: "One year in ten"}


def as_text(answer: Any) -> str:
    """Write a word or up to 20 numbers, as they could be pasted into a check."""
    if answer is None or isinstance(answer, str):
        return answer or ""
    numbers = np.asarray(answer, dtype=float).ravel()[:20]
    listed = ", ".join(f"{x:.4g}" for x in numbers)
    # In brackets, a spreadsheet takes no minus sign for the start of a formula.
    return f"({listed})" if len(numbers) > 1 and numbers[0] < 0 else listed or "[]"


def right_answer(lab: Lab, name: str) -> str:
    """Return a check's answer, or nothing for one that takes a function or many."""
    question = lab._questions[name]
    return as_text(question.right()) if isinstance(question, Value | Word) else ""


def right_values(lab: Lab, answers: Mapping[str, Any]) -> Values:
    """Return labelled values under each part of the lab's rubric that needs some.

    `answers` are the student's, of which lab 3 needs the records that were drawn.
    """
    return _BY_LAB[lab._number](lab, answers) if lab._number in _BY_LAB else {}


def _problem_set(lab: Lab, _: Mapping[str, Any]) -> Values:
    given = {name: f"{value:g}" for name, value in lab.given.items()}
    before, after = _right(lab, "objectives")
    preferred = "before" if before < after else "after"
    return {
        "The working": given | {"six": as_text(lab.record)},
        "Computation": {name: right_answer(lab, name) for name in lab._questions},
        "The preference": {"H is lower at the rate": f"{preferred} the slip"},
    }


def _right(lab: Lab, name: str) -> Any:
    question: Any = lab._questions[name]
    return question.right()


def _report(lab: Lab, _: Mapping[str, Any]) -> Values:
    rain, alpha = lab.record, _right(lab, "alpha")
    ml, robust = fit(rain, method="ml"), fit(rain, alpha=alpha)
    table = robust.uncertainty().quantiles(list(_AMOUNTS))
    years = np.ravel(_right(lab, "flagged")).astype(int)
    flagged = [f"{year} ({rain[year]:.1f} cm)" for year in years]
    memory = autocorrelation(rain).loc[1]
    inside = table.loc[0.9, "lower"] <= ml.quantile(0.9) <= table.loc[0.9, "upper"]
    return {
        "The record": {
            "Gauge and month": str(rain.name),
            "Years": f"{rain.index[0]} to {rain.index[-1]}",
            "Wet, dry and missing years": right_answer(lab, "counts"),
            "Flagged years": ", ".join(flagged) or "none",
            "Trend": "slope {:.1f} cm a century, p = {:.3f}".format(
                *_right(lab, "trend")
            ),
            "Autocorrelation": "r = {acf:.2f}, against a bound of {bound:.2f}".format(
                **memory
            ),
        },
        "The amounts": {
            label: "{estimate:.1f} cm (95%: {lower:.1f} to {upper:.1f})".format(
                **table.loc[p]
            )
            for p, label in _AMOUNTS.items()
        },
        "The choice of fit": {
            "α": f"{alpha:.2f}",
            "The amounts by ML": _in_cm(ml.quantile(list(_AMOUNTS))),
            "The amounts by counting": _in_cm(rain.quantile(list(_AMOUNTS))),
            "ML's one in ten is inside the interval": "yes" if inside else "no",
            "One in ten, without the wettest year": (
                "ML {:+.1f}%, MDPDE {:+.1f}%".format(*_right(lab, "without_wettest"))
            ),
            "K-S p-value": f"{_right(lab, 'ks_pvalue'):.3f}",
        },
        "The limits": {
            "Wettest year": f"{rain.idxmax()}, with {rain.max():.1f} cm",
            "Its return period": "ML {:,.0f} years, MDPDE {:,.0f}".format(
                *(float(f"{years:.3g}") for years in _right(lab, "return_periods"))
            ),
        },
    }


def _in_cm(amounts: Any) -> str:
    return f"{', '.join(f'{amount:.1f}' for amount in amounts)} cm"


def _experiment(lab: Lab, answers: Mapping[str, Any]) -> Values:
    drawn, storm = answers.get("draw"), _right(lab, "worst_storm")
    pulls = influence(np.array([storm, 40]), LAM, NU, 0.5)[:, 0]
    own = {"Their design": "It did not pass its check, so it was not run."}
    if isinstance(drawn, list) and np.ndim(drawn[0] if drawn else 0) == 2:
        own = _contest(np.array(drawn[0]))
    return {
        "The theory": {
            "Worst storm at α = 0.5": f"{storm:.1f} cm",
            "Its influence on λ, and that of 40 cm": "{:.2f} and {:.2f}".format(*pulls),
        },
        "The control": {
            "Efficiency for λ at α = 0.5": f"{efficiency(NU, 0.5)[0]:.2f}",
            **_control(),
        },
        "The finding": own,
    }


@cache
def _control() -> dict[str, str]:
    return _contest(np.asarray(GE(LAM, NU).rvs((_OURS, YEARS), rng=0)))


def _contest(records: Floats) -> dict[str, str]:
    """Repeat the lab's experiment, with none of the student's own arithmetic."""
    fitted = {alpha: fit_many(records, alpha=alpha)["lam"] for alpha in _ALPHAS}
    errors = pd.DataFrame(fitted).dropna() - LAM
    squares, rows = errors**2, {}
    for alpha in _ALPHAS:
        gains, own = squares[0] - squares[alpha], squares[alpha]
        # Both runs are noisy, so their difference has both standard errors in it.
        margin = 3 * own.std() * np.sqrt(1 / _THEIRS + 1 / len(own))
        text = (
            f"bias {errors[alpha].mean():+.3f}, MSE {own.mean():.4f} (expect "
            f"{max(own.mean() - margin, 0):.4f} to {own.mean() + margin:.4f})"
        )
        if alpha:
            text += f", z about {gains.mean() / gains.std() * np.sqrt(_THEIRS):+.0f}"
        rows[f"α = {alpha}"] = text
    lowest = f"α = {squares.mean().idxmin():g}"
    return rows | {f"Lowest MSE, in {len(errors):,} records of another seed": lowest}


_BY_LAB: dict[int | str, Callable[[Lab, Mapping[str, Any]], Values]] = {
    3: _experiment,
    4: _report,
    PROBLEMS: _problem_set,
}
