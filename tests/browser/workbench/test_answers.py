"""The workbench's answer, fits and warnings, held to Python's."""

import re
import warnings

import numpy as np
import pytest

import robustge as rg
from robustge.book._workbench import SCRIPTS, _source

from .page import APRIL, answer_of, calls, column

CAUTIONS = re.compile(
    r"Only \d+ wet|\d+ of \d+ wet values are tied|\d+ values? near zero|"
    r"variance is infinite|too coarse|taken for round-off|look like gaps|"
    r"begin abruptly|sums that overlap"
)


# The fits of each case, without the page around them.
STATISTICS = "".join(_source(f"{n}.js") for n in SCRIPTS[: SCRIPTS.index("cells")])
FITS = """cases => { STATISTICS
  return cases.map(({text, alpha}) => {
    const sample = sampleFrom(text.split("\\n").map(Number).filter(x => x >= 0));
    const {rows = [], warnings} = alpha === 0.5 ? answerFor(sample) : {};
    const fits = threeFits(sample, alpha).map(({name, model, warnings}) => [name, {
      estimates: model && [model.lam, model.nu],
      warnings: warnings.join(), refusals: model ? 0 : 1,
    }]);
    return {fits: Object.fromEntries(fits), notes: warnings?.join(),
            answer: (rows ?? []).map(row => [row.estimate, row.lower, row.upper])};
  });
}""".replace("STATISTICS", STATISTICS)


def attempt(x, **options):
    """Return Python's fit, or None if it refuses, and the cautions that it gave."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            fit = rg.fit(x, **options)
        except (ValueError, rg.FitError):
            fit = None
    return fit, {CAUTIONS.search(str(w.message))[0] for w in caught}


def compare(enter, cases):
    """List where the page and Python disagree, and the cautions that both gave.

    The answer does not depend on alpha, so it is compared at one of them.
    """
    texts = [{"text": column(x), "alpha": alpha} for x, alpha in cases.values()]
    faults, met = [], set()
    for (case, (x, alpha)), shown in zip(cases.items(), enter(*texts), strict=True):
        for name, options in calls(alpha).items():
            fit, said = attempt(x, **options)
            estimates = fit and pytest.approx([fit.lam, fit.nu], rel=1e-3, abs=0)
            got = shown["fits"][name]
            ours = got["estimates"], set(CAUTIONS.findall(got["warnings"]))
            if ours != (estimates, said) or got["refusals"] != (fit is None):
                faults.append((case, name, ours, estimates, said))
            met |= {text.split()[-1] for text in said} | {fit is None}
        if alpha == 0.5:
            fit, said = attempt(x, method="root", family="auto")
            ours = np.array(shown["answer"]), set(CAUTIONS.findall(shown["notes"]))
            if not (ours[0] == answer_of(fit) if fit else not ours[0].size):
                faults.append((case, "answer", ours[0], fit and answer_of(fit)))
            if ours[1] != said:
                faults.append((case, "answer", ours[1], said))
            met.add(fit and fit.family)
    return faults, met


def station_months(count, seed):
    network, rng = rg.datasets.colorado(), np.random.default_rng(seed)
    cases = {}
    while len(cases) < count:
        station, month = rng.choice(network.columns), int(rng.integers(12))
        alpha = float(rng.choice([0.5, 0.5, 0.1, 0.37, 1]))
        if (x := network[station].to_numpy()[month::12])[x > 0].size:
            cases[f"{station} {month + 1}"] = x, alpha
    return cases


def hard_cases(seed):
    rng, april = np.random.default_rng(seed), APRIL.to_numpy()

    def ge(nu, n=60):
        return rg.GE(1, nu).rvs(n, rng=rng)

    records = {
        "ties": [*ge(2, 30).round(1), *[1.0] * 10],
        "a spike": [*ge(2, 12).round(1), *[1.0] * 30],
        "two minima": [*ge(3, 35), *(25 + ge(3, 22))],
        "two clusters": [*(1 + ge(9, 8) / 20), *(4 + ge(2, 9))],
        "large shape": ge(1e4),
        "huge shape": 200 + ge(2),
        "no spread": 1e5 + ge(2),
        "small shape": ge(0.45),
        "tiny shape": ge(0.12),
        "tiny unit": april * 1e-12,
        "huge unit": april * 1e20,
        "inches to mm": (april / 2.54).round(1) * 25.4,
        "rounded again": ((april / 2.54).round(2) * 25.4).round(1),
        "coarse": ge(1.5, 80).round(),
        "specks": [*april[:40], 0.001, 0.001, 0.002],
        "a speck off no grid": [*ge(4), 1e-4],
        "specks beyond the root fit": [*ge(1.5, 27), 1e-5, 1e-5, 1e-5],
        "round-off": [*april[:30], 1e-17, 3e-16, 0, -1e-17],
        "nearly all round-off": [*april[:30], *np.arange(1, 11) * 1e13],
        "slipped decimal": [*april[:30], 2680],
        "fill value": [*april[:30], 1e9],
        "five": ge(2, 5),
        "four": [0, 0, 1, 2, 3, 4],
        "two distinct": [1, 1, 2, 2, 2, 1],
        "all dry": [0] * 6,
    }
    return {
        f"{name} at {alpha}": (np.array(x, float), alpha)
        for name, x in records.items()
        for alpha in (0, 0.25, 0.5, 1)
    }


def as_they_come(seed):
    """Real records, cut short, summed, rounded or mistyped."""
    network, rng = rg.datasets.colorado(), np.random.default_rng(seed)
    cases = {}
    for station in rng.choice(network.columns[network.count() > 700], 6):
        by_month = 10 * network[station].to_numpy().reshape(-1, 12)
        years, seasons = by_month.sum(axis=1), by_month[:, 5:8].sum(axis=1)
        years, seasons, month = (x[x >= 0] for x in (years, seasons, by_month[:, 0]))
        records = {
            "years": years,
            "short years": years[: rng.integers(8, 31)],
            "short and dry": month[: rng.integers(15, 31)],
            "rounded": (seasons / 25.4).round(1),
            "slipped up": np.append(seasons[:29], 10 * seasons[-1]),
            "slipped down": np.append(years[:19], years[-1] / 10),
            "gaps as zeros": np.append(years[:36], [0] * 4),
            "threshold": np.where(month < 3.5, 0, month),
        }
        cases |= {f"{station} {name}": (x.round(6), 0.5) for name, x in records.items()}
    moving = np.convolve(by_month[by_month >= 0][:110], np.ones(12), "valid")
    return cases | {"moving sums": (moving.round(), 0.5)}


def test_it_agrees_with_python_on_200_station_months(run):
    assert (
        compare(lambda *cases: run(FITS, cases), station_months(200, seed=1))[0] == []
    )


def test_it_agrees_refuses_and_warns_with_python_on_the_hard_cases(enter):
    faults, met = compare(enter, hard_cases(seed=1))
    assert faults == []
    assert met >= {
        "wet",
        "tied",
        "zero",
        "infinite",
        "coarse",
        "round-off",
        True,
        False,
    }


def test_it_agrees_with_python_on_records_as_they_come(run):
    faults, met = compare(lambda *cases: run(FITS, cases), as_they_come(seed=1))
    assert faults == []
    assert met >= {"ge", "gamma", "gaps", "abruptly", "overlap"}


def test_the_answer_is_put_in_words(enter):
    wet = APRIL.to_numpy()[:30]
    usual, dry = enter(f"rain (cm)\n{column(wet)}", column([*wet, *[0] * 10]))
    numbers = re.findall(r"(?:: |is | to )([\d.]*\d)", usual["words"])
    assert list(map(float, numbers)) == pytest.approx(
        np.ravel(usual["answer"]), rel=5e-3
    )
    assert re.match(r"\s*A dry period: [\d.]+ cm. One period in ten", usual["words"])
    assert "the root fit of the GE," in usual["words"]
    assert "the root fit of the gamma," in enter(column(wet + 20))[0]["words"]
    assert "no measurable rain. That was so in 10 of the 40." in dry["words"]


def test_the_advice_of_a_warning_can_be_followed(enter):
    x = np.random.default_rng(14).exponential(10, 100).round(1)
    x[x < 1.5] = 0
    (shown,) = enter(column(x))
    limit = float(re.search(r"add dry_below=([\d.]+) to rg.fit", shown["notes"])[1])
    fit, said = attempt(x, method="root", family="auto", dry_below=limit)
    assert limit == pytest.approx(x[x > 0].min() - 0.05) and not said
    assert fit.wald_test().pvalue > 0.05
