"""Record a release's handouts, keys and marks, for test_classroom_promises.py.

Run it from the top folder of a clone of that release:

    PYTHONPATH=. python PATH/TO/tests/promises/classroom_release.py
"""

import csv
import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

IDS = [str(number) for number in range(20260101, 20260131)]
NAMES = [
    f"{first} {last}"
    for first in ("José", "Zoë", "Ann–Marie", "Wei", "Søren")
    for last in ("García", "Müller", "O'Neil", "Li", "van der Berg", "Ångström")
]
PAIRS = list(zip(IDS, NAMES, strict=True))


def lines(*rows, end="\n", encoding="utf-8"):
    return "".join(f"{row}{end}" for row in rows).encode(encoding)


#: Each is long enough for some students to be moved from their usual gauge.
LISTS = {
    "numbers.txt": lines(*IDS),
    "names.txt": lines("Name", "Row 3, seat 5", "", *NAMES, encoding="utf-16"),
    "id_first.csv": lines(
        "Student ID;Name", *map(";".join, PAIRS), end="\r\n", encoding="utf-8-sig"
    ),
    "name_first.csv": lines("Name,ID", *(f"{name},{id_}" for id_, name in PAIRS)),
    "no_heading.csv": lines(*(f'"{name}",{"AB"[len(name) % 2]}' for name in NAMES)),
    "other_heading.tsv": lines("Matrikelnummer\tName", *map("\t".join, PAIRS)),
}


def run(*arguments):
    subprocess.run([sys.executable, "run.py", *map(str, arguments)], check=True)


def solved(name, student):
    """Return a master as `student` would solve the handout that was made last."""
    master = json.loads(Path("chapters/labs", name).read_bytes())
    handout = json.loads(Path("_build/handouts", name).read_bytes())
    first = next(c for c in handout["cells"] if "labs.Lab(" in "".join(c["source"]))
    first["source"] = "".join(first["source"]).replace('"..."', json.dumps(student))
    master["cells"] = [first if c["id"] == first["id"] else c for c in master["cells"]]
    return json.dumps(master)


def record(archive, scratch):
    run("handouts")
    for master in sorted(Path("chapters/labs").glob("*.ipynb")):
        archive.write(master, f"solved/{master.name}")
        archive.write(f"_build/handouts/{master.name}", f"blank/{master.name}")
    for name, content in reversed(LISTS.items()):
        (scratch / name).write_bytes(content)
        run("handouts", "--class-list", scratch / name)
        archive.writestr(f"lists/{name}", content)
        for key in Path("_build/teaching").glob("*.csv"):
            archive.write(key, f"keys/{name}/{key.name}")
    # The last handouts were made with numbers.txt.
    archive.write("_build/handouts/lab4_station.ipynb", "dealt/lab4_station.ipynb")
    (folder := scratch / "in").mkdir()
    student = moved_student()
    for name in "lab4_station.ipynb", "problem_set.ipynb":
        (folder / name).write_text(solved(name, student), encoding="utf-8")
        archive.write(folder / name, f"handed_in/{name}")
    run("mark", folder, "--class-list", scratch / "numbers.txt")
    archive.write("_build/marks/marks.csv", "marks.csv")


def moved_student():
    """Return the first student whose gauge in the key is not their usual one."""
    from robustge.book.labs import station

    with Path("_build/teaching/lab4-key.csv").open(encoding="utf-8-sig") as file:
        gauges = {
            row["student"]: row["Gauge and month"] for row in csv.DictReader(file)
        }
    return next(student for student in IDS if station(student).name != gauges[student])


def main():
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], text=True)[:7]
    target = Path(__file__).with_name(f"{commit}_classroom.zip")
    with (
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive,
        tempfile.TemporaryDirectory() as scratch,
    ):
        record(archive, Path(scratch))


if __name__ == "__main__":
    main()
