"""From each provider's file to a calendar and an index, checked against its record."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import robustge as rg

FOLDER = os.environ.get("ROBUSTGE_RAINFALL_FILES")
pytestmark = [
    pytest.mark.skipif(
        not FOLDER, reason="set ROBUSTGE_RAINFALL_FILES to try real files"
    ),
    pytest.mark.filterwarnings("ignore::UserWarning"),
]
FILES = pd.read_csv(Path(FOLDER, "expected.csv"))["file"].unique() if FOLDER else [""]


@pytest.mark.parametrize("name", FILES)
def test_the_answers_agree_with_the_record(name):
    record = rg.read_rainfall(Path(FOLDER, name), quiet=True)
    months = record.groupby(record.index.asfreq("M")).agg(lambda x: x.to_numpy().sum())
    if record.index.freqstr == "D":
        listed = record.groupby(record.index.asfreq("M")).size()
        months = months.where(listed == months.index.days_in_month)
    seen = months.dropna()
    table = rg.climatology(record).table
    assert (table["status"] == "ok").all()
    for p, amounts in table["estimate"].unstack().items():
        amount = amounts[seen.index.month].to_numpy()
        noise = 0.02 + 3 * np.sqrt(p * (1 - p) / len(seen))
        assert np.mean(seen < amount) - noise < p < np.mean(seen <= amount) + noise
    index, sums = rg.spi(record, 3), months.rolling(3).sum().round(6)
    assert index.isna().equals(sums.isna())
    assert abs(index.mean()) < 0.15 and 0.8 < index.std() < 1.15
    for _, one_month in sums.dropna().groupby(lambda month: month.month):
        assert (np.diff(index[one_month.sort_values().index]) > -1e-9).all()


def test_cambridges_droughts_are_not_impossible():
    record = rg.read_rainfall(Path(FOLDER, "metoffice_cambridgedata.txt"), quiet=True)
    years = rg.totals(record)
    chance = rg.fit(years, method="root", family="auto").uncertainty().cdf(years[2011])
    assert 1 / chance["upper"].item() < len(years) < 1 / chance["estimate"].item() < 500
    standard, robust = (
        rg.spi(record, 12, reference=(1961, 1990), robust=r)["1973-03"]
        for r in (False, True)
    )
    assert standard == pytest.approx(-3.07, abs=0.01)
    assert robust == pytest.approx(standard, abs=0.4)
