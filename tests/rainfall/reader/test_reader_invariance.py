"""What must not matter: a place's name, an unrelated column, the order, a remark."""
# ruff: noqa: E501

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import robustge as rg

TRICKY = """Snowflake|Snow Hill|Ann Arbor|Manquehue|Wind Cave|Sun Valley|Tempe|Rainbow Dam|
Long Beach|College Station|Flagstaff|March AFB|Cape May|Gary IN|Dateland|Mean Creek|Unity|
Temple TX|Day Creek|Falta|Partial Lake|Max|Normal|Totalville|Period Point|Hour Glass"""
COLUMNS = """Cool Deg Days|days|missing|period|count|n obs|comment|tmax_flag|snow flag|code|
observer name|wind dir|hours|coverage|total|id|height (m)|dry days|x|remarks|update"""
REMARKS = [
    *[
        "no days missing",
        "nothing missing",
        "checked",
        "gauge cleaned",
        "not incomplete",
    ],
    *["Snow is melted", "The rain gauge is 30 cm above the ground", "read at 9 am"],
    *["Temperatures are in another file", "Keine Werte fehlen", "Rain by A. N. Other"],
]


def names(text):
    return text.replace("\n", "").split("|")


@pytest.fixture(scope="module")
def places():
    found = list(rg.datasets.colorado_stations()["name"])
    file = Path(os.environ.get("ROBUSTGE_DATA", ""), "USmonthly.names.txt")
    if file.exists():
        found = [line[9:].strip() for line in file.read_text("latin-1").splitlines()]
    return [name for name in found if name and "," not in name]


def record(rng, step):
    index = pd.period_range("2001", periods=150 if step == "D" else 48, freq=step)
    wet = rng.random(len(index)) < (0.3 if step == "D" else 1)
    return pd.Series(
        (rng.gamma(1.5, 5 if step == "D" else 40, len(index)) * wet).round(1), index
    )


def file_of(series, layout, place):
    """Return the title, the table and the arguments of one layout, for one place."""
    index, tenths = series.index, (10 * series).round().astype(int).to_numpy()
    dates, rain = index.astype(str), series.to_numpy()
    if layout == 0:
        table = {"date": dates, "rain": tenths}
        return [f"Rainfall in 0.1 mm at {place}"], pd.DataFrame(table), {}
    if layout == 1:
        table = {"station": place, "date": dates, "precip (mm)": rain, "tmax": 21.5}
        return [], pd.DataFrame(table), {}
    if layout == 2:
        table = {"date": dates, "Oak Farm": rain, place: rain[::-1]}
        return ["Rainfall (mm)"], pd.DataFrame(table), {"station": "Oak Farm"}
    if layout == 3:
        table = {"Year": index.year, "Month": index.month, "Day": index.day}
        table = dict([*table.items()][: 3 if index.freqstr == "D" else 2])
        table[place] = rain
        return ["Rainfall (mm)"], pd.DataFrame(table), {"value": place}
    months = pd.period_range("2001", periods=12, freq="M").strftime("%b")
    table = pd.DataFrame(tenths.reshape(-1, 12), columns=months)
    table.insert(0, "Year", index.year[::12])
    return [f"{place} rainfall (0.1 mm)"], table, {}


def content(rng, n):
    return [
        rng.normal(10, 8, n).round(1),
        rng.integers(0, 32, n),
        rng.integers(0, 400, n),
        np.where(rng.random(n) < 0.8, 0, rng.integers(1, 9, n)),
        rng.choice(["N", "S", "M", "T", "A"], n),
        rng.choice(["", "", "", "cloudy", "fine"], n),
        np.full(n, ""),
    ][rng.integers(7)]


def changed(change, seed, places):
    rng = np.random.default_rng([seed, len(change)])
    layout = seed % 5
    series = record(rng, "M" if layout == 4 or seed % 2 else "D")
    place = rng.choice(names(TRICKY) if rng.random() < 0.5 else places)
    title, table, given = file_of(series, layout, place if change == "place" else "Elm")
    at = rng.integers(len(table.columns) + 1)
    if change == "column":
        name = rng.choice(names(COLUMNS)) if rng.random() < 0.6 else place
        # Called "missing", small whole numbers are a count of gaps, and not unrelated.
        cells = content(rng, len(table)) if name not in ("missing", "Falta") else 2.5
        table.insert(at, name, cells, allow_duplicates=True)
    elif change == "reordering":
        table = table[rng.permutation(table.columns)]
    elif change == "a remark" and rng.random() < 0.5:
        title.insert(rng.integers(len(title) + 1), rng.choice(REMARKS))
    elif change == "a remark":
        table.insert(at, "remarks", rng.choice([*REMARKS, *[""] * 20], len(table)))
    text = "\n".join([*title, table.to_csv(index=False, sep=rng.choice([*",;\t"]))])
    return text, given, series


@pytest.mark.parametrize("change", ["place", "column", "reordering", "a remark"])
def test_the_amounts_unit_and_dates_stay(change, places, cases=40):
    questions = []
    for seed in range(cases):
        text, given, series = changed(change, seed, places)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                result = rg.read_rainfall(text.encode(), quiet=True, **given)
        except (rg.ReadError, UserWarning) as question:
            questions.append(f"{question}\n{text[:200]}")
            continue
        assert result.index.equals(series.index), text[:300]
        np.testing.assert_allclose(result, series, err_msg=text[:300])
        assert result.attrs["unit"] == "mm", text[:300]
    assert len(questions) <= 0.03 * cases, questions
