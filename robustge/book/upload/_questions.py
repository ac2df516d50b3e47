"""The reader's questions as controls, made from an error's fields."""

import zoneinfo
from collections.abc import Callable, Iterable
from typing import Any

from ..._core.numerics.arguments import as_list
from ...rainfall._totals.errors import Offer, RecordError
from ._report import notice, paragraph

_UNITS = ("mm", "cm", "inch", "0.1 mm", "0.01 inch", "mm/day")
_LABELS = {
    "value": "Rainfall column",
    "station": "Station",
    "unit": "Unit",
    "timezone": "The gauge's time zone",
    "first_year": "First year of the record",
    "date": "Date columns (a, b, c)",
    "header": "Line of the column names",
    "encoding": "Text encoding",
}
#: These arguments are lists, to which the answers of several questions may add.
_LISTS = ("missing", "trace")


def look(description: str) -> dict[str, Any]:
    """Return the keywords that give a control its label and the panel's size."""
    return {
        "description": description,
        "style": {"description_width": "13em"},
        "layout": {"width": "34em", "max_width": "98%"},
    }


def topic_of(error: RecordError) -> str | None:
    """Return what tells questions apart. A file has one unit, but many odd cells."""
    return error.cause if error.argument in (*_LISTS, "unreadable") else error.argument


def combined(answers: Iterable[dict[str, Any]]) -> dict[str, Any]:
    """Merge keyword arguments of `read_rainfall`, joining those that are lists."""
    merged: dict[str, Any] = {}
    for answer in answers:
        for name, value in answer.items():
            if name in _LISTS and value is not None:
                merged[name] = merged.get(name, []) + as_list(value)
            elif name not in _LISTS:
                merged[name] = value
    return merged


class AnswerControl:
    """What is unclear, above a menu of answers or a box in which to type one."""

    def __init__(self, error: RecordError, on_answer: Callable[[], None]) -> None:
        self.argument, self.on_answer = str(error.argument), on_answer
        self.offers: dict[str, dict[str, Any]] = {}
        self.text = ""

    def ask(self, error: RecordError, given: dict[str, Any], role: str | None) -> None:
        """Make the `widget`, with any new offers. A `role` makes the cause a notice."""
        import ipywidgets as w

        for label, arguments, _ in _offers(error):
            own = self.offers[label] = dict(arguments)
            # An offer repeats the markers of other answers, which may yet change.
            for name in own.keys() & _LISTS:
                known = given.get(name, [])
                own[name] = [item for item in as_list(own[name]) if item not in known]
        style = look(_LABELS.get(self.argument, "Your answer"))
        if self.offers:
            self.text = self.text if self.text in self.offers else ""
            options = [("(choose)", ""), *((label, label) for label in self.offers)]
            control = w.Dropdown(options=options, value=self.text, **style)
        else:
            control = w.Text(self.text, continuous_update=False, **style)
        words = error.cause
        if self.argument == "value" and not error.candidates:
            words = f"This file seems to hold no rainfall. {words}"
        cause = w.HTML(notice(words, role) if role else paragraph(words))

        def answered(change: Any) -> None:
            self.text, cause.value = change["new"], paragraph(error.cause)
            self.on_answer()

        control.observe(answered, "value")
        self.widget = w.VBox([cause, control])

    @property
    def answer(self) -> dict[str, Any]:
        """The arguments of `read_rainfall` that the control now stands for."""
        if self.text in self.offers:
            return self.offers[self.text]
        if self.argument == "date":
            return {"date": self.text.split(",")}
        if self.argument in ("first_year", "header"):
            if not self.text.strip().isdecimal():
                raise ValueError(f"{_LABELS[self.argument]}: type a whole number.")
            return {self.argument: int(self.text)}
        return {self.argument: self.text}


def _offers(error: RecordError) -> list[Offer]:
    """Add any unit or zone to the reader's offers, since the owner may know better."""
    others: Iterable[str] = _UNITS if error.argument == "unit" else ()
    if error.argument == "timezone":
        others = sorted(zoneinfo.available_timezones())
    offered = [offer.arguments for offer in error.offers]
    more = [Offer(other, {str(error.argument): other}) for other in others]
    return [*error.offers, *(offer for offer in more if offer.arguments not in offered)]
