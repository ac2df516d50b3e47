"""The one table of the labs."""

from collections.abc import Callable
from typing import Final, NamedTuple

from . import _lab1_distribution, _lab2_mdpde, _lab3_price, _lab4_station, _problem_set

PROBLEMS: Final = "problems"


class Assignment(NamedTuple):
    """A lab, or the problem set."""

    title: str
    #: Fills a `Sheet` from the record, and from the student's numbers if it has any.
    questions: Callable[..., None]
    #: The month of Boulder's record, which a student who gives no name also gets.
    month: int
    #: Whether the data depend on the student.
    personal: bool = False
    first_year: int | None = None


LABS: dict[int | str, Assignment] = {
    1: Assignment("Lab 1", _lab1_distribution.questions, month=7),
    2: Assignment("Lab 2", _lab2_mdpde.questions, month=4, first_year=1948),
    3: Assignment("Lab 3", _lab3_price.questions, month=7),
    4: Assignment("Lab 4", _lab4_station.questions, month=9, personal=True),
    PROBLEMS: Assignment("Problem set", _problem_set.questions, month=9, personal=True),
}
