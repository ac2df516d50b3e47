"""The caller's answers to what a file leaves open."""

from dataclasses import dataclass

from ..._core.numerics import arguments
from .._totals.steps import STEPS

_CHOICES = {
    "step": tuple(STEPS),
    "decimal": (".", ","),
    "water_year": ("start", "end", "calendar"),
    "duplicates": ("error", "first", "last", "missing"),
    "unreadable": ("error", "missing"),
}


@dataclass
class Options:
    """The arguments of `read_rainfall`, checked."""

    value: str | None
    station: str | None
    date: tuple[str, ...] | None
    dayfirst: bool | None
    first_year: int | None
    water_year: str | None
    timezone: str | None
    step: str | None
    decimal: str | None
    missing: tuple[str, ...] | None
    trace: tuple[str, ...]
    unit: str | None
    duplicates: str
    unreadable: str
    header: int | None
    sheet: str | None
    member: str | None
    encoding: str | None

    def __post_init__(self) -> None:
        for name in ("value", "station", "unit", "sheet", "member"):
            if (given := getattr(self, name)) is not None:  # it may be a number
                setattr(self, name, str(given).strip())
        for name in ("date", "missing", "trace"):
            if (given := getattr(self, name)) is not None:
                items = arguments.as_list(given)
                setattr(self, name, tuple(str(item).strip() for item in items))
        self.trace = self.trace or ()
        for name, choices in _CHOICES.items():
            given = getattr(self, name)
            if given is not None or choices[0] == "error":
                setattr(self, name, arguments.choice(name, given, choices))
        for name in ("header", "first_year"):
            if getattr(self, name) is not None:
                arguments.count(name, getattr(self, name), 0)
        if self.dayfirst not in (None, True, False):
            raise ValueError(f"dayfirst must be True or False; got {self.dayfirst!r}.")
        if self.date is not None and not 1 <= len(self.date) <= 3:
            raise ValueError(
                "date must be one column, or the year, month and day columns in that "
                f"order; got {self.date!r}."
            )

    @property
    def known_gaps(self) -> tuple[str, ...]:
        """The markers that `missing` lists."""
        return self.missing or ()
