"""The exceptions and warnings that a caller may want to catch by name."""

import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from types import FrameType

_PACKAGE = str(Path(__file__).parents[2])


class FitError(ValueError):
    """The data are valid, but the estimator has no regular solution for them."""


class FitWarning(UserWarning):
    """A result was computed, but there is a reason to treat it with care."""


def warn(message: str, category: type[Warning] = FitWarning) -> None:
    """Warn at the caller's line, however deep in the package the cause was found."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def first_few(items: Iterable[object], most: int) -> str:
    """List some items for a message, and count the rest."""
    texts = list(map(str, items))
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def check_refits(converged: int, tried: int, needed: int = 1) -> str:
    """Warn or raise if many bootstrap refits failed, and return the tally in words."""
    tally = f"{converged} of {tried} refits converged"
    if converged < max(needed, tried / 10):
        raise FitError(f"Only {tally}, which is too few for a bootstrap.")
    if converged < 0.95 * tried:
        warn(f"Only {tally}. The result leaves out the rest, and may be biased.")
    return tally
