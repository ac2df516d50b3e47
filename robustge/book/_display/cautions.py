"""Show or hide the package's warnings, where a notebook sets them off on purpose."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from textwrap import fill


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
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            yield said
    finally:
        for each in caught:
            message = str(each.message)
            if not issubclass(each.category, UserWarning):
                warnings.showwarning(message, each.category, each.filename, each.lineno)
            elif message not in said:
                said.append(message)
                print(fill(f"Warning: {message}", 80))


@contextmanager
def expecting(words: str) -> Iterator[None]:
    """Hide, in a ``with`` block, the package's warnings that hold these `words`.

    They are a regular expression, such as ``"near zero|tied"``. Other warnings pass.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f"(?s).*({words})", UserWarning)
        yield
