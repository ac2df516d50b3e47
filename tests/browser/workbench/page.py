"""The workbench on a page of its own, what it shows, and what Python says instead."""

import warnings
from unittest import mock

import numpy as np
import pytest

import robustge as rg
from robustge.book._workbench import workbench_html

APRIL = rg.datasets.load("fort_collins_april")
PROBABILITIES = [0.1, 0.5, 0.9]
SHOWN = """() => {
  const root = document.querySelector(".workbench");
  const all = selector => [...root.querySelectorAll(selector)];
  const words = selector => all(selector).map(p => p.textContent).join(" ");
  const menu = name => all(`:not([hidden]) > [name=${name}] > *`).map(o => o.value);
  const rows = all("[data-fit]").map(row => row.dataset);
  return {
    answer: all("[data-p][data-estimate]").map(({dataset: row}) =>
      [row.estimate, row.lower, row.upper].map(Number)),
    fits: Object.fromEntries(rows.map(({fit, lam, nu}) => [fit, {
      estimates: lam ? [Number(lam), Number(nu)] : null,
      warnings: words(`.warning[data-fits~=${fit}]`),
      refusals: all(`.refusal[data-fits~=${fit}]`).length,
    }])),
    amounts: all(".handle").map(dot => Number(dot.ariaValueNow)),
    names: all(".handle").map(dot => dot.ariaLabel),
    stations: menu("station"), periods: menu("period"),
    whose: words(".whose"), messages: words(".messages"), notes: words(".notes"),
    words: words(".amounts"), counts: words(".counts"), python: words("pre"),
    panel: !all(".panel")[0].hidden,
    broken: /NaN|Infinity|undefined/.test(words(".outcome") + all("svg")[0].innerHTML),
  };
}"""
ENTER = f"""cases => cases.map(({{text, alpha = 0.5, ...choices}}) => {{
  const find = selector => document.querySelector(`.workbench ${{selector}}`);
  const set = (control, value, event) => {{
    control.value = value;
    control.dispatchEvent(new Event(event));
  }};
  const [box, slider] = [find("textarea"), find("[type=range]")];
  if (box.value === text) set(slider, alpha, "input");
  else {{
    if (window.hasChosen) find(".clear").click();
    [slider.value, window.hasChosen] = [alpha, false];
    set(box, text, "input");
  }}
  for (const [name, value] of Object.entries(choices)) {{
    set(find(`[name=${{name}}]`), value, "change");
    window.hasChosen = true;
  }}
  return ({SHOWN})();
}})"""


def page_html():
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    with mock.patch("robustge.book._workbench.is_static", return_value=False):
        body = workbench_html(APRIL, "Fort Collins", "April")
    return f"<!doctype html>{head}{body}"


def column(x):
    return "\n".join(map(str, map(float, x)))


def answer_of(x):
    """Python's answer for totals or their fit, well within the 3% that is promised."""
    with warnings.catch_warnings(action="ignore", category=rg.FitWarning):
        fit = x if isinstance(x, rg.Fit) else rg.fit(x, method="root", family="auto")
        table = fit.uncertainty().quantiles(PROBABILITIES)
    return pytest.approx(
        np.array(table[["estimate", "lower", "upper"]]), rel=5e-3, abs=0
    )


def calls(alpha):
    root = {"method": "root", "alpha": alpha}
    return {"ml": {"method": "ml"}, "mdpde": {"alpha": alpha}, "root": root}
