"""What the workbench makes of pasted text: the right totals, a question or advice."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import robustge as rg

from .page import answer_of, column

READ_BY_BOTH = [
    "Rain (mm)\n\n12.5\n0\nT\nM\n\n3\n-999\n7.25\nNA\n<0.1\n4.5*\n1e1\n",
    "Niederschlag\r\n12,5\r\n3\r\n0,4\r\n-99,9\r\n7,1\r\n---\r\ntr\r\n",
    "\ufeffrain\n1\xa0250,5\n980,0\n−999\n1 100\n",
    'rain\n"1,250.5"\n"980"\n12\n',
    "T\n2.5\n3.5\n999.9\n4\n",
    "rain\n600\n999.9\n700\n9.96921e36\n",
    "# gauge 7\nHolly\nrain\nmm\n1.5\n2.5\nrain\n3.5\nTotal\nSource: the observer\n",
    "\n".join(map(str, ["rain", *range(400, 600, 9), *[888] * 4, *[3000] * 3, 777])),
    "\n".join(map(str, ["rain", *range(20, 160, 9), *[99] * 5])),
    "\n".join(map(str, ["rain", *np.arange(3, 80, 5) / 4, *[9.99] * 5])),
    "rain\n21\n888\n999\n30\n",
    "rain\n21\n888\n99\n99\n30\n",
    "rain\n210\n999\n-999\n300\n",
    "12.5 mm\n3 mm\n4.5mm\n6 E\n",
    "rain (0.1 mm)\n125\n30\n41\n",
    "year,rain\n1950,12\n1951,\n1952,7\n1953,T\n1955,31\n1955,31\n",
    "1950,12\n1951,5\n1952,7\n1953,9\n",
    "1950, 12.5\n1951, 5\n1952, M\n1953, 9.1\n",
    'year,rain\n1950,"12,5"\n1951,"3,0"\n1952,4\n',
    "Jahr;Regen\n1950;12,5\n1951;-\n1952;3\nSumme;15,5\n",
    "Year\tRain (in)\n1950\t1.25\n1951\t\n1952\t0.03\n",
    "year  rain\n1950  12,5\n1951   T\n1952   3,1\n",
    "rain,year\n12.5,1950\n3.1,1951\nM,1952\n4,1953\n",
    "year,rain\n1950,1980\n1951,2011\n1952,1875\n",
]
# Python asks about these, or wants a column.
READ_HERE = {
    "1.5 2 T 4.25 M 6": [1.5, 2, 0, 4.25, 6],
    "1.5,2,,4.25,6": [1.5, 2, 4.25, 6],
    "1,2,3,4,5": [1, 2, 3, 4, 5],
    "120 340 560 780 910": [120, 340, 560, 780, 910],
    "[1.5, 2, nan, 4.25]": [1.5, 2, 4.25],
    "1,5 2,25 3 4,5": [1.5, 2.25, 3, 4.5],
    "1,5; 2,25; 3; 4,5": [1.5, 2.25, 3, 4.5],
    "1,5, 2,25, 3, 4,5": [1.5, 2.25, 3, 4.5],
    "rain\n1\t2\t3": [1, 2, 3],
    "rain\t1,5\t2\t3": [1.5, 2, 3],
    "year\t1950\t1951\t1952\nrain\t7\tT\t9": [7, 0, 9],
    "12,5\n3,1\n0,4\n": [12.5, 3.1, 0.4],
    "1850,5\n2011,3\n1920,7\n": [1850.5, 2011.3, 1920.7],
    "1.5,\n2.5,\n3.5": [1.5, 2.5, 3.5],
    "1,12\n2,15\n3,9\n4,30\n5,2": [12, 15, 9, 30, 2],
    "Holly, Colorado\n12,5\n30,1\n10,4": [12.5, 30.1, 10.4],
    "Rain,mm\n12,55\n30,1\n10,4": [12.55, 30.1, 10.4],
    "season,rain\n1998/99,7\n1999/00,9\n2000/01,4": [7, 9, 4],
    "1950-12-31,7\n1951-12-31,9\n1952-12-31,4": [7, 9, 4],
}
REFUSED = {
    "1\n2\n\nabc\n5": "“abc” on line 4 is not an amount",
    "rain\noops\n1\n2": "“oops” on line 2",
    "1..2\n3\n4": "“1..2” on line 1",
    "1\n2\n3\n4o": "“4o” on line 4",
    "1\n2\ninf\n3": "“inf” on line 3",
    "1\n-2.5\n3": "“-2.5” on line 2 is negative",
    "1 2 x7 4 5": "“x7” on line 1",
    "1.5\n2,5\n3": "“2,5” on line 2 has a decimal comma",
    "rain\n1,250\n980\n870": "“1,250” on line 2 could be",
    "1 mm\n2 mm\n3 in": "“3 in” on line 3 are in different units",
    "1\n2\n3 4\n5": "line 3",
    "1950 1 2\n1951 3 4\n1952 5 6": "Which gauge",
    "1966,45.3,48.7,69,58.4,47.4,41,60.1,65.7,60,67.1,47.5,105.9,716.1": "like a year",
    "1966\n45.3\n48.7\n69\n58.4\n47.4\n41": "“1966” on line 1 looks like a year",
    "1950 1\n1951 2\n19522 3": "“19522” on line 3 is not a year",
    "1950 1\n1951 2\n1950 3": "1950 on line 3 has another amount on line 1",
    "date,rain\n1950-01-01,2\n1950-01-02,3": "Paste a longer record",
    "Temperature\n1\n2\n3": "“Temperature” on line 1",
    "1950\n1951\n1952\n1953\n1954": "“1950” on line 1 on, these are years",
    "hello there": "line 1",
    "1\n<img src=x onerror=alert(1)>\n3": "“<img src=x onerror=alert(1)>” on line 2",
    "": "at least five",
    "1.5\n" * 5001: "must be days or months",
    "1.5 " * 5001: "must be days or months",
}

PERIODS = {
    "Whole year": None,
    "February": 2,
    "December to February": [12, 1, 2],
    "June to September": [6, 7, 8, 9],
}
RNG = np.random.default_rng(1)
DATES = pd.date_range("1995-03-10", "2003-10-20")
DAYS = pd.Series(RNG.exponential(6, len(DATES)).round(1), DATES)
DAYS[RNG.random(len(DATES)) < 0.6] = 0
DAYS["2000-02-29"] = np.nan
MONTHS = 10 * rg.datasets.colorado()["053005"]["1950-04":"1969-08"].to_timestamp()
MONTHS = MONTHS.round(1).mask(lambda x: x.index == "1960-07-01")


def dated(record, form, header="", gap="M"):
    """Write each date by strftime, with # for the amount and @ for a decimal comma."""
    amounts = [f"{x:g}" if x >= 0 else gap for x in record]
    lines = zip(record.index.strftime(form), amounts, strict=True)
    rows = [a.replace("#", x).replace("@", x.replace(".", ",")) for a, x in lines]
    return "\n".join([header, *rows])


def wide(header=None, names="Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"):
    """Years down and months across."""
    table = MONTHS.groupby([MONTHS.index.year, MONTHS.index.month]).first().unstack()
    table.columns = names.split()
    return table.rename_axis(header or "Year")


DAILY = {
    "ISO": dated(DAYS, "%Y-%m-%d,#", "date,rain", ""),
    "newest first, gap unlisted": dated(DAYS.dropna()[::-1], "%d/%m/%Y\t#"),
    "month first": dated(DAYS, '"US1","%m/%d/%Y 07:00","#",",,7"', "ID,DATE,PRCP,FLAG"),
    "decimal comma": dated(DAYS, "%d.%m.%Y;@", "Datum;Niederschlag", "-999"),
    "three columns": dated(DAYS, "1691 %Y %m %d #"),
    "month in words": dated(DAYS, "%d %b %Y #", "Holly, daily rain"),
}
MONTHLY = {
    "ISO": dated(MONTHS, "%Y-%m,#"),
    "packed": dated(MONTHS, "%Y%m,@", gap="-99"),
    "the first, day first": dated(MONTHS, "%d/%m/%Y,#", "date,rain"),
    "the first, month first": dated(MONTHS, "%m/%d/%Y,#", "date,rain"),
    "in words": dated(MONTHS, "%B %Y\t#", "Month\tRain") + "\nTotal\t7000",
    "among others": dated(MONTHS, "%Y,%m,-3.%m,#,%j", "year,month,tmin,rain,sun"),
    "wide": wide().to_csv(),
    "wide, with sums": wide().assign(**{"Jun-Sep": 500}).to_csv(sep="\t")
    + "Mean"
    + "\t9" * 13,
    "wide, aligned": wide().reset_index().to_string(index=False, na_rep=""),
    "wide, bare": wide().to_csv(header=False, sep=" ", na_rep="-99.9"),
    "wide, years unnamed": wide().to_csv(sep=" ", na_rep="M").removeprefix("Year "),
    "years across": wide().T.to_csv(),
    "wide, numbered": wide(names="1 2 3 4 5 6 7 8 9 10 11 12").to_csv(),
    "wide, Spanish": wide(
        "Año", "Ene Feb Mar Abr May Jun Jul Ago Sep Oct Nov Dic"
    ).to_csv(sep=";", decimal=","),
}
SHORT = DAYS["1996":"1996-04"]
# Each has the words of its refusal, and what the panel's reader must be told.
FOR_THE_PANEL = {
    dated(MONTHS, "%b-%y,#", "month,rain"): (
        "not understood as an amount",
        {"first_year": 1950},
    ),
    "Rain (mm/day)\n"
    + (wide() / MONTHS.index.days_in_month[9:21].to_numpy()).to_csv(): (
        "rates, not amounts",
        {"unit": "mm/day"},
    ),
}
NO_TOTALS = {
    dated(SHORT, "%Y-%m-%d 06:00,#") + dated(SHORT + 1, "%Y-%m-%d 18:00,#"): "another",
    dated(DAYS[DAYS > 0], "%Y-%m-%d,#"): "list them with a 0",
    dated(MONTHS.fillna(0).cumsum(), "%Y-%m,#"): "running sum",
    dated(SHORT, "%Y-%m-%d,#").replace("02-29", "02-30"): "“1996-02-30” on line 61",
    dated(SHORT, "%Y-%m-%d,#").replace("1996-04-30", "19966-04-30"): "is not a date",
    dated(MONTHS, "%Y,%m" + ",%m" * 31): "days or hours across",
    dated(MONTHS, "%Y,%m,@.5,7", "year,month,rain"): "same number of entries",
    wide()[1:2].to_csv(): "Paste a longer record",
    SHORT.set_axis(range(35065, 35186)).to_csv(header=False): "No year or date",
    "054076,254440\n67,92\n71,85": "Which gauge",
    "A B\n60 700\n71 850": "Which gauge",
    wide().to_csv(index=False): "No year or date",
    wide().iloc[:, np.roll(range(12), 3)].to_csv(): "across New Year",
}


def test_text_is_read_as_python_reads_it(enter):
    for text, got in zip(READ_BY_BOTH, enter(*READ_BY_BOTH), strict=True):
        record = rg.read_rainfall(text.encode(), quiet=True).dropna()
        assert got["amounts"] == pytest.approx(record.tolist()), (text, got["messages"])
        if isinstance(record.index, pd.PeriodIndex):
            assert got["names"] == record.index.astype(str).tolist()


def test_rows_are_read(enter):
    amounts = [shown["amounts"] for shown in enter(*READ_HERE)]
    assert dict(zip(READ_HERE, amounts, strict=True)) == READ_HERE


def test_anything_else_gets_a_message_and_no_fit(enter):
    refused = REFUSED | NO_TOTALS
    for (text, words), got in zip(refused.items(), enter(*refused), strict=True):
        assert words in got["messages"], text[:50]
        assert not got["counts"]
        assert not (got["amounts"] or got["answer"] or got["fits"]["ml"]["estimates"])


@pytest.mark.parametrize(
    ("record", "layouts"), [(DAYS, DAILY), (MONTHS, MONTHLY)], ids=["days", "months"]
)
def test_only_complete_periods_count_in_every_layout(enter, record, layouts):
    totals = {period: rg.totals(record, month) for period, month in PERIODS.items()}
    # The whole year shows that a layout was read. The first also tries the others.
    cases = [(name, "Whole year") for name in layouts] + [("ISO", p) for p in PERIODS]
    shown = enter(*({"text": layouts[name], "period": p} for name, p in cases))
    for (name, period), got in zip(cases, shown, strict=True):
        x = totals[period]
        assert got["amounts"] == pytest.approx(x.tolist()), (name, got["messages"])
        assert got["names"] == x.index.astype(str).tolist()
        assert ", ".join(map(str, x.attrs["incomplete"])) in got["counts"]
        assert got["messages"] == ""
    assert "A dry February:" in shown[-3]["words"]


def test_a_table_of_some_months_starts_with_their_season(enter):
    (shown,) = enter(wide().iloc[:, 5:9].to_csv())
    assert shown["amounts"] == pytest.approx(rg.totals(MONTHS, [6, 7, 8, 9]).tolist())
    assert "June to September" in shown["whose"]


def test_it_asks_which_gauge(enter):
    first, second = RNG.integers(30, 99, (2, 8)).tolist()
    pairs = pd.DataFrame({"Station 1": first, "Station 2": second})
    years = pairs.set_axis(pd.RangeIndex(1950, 1958, name="Year"))
    long = years.melt(var_name="Site", value_name="Rain", ignore_index=False)
    texts = [
        pairs.to_csv(index=False),
        pairs.to_csv(index=False).replace(",S", ", S"),
        pairs.to_string(index=False),
        pairs.to_csv(),
        years.to_csv(sep="\t"),
        long.to_csv(),
        pd.concat(
            {"Station 1": wide() * 0, "Station 2": wide()}, names=["Site"]
        ).to_csv(),
    ]
    for text, asked in zip(texts, enter(*texts), strict=True):
        assert asked["stations"] == ["", *pairs], text
        assert "Which gauge" in asked["messages"] and not asked["amounts"]
    *plain, last = enter(*({"text": text, "station": "Station 2"} for text in texts))
    assert all(
        got["amounts"] == second and "Station 2" in got["whose"] for got in plain
    )
    assert last["amounts"] == pytest.approx(rg.totals(MONTHS).tolist())


def test_names_of_places_choose_nothing(enter):
    (shown,) = enter("Year,Rainford,Snowflake,Marble\n1950,1,2,3\n1951,4,5,6")
    assert shown["stations"] == ["", "Rainford", "Snowflake", "Marble"]


def test_doubtful_numbers_get_a_caution(enter):
    cautions = {
        column(DAYS[:1200]): "may be days or months",
        column(MONTHS[:120].fillna(0)): "may be days or months",
        "monthly rain\n" + column(MONTHS[:36]): "may be days or months",
        dated(100 * MONTHS, "%Y-%m,#"): "more than any gauge",
    }
    *doubted, sound = enter(*cautions, column(MONTHS[:100]))
    for words, got in zip(cautions.values(), doubted, strict=True):
        assert words in got["messages"] and "Report these" not in got["words"]
    assert sound["messages"] == "" and "Report these" in sound["words"]
    assert "put their names above" in enter("67,92\n71,85\n50,66")[0]["notes"]


def test_advice_leads_to_the_right_totals(enter):
    for (text, (words, told)), got in zip(
        FOR_THE_PANEL.items(), enter(*FOR_THE_PANEL), strict=True
    ):
        assert words in got["messages"] and got["panel"]
        julys = rg.totals(rg.read_rainfall(text.encode(), quiet=True, **told), 7)
        assert julys.tolist() == pytest.approx(rg.totals(MONTHS, 7).tolist())
    tenths, amount = enter(
        "rain (0.1 mm)" + dated(10 * MONTHS, "%Y-%m,#"), "1966.0\n45\n48\n69\n58"
    )
    assert tenths["amounts"] == pytest.approx(rg.totals(MONTHS).tolist())
    assert amount["amounts"] == [1966, 45, 48, 69, 58]


def test_the_providers_files_give_pythons_answer_or_go_to_the_panel(enter):
    folder = Path(os.environ.get("ROBUSTGE_RAINFALL_FILES", "absent"))
    if not (folder / "expected.csv").exists():
        pytest.skip("the providers' files are not at hand; set ROBUSTGE_RAINFALL_FILES")
    for row in pd.read_csv(folder / "expected.csv").itertuples():
        if row.file.endswith((".zip", ".xlsx")):
            continue
        text = (folder / row.file).read_text("utf-8")
        if row.file.endswith(".dly"):
            (shown,) = enter(text[:20_000])
            assert shown["panel"] and not shown["answer"]
            continue
        years, julys = enter(text, {"text": text, "period": "July"})
        expected = (row.year_count, row.year_sum), (row.july_count, row.july_sum)
        for shown, (count, total) in zip((years, julys), expected, strict=True):
            assert len(shown["amounts"]) == count, row.file
            assert sum(shown["amounts"]) == pytest.approx(total), row.file
            assert np.array(shown["answer"]) == answer_of(shown["amounts"]), row.file
