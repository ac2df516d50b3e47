"""The instructor's key: the right values for what is marked, part by rubric part."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from robustge import GE, autocorrelation, efficiency, fit, fit_many, influence
from robustge._core.numerics.types import Floats
from robustge.book.labs._judging import Choice, Value
from robustge.book.labs._lab import PROBLEMS, Lab
from robustge.book.labs._price import LAM, NU, YEARS

Values = dict[str, dict[str, str]]
_ALPHAS, _RECORDS = (0, 0.1, 0.25, 0.5, 1), 1000
_AMOUNTS = {0.2: "Four years in five", 0.5: "Median", 0.9: "One year in ten"}


def as_text(answer: Any) -> str:
    """Write a word, a number or a few of them; the first 20, if there are more."""
    if answer is None or isinstance(answer, str):
        return answer or ""
    numbers = np.asarray(answer, dtype=float).ravel()[:20]
    return ", ".join(f"{x:.4g}" for x in numbers) or "none"


def right_answer(lab: Lab, name: str) -> str:
    """Return a check's answer, or nothing for one that takes a function or many."""
    question = lab._questions[name]
    return as_text(question.right()) if isinstance(question, Value | Choice) else ""


def right_values(lab: Lab, answers: Mapping[str, Any]) -> Values:
    """Return labelled values under each part of the lab's rubric that needs some.

    `answers` are the student's, of which lab 3 needs the records that were drawn.
    """
    if lab._number == 4:
        return _report(lab)
    if lab._number == 3:
        return _experiment(lab, answers.get("draw"))
    if lab._number == PROBLEMS:
        given = {name: f"{value:g}" for name, value in lab.given.items()}
        return {
            "Their numbers": given | {"six": as_text(lab.record)},
            "Answers": {name: right_answer(lab, name) for name in lab._questions},
        }
    return {}


def _right(lab: Lab, name: str) -> Any:
    question: Any = lab._questions[name]
    return question.right()


def _report(lab: Lab) -> Values:
    rain, alpha = lab.record, _right(lab, "alpha")
    ml, robust = fit(rain, method="ml"), fit(rain, alpha=alpha)
    table = robust.uncertainty().quantiles(list(_AMOUNTS))
    flagged = [f"{year} ({rain[year]:.1f} cm)" for year in _right(lab, "flagged")]
    memory = autocorrelation(rain).loc[1]
    inside = table.loc[0.9, "lower"] <= ml.quantile(0.9) <= table.loc[0.9, "upper"]
    return {
        "The record": {
            "Gauge and month": str(rain.name),
            "Years": f"{rain.index[0]} to {rain.index[-1]}",
            "Wet, dry and missing years": right_answer(lab, "counts"),
            "Flagged years": ", ".join(flagged) or "none",
            "Trend": "{:.1f} cm a century, p = {:.3f}".format(*_right(lab, "trend")),
            "Autocorrelation": "{acf:.2f}, against a bound of {bound:.2f}".format(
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


def _experiment(lab: Lab, drawn: Any) -> Values:
    storm = _right(lab, "worst_storm")
    pulls = influence(np.array([storm, 40]), LAM, NU, 0.5)[:, 0]
    own = {"Their design": "It did not pass its check, so it was not run."}
    if isinstance(drawn, list) and np.ndim(drawn[0] if drawn else 0) == 2:
        own = _contest(np.array(drawn[0])[:_RECORDS])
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
    return _contest(np.asarray(GE(LAM, NU).rvs((_RECORDS, YEARS), rng=0)))


def _contest(records: Floats) -> dict[str, str]:
    """Repeat the lab's experiment, with none of the student's own arithmetic."""
    fitted = {alpha: fit_many(records, alpha=alpha)["lam"] for alpha in _ALPHAS}
    errors = pd.DataFrame(fitted).dropna() - LAM
    squares, rows = errors**2, {}
    for alpha in _ALPHAS:
        gains, own = squares[0] - squares[alpha], squares[alpha]
        rows[f"α = {alpha}"] = (
            f"bias {errors[alpha].mean():+.3f}, MSE {own.mean():.4f} ± {own.sem():.4f}"
            + (f", z {gains.mean() / gains.sem():+.1f}" if alpha else "")
        )
    lowest = f"α = {squares.mean().idxmin():g}"
    return rows | {f"Lowest MSE, in {len(errors):,} records of another seed": lowest}
