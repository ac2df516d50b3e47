"""A student's station is stable, and every station can be analysed."""

import numpy as np
import pytest

import robustge as rg
from robustge.book.labs import Lab, station
from robustge.book.labs._stations import code_of, pool, record_of


def test_the_choice_is_pinned():
    # printf 20260117 | sha256sum
    digest = 0xFB94BC84DDCBC858F8087D91960A1B462A60129CA75BC7FA86BA276CF1304489
    assert len(pool()) == 139
    assert pool()[digest % 139] == ("056258", 6)
    assert station(20260117).attrs == {"unit": "cm", "station": "056258", "month": 6}


@pytest.mark.parametrize(
    ("one", "other"),
    [(17, " 17"), (np.int64(17), 17), ("Zoë  B", "zoe\N{COMBINING DIAERESIS} b\n")],
)
def test_the_same_student_typed_differently(one, other):
    assert station(one).name == station(other).name


def test_neighbouring_numbers_are_spread_out():
    names = [station(number).name for number in range(1000, 1100)]
    assert len(set(names)) > 60
    assert sum(np.array(names[1:]) == np.array(names[:-1])) < 4


def test_a_record_is_the_observed_month():
    record = record_of("053005", 4)
    assert record.equals(rg.datasets.load("fort_collins_april"))


@pytest.mark.parametrize("student", ["", " ", "...", None, ...])
def test_a_blank_name_gets_the_practice_gauge_and_is_told(student):
    assert "practice gauge" in repr(Lab(4, student))
    with pytest.raises(ValueError, match="student"):
        station(student)


def test_student_zero_is_not_blank():
    assert "practice" not in repr(Lab(4, 0))


@pytest.mark.parametrize("student", [1.5, True, ["a name"]])
def test_other_things_are_not_students(student):
    with pytest.raises(ValueError, match="name in quotes or a whole number"):
        Lab(4, student)


def decimals(*places):
    return lambda x: [round(v, places[i % len(places)]) for i, v in enumerate(x)]


def two_figures(x):
    return [float(f"{v:.2g}") for v in x]


#: As the model answers round them.
ROUNDINGS = {
    "trend": decimals(1, 2),
    **dict.fromkeys(["memory", "alpha", "ks_pvalue"], decimals(2)),
    **dict.fromkeys(["amounts", "interval", "without_wettest"], decimals(1)),
    **dict.fromkeys(["ml", "robust", "return_periods"], two_figures),
}


@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
@pytest.mark.parametrize(
    ("entries", "misfits"),
    [
        (pool()[:2], range(3)),
        pytest.param(pool()[2:], range(3, 12), marks=pytest.mark.slow),
    ],
    ids=["two", "the rest"],
)
def test_at_every_station_rounded_answers_pass_and_mistakes_do_not(entries, misfits):
    pvalues = []
    for station_id, _ in entries:
        lab = Lab(4, "x", gauges={code_of("x"): station_id})
        record = lab.record
        assert (record > 0).sum() >= 50 and (record == 0).mean() <= 0.05
        for key, question in lab._questions.items():
            right, mistakes = question.worked
            right, rounded = right.ravel().tolist(), ROUNDINGS.get(key, list)
            wrong = [(hint, x.ravel().tolist()) for hint, x in mistakes.items() if hint]
            judge = question.judge
            pvalues += right if key == "ks_pvalue" else []
            assert np.isfinite(right).all(), (record.name, key)
            assert judge(right).state == judge(rounded(right)).state == "right"
            for _, values in wrong:
                for form in list, rounded:
                    same = len(values) == len(right) and (
                        form(values) == form(right)
                        or np.allclose(values, right, rtol=2e-4, atol=0)
                        or form(values) == values == rounded(right)
                    )
                    hints = {hint for hint, _ in wrong}
                    reply = judge(form(values)).message
                    assert same or reply in hints, (record.name, key, values, right)
    assert sum(p < 0.05 for p in pvalues) in misfits  # instructors are told "a few"


@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
def test_work_from_alpha_to_two_decimals_passes(capsys):
    for student in range(4):
        lab = Lab(4, student)
        rain = lab.record
        fits = rg.fit(rain, alpha=0), rg.fit(rain, alpha=round(rg.fit(rain).alpha, 2))
        lab.check("robust", (fits[1].lam, fits[1].nu))
        chances = [(1 - fit.p_dry) * fit.dist.sf(rain.max()) for fit in fits]
        lab.check("return_periods", 1 / np.array(chances))
        assert lab.passed("robust", "return_periods"), capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
def test_every_station_has_a_fit_at_every_place_of_the_slider():
    records = [record_of(*entry) for entry in pool()]
    for alpha in np.linspace(0, 1, 21):
        assert rg.fit_many(records, alpha=alpha)["lam"].notna().all()
