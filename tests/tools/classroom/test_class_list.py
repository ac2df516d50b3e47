"""Class lists as they are saved, and what each student is dealt."""

import codecs
import io
import itertools
import random

import numpy as np
import openpyxl
import pytest

from robustge.book.labs import Lab, station
from robustge.book.labs._stations import code_of, dealt_to
from tools.classroom.class_list import read_class_list
from tools.classroom.class_list.students import share_out

ROWS = [
    ["First name", "Last name", "ID number", "Group"],
    ["José", "García", "20260101", "A"],
    ["Anna", "Müller", "20260102", "A"],
    ["Anna", "Müller", "20260103", "B"],
    ["Søren", "O’Neil", "0020260104", "B"],
]
CLASS = [(id_, f"{first} {last}") for first, last, id_, _ in ROWS[1:]]


@pytest.fixture
def read(tmp_path):
    def read(content, name="a.csv"):
        data = content.encode() if isinstance(content, str) else content
        (tmp_path / name).write_bytes(data)
        return read_class_list(tmp_path / name)

    return read


def people(class_list):
    return [(student.id, student.name) for student in class_list.students]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_every_way_of_saving_one_list_gives_the_same_class(read):
    plain = read("\n".join(id_ for id_, _ in CLASS), "ids.txt")
    ways = itertools.product(
        [",", ";", "\t", "|", ", "],
        ["\n", "\r\n", "\r"],
        ["utf-8", "utf-8-sig", "cp1252", "utf-16"],
        ["", "sep={d}{n}", "STAT 301, spring 2026{n}{n}", "Course{d}Rain{d}{d}{n}"],
        [str, str.upper, '"{}"'.format],
        ["a.csv", "a.txt"],
    )
    for way in random.Random(0).sample(list(ways), 150):
        delimiter, end, encoding, top, spelt, name = way
        rows = [map(spelt, ROWS[0]), *ROWS[1:3], [""] * 4, [], *ROWS[3:]]
        text = top.format(d=delimiter[0], n=end) + end.join(map(delimiter.join, rows))
        found = read(text.encode(encoding), name)
        assert people(found) == CLASS, way
        assert found.seeds == plain.seeds, way


def test_a_workbook_with_a_title_and_another_sheet(read):
    rows = [[None, *row[:2], int(row[2])] for row in ROWS[1:4]]
    data = workbook(
        Notes=[["Rooms"]], Class=[["STAT 301"], [], [None, *ROWS[0]], *rows]
    )
    found = read(data, "a.xlsx")
    assert people(found) == CLASS[:3]
    said = found.describe()
    for text in "Students: 3", "20260101  José García", "must type the ID", "'Class'":
        assert text in said
    assert "'ID number' (student number)" in said and "'STAT 301'" in said


CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Lab 4 (771)
    Points Possible,,,,,20.00
"García, José",501,20260101,jgarcia,STAT 301,
"Li, Wei",502,,wli,STAT 301,
"Student, Test",599,,a1b2c3,STAT 301,
"""


@pytest.mark.parametrize(
    ("name", "content", "students"),
    [
        ("a.txt", b"Row 3, seat 5\r\n\r\n 007 \r\n", ["Row 3, seat 5", "007"]),
        ("a.txt", "Zoë\n12".encode("utf-16"), ["Zoë", "12"]),
        ("a.csv", "\ufeffStudent ID;Name\n007;A, B\n;\n8;C", ["A, B (007)", "C (8)"]),
        ("a.CSV", b'"B, A",x\n"D, C",y\n', ["B, A", "D, C"]),
        ("a.csv", "García, José\nLi, Wei", ["García, José", "Li, Wei"]),
        ("a.csv", "Name\nGarcía, José\nLi, Wei", ["García, José", "Li, Wei"]),
        ("a.csv", 'Name\n"García, José"\nWei Li', ["García, José", "Wei Li"]),
        ("a.csv", "Name,ID\nGarcía, José,71\nLi,72", ["García, José (71)", "Li (72)"]),
        ("a.csv", "Müller;Anna\nMüller;Ben", ["Müller Anna", "Müller Ben"]),
        (
            "a.csv",
            "Name;Vorname\nMüller;Anna\nMüller;Ben",
            ["Anna Müller", "Ben Müller"],
        ),
        (
            "a.csv",
            "sep=;\nAnn Lee;s10001\nBo;s10002",
            ["Ann Lee (s10001)", "Bo (s10002)"],
        ),
        ("a.csv", "No.,Name\n1,Ann\n2,Bo\nTotal,2", ["Ann", "Bo"]),
        ("a.csv", "Ann Lee,87\nBo Li,92", ["Ann Lee", "Bo Li"]),
        ("a.csv", "Kim,Ann\nNo,Bo\nLi,Cy", ["Kim Ann", "No Bo", "Li Cy"]),
        ("a.csv", "Nimi;Tunnus\nAnn;10001\nBo;10002", ["Ann (10001)", "Bo (10002)"]),
        ("a.csv", "Name,Email\nAnn,a@x.org\nBo,", ["Ann (a@x.org)", "Bo"]),
        ("a.csv", 'ID,Name\n="007",Ann\nID,Name\n8,Bo', ["Ann (007)", "Bo (8)"]),
        ("a.csv", "ID;Name\n1001.0;A\n20.260.102;B", ["A (1001)", "B (20260102)"]),
        ("a.csv", "ID;Name\n-;-\n#N/A;Ann\nn/a;Bo\n7;Cy", ["Ann", "Bo", "Cy (7)"]),
        ("a.csv", CANVAS, ["García, José (20260101)", "Li, Wei (502)"]),
    ],
)
def test_a_class_list_as_it_comes(read, name, content, students):
    assert list(map(str, read(content, name).students)) == students


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("ab\nAB", "lines 1 and 2 list 'AB' twice"),
        ("ID,Name\n1,Ann\n1,Bo", "'1' twice"),
        ("Name,ID\nAnn,\nAnn,12", "line 2 has only 'Ann'"),
        ("\n", "no student"),
        ("Name;ID\n;", "no student"),
        (b"PK\x03\x04\xff\x9c", "text or CSV"),
        (codecs.decode("d0cf11e0", "hex"), "Save it as .xlsx"),
        ("Name\nŁukasz\nPawłowski".encode("cp1250"), "encoding is not clear"),
        ("ID,Name\n2.02601E+11,Ann", "a spreadsheet may have rounded"),
        ("Ann;10001;20001\nBo;10002;20002", "Add a first row of headings"),
        ("ID,Name\n1,García,José", "line 2 has more cells"),
        ('ID,Name\n1,"Ann\n2,Bo\n3,Cy', "line 2 opens a quotation"),
        ('Ann\n"Bo\nLi"\nCy', "line 2 opens a quotation"),
        (workbook(A=ROWS, B=ROWS), "'A' and 'B' could each be"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_list_that_is_not_clear_is_refused(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize("content", ["Rain\n\nAnn\nBo", "Rain\n1001\n1002"])
def test_what_may_be_a_title_is_pointed_out(read, content):
    assert "Line 1, 'Rain', is taken for a student" in read(content).describe()
    assert not read("Rain\nAnn\nBo").notes


@pytest.mark.parametrize("number", [4, "problems"])
def test_a_name_and_an_id_lead_to_the_same_data(read, number):
    found = read("\n".join(map(";".join, ROWS)))
    table = found.table(number)
    assert not any(word in str(table) for word in ("20260101", "Garc"))
    typed = {
        20260101: ["José García", "jose garcia", "García, José", " 20260101"],
        "0020260104": ["Soren O'Neil", "søren oneil", 20260104],
    }
    for id_, spellings in typed.items():
        for spelling in spellings:
            assert dealt_to(spelling, table)[:2] == dealt_to(id_, None)[:2]
            if number == "problems":
                lab = Lab(number, spelling, gauges=table)
                assert lab.given == Lab(number, id_).given
    for unclear in "Anna Müller", "José", "20260105":
        with pytest.raises(ValueError, match="not on this handout's class list"):
            Lab(number, unclear, gauges=table)


def test_names_that_differ_only_in_accents_are_kept_apart(read):
    found = read("José García\nJose Garcia", "a.txt")
    table = found.table("problems")
    assert dealt_to("José García", table) != dealt_to("Jose Garcia", table)
    with pytest.raises(ValueError, match="fits two people"):
        dealt_to("Jose García", table)


def test_a_latecomer_with_a_name_that_is_taken_moves_nobody(read):
    text = "Name,ID\n" + "".join(f"Pat {k}son,{7000 + k}\n" for k in range(60))
    before, after = read(text), read(f"{text}Pat 3son,8000")
    for student in before.students:
        assert before.entry(student, 4) == after.table(4)[code_of(student.id)]


def test_a_class_list_gives_everyone_a_different_gauge():
    students = [str(number) for number in range(20260101, 20260161)]
    gauges = share_out(students)
    usual = [station(student).attrs["station"] for student in students]
    assert len(set(usual)) < len(set(gauges.values())) == 60
    assert np.mean(np.array(usual) == list(gauges.values())) > 0.6
    everyone = share_out([*students, *map(str, range(79))])
    assert len(set(everyone.values())) == 139 and gauges.items() <= everyone.items()
    moved = next(s for s, u in zip(students, usual, strict=True) if gauges[s] != u)
    record = Lab(4, int(moved), gauges={code_of(moved): gauges[moved]}).record
    assert record.attrs["station"] == gauges[moved]
    with pytest.raises(ValueError, match="139 gauges for 140"):
        share_out(list(map(str, range(140))))
