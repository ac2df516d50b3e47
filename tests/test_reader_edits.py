"""The chapters say "change any line": Run All must survive a reader's own numbers."""

from pathlib import Path

import nbformat
import numpy as np
import pytest

from robustge.book._display import figures

CHAPTERS = Path(__file__).parents[1] / "chapters"
pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::robustge.FitWarning"),
]


@pytest.fixture
def run_edited(monkeypatch):
    """Run a learner's cells with edits to the visible ones, and return their names."""
    monkeypatch.setattr(figures, "to_png", lambda figure: b"")

    def run(chapter, edits):
        names, made = {}, set()
        for cell in nbformat.read(CHAPTERS / f"{chapter}.ipynb", 4).cells:
            source, tags = cell.source, set(cell.metadata.get("tags", []))
            if cell.cell_type != "code" or tags & {"solution", "claims"}:
                continue
            for old, new in edits.items():
                if old in source and "hide-input" not in tags:
                    source = source.replace(old, new)
                    made.add(old)
            exec(source, names)
        assert made == set(edits)
        return names

    return run


def test_a_fine_step_leaves_nothing_to_warn_of(run_edited, capsys):
    edits = {"step = 2.54": "step = 0.254", "np.full(20, 2.54)": "np.full(1, 2.54)"}
    run_edited("2_3_mdpde", edits)
    printed = capsys.readouterr().out
    assert "Rounded: λ = 0.4" in printed and "Mostly tied: λ" in printed
    assert "are tied at 2.54" not in printed


def test_a_coarse_step_is_told_that_it_has_no_fit(run_edited, capsys):
    edits = {"step = 2.54": "step = 7.62", "(18, 22, 30)": "(18, 22, 5)"}
    run_edited("2_3_mdpde", edits)
    assert "Rounded: no fit" in capsys.readouterr().out


def test_the_figures_follow_other_scenarios_and_another_grid(run_edited):
    edits = {
        "else (150, 30, 1000)": "else (10, 2, 10)",
        "0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1]": "1]",
        "in (7.31, 14.22)": "in (20,)",
        "in (1, 5, 10)": "in (2, 8)",
    }
    names = run_edited("beyond_alpha", edits)
    assert list(names["fresh"].index) == ["clean", "2 at 20", "8 at 20"]
    assert names["compute_tuning"](0.7, 0.99, 4)["ratios"][0].notna().all()


def test_readings_too_coarse_to_fit_are_counted(run_edited, capsys):
    edits = {
        "p = 0.5\n": "p = 0.9\n",
        "(100, 100), rng=0).round(1)": "(5, 100), rng=0).round(0)",
    }
    names = run_edited("3_1_asymptotics", edits)
    assert "90% amount (cm)" in names["kinds"].index
    printed = capsys.readouterr().out
    assert "dry_below=None: median ν = nan, 0 fitted" in printed


def test_a_larger_speck_leaves_nothing_to_warn_of(run_edited):
    edits = {
        "1e-9": "1e-6",
        "(25, 100, 500)": "(10, 20, 50, 200)",
        "in (0, 0.5)": "in (1,)",
        "(2, 20_000, 49)": "(5, 50, 3)",
    }
    names = run_edited("3_2_influence", edits)
    assert names["said"] == [] and names["collapsed"].nu > 1.4
    assert names["compute_worst"](10, 1)["peak"][0] == 5


def test_the_contest_follows_another_truth_and_other_scenarios(run_edited):
    edits = {
        "lam=1, nu=1.5": "lam=2, nu=3",
        "else 200": "else 4",
        "rng=0,": "rng=0, outliers=30, percents=[2, 20], alphas=0.5, workers=1,",
    }
    names = run_edited("4_simulation", edits)
    assert list(names["ratio"]["lam"]) == [(30, 2), (30, 20)]
    assert names["z"]["mse"].count() == 0  # the paper has no such entries


def test_the_drought_chapter_follows_a_gauge_with_gaps(run_edited):
    edits = {
        "colorado()": 'colorado()[["053005", "054076", "054834", "344766"]]',
        '"054770"': '"054834"',
        "1937, 1961, 1990": "1956, 1951, 1980",
        "p=[0.1, 0.5, 0.9]": "p=0.2",
    }
    names = run_edited("beyond_droughts", edits)
    assert len(names["SLIP_YEARS"]) < 47
    for year in names["SLIP_YEARS"]:
        assert np.isfinite(names["compute_slip"](year, "July")["slip"]).all()


def test_chapter_6_follows_fewer_gauges_and_another_fit(run_edited):
    edits = {
        ">= 80": ">= 103",
        ">= 60": ">= 103",
        '"α by CvM": {}': '"α = 0.2": {"alpha": 0.2}',
    }
    names = run_edited("6_conclusions", edits)
    assert "α = 0.2" in names["observed"]
    assert np.isfinite(names["dry_years"]).all(axis=None)
