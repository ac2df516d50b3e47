"""Run All survives a reader's own numbers in chapter 6 and the drought chapter."""

import numpy as np
import test_reader_edits

pytestmark = test_reader_edits.pytestmark
run_edited = test_reader_edits.run_edited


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
