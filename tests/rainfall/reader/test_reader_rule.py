"""A word proposes, and the numbers or the user decide. Advice leads to the totals."""
# ruff: noqa: E501

import pickle
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import robustge as rg

RNG = np.random.default_rng(3)
INDEX = pd.date_range("2001", "2002-12-31")
DAYS = pd.Series((RNG.exponential(7, 730) * (RNG.random(730) < 0.3)).round(1), INDEX)
MONTHS = DAYS.resample("MS").sum().round(1)
RATES = MONTHS / MONTHS.index.days_in_month
JULYS = MONTHS[MONTHS.index.month == 7].to_numpy()
WET = DAYS[(DAYS > 0)]
HOURS = pd.Series(0.0, pd.date_range("2001-06-29", "2001-08-02 23:00", freq="h"))
HOURS[:] = (RNG.exponential(2, len(HOURS)) * (RNG.random(len(HOURS)) < 0.1)).round(1)
HOURS[["2001-07-01 00:00", "2001-08-01 00:00", "2001-07-31 23:00"]] = [3, 7, 11]
JULY = [HOURS["2001-07"].sum()]
HOUR = pd.Timedelta(hours=1)


def write(head, row, series=DAYS):
    line = row if callable(row) else lambda t, x: row.format(t=t, x=x, n=round(10 * x))
    return "\n".join([head, *(line(t, x) for t, x in series.items())]).lstrip("\n")


def third_july(head, whole, short):
    """Add a July that is incomplete to the two whole ones."""
    return write(head, f"{{t:%Y-%m}},{{x}},{whole}", MONTHS) + f"\n2003-07,3.5,{short}"


def unreported(head, flag, other):
    rows = write(
        "", f"X,{{t:%F}},0,{flag}", pd.Series(0, pd.date_range("2003-07", "2003-08"))
    )
    return write(head, f"X,{{t:%F}},{{x}},{other}") + "\n" + rows


def ghcn(extra):
    head = "STATION,DATE,PRCP,PRCP_ATTRIBUTES,MDPR,MDPR_ATTRIBUTES,DAPR"
    return write(
        head,
        lambda t, x: (
            f"USC00999999,{t:%F}," + extra.get(f"{t:%F}", f'{round(10 * x)},",,7",,,')
        ),
    )


def gathered_with_prcp():
    total = round(10 * DAYS["2001-07-10":"2001-07-12"].sum())
    return ghcn(
        {
            "2001-07-10": ",,,,",
            "2001-07-11": ",,,,",
            "2001-07-12": f'1,",,7",{total},",,7",3',
        }
    )


def read(text, **arguments):
    return rg.read_rainfall(text.encode(), quiet=True, **arguments)


def ask(text, **arguments):
    """Return the record, or else the question, whether it is raised or a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            return read(text, **arguments)
        except rg.ReadError as error:
            return error
        except UserWarning as warning:
            return warning.question


# name: (the file, and any arguments given from the start)
UNASKED = {
    "whole degree days in a desert": (write("date,CDD days,rain", lambda t, x: f"{t:%F},{9 * (5 < t.month < 9)},{x}"),),
    "a neighbour called Missing Creek": (write("date,Oak,Missing Creek", "{t:%Y-%m},{x},3", MONTHS), {"station": "oak"}),
    "a neighbour called Falta": (write("date,Oak,Falta", "{t:%Y-%m},{x},{n}", MONTHS), {"station": "oak"}),
    "a neighbour called Flag": (write("date,Oak,Flag", lambda t, x: f"{t:%F},{x},{'M' if t.day == 3 else x}"), {"station": "Oak"}),
    "a neighbour called College Station": (write("date,Oak,College Station", "{t:%F},{x},{t.month}"), {"station": "Oak"}),
    "a gauge called May": (write("year,month,May,Oak", "{t.year},{t.month},{x},1.5", MONTHS), {"value": "May"}),
    "another column's flags": (write("date,rain,tmax_flag,tmax", "{t:%F},{x},M,"),),
    "another column's count": (write("date,RR,TX,NBTX", lambda t, x: f"{t:%Y%m},{x},9.5,{t.days_in_month - (t.month == 7)}", MONTHS),),
    "nothing missing": (third_july("date,rain,note", "nothing missing", "4 days missing"),),
    "a count of days of any name": (third_july("date,rain,havaintoja", "{t.days_in_month}", 12),),
    "a place in the title": (write("Rainfall at Snow Hill, in 0.1 mm\ndate,rain", "{t:%F},{n}"),),
    "a place in the name": (write("date,Snow Hill rainfall (0.1 mm),tmax", "{t:%F},{n},3.5"),),
    "the size of the gauge": (write("Rain in 0.1 mm\nThe rain gauge is 30 cm high\ndate,rain", "{t:%F},{n}"),),
    "an hour after the date": (write("datetime,rain", "{t:%Y%m%d} 09,{n}"), {"unit": "0.1 mm"}),
    "an hour after the date, and no header": (write("", "{t:%Y%m%d} 09,{n}"), {"unit": "0.1 mm"}),
    "days since rain": (write("date,rain,days since rain", lambda t, x: f"{t:%F},{x},{3 if x else ''}"),),
    "a place called Sunshine": (write("Sunshine rainfall (0.1 mm)\ndate,rain", "{t:%F},{n}"),),
    "a threshold in a footer": (write("Rain in 0.1 mm\ndate,rain", "{t:%F},{n}") + "\nA trace is rain under 0.05 mm",),
    "numbered gauges beside no name": (write(",101,102", "{t:%F},1.5,{x}"), {"station": 102}),
    "a small identifier": (write("date,k,rain", "{t:%F},1,1.5\n{t:%F},2,{x}"), {"station": 2}),
    "notes with no gap before them": (write("date,rain,Station,Oak", lambda t, x: f"{t:%F},{x}," + {1: "Height,9", 2: "Lat,52"}.get(t.day_of_year * (t.year - 2000), ",") * (t.year == 2001)),),
    "a flag beside a code": (unreported("site,date,rain,flag", "I", "G") + "\nX,2004-07-01,999.9," * 3, {"missing": "I"}),
    "numbered gauges": (write("date;101;102", "{t:%F};1.5;{x}"), {"station": 102}),
    "an identifier in any column": (write("date,code,rain", "{t:%F},101,1.5\n{t:%F},102,{x}"), {"station": 102}),
    "an identifier beside a name": (write("name,date,rain,wmo", "Oak,{t:%F},{x},7031"), {"station": 7031}),
    "a unit beside the table": (write("date,rain,,Notes", lambda t, x: f"{t:%F},{round(10 * x)},,{'rain in 0.1 mm' * (t == INDEX[1])}"),),
    "a unit in a far column": (write("unidad,fecha,lluvia,tmax", "0.1 mm,{t:%F},{n},3"),),
    "days across": ("name," + ",".join(INDEX.astype(str)) + "\nOak," + ",".join(DAYS.astype(str)) + "\nElm" + ",1" * 730, {"station": "Oak"}),
    "a presumed zero that is listed": (ghcn({}) + '\nUSC00999999,2003-07-01,0,"P,,0",,,', {"missing": "P"}),
    "a listed remark": (third_july("date,rain,note", "", "leaky"), {"missing": "leaky"}),
    "a listed trace flag": (write("date,rain,flag", lambda t, x: f"{t:%F},{x or ''},{'' if x else 'Z'}"), {"trace": "Z"}),
}  # fmt: skip
ASKED = {
    "dry days blank": (write("date,rain", lambda t, x: f"{t:%F},{x or ''}"), "trace"),
    "dry days dashed": (write("date,rain", lambda t, x: f"{t:%F},{x or '-'}"), "trace"),
    "dry days not listed": (write("date,rain", "{t:%F},{x}", WET), "trace"),
    "a second code": (write("date,rain", lambda t, x: f"{t:%F},{x or -8888}") + "\n2003-01-01,-9999", "trace"),
    "a second code of any kind": (write("date,rain", lambda t, x: f"{t:%F},{x or -1}") + "\n2003-01-01,-99", "trace"),
    "a second code of nines": (write("date,rain", lambda t, x: f"{t:%F},{x or -9.9 * (t.day == 9)}") + "\n2003-01-01,-999", "trace"),
    "days not reported": (unreported("STATION,DATE,PRCP,PRCP_ATTRIBUTES", "I", "G"), "missing"),
    "any flag on zeros alone": (unreported("site,date,rain,quality", "U", "V"), "missing"),
    "a remark that is unclear": (third_july("date,rain,note", "", "funnel missing after storm"), "missing"),
    "PRCP and MDPR": (gathered_with_prcp(), "duplicates"),
    "metres a day": (write("date,tp (m)", "{t:%F},{x:.6g}", RATES / 1000), "unit"),
    "metres a day, unstated": (write("date,tp", "{t:%F},{x:.6g}", RATES / 1000), "unit"),
    "metres, unstated": (write("date,tp", "{t:%F},{x:.6g}", MONTHS / 1000), "unit"),
    "text among the amounts": (write("date,rain", "{t:%F},{x}") + "\n2003-01-01,oops", "unreadable"),
    "a mistyped date in Ann Arbor": (write("station,date,rain", "Ann Arbor,{t:%F},{x}") + "\nAnn Arbor,2003-13-01,4", "unreadable"),
    "tenths": (write("date,rain", "{t:%F},{n}"), "unit"),
    "a slipped decimal": (write("date,rain (mm)", "{t:%F},{x}") + "\n2003-01-01,2460.5", "missing"),
}  # fmt: skip


def julys(record):
    return rg.totals(record, 7) * (1000 if record.attrs["unit"] == "m" else 1)


@pytest.mark.parametrize("name", UNASKED)
def test_read_without_a_question(name):
    text, *given = UNASKED[name]
    assert_allclose(julys(read(text, **dict(*given))), JULYS)


@pytest.mark.parametrize("name", ASKED)
def test_each_offer_is_followed(name):
    """A likely offer gives the totals. One that is insisted on ends the question."""
    text, argument = ASKED[name]
    question = ask(text)
    assert question.argument == argument and question.offers[0].likely
    assert not re.search(r"\w=", question.cause)
    for offer in question.offers:
        assert str(offer) in str(question)
        result = ask(text, **offer.arguments)
        if offer.likely:
            assert_allclose(julys(result), JULYS, rtol=1e-4)
        else:
            assert getattr(result, "cause", None) != question.cause


def test_indiana_is_no_inch():
    text = write("Rainfall (mm)\ndate,Gary IN", "{t:%F},{x}")
    assert read(text).attrs["unit"] == "mm"
    assert read("RAIN IN\n1.5\n2").attrs["unit"] == "inch"


def test_a_year_without_a_row_is_not_dry_in_silence():
    text = write("date,rain", "{t:%F},{x}", WET) + "\n2004-02-01,3"
    assert "days in a row were taken as dry" in ask(text, trace="").cause


def test_water_years_in_rows():
    series = MONTHS["2001-10":"2002-09"]
    text = write("year,month,rain", "2002,{t.month},{x}", series)
    end = ask(text).offers[1]
    assert read(text, **end.arguments).to_timestamp().to_dict() == series.to_dict()


def test_a_stored_error_keeps_its_fields():
    error = ask(ASKED["dry days blank"][0])
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), vars(copy)) == (str(error), vars(error))


@pytest.mark.parametrize(
    ("text", "given", "says"),
    [
        ("rain\n1.5\n2.5", {"step": "annual"}, "No dates were found"),
        (write("date,rain", "{t:%d-%b},{x}"), {"first_year": 1950}, "has no year"),
        (write("date,hr,rain", "{t:%F},{t.hour},{x:.1f}", HOURS.cumsum()), {}, "counter"),
        (write("time,rain", "{t},{x:.1f}", HOURS.groupby(HOURS.index.date).cumsum()), {}, "counter"),
        (write("time,rain", "{t},{x:.1f}", HOURS.rolling(24, 1).sum().abs()), {}, "running sums"),
        (write("time,rain", "{t},{x}", HOURS.sample(frac=0.2, random_state=0)), {}, "uneven"),
    ],
    ids=lambda item: item if isinstance(item, str) and len(item) < 20 else "",
)  # fmt: skip
def test_refused_by_name(text, given, says):
    with pytest.raises(rg.ReadError, match=says):
        read(text, **given)


TENS = HOURS.resample("10min").asfreq().reindex(pd.date_range("2001-06-29", "2001-08-02 23:50", freq="10min")).fillna(0)  # fmt: skip
HOURLY = {
    "ISO": write("time,rain (mm/h)", "{t:%FT%H:%M}Z,{x}", HOURS),
    "newest first": write("time;rain", "{t:%d.%m.%Y %H:%M};{x}", HOURS[::-1]),
    "compact": write("MESS_DATUM;rain", "{t:%Y%m%d%H};{x}", HOURS),
    "a column of times": write("date,tmax,Hora UTC,rain", "{t:%F},3.5,{t:%H%M} UTC,{x}", HOURS),
    "afternoons": write("date,when,rain", "{t:%F},{t:%I:%M %p},{x}", HOURS),
    "hours 1 to 24": write("YYYYMMDD,HH,rain", lambda t, x: f"{t:%Y%m%d},{t.hour + 1},{x}", HOURS),
    "stamped at the end": write("time,rain", "{t},{x}", HOURS.shift(freq="h")),
    "parts": write("year,month,day,hour,minute,rain", "{t:%Y,%m,%d,%H,%M},{x}", TENS),
    "from and to": write("from,to,rain", lambda t, x: f"{t},{t + HOUR},{x}", HOURS),
    "a spreadsheet's numbers": write("date,rain", lambda t, x: f"{(t - INDEX[0]) / HOUR / 24 + 36892:.6f},{x}", HOURS),
    "no header": write("", "{t:%Y %m %d %H} {x}", HOURS),
    "the hour alone": write("time,rain", "{t:%FT%H},{x}", HOURS),
    "hours across": HOURS.set_axis([HOURS.index.date, HOURS.index.strftime("%H:%M")]).unstack().to_csv(),
    "three-hourly": write("time,rain", "{t},{x:.1f}", HOURS.resample("3h").sum()),
    "a logger that is late": write("time,rain", lambda t, x: f"{t:%F %H}:5{3 + (t.hour % 7 == 0)},{x}", HOURS),
    "rates": write("time,rain (mm/h)", "{t},{x:.1f}", 6 * TENS),
    "a flux": write("time,pr (kg m-2 s-1)", "{t},{x:.9g}", HOURS / 3600),
    "dry hours blank": write("time,rain", lambda t, x: f"{t},{x or ''}", HOURS),
    "two stations": write("code,time,rain", "A7,{t},{x}\nB7,{t},{x}", HOURS),
}  # fmt: skip


@pytest.mark.parametrize("name", HOURLY)
def test_readings_are_added_up_to_days(name):
    record = ask(HOURLY[name])
    if name in ("rates", "a flux", "dry hours blank", "two stations"):
        record = read(HOURLY[name], **record.offers[0].arguments)
    assert_allclose(record, HOURS.resample("D").sum(), atol=1e-6)
    assert re.search(
        "midnight counts in the day that (begins|ends)", record.attrs["summary"]
    )


def test_hours_heed_the_time_zone_and_gaps():
    local = HOURS.tz_localize("UTC").tz_convert("Asia/Kolkata")
    record = read(HOURLY["ISO"], timezone="Asia/Kolkata")
    assert_allclose(rg.totals(record, 7), [local["2001-07"].sum()])
    assert record.iloc[[0, -1]].isna().all()
    holed = HOURS.drop(pd.Timestamp("2001-07-04 05:00")).mask(lambda x: x == 11)
    record = read(holed.to_csv(header=["rain"]))
    assert list(record.index[record.isna()].astype(str)) == ["2001-07-04", "2001-07-31"]


def test_an_argument_that_cannot_apply_is_refused():
    rows = "".join(f"1990-{month:02},{10 * (month % 5)}\n" for month in range(1, 13))
    file = f"date,rain\n{rows}".encode()
    with pytest.raises(rg.ReadError, match="water_year= cannot be applied"):
        rg.read_rainfall(file, water_year="end")
    assert len(rg.read_rainfall(file, water_year="calendar", quiet=True)) == 12
    workbook = Path(__file__).with_name("cases") / "helper_columns.xlsx"
    with pytest.raises(rg.ReadError, match="this is a workbook"):
        rg.read_rainfall(workbook, encoding="cp1252")
