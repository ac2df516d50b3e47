"""Totals, against sums taken day by day."""

import calendar

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import robustge as rg


def ones(start="1899-01-01", end="1904-12-31", freq="D"):
    return pd.Series(1.0, pd.period_range(start, end, freq=freq), name="gauge")


@pytest.mark.parametrize(
    "month", [None, 2, 7, [6, 7, 8], (11, 12, 1, 2), [*range(10, 13), *range(1, 10)]]
)
def test_against_a_loop(month):
    rng = np.random.default_rng(1)
    daily = ones() * rng.exponential(size=len(ones()))
    daily.iloc[[200, 1100]] = np.nan
    daily = daily.drop(daily.index[1500]).sample(frac=1, random_state=0)
    known = {(p.year, p.month, p.day): x for p, x in daily.dropna().items()}
    months = np.atleast_1d(month or range(1, 13)).tolist()
    expected = {}
    for year in range(1899, 1906):
        pairs = [(year - (m > months[-1]), m) for m in months]
        days = [
            (y, m, d + 1) for y, m in pairs for d in range(calendar.monthrange(y, m)[1])
        ]
        if all(day in known for day in days):
            expected[year] = sum(known[day] for day in days)
    for series in (daily, daily.to_timestamp()):
        result = rg.totals(series, month)
        assert list(result.index) == list(expected) != []
        assert_allclose(result, list(expected.values()))


def test_a_tolerated_gap_is_not_dry():
    daily = 3 * ones()
    daily["1901-07-04":"1901-07-05"] = np.nan
    daily.attrs = {"unit": "mm", "n_missing": 2}
    strict = rg.totals(daily, 7, max_missing=1)
    assert strict.attrs == {"unit": "mm", "incomplete": (1901,), "scaled": ()}
    lenient = rg.totals(daily, 7, max_missing=2)
    assert_allclose(lenient, [93] * 6)
    assert (lenient.attrs["scaled"], lenient.name) == ((1901,), "gauge")
    daily["1902-07"] = np.nan
    assert 1902 not in rg.totals(daily, 7, max_missing=31)


def test_monthly_and_annual_records():
    monthly = ones("1899-03", "1901-12", "M")
    assert rg.totals(monthly).to_dict() == {1900: 12, 1901: 12}
    assert rg.totals(monthly.to_timestamp(), [12, 1]).to_dict() == {1900: 2, 1901: 2}
    annual = ones("1899", "1900", "Y")
    assert rg.totals(annual).to_dict() == {1899: 1, 1900: 1}
    with pytest.raises(ValueError, match="one value a year"):
        rg.totals(annual, 7)


def test_nothing_complete_says_what_would_do():
    with pytest.warns(UserWarning, match="max_missing=3 "):
        assert rg.totals(ones("2001-07-01", "2001-07-28"), 7).empty


def test_the_unit_reaches_the_plot():
    fit = rg.fit(rg.totals(rg.datasets.colorado()["053005"], 5), alpha=0.3)
    from matplotlib.figure import Figure

    assert fit.plot(Figure().subplots(2, 2))[0].get_xlabel() == "rainfall (cm)"


@pytest.mark.parametrize(
    ("series", "month", "says"),
    [
        (ones(), 13, "1 to 12"),
        (ones(), True, "1 to 12"),
        (ones(), "July", "1 to 12"),
        (ones(), [], "1 to 12"),
        (ones(), (12, 2), "every one of its months"),
        ([1.0, 2.0], 7, "a pandas Series"),
        (pd.Series([1.0, 2.0]), 7, "no dates"),
        (ones(freq="W"), 7, "a day, a month"),
        (ones(end="1899-01-03", freq="h").repeat(2), 1, "more than once"),
        (ones().to_timestamp().repeat(2), 1, "more than once"),
        (-999 * ones(), 7, "missing-value code"),
        (-2 * ones(), 7, "1899-01-01 is negative"),
    ],
)
def test_refusals(series, month, says):
    with pytest.raises(ValueError, match=says):
        rg.totals(series, month)


def rain(start, end, freq="D", seed=0):
    index = pd.date_range(start, end, freq=freq)
    return pd.Series(np.random.default_rng(seed).gamma(0.8, 9, len(index)), index)


@pytest.mark.parametrize(
    ("start", "days", "ends_later"),
    [("06-15", 21, 0), ("12-20", 75, 1), ("02-20", 14, 0), ("12-31", 1, 0)],
)
def test_a_window_of_days(start, days, ends_later):
    daily = rain("1999-01-01", "2005-06-20")
    daily[f"2002-{start}"] = np.nan
    expected = {}
    for year in range(1998, 2006):
        window = daily.reindex(pd.date_range(f"{year}-{start}", periods=days))
        if window.notna().all():
            expected[year + ends_later] = window.sum()
    result = rg.totals(daily, start=start, days=days)
    assert result.to_dict() == pytest.approx(expected)
    assert 2002 + ends_later in result.attrs["incomplete"]


@pytest.mark.parametrize(
    ("series", "arguments", "says"),
    [
        (ones(), {"start": "06-15"}, "start= and days="),
        (ones(), {"start": "06-15", "days": 3, "month": 6}, "either month="),
        (ones(), {"start": "15-06", "days": 3}, "'06-15' for 15 June"),
        (ones(), {"start": "02-29", "days": 3}, "every year has"),
        (ones(), {"start": "06-15", "days": 0}, "1 or more"),
        (ones(), {"start": "06-15", "days": 400}, "at most 366"),
        (ones(freq="M"), {"start": "06-01", "days": 30}, "needs a daily record"),
        (ones(freq="M"), {"step": "daily"}, "finer"),
        (ones().to_timestamp(), {"timezone": "Mars/Olympus"}, "such as 'Europe"),
        (rain("2001", "2003", "W"), {"month": 7}, "a week apart"),
        (rain("2001", "2003", "7D").to_period("D"), {}, "a week apart"),
        (rain("2001", "2003", "10D"), {}, "10 days apart"),
        (rain("2001", "2003").cumsum(), {}, "cumulative counter"),
        (rain("1971", "2003", "MS").rolling(12).sum(), {}, "running sums"),
        (rain("2001", "2003").rolling(7).sum(), {}, "running sums"),
    ],
)
def test_refused_windows_and_steps(series, arguments, says):
    with pytest.raises(ValueError, match=says):
        rg.totals(series, **arguments)


def test_a_gap_is_scaled_by_its_usual_share():
    monthly = rg.datasets.colorado()["053005"]
    truth = rg.totals(monthly)
    holed = monthly.mask((monthly.index.month < 3) & (monthly.index.year % 2 == 0))
    result = rg.totals(holed, max_missing=2)
    usual = holed.groupby(holed.index.month).mean()
    by_hand = holed["1950":"1950"].sum() * usual.sum() / usual[2:].sum()
    assert result[1950] == pytest.approx(by_hand)
    assert (result / truth)[list(result.attrs["scaled"])].mean() == pytest.approx(
        1, abs=0.01
    )


def test_days_have_their_own_share_when_the_rains_begin_in_mid_month():
    daily = ones(end="1909-12-31")
    daily *= np.where(daily.index.day > 15, 9, 1) * (daily.index.year - 1890)
    truth = rg.totals(daily, 6)
    daily["1904-06-20":"1904-06-24"] = np.nan
    assert_allclose(rg.totals(daily, 6, max_missing=5), truth)


def test_a_wet_season_is_not_scaled_up_from_a_dry_one():
    monthly = ones(freq="M") * (ones(freq="M").index.month == 7)
    monthly["1901-07"] = monthly["1902-01"] = np.nan
    result = rg.totals(monthly, max_missing=1)
    assert (result.attrs["incomplete"], result[1902]) == ((1901,), 1)


def test_a_month_that_was_never_seen_is_guessed_aloud():
    monthly = ones(freq="M") * ones(freq="M").index.month
    with pytest.warns(UserWarning, match="no May in any year"):
        result = rg.totals(monthly.mask(monthly.index.month == 5), max_missing=1)
    assert_allclose(result, [78] * 6)


@pytest.mark.parametrize("label", ["first", "last"])
@pytest.mark.parametrize("length", [5, 10, 15])
def test_parts_of_a_month_add_up(length, label):
    daily = rain("2000-01-01", "2002-12-31")
    part = np.minimum((daily.index.day - 1) // length, 30 // length - 1)
    groups = daily.reset_index(name="rain").groupby([daily.index.to_period("M"), part])
    parts = pd.Series(groups["rain"].sum().to_numpy(), groups["index"].agg(label))
    assert_allclose(rg.totals(parts, 2), rg.totals(daily, 2))
    assert list(rg.totals(parts.drop(parts.index[0]), 1).index) == [2001, 2002]


@pytest.mark.parametrize("freq", ["D", "MS"])
@pytest.mark.parametrize(
    "zone", ["Europe/Berlin", "Europe/London", "Asia/Dhaka", "Pacific/Auckland"]
)
def test_local_midnights_in_utc(zone, freq):
    naive = rain("2001-01-01", "2003-12-31", freq)
    local = naive.tz_localize(zone)
    assert_allclose(rg.totals(local, 7), rg.totals(naive, 7))
    with pytest.raises(ValueError, match="timezone="):
        rg.totals(local.tz_convert("UTC"), 7)
    for stamped in (local.tz_convert("UTC"), local.tz_convert(None)):
        assert_allclose(rg.totals(stamped, 7, timezone=zone), rg.totals(naive, 7))


@pytest.mark.parametrize("hour", [0, 6, 12, 18])
def test_readings_at_an_hour_of_utc_keep_their_day(hour):
    naive = rain("2001-01-01", "2003-12-31")
    stamped = naive.shift(hour, "h").tz_localize("UTC")
    assert_allclose(rg.totals(stamped, 7), rg.totals(naive, 7))


def test_years_stamped_with_one_month():
    annual = rain("2001", "2009", "YS-JUL")
    with pytest.warns(UserWarning, match="month=7 .* step='annual'"):
        assert rg.totals(annual).empty
    assert_allclose(rg.totals(annual, step="annual"), annual)


def test_no_allowance_is_advised_for_a_record_of_wet_days():
    daily = rain("2001", "2003")
    with pytest.warns(UserWarning, match="only wet days") as caught:
        rg.totals(daily[daily > 12], 7)
    assert "max_missing" not in str(caught[0].message)
