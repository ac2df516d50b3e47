"""Run All survives a reader's own numbers in chapters 3.1, 3.2 and 4."""

import test_reader_edits

pytestmark = test_reader_edits.pytestmark
run_edited = test_reader_edits.run_edited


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
