"""Time the marking of a class's worth of solved copies of lab 4.

python benchmarks/marking.py [COPIES]
"""

import csv
import os
import sys
import tempfile
import time
from pathlib import Path

from tools.classroom.marking.__main__ import mark_folder
from tools.classroom.marking.running import Limits

MASTER = Path(__file__).parents[1] / "chapters" / "labs" / "lab4_station.ipynb"


def main(copies: int) -> None:
    """Mark that many students' notebooks, and print the time by clock and by CPU."""
    master = MASTER.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for student in range(20260101, 20260101 + copies):
            text = master.replace('= \\"model report\\"', f"= {student}", 1)
            (folder / f"{student}.ipynb").write_text(text, encoding="utf-8")
        start, before = time.perf_counter(), sum(os.times()[:4])
        output = mark_folder(folder, folder, Limits(120, 2000))
        clock, cpu = time.perf_counter() - start, sum(os.times()[:4]) - before
        with (output / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
    full = sum(row["passed"] == row["total"] and not row["problem"] for row in rows)
    print(f"{full} of {copies} got full marks, in {clock:.0f} s ({cpu:.0f} s of CPU).")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 60)
