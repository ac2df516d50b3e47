"""Who is in a class, and what each of them is dealt."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from robustge.book.labs._problem_set import CHOICES
from robustge.book.labs._stations import code_of, dealt_to, loose_code_of, pool, seed_of
from robustge.book.labs._table import PROBLEMS

#: Seeds that differ by this many give the same numbers in the problem set.
_DRAWS = math.prod(map(len, CHOICES.values()))


@dataclass(frozen=True)
class Student:
    """One row of a class list. Either `id` or `name` may be empty."""

    id: str
    name: str
    #: The text that picks their gauge and their numbers.
    seed: str
    #: All that they may type: their name, and each id, login or address on the list.
    aliases: tuple[str, ...]

    @property
    def label(self) -> str:
        """What stands for them in the keys and the marks."""
        return self.id or self.name

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.id and self.name else self.label


def share_out(seeds: Sequence[str]) -> dict[str, str]:
    """Map each seed to a station that no other has.

    It gets its usual station unless one higher in the list has it, and then the next
    free one. So adding students at the end moves nobody.
    """
    stations = [station_id for station_id, _ in pool()]
    if len(seeds) > len(stations):
        raise ValueError(
            f"There are {len(stations)} gauges for {len(seeds)} students. Make "
            "handouts for each part of the class."
        )
    gauges: dict[str, str] = {}
    for seed in seeds:
        usual = seed_of(seed) % len(stations)
        in_turn = stations[usual:] + stations[:usual]
        gauges[seed] = next(s for s in in_turn if s not in gauges.values())
    return gauges


@dataclass
class ClassList:
    """The students, in the list's order."""

    students: list[Student]
    #: The seeds in the order of dealing. Earlier releases dealt a gauge to a heading
    #: that they did not know, so it keeps its place here, and moves nobody.
    seeds: list[str]
    #: How the file was read, in sentences.
    notes: list[str] = field(default_factory=list)

    def named(self, typed: str) -> list[Student]:
        """Return those whose name or id is this, apart from letter case and spacing."""
        return self._exact.get(code_of(typed), [])

    def nearly_named(self, typed: str) -> list[Student]:
        """Return the same, with accents, punctuation and word order ignored too."""
        return self._loose.get(loose_code_of(typed), [])

    def entry(self, student: Student, lab: int | str) -> str:
        """Return what a handout's table holds for a student. `dealt_to` reads it."""
        if lab != PROBLEMS:
            return self._gauges[student.seed]
        station_id, _, seed = dealt_to(student.seed, None)
        return f"{station_id}#{seed % _DRAWS}"

    def table(self, lab: int | str) -> dict[str, str]:
        """Return a handout's table. A name that fits two students is left out."""
        return {
            code: self.entry(students[0], lab)
            for code, students in sorted((self._loose | self._exact).items())
            if len(students) == 1
        }

    def describe(self) -> str:
        """Say what was understood, with a line for each student."""
        width = max(len(student.id) for student in self.students)
        lines = [f"Students: {len(self.students)}."]
        for student in self.students:
            shared = student.name and len(self.named(student.name)) > 1
            advice = "(shares this name, so must type the ID)" if shared else ""
            line = f"  {student.id:{width}}  {student.name}  {advice}"
            lines.append(line.rstrip())
        return "\n".join([*lines, *self.notes])

    @cached_property
    def _gauges(self) -> dict[str, str]:
        return share_out(self.seeds)

    @cached_property
    def _exact(self) -> dict[str, list[Student]]:
        return self._index(code_of)

    @cached_property
    def _loose(self) -> dict[str, list[Student]]:
        return self._index(loose_code_of)

    def _index(self, code: Callable[[str], str]) -> dict[str, list[Student]]:
        found = defaultdict(list)
        for student in self.students:
            for key in set(map(code, student.aliases)):
                found[key].append(student)
        return dict(found)
