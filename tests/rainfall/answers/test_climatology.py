import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import robustge as rg

RAIN = rg.datasets.colorado()
GAUGES = RAIN[["053005", "344766"]]
BOUNDS = ["estimate", "lower", "upper"]


def daily(years=24):
    days = pd.period_range("1981-01-01", f"{1980 + years}-12-31", freq="D")
    rng = np.random.default_rng(0)
    wet = rng.random(len(days)) < 0.7
    return pd.Series((wet * rng.gamma(0.8, 6, len(days))).round(1), days)


def by_hand(totals, p=(0.1, 0.5, 0.9), level=0.95):
    fit = rg.fit(totals, method="root", family="auto")
    return fit, fit.uncertainty().quantiles(p, level)[BOUNDS]


def test_each_month_of_each_gauge_is_its_single_fit(capsys):
    gauges = GAUGES.assign(wetter=GAUGES["053005"] + 5)
    table = rg.climatology(gauges, p=[0.2, 0.8], level=0.9).table
    assert "36/36" in capsys.readouterr().err
    assert table.index.names == ["station", "period", "p"]
    assert set(table["family"]) == {"ge", "gamma"}
    for station in gauges:
        for month in 1, 7:
            totals = rg.totals(gauges[station], month)
            fit, expected = by_hand(totals, [0.2, 0.8], 0.9)
            rows = table.loc[station, month]
            assert_allclose(rows[BOUNDS], expected, rtol=1e-5)
            assert (rows["n"] == len(totals)).all()
            assert (rows["family"] == fit.family).all()


@pytest.mark.parametrize(
    ("by", "count", "spans"),
    [
        ("dekad", 36, {1: (101, 110), 6: (221, 229), 36: (1221, 1231)}),
        ("week", 52, {9: (226, 304), 10: (305, 311), 52: (1224, 1231)}),
    ],
)
def test_dekads_and_weeks_cover_the_right_days(by, count, spans):
    record = daily()
    record["1990-12-30"] = np.nan
    table = rg.climatology(record.sample(frac=1, random_state=0), by).table
    assert table.index.unique("period").tolist() == [*range(1, count + 1)]
    day = 100 * record.index.month + record.index.day
    for period, (first, last) in spans.items():
        inside = record[(day >= first) & (day <= last)]
        totals = inside.groupby(inside.index.year).agg(lambda x: x.to_numpy().sum())
        assert_allclose(table.loc[period, BOUNDS], by_hand(totals)[1], rtol=1e-5)
    assert table.loc[count, "n"].tolist() == [23] * 3


def test_a_dry_month_gets_zero_and_a_bad_one_stops_no_other():
    record = RAIN["053005"]["1951":"1990"].copy()
    month = record.index.month
    record[month == 1] = 0
    record[month == 2] = [0] * 35 + [1, 2, 2, 2, 2]
    record[month == 3] = [5] * 39 + [6]
    record[(month == 4) & (record.index.year > 1953)] = np.nan
    with pytest.warns(rg.FitWarning) as caught:
        table = rg.climatology(record).table
    assert len(caught) == 2
    assert (table.loc[1, BOUNDS] == 0).all(axis=None)
    assert table.loc[2, "estimate"].tolist() == [0, 0, 1]
    assert table.loc[(2, 0.9), ["lower", "upper"]].tolist() == [0, 2]
    assert table.loc[[3, 4], BOUNDS].isna().all(axis=None)
    assert "distinct" in table.loc[(3, 0.5), "status"]
    assert "fewer than 5 years" in table.loc[(4, 0.5), "status"]
    assert (table.drop([3, 4])["status"] == "ok").all()


def test_zeros_that_look_like_gaps_are_named():
    record = RAIN["053005"]["1951":"1990"] + 20
    record["1960-03"] = record["1961-03"] = 0
    with pytest.warns(rg.FitWarning, match="such as 3, the zeros look like gaps"):
        rg.climatology(record)


def test_the_figure_shows_the_table():
    calendar = rg.climatology(GAUGES, progress=False)
    ax = calendar.plot(station="344766")
    lines = {line.get_label(): line.get_ydata() for line in ax.lines}
    estimates = calendar.table.loc["344766", "estimate"].unstack()
    assert_allclose(lines["dry (10%)"], estimates[0.1])
    assert_allclose(lines["wet (90%)"], estimates[0.9])
    assert ax.get_ylabel().endswith("(cm)")
    assert f"{estimates[0.5][7]:.2f}" in repr(calendar)
    with pytest.raises(ValueError, match="such as '053005'"):
        calendar.plot()


@pytest.mark.parametrize(
    ("record", "options", "says"),
    [
        (GAUGES, {"by": "week"}, "needs daily amounts"),
        (GAUGES, {"by": "day"}, "by must be one of"),
        (GAUGES, {"p": 10}, "p must be above 0"),
        (GAUGES, {"p": [0.1, 0.1]}, "no repeats"),
        (GAUGES, {"level": 95}, "such as 0.95"),
        (GAUGES[:0], {}, "empty"),
        (GAUGES.rolling(12).sum(), {}, "Gauge '053005'.*running sums"),
        (GAUGES.assign(x=-999.0), {}, "Gauge 'x'.*missing-value code"),
        (GAUGES.resample("Y").sum(), {}, "one value a year"),
    ],
)
def test_refusals(record, options, says):
    with pytest.raises(ValueError, match=says):
        rg.climatology(record, **options)
