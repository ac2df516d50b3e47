"""Made-up files whose meaning is easy to mistake, against `cases/expected.csv`."""

import json
import re
import warnings
from pathlib import Path

import pandas as pd
import pytest

import robustge as rg

FOLDER = Path(__file__).with_name("cases")
CASES = list(pd.read_csv(FOLDER / "expected.csv", dtype=str).fillna("").itertuples())
REFUSED = {
    "running_12_month_sums.csv": "running sums",
    "year_to_date.csv": "cumulative counter",
    "station_named_like_a_summary.csv": "where a date should be",
    "calendar_360_days.csv": "360-day calendar",
}


def check(case, **arguments):
    record = rg.read_rainfall(FOLDER / case.file, quiet=True, **arguments)
    with warnings.catch_warnings():
        if case.count == "0":
            warnings.filterwarnings("ignore", "The period is not complete")
        result = rg.totals(record, int(case.month) if case.month else None)
    assert len(result) == int(case.count)
    assert result.sum() == pytest.approx(float(case.sum), abs=0.02, rel=1e-4)
    assert case.unit in ("", record.attrs["unit"])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.file)
def test_case_and_each_likely_offer(case):
    given, answer = (json.loads(text or "{}") for text in (case.given, case.may_ask))
    if case.file in REFUSED:
        with pytest.raises(rg.ReadError, match=REFUSED[case.file]):
            rg.read_rainfall(FOLDER / case.file, **answer)
        return
    try:
        check(case, **given)
    except rg.ReadError as error:
        assert error.argument in answer and f"{error.argument}=" in str(error)
        assert not re.search(r"\w=", error.cause)
        for arguments in [answer, *(o.arguments for o in error.offers if o.likely)]:
            check(case, **given | arguments)
