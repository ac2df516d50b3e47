"""Whose each file is, and the one row for each student. No notebook is run here."""

import io
import json
import re
import zipfile

import pytest

from robustge.book.labs import Lab
from tools.classroom.class_list import read_class_list
from tools.classroom.marking import handed_in
from tools.classroom.marking.counting import count
from tools.classroom.marking.handed_in import HandedIn, NotReadable, list_folder
from tools.classroom.marking.matching import identify
from tools.classroom.marking.register import rows_of, usual_lab
from tools.classroom.marking.running import Run

LIST = """First name;Last name;ID number;ID
José;García López;1001;51
Anna;Müller;1002;52
Anna;Müller;1003;53
Ann;Lee;1004;54
Mary Ann;Lee;1005;55
Jürgen;Groß;1006;56
"""


@pytest.fixture(scope="module")
def class_list(tmp_path_factory):
    (path := tmp_path_factory.mktemp("list") / "a.csv").write_text(LIST, "utf-8")
    return read_class_list(path)


def moodle(name, file="lab.ipynb", number=77):
    return f"{name}_{number}_assignsubmission_file/{file}"


@pytest.mark.parametrize(
    ("file", "typed", "student", "problem"),
    [
        ("x.ipynb", "1001", "1001", ""),
        (moodle("Anna Müller"), "1003", "1003", ""),
        ("x.ipynb", "Jose Garcia Lopez", "1001", "by that spelling"),
        ("x.ipynb", "José García", "1001", "by that spelling"),
        ("x.ipynb", "Juergen Gross", "1006", "by that spelling"),
        ("x.ipynb", "Anna Müller (1003)", "1003", "by that spelling"),
        (moodle("José García López"), "", "1001", "no student.*by the file's name"),
        (moodle("Jose\u0301 Garci\u0301a Lo\u0301pez"), "", "1001", "file's name"),
        (moodle("Ann Lee", number=1001), "", "1004", "file's name"),
        (moodle("1003 Anna Müller"), "", "1003", "file's name"),
        ("all/Ann Lee_7_assignsubmission_file_lab.ipynb", "", "1004", "file's name"),
        ("garcíalópezjosé_51_900_lab.ipynb", "", "1001", "file's name"),
        ("leemaryann_LATE_1004_900_lab-1.ipynb", "", "1005", "file's name"),
        ("mülleranna_53_900_lab.ipynb", "Anna Müller", "1003", "file's name"),
        ("Mary Ann Lee/lab4.ipynb", "", "1005", "file's name"),
        ("lab4_s1002.ipynb", "", "1002", "file's name"),
        ("lee_ann.zip/lab4.ipynb", "", "1004", "file's name"),
        (moodle("Ann Lee"), "1001", "1004", "'1001', but it was handed in by Ann Lee"),
        (moodle("Anna Müller"), "", None, r"\(1002\) or Anna Müller \(1003\)"),
        (moodle("Anna Müller", number=1002), "Anna Müller", None, "matched to nobody"),
        ("mülleranna_9_900_lab.ipynb", "", None, "matched to nobody"),
        ("x.ipynb", "Lee", None, "matched to nobody"),
        ("Ann Lee.ipynb", "1001", None, "matched to nobody"),
        (moodle("Joann Lee", number=1004), "", None, "not on the class list"),
        (moodle("Joann Lee"), "1001", "1001", "handed in by 'Joann Lee'"),
        (moodle("José García"), "", "1001", "file's name"),
        ("lab_4_1002_final.ipynb", "", "1002", "file's name"),
        ("ann_1004_2_lab.ipynb", "1004", "1004", ""),
        ("leejoann_1004_2_lab.ipynb", "", None, "not on the class list"),
        ("joannlee.ipynb", "", None, "fits nobody"),
        ("lab 10 01.ipynb", "", None, "fits nobody"),
    ],
)
def test_whose_a_file_is(class_list, file, typed, student, problem):
    owner = identify(file, typed, class_list)
    assert (owner.student and owner.student.id) == student
    assert bool(owner.problems) == bool(problem)
    assert re.search(problem, " ".join(owner.problems))


def marked(file, typed, class_list, number=1, passes=False, **options):
    """Count the witness's events for a notebook with one check or none."""
    lab = Lab(number, typed, **options) if number == "problems" else Lab(number)
    identity = [number, lab._student, lab.record.attrs["station"], lab._draw]
    events = [{"lab": identity}, {"named": typed}]
    if passes:
        check = {"question": "variation", "answer": 0.68, "results": []}
        events.append({"lab": identity, "verdict": ["right", ""], **check})
    return count(file, Run(events=events), class_list)


def test_every_student_on_the_list_gets_one_row(class_list):
    marks = [
        marked(moodle("Ann Lee", "a.zip/draft.ipynb"), "1004", class_list),
        marked(moodle("Ann Lee", "a.zip/final.ipynb"), "", class_list, passes=True),
        marked(moodle("Ann Lee", "a.zip/lab2.ipynb"), "", class_list, 2),
        marked(moodle("Mary Ann Lee"), "1005", class_list, 2),
        marked(moodle("Anna Müller"), "", class_list),
    ]
    others = [
        HandedIn(moodle("Ann Lee", "figure.png")),
        HandedIn(moodle("Jürgen Groß", "lab.pdf")),
        HandedIn(moodle("Jürgen Groß", "more.pdf")),
    ]
    assert usual_lab(marks) == 1
    rows = rows_of(marks, others, class_list, 1)
    expected = [
        ("1004", "1 of 12", r"draft.ipynb \(Lab 1, 0 of 12\), lab2.*, figure.png"),
        ("Anna Müller", "0 of 12", "matched to nobody"),
        ("1006", "0 of 12", "It is not a notebook.*more.pdf"),
        ("1005", "0 of 10", "^It is Lab 2, not Lab 1.$"),
        ("1001", "0 of 12", "^Nothing was handed in"),
        ("1002", "0 of 12", "but see Anna Müller_77"),
        ("1003", "0 of 12", "but see Anna Müller_77"),
    ]
    for row, (student, score, problem) in zip(rows, expected, strict=True):
        assert (row.owner.label, row.score) == (student, score)
        assert re.search(problem, " ".join(row.problems))


def test_two_files_of_one_student_each_keep_a_row():
    marks = [marked("a.ipynb", " 20260117", None), marked("b.ipynb", "20260117", None)]
    assert [row.problems for row in rows_of(marks, [], None, 1)] == [
        ["It has the same student as b.ipynb."],
        ["It has the same student as a.ipynb."],
    ]


def test_a_namesakes_file_is_not_offered_to_the_other(class_list):
    marks = [marked(moodle("Anna Müller"), "1003", class_list)]
    rows = {row.owner.label: row for row in rows_of(marks, [], class_list, 1)}
    assert rows["1002"].problems == ["Nothing was handed in."]


def test_a_damaged_file_still_gives_its_student(class_list):
    text = json.dumps({"source": 'x = 1\nstudent = "1004"\nlab = labs.Lab(2)'})[:-5]
    mark = count("a.ipynb", Run(text, problems=["Cut."]), class_list)
    assert (mark.owner.label, mark.problems) == ("1004", ["Cut."])


def test_a_tie_between_labs_is_not_guessed():
    marks = [marked("a.ipynb", "a", None, 1), marked("b.ipynb", "b", None, 2)]
    assert usual_lab(marks) is None
    assert all("--lab" in row.problems[0] for row in rows_of(marks, [], None, None))


def test_a_zip_of_the_whole_class_keeps_its_students_apart():
    marks = [
        marked(f"all.zip/{k}.ipynb", s, None) for k, s in enumerate(["a", "b", ""])
    ]
    rows = rows_of(marks, [], None, 1)
    assert [(row.owner.label, row.problems) for row in rows] == [
        ("a", []),
        ("b", []),
        ("", ["It gives no student."]),
    ]


def test_a_problem_set_is_held_to_the_key(class_list):
    table = class_list.table("problems")
    dealt = marked("a.ipynb", "Ann Lee", class_list, "problems", gauges=table)
    assert not dealt.problems and dealt.lab.given == Lab("problems", 1004).given
    own = marked("a.ipynb", "Ann Lee", class_list, "problems")
    assert "not those in the key" in own.problems[0]
    assert own.lab.given == Lab("problems", "Ann Lee").given
    unlisted = marked("a.ipynb", "Ann Lee", None, "problems", gauges=table)
    assert "Mark with --class-list" in unlisted.problems[0]


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_zips_are_searched_within_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(handed_in, "LARGEST_FILE", 5000)
    monkeypatch.setattr(handed_in, "_LARGEST_CONTENTS", 12000)
    junk = ["__MACOSX/._a.ipynb", "x/.ipynb_checkpoints/a.ipynb", ".venv/a.ipynb"]
    inner = zipped({"lab.ipynb": "inner", "deeper.zip": zipped({"a.ipynb": ""})})
    files = {
        "a.ZIP": zipped({"./x\\a.ipynb": "work", **dict.fromkeys(junk, "")}),
        "big.zip": zipped({"a.ipynb": " " * 5001}),
        "cut.zip": inner[:50],
        "empty.zip": zipped({}),
        "many.zip": zipped({f"{k}.ipynb": " " * 5000 for k in range(3)}),
        "outer.zip": zipped({"in.zip": inner}),
        "whole.zip": zipped(
            {"1.ipynb": "", "lab.ipynb": "Lab(", "package/pyproject.toml": ""}
        ),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)

    def outcome(file):
        try:
            return file.read().decode() if file.read else file.problem
        except NotReadable as error:
            return str(error)[:16]

    assert {file.name: outcome(file) for file in list_folder(tmp_path)} == {
        "a.ZIP/./x/a.ipynb": "work",
        "big.zip/a.ipynb": "The file is over",
        "cut.zip": "The zip is cut off or damaged.",
        "empty.zip": "The zip is empty.",
        "many.zip": "The zip unpacks to over 0 MB.",
        "outer.zip/in.zip/deeper.zip": "",
        "outer.zip/in.zip/lab.ipynb": "inner",
        "whole.zip/lab.ipynb": "Lab(",
    }
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(files)
