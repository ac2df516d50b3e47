"""The chapters say "change any line": Run All must survive a reader's own numbers."""

from pathlib import Path

import nbformat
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
