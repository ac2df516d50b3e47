"""How the reader refuses a file."""

from collections.abc import Iterable
from typing import Any

from ..._core.numerics.errors import first_few
from .._totals.errors import RecordError
from .._totals.errors import offer as offer


class ReadError(RecordError):
    """A file cannot be read as rainfall, or could be read in more than one way.

    Attributes
    ----------
    cause : str
        What is wrong or unclear, in words that name no argument.
    offers : tuple
        The answers. Each has a ``label`` in words, the ``arguments`` of
        `read_rainfall` that give it, and whether the file makes it ``likely``.
    argument : str or None
        The argument of `read_rainfall` that would settle it, if one would.
    candidates : tuple
        The likely values of that argument, where they are known.
    """


class ReadWarning(UserWarning):
    """The file was read, but may mean something else. `question` says what."""

    def __init__(self, question: ReadError) -> None:
        super().__init__(question)
        self.question = question


#: What the reader did and assumed. A question among them is given as a warning.
Notes = list[str | RecordError]


def quoted(text: Any) -> str:
    """Quote something from a file, cut to a length that suits a message."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[Any], most: int = 12) -> str:
    """Quote the first few names, and count the rest."""
    return first_few(map(quoted, names), most)


def choose(problem: str, argument: str, candidates: Iterable[str]) -> ReadError:
    """Return the error that asks for one of `candidates`."""
    candidates = list(candidates)
    cause = f"{problem}: {listed(candidates)}."
    return ReadError(cause, argument, candidates, advice=f"Choose with {argument}=.")
