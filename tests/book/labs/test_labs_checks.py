"""Wrong answers are refused with a fitting hint, and no answer raises or warns."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize
from scipy.stats import exponweib

import robustge as rg
from robustge.book.labs import Lab
from robustge.book.labs._judging import Function, Value

NUMBERS = [1, 2, 3, 4, "problems"]
pytestmark = pytest.mark.filterwarnings("ignore::robustge.FitWarning")


@pytest.fixture
def reply(capsys):
    def check(lab, question, answer):
        lab = Lab(lab) if isinstance(lab, int) else lab
        lab.check(question, answer)
        printed = capsys.readouterr()
        assert not printed.err
        assert lab.passed(question) == printed.out.startswith("✓")
        return printed.out

    return check


def pdf(x, lam, nu):
    return lam * nu * np.exp(-lam * x) * (1 - np.exp(-lam * x)) ** (nu - 1)


def one_sided_ks(x, lam, nu):
    fitted = (1 - np.exp(-lam * np.sort(x))) ** nu
    return np.abs(np.arange(1, len(x) + 1) / len(x) - fitted).max()


def spoil_in_place(x, k):
    x[:k] *= 10
    return x


def borrowed(x, **options):
    fit = rg.fit(x, **options)
    return fit.lam, fit.nu


def clean(rng, *size):
    return rg.GE(0.35, 3).rvs(size, rng=rng)


def stormy(rng, *size):
    return clean(rng, *size) * np.where(rng.random(size) < 0.03, 10, 1)


@pytest.mark.parametrize(
    ("lab", "question", "answer", "hint"),
    [
        (1, "cdf", lambda x, lam, nu: (1 - np.exp(-x / lam)) ** nu, "as a scale"),
        (1, "cdf", lambda x, lam, nu: 1 - np.exp(-lam * x) ** nu, "whole bracket"),
        (1, "cdf", lambda x, lam, nu: (1 - np.exp(-0.35 * x)) ** 3, "its arguments"),
        (1, "cdf", lambda x, lam, nu: (1 - math.exp(-lam * x)) ** nu, "use np.exp"),
        (1, "cdf", lambda x, lam, nu: (1 - np.exp(-lam * x)) ^ nu, "written **"),
        (1, "cdf", lambda x, lam, nu: None, "return line"),
        (1, "cdf", lambda x, lam, nu: 1 / 0, "at the line: (1, "),
        (1, "cdf", lambda x: x, "TypeError"),
        (1, "cdf", 0.5, "the function itself"),
        (1, "density", lambda x, lam, nu: pdf(x, lam, nu) / lam, "factor λ"),
        (1, "density", lambda x, lam, nu: pdf(x, lam, max(nu, 1)), "nu = 0.6"),
        (1, "quantile", lambda p, lam, nu: np.log(-p), "gave [nan, nan, nan]"),
        (1, "wet_chance", (1 - math.exp(-3.5)) ** 3, "Take it from 1"),
        (1, "wet_chance", 0.09, "more digits"),
        (1, "wet_chance", "0.0879", "got a str"),
        (1, "by_eye", (2.75, 0.36), "order"),
        (1, "by_eye", (1 / 0.36, 2.75), "as a scale"),
        (1, "by_eye", (0.2, 4), "too far right"),
        (1, "by_eye", (0.6, 2), "too far left"),
        (1, "by_eye", (-1, 2), "positive"),
        (1, "ks_distance", one_sided_ks, "only at the top"),
        (1, "millimetres", (3.67, 2.94), "smaller rate"),
        (1, "millimetres", (2.94, 0.0367), "order"),
        (1, "millimetres", 0.0367, "this is one number"),
        (2, "ml_level", lambda x, s: rg.fit([*x, s]).return_level(10), 'method="ml"'),
        (2, "rate_goes_to", "infinity", "is a rate"),
        (2, "rate_goes_to", 0, "Answer with one of"),
        (
            2,
            "integral",
            lambda *t: quad(lambda x: pdf(x, *t[:2]) ** (1 + t[2]), 0, np.inf),
            "[0]",
        ),
        (2, "spoil", spoil_in_place, "Work on a copy"),
        (3, "efficiency", lambda nu, a: 1 / rg.efficiency(nu, a)[0], "upside down"),
        (3, "years_needed", 68, "Round up"),
        (3, "draw", clean, "look like clean"),
        (3, "draw", lambda *a: 8 * stormy(*a), "Too few"),
        (3, "draw", lambda *a: stormy(*a).T, "shape"),
        (3, "draw", lambda *a: stormy(*a) - 1, "positive"),
        (3, "draw", lambda _, *s: stormy(np.random.default_rng(), *s), "same seed"),
        (3, "draw", lambda _, *s: stormy(np.random.default_rng(0), *s), "same records"),
        (3, "draw", lambda rng, r, n: np.tile(stormy(rng, n), (r, 1)), "copies"),
        (4, "flagged", ["1902", "1938"], "'1902' is text"),
        (4, "flagged", pd.Index(["1902"]), "without quotes"),
        (4, "flagged", [[1902], [1, 2]], "other than single numbers"),
        (4, "amounts", (1, 2, 3), "not the right result. Hint: Ask"),
        (1, "variation", 0.676, "ddof=1"),
        (1, "variation", 0.7, "rounded too far"),
        (1, "one_in_ten", 9, "more digits: 1 decimal"),
        (1, "one_in_ten", 9.2, "last digits are off"),
        (1, "cdf", lambda x, lam, nu: rg.GE(lam, nu).cdf(x), "package's own cdf"),
        (1, "cdf", lambda x, lam, nu: 1 - rg.GE(lam, nu).sf(x), "package's own"),
        (1, "density", lambda x, lam, nu: rg.GE(lam, nu).pdf(x), "package's own"),
        (1, "quantile", lambda p, lam, nu: rg.GE(lam, nu).ppf(p), "package's own"),
        (1, "moments", lambda x: borrowed(x, method="mm"), "package's own fit"),
        (1, "max_likelihood", lambda x: borrowed(x, alpha=0), "package's own fit"),
        (2, "rate_score", lambda *t: rg.score(*t)[:, 0], "package's own score"),
        (2, "objective", rg.objective, "package's own objective"),
        (2, "mdpde", lambda x, a: borrowed(x, alpha=a), "package's own fit"),
        (3, "sandwich", rg.asymptotic_cov, "package's own asymptotic_cov"),
        (3, "efficiency", lambda *t: rg.efficiency(*t)[0], "package's own"),
        (3, "influence", rg.influence, "package's own influence"),
        (4, "counts", (103, 4, 0), "includes the dry"),
        (4, "flagged", [1902], "every flagged year and no other"),
    ],
)
def test_a_wrong_answer_gets_its_hint(reply, lab, question, answer, hint):
    text = reply(lab, question, answer)
    assert text.startswith("✗") and hint in text


def by_scipy(x):
    nu, _, _, scale = exponweib.fit(x, fc=1, floc=0)
    return [1 / scale, nu]


def by_quadrature(x, alpha):
    def objective(logs):
        theta = np.exp(logs)
        area = quad(lambda t: pdf(t, *theta) ** (1 + alpha), 0, np.inf)[0]
        return area - (1 + 1 / alpha) * np.mean(pdf(x, *theta) ** alpha)

    start = np.log([1 / np.median(x), 2])
    return np.exp(minimize(objective, start, method="Nelder-Mead").x)


@pytest.mark.parametrize(
    ("lab", "question", "answer"),
    [
        (1, "variation", 0.679),
        (1, "variation", 0.68),
        (1, "wet_chance", 0.088),
        (1, "one_in_ten", np.float32(9.1)),
        (1, "millimetres", (0.037, 2.9)),
        (1, "wet_chance", 0.0879),
        (1, "cdf", lambda x, lam, nu: list(exponweib.cdf(x, nu, 1, scale=1 / lam))),
        (1, "max_likelihood", by_scipy),
        (2, "rate_goes_to", " Zero"),
        (2, "mdpde", by_quadrature),
        (3, "affordable", 0.22),
        (3, "affordable", 0.23),
        (3, "draw", stormy),
        (
            3,
            "draw",
            lambda rng, r, n: clean(rng, r, n) * np.where(np.arange(n) < 2, 0.1, 1),
        ),
        (
            3,
            "accuracy",
            lambda e: (e.mean(), e @ e / e.size, np.std(e**2) / e.size**0.5),
        ),
        (4, "flagged", set()),
    ],
)
def test_other_right_answers_are_accepted(reply, lab, question, answer):
    assert reply(lab, question, answer).startswith("✓")


@pytest.mark.slow
@pytest.mark.parametrize("number", NUMBERS)
def test_every_listed_mistake_can_be_told_from_the_answer_and_the_rest(number):
    # Student 9's record has gaps, dry years and outliers, so every mistake shows.
    lab = Lab(number, 9 if number == 4 else None)
    for question in lab._questions.values():
        if isinstance(question, Value):
            for hint, answer in question.answers()[1].items():
                assert question.judge(answer) == ("wrong" if hint else "right", hint)
        elif isinstance(question, Function):
            for hint in question.answers(*question.cases[0])[1]:

                def answer(*case, question=question, hint=hint):
                    return question.answers(*case)[1][hint]

                assert replace(question, barred=()).judge(answer) == ("wrong", hint)


@pytest.mark.slow
@pytest.mark.parametrize("number", NUMBERS)
def test_an_answer_that_is_a_tenth_out_is_refused(number):
    lab = Lab(number, 9 if number == 4 else None)
    for key, question in lab._questions.items():
        if isinstance(question, Value):
            answer = 1.1 * np.asarray(question.right(), dtype=float)
        elif isinstance(question, Function):

            def answer(*case, answers=question.answers):
                return 1.1 * np.asarray(answers(*case)[0])
        else:
            continue
        assert question.judge(answer).state == "wrong", key


@pytest.mark.parametrize("number", NUMBERS)
def test_nonsense_is_refused_without_an_exception(reply, number):
    lab = Lab(number)
    for question in lab._questions:
        for answer in ("text", {"a": 1}, [[1], [2, 3]], 1j, np.nan, lambda *_: "text"):
            assert reply(lab, question, answer).startswith("✗")


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        ("variation", None),
        ("millimetres", (0.0367, ...)),
        ("cdf", ...),
        ("cdf", lambda x, lam, nu: 1 - ...),
        ("neg_log_likelihood", lambda x, lam, nu: -np.log(...).sum()),
        ("max_likelihood", lambda x: np.exp(minimize(lambda t: ..., [0, 0]).x)),
    ],
)
def test_unfinished_work_gets_a_prompt(reply, question, answer):
    assert reply(1, question, answer).startswith("○ Not answered yet")


def test_progress_follows_the_latest_answer(reply, capsys):
    lab = Lab(2)
    reply(lab, "rate_goes_to", "zero")
    lab.progress()
    text = capsys.readouterr().out
    assert "1 of 10" in text and "rate_goes_to" not in text and not lab.passed()
    reply(lab, "rate_goes_to", "limit")
    assert not lab.passed("rate_goes_to")


def test_changing_the_record_does_not_change_the_checks(reply):
    lab = Lab(1)
    record = lab.record
    record[1919] = 1000
    assert reply(lab, "variation", record.std() / record.mean()).startswith("✗")
    assert lab.record[1919] == 23.3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Lab(5), "numbered 1 to 4"),
        (lambda: Lab("1"), "whole number"),
        (lambda: Lab(1, "a name"), "Only lab 4"),
        (lambda: Lab(1).check("pdf", 1), "one of 'variation', 'cdf', 'density'"),
        (lambda: Lab(1).passed("pdf"), "question must be"),
    ],
)
def test_misuse_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
