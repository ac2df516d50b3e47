"""Show or hide the package's warnings, where a notebook sets them off on purpose."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from textwrap import fill


@contextmanager
def heard() -> Iterator[list[Warning | str]]:
    """Collect each `UserWarning` of a ``with`` block, and let other warnings pass."""
    said: list[Warning | str] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            yield said
    finally:
        for w in caught:
            if issubclass(w.category, UserWarning):
                said.append(w.message)
            else:
                warnings.showwarning(w.message, w.category, w.filename, w.lineno)


@contextmanager
def show_warnings() -> Iterator[list[str]]:
    """Print the package's warnings in a ``with`` block as plain text, at its end.

    Each `UserWarning`, of which `FitWarning` is a kind, is printed once.
    ``as said`` gives a list, which then holds the messages. It may be empty.

    Examples
    --------
    >>> from robustge import book
    >>> with book.show_warnings() as said:
    ...     fit = rg.fit(rg.GE(1, 3).rvs(100, rng=0), alpha=0.5)
    >>> said
    []
    """
    said: list[str] = []
    try:
        with heard() as caught:
            yield said
    finally:
        said += dict.fromkeys(map(str, caught))
        for message in said:
            print(fill(f"Warning: {message}", 80))


@contextmanager
def expecting(words: str) -> Iterator[None]:
    """Hide, in a ``with`` block, the package's warnings that hold these `words`.

    They are a regular expression, such as ``"near zero|tied"``. Other warnings pass.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f"(?s).*({words})", UserWarning)
        yield
