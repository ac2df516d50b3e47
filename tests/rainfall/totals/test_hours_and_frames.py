"""Totals of hourly records, of frames and of plain dates, against pandas' own sums."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import robustge as rg


def showers(start, end, freq="h", seed=0, zone=None):
    index = pd.date_range(start, end, freq=freq, tz=zone, inclusive="left")
    rng = np.random.default_rng(seed)
    wet = rng.random(len(index)) < 0.3
    return pd.Series(rng.exponential(2, len(index)) * wet, index)


@pytest.mark.parametrize("freq", ["5min", "h", "3h", "12h"])
def test_readings_in_any_order(freq):
    series = showers("2001-06", "2001-09", freq)
    expected = [series["2001-07"].sum()]
    assert_allclose(rg.totals(series.sample(frac=1, random_state=0), 7), expected)
    assert_allclose(rg.totals(series.to_period(freq), 7), expected)


def test_a_missing_reading_is_a_missing_day():
    series = showers("2001", "2004")
    series["2001-07-31 23:00"] = np.nan
    series = series.drop(pd.Timestamp("2002-07-01 00:00"))
    result = rg.totals(series, 7)
    assert result.to_dict() == pytest.approx({2003: series["2003-07"].sum()})
    assert rg.totals(series, 7, max_missing=1).attrs["scaled"] == (2001, 2002)


def test_midnight_closes_the_day_in_a_record_from_one_to_midnight():
    series = showers("2001-07", "2001-08")
    assert_allclose(rg.totals(series.shift(freq="h"), 7), [series.sum()])


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Sao_Paulo", "Asia/Kolkata"])
def test_the_gauges_days_across_summer_time(zone):
    local = showers("2001", "2002", zone=zone)
    utc = local.tz_convert("UTC")
    routes = [(local, None), (utc, zone), (utc.tz_localize(None), zone)]
    if zone != "Asia/Kolkata":  # only summer time shows that bare times are local
        routes.append((local.tz_localize(None), zone))
    for series, timezone in routes:
        for month in (2, 3, 10):
            result = rg.totals(series, month, timezone=timezone)
            assert_allclose(result, [local[local.index.month == month].sum()])


def test_counters_are_refused():
    series = showers("2001", "2002")
    for counter in (series.cumsum(), series.groupby(series.index.date).cumsum()):
        with pytest.raises(ValueError, match="cumulative counter"):
            rg.totals(counter)


@pytest.mark.parametrize("freq", ["h", "D", "MS"])
@pytest.mark.parametrize("max_missing", [0, 1])
def test_a_frame_equals_its_columns(freq, max_missing):
    frame = pd.DataFrame({k: showers("2001", "2005", freq, k) for k in range(3)})
    frame.loc["2002-07-01 00:00", 1] = frame.loc["2003-06":"2003-09", 2] = np.nan
    result = rg.totals(frame, [6, 7, 8], max_missing=max_missing)
    for k in frame:
        alone = rg.totals(frame[k], [6, 7, 8], max_missing=max_missing)
        assert result[k].dropna().to_dict() == pytest.approx(alone.to_dict())
    assert result.count().tolist() == [4, 3 + max_missing, 3]


def test_a_frame_names_its_bad_column():
    daily = showers("2001", "2003", "D")
    for bad, says in ((daily.cumsum(), "counter"), ("wet", "wet")):
        with pytest.raises(ValueError, match=f"Gauge 'b'.*{says}"):
            rg.totals(pd.DataFrame({"a": daily, "b": bad}))


def test_dates_and_iso_text_as_the_index():
    daily = showers("2001", "2003", "D")
    for index in (daily.index.date, daily.index.strftime("%Y-%m-%d")):
        assert_allclose(rg.totals(daily.set_axis(index)), daily.resample("YS").sum())


@pytest.mark.parametrize("periods", [False, True])
def test_blank_dry_days_get_advice_that_gives_the_totals(periods):
    daily = showers("2001", "2004", "D")
    daily["2002-07-03":"2002-07-31"] += daily[:29].to_numpy() + 1  # a monsoon
    blank = daily[daily > 0].to_period("D") if periods else daily.where(daily > 0)
    with pytest.warns(UserWarning, match=r"record\.resample\('D'\)\.sum\(\)") as caught:
        rg.totals(blank)
    assert "max_missing" not in str(caught[0].message)
    with pytest.warns(UserWarning, match="scaled up.*Hardly any day is dry"):
        rg.totals(blank, 7, max_missing=5)
    expected = daily[daily.index.month == 7].resample("YS").sum()
    assert_allclose(rg.totals(blank.resample("D").sum(), 7), expected)
