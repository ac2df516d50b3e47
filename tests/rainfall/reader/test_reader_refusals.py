"""The reader asks instead of guessing, and the argument that it names works."""
# ruff: noqa: E501

import gzip
import io
import tracemalloc
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import robustge as rg
from robustge.rainfall._reader.text import unpack

nan = np.nan
WIDE = "Year,Jan,Feb,Mar\n1990,1,2,3\n"
CLASH = "date,rain\n2001-01-01,1\n2001-01-02,2\n2001-01-01,3"
TWO = "station,date,rain\n007,2001-01,1\n008,2001-02,2"

# text, what the message says, the answer, the amounts with that answer
QUESTIONS = [
    ("year,rain,precip\n1990,1,2", "'rain', 'precip'", {"value": "PRECIP"}, [2]),
    ("year,north,south\n1990,1,2", "'north', 'south'", {"value": "south"}, [2]),
    ("year,Lämpötila\n1990,5.5", "'Lämpötila'", {"value": "Lämpötila"}, [5.5]),
    ("1990,3.5,2.5\n1991,1.5,7", "'column 3'", {"value": "column 3"}, [2.5, 7]),
    ("year,rain,rain\n1990,1,2", "column 3", {"value": "rain (column 3)"}, [2]),
    ("Mean temperature\n" + WIDE, "temperature", {"value": "Jan to Mar"}, [1, 2, 3]),
    (TWO, "'007', '008'", {"station": 8}, [2]),
    ("farm,year,rain\nA,1990,1\nB,1990,2", "'A', 'B'", {"station": "b"}, [2]),
    ("date,rain\n01/02/2001,1\n02/02/2001,2", "line 2", {"dayfirst": True}, [1, 2]),
    ("date,rain\n12/31/99,1\n1/1/00,2", "line 2", {"first_year": 1950}, [1, 2]),
    ("year,rain\n99,1\n00,2", "century", {"first_year": 1950}, [1, 2]),
    (CLASH, "1 on line 2 and 3 on line 4", {"duplicates": "last"}, [3, 2]),
    (CLASH, "2001-01-01", {"duplicates": "first"}, [1, 2]),
    (CLASH, "2001-01-01", {"duplicates": "missing"}, [nan, 2]),
    ("year,rain\n1990,1\n\n1991,1O.5", "'1O.5' on line 4", {"unreadable": "missing"}, [1, nan]),
    ("rain\n1\n2\nbroken\n3", "'broken' on line 4", {"missing": "Broken"}, [1, 2, nan, 3]),
    ("rain\noops\n1\n2", "'oops' on line 2", {"missing": "oops"}, [nan, 1, 2]),
    ("1\noops\n2\n3\n4", "'oops' on line 2", {"missing": "oops"}, [1, nan, 2, 3, 4]),
    ("year,rain\n1990,1\n1991,-1.0", "line 3 is negative", {"trace": -1}, [1, 0]),
    ('year,note,rain\n1990,"a\nb",1\n1991,,x1', "line 4", {"missing": "x1"}, [1, nan]),
    ("date,rain\n2001-02-28,1\n2001-02-30,2", "Line 3", {"unreadable": "missing"}, [1]),
    ("year,rain\n1990,1\n,5\n1991,2", "Line 3", {"unreadable": "missing"}, [1, 2]),
    ("year;rain\n1990;1.204\n1991;987", "'1.204' on line 2", {"decimal": ","}, [1204, 987]),
    ("year;rain\n1990;1,204\n1991;2", "1,204", {"decimal": ","}, [1.204, 2]),
    ("year,rain\n2000-01,5\n2001-02,6", "'2000-01'", {"water_year": "end"}, [5, 6]),
    ("Year,Jul,Other\n1990,5,90\n1991,6,70", "'Jul', 'Other'", {"value": "jul"}, [5, 6]),
    ("12,5\n3,25", "decimal mark", {"decimal": ","}, [12.5, 3.25]),
    ("date,rain (mm/day)\n2001-02,2", "mm/day", {"unit": "mm/day"}, [56]),
    ("Year,Nov,Dec,Jan\n1990,1,2,3", "New Year", {"water_year": "start"}, [1, 2, 3]),
    (
        "read,sent,rain\n2001-01-01,2001-01-02,1\n2001-01-02,2001-01-04,2",
        "'read', 'sent'", {"date": "sent"}, [1, nan, 2],
    ),
    (
        "date,rain\n" + "".join(f"2001-01-{d:02},1\n" for d in range(1, 15, 2)),
        "2 days", {"step": "daily"}, [1, nan] * 6 + [1],
    ),
]  # fmt: skip


@pytest.mark.parametrize(("text", "says", "answer", "amounts"), QUESTIONS)
def test_a_question_and_its_answer(text, says, answer, amounts):
    with pytest.raises(rg.ReadError) as caught:
        rg.read_rainfall(text.encode())
    assert says in str(caught.value)
    assert f"{next(iter(answer))}=" in str(caught.value)
    assert_array_equal(rg.read_rainfall(text.encode(), **answer), amounts)


@pytest.mark.parametrize(
    "name", ["TMAX", "Temperature", "Snow (mm)", "SNWD", "snowfall", "TX", "Rain days"]
)
@pytest.mark.parametrize("layout", ["Rainfall station 7\nyear,{}\n1990,4", "{}\n4\n5"])
def test_other_elements_are_not_rainfall(name, layout):
    with pytest.raises(rg.ReadError, match="rainfall"):
        rg.read_rainfall(layout.format(name).encode())


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"date,rain\n", "No rows"),
        (b"%PDF-1.7\n1 0 obj", "a PDF"),
        (b"\x89PNG\r\n\x1a\n", "a picture"),
        (b"\xff\xd8\xff\xe0", "a picture"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls"),
        (b"<!DOCTYPE html><p>404</p>", "web page"),
        (b'{"rain": [1, 2]}', "JSON"),
        (np.random.default_rng(0).bytes(5000), "not a text file"),
        (gzip.compress(b"year,rain\n1990,1")[:-9], "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"year,rain\n1990,M\n1991,M", "Every amount"),
        (b"year,rain\n1990,1\n1991,2,5\n1992,3", "Line 3 has more values"),
        (b"year;rain\n1990;1.5\n1991;2,5", "line 2.*line 3"),
        (b"year,rain\n1990,1 mm\n1991,2 in", "more than one unit"),
        (b"date,rain\n13/01/2001,1\n01/14/2001,2", "line 2.*line 3"),
        (b"date,rain\n71544,1\n71545,2", "day number"),
        (b"month,rain\nJan,1\nFeb,2", "not a date with a year"),
        (b"date,rain\n2001-01-01 01:00,0\n2001-01-01 02:00,0", "no day has them all"),
        (b"date,rain\n2001-01-01,1\n2001-01-02;2\n2001-01-03,3", "Line 3"),
        (b"year,rain\n1990,1\n1991,2\nyear,tmax\n1992,20", "Line 4 begins a second"),
        (b'year,rain,n\n1990,1,"a\n1991,2,b\n1992,3,"c"', "Line 2 opens a quot"),
        (b'year,rain,n\n1990,1,a\n1991,2,"b\n1992,3,c', "Line 3 opens a quot"),
        (b"year tmax rain\n1990 10.5 1\n1991 7\n1992 9 22.5", "Line 3 has 2 values"),
        (b"date tmax rain\n2001-01-13 1.5\n2001-01-14 2.5", "not rainfall"),
        (b"Date        Rain   Tmax\n2001-01-13          7.0", "'Tmax'"),
        (b"year,rain\n1990,1\nl991,2", "Line 3"),
        (f"{WIDE}Temperature\n{WIDE}".encode(), "Line 4 begins a second"),
        (b"date,element,value\n2001-01,TMAX,4", "No entry"),
        (b"Temperature\nDate,Value\n200101,4\n200102,5", "not rainfall"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_plain_refusals(data, says):
    with pytest.raises(rg.ReadError, match=says):
        rg.read_rainfall(data)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"station": "9"}, "no station '9'.*'007', '008'"),
        ({"station": 7, "value": "snow"}, "'snow'.*'rain'"),
        ({"station": 7, "value": "date"}, "holds dates"),
        ({"station": 7, "step": "daily"}, "finer"),
        ({"step": "weekly"}, "step must be"),
        ({"sheet": "A"}, "workbook"),
        ({"encoding": "klingon"}, "not a known encoding"),
    ],
)
def test_wrong_arguments(arguments, says):
    with pytest.raises(ValueError, match=says):
        rg.read_rainfall(TWO.encode(), **arguments)


def test_the_header_and_date_columns_can_be_named():
    data = b"a,b,c\nvv,kk,amount\n1990,11,4\n1990,12,5"
    series = rg.read_rainfall(data, "c", header=1, date=["a", "b"])
    assert series.to_dict() == dict(zip(series.index, [4, 5], strict=True))
    assert list(series.index.astype(str)) == ["1990-11", "1990-12"]


def test_too_much_is_refused_without_being_unpacked(tmp_path):
    block = b"0\n" * 500_000
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("big.csv", "w") as member,
    ):
        for _ in range(201):
            member.write(block)
    sparse = tmp_path / "big.csv"
    with sparse.open("wb") as file:
        file.truncate(unpack.LIMIT + 1)
    for source in (gzip.compress(block) * 5000, buffer.getvalue(), sparse):
        tracemalloc.start()
        with pytest.raises(rg.ReadError, match="200 MB"):
            rg.read_rainfall(source)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 20e6


def test_damage_gives_a_result_or_a_read_error():
    """No other exception may escape, whatever is cut out or typed in."""
    rng = np.random.default_rng(0)
    texts = [question[0] for question in QUESTIONS]
    outcomes = set()
    for _ in range(600):
        letters = list(texts[rng.integers(len(texts))])
        for i in rng.integers(len(letters), size=3):
            letters[i] = rng.choice(["", *' ,;\n"#-.09Té'])
        try:
            outcomes.add(rg.read_rainfall("".join(letters).encode()).dtype.name)
        except rg.ReadError:
            outcomes.add("refused")
    assert outcomes == {"float64", "refused"}


@pytest.mark.parametrize(
    "text", [b"year,rain\n1,1200,5\n2,1350,3", b"year,rain\n1990,1850,5\n1991,2010,3"]
)
def test_a_decimal_comma_is_not_taken_for_row_numbers(text):
    with pytest.raises(rg.ReadError, match="more values than the header"):
        rg.read_rainfall(text, first_year=1950)


def test_numbers_on_one_line_are_not_taken_for_columns():
    with pytest.raises(rg.ReadError, match="a line of its own"):
        rg.read_rainfall(b"12, 25, 31, 44, 58, 63")


def test_letters_in_an_unnamed_column_are_reported():
    record = rg.read_rainfall(b"year,rain,\n1990,5,\n1991,7,k\n1992,0,T\n")
    assert record.tolist() == [5, 7, 0] and record.attrs["n_trace"] == 1
    assert "flags in 'column 3'" in record.attrs["summary"]
