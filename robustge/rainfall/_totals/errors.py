"""The error that says why a record cannot be used, and what would settle it."""

from collections.abc import Iterable
from typing import Any, NamedTuple


class Offer(NamedTuple):
    """One answer to a question: a statement about the record, and how to make it."""

    label: str
    #: Keyword arguments, to be passed in addition to those given already.
    arguments: dict[str, Any]
    #: False for an answer that the numbers speak against, but the owner may insist on.
    likely: bool = True

    def __str__(self) -> str:
        given = ", ".join(
            f"{key}={list(value) if isinstance(value, tuple) else value!r}"
            for key, value in self.arguments.items()
        )
        return f"If {self.label[0].lower()}{self.label[1:]}, pass {given}."


def offer(label: str, *, likely: bool = True, **arguments: Any) -> Offer:
    """Return an `Offer` of these keyword arguments."""
    return Offer(label, arguments, likely)


class RecordError(ValueError):
    """A record cannot be added up as it stands. An argument may settle it.

    The message is the `cause`, and then the `advice` or else each of the `offers`.
    """

    def __init__(
        self,
        cause: str,
        argument: str | None = None,
        candidates: Iterable[Any] = (),
        *,
        offers: Iterable[Offer] = (),
        advice: str = "",
    ) -> None:
        self.cause, self.offers = cause, tuple(offers)
        super().__init__(f"{cause} {advice or ' '.join(map(str, self.offers))}".strip())
        if argument is None and self.offers:
            argument = next(iter(self.offers[0].arguments))
            likely = [each.arguments for each in self.offers if each.likely]
            candidates = [given[argument] for given in likely if argument in given]
        self.argument, self.candidates = argument, tuple(candidates)
        if argument and not self.offers:
            self.offers = tuple(Offer(str(c), {argument: c}) for c in self.candidates)
