"""Checks on settings, as opposed to data: each names the argument and its value."""

from collections.abc import Callable, Collection, Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .types import Floats, Mask


def numbers(
    name: str, value: ArrayLike, valid: Callable[[Floats], Mask], rule: str
) -> Floats:
    """Return a float copy of `value`, every element of which must be `valid`."""
    array = np.asarray(value)
    if array.dtype.kind not in "iuf" and not all(
        isinstance(item, Real) and not isinstance(item, bool) for item in array.flat
    ):
        raise ValueError(f"{name} must be {rule}; got {value!r}.")
    array = array.astype(float)
    good = valid(array)
    if not good.all():
        raise ValueError(f"{name} must be {rule}; got {array[~good].flat[0]:g}.")
    return array


def positive(name: str, value: ArrayLike) -> Floats:
    """Check numbers in (0, inf)."""
    return numbers(name, value, lambda v: (v > 0) & (v < np.inf), "positive and finite")


def non_negative(name: str, value: ArrayLike) -> Floats:
    """Check numbers in [0, inf)."""
    rule = "a finite number, 0 or more"
    return numbers(name, value, lambda v: (v >= 0) & (v < np.inf), rule)


def probability(name: str, value: ArrayLike) -> Floats:
    """Check numbers in [0, 1]."""
    return numbers(name, value, lambda v: (v >= 0) & (v <= 1), "between 0 and 1")


def inner_probability(name: str, value: ArrayLike) -> Floats:
    """Check numbers in (0, 1)."""
    return numbers(name, value, lambda v: (v > 0) & (v < 1), "above 0 and below 1")


def single(name: str, value: Floats) -> float:
    """Unwrap a checked value that may not be an array."""
    if value.ndim:
        raise ValueError(f"{name} must be one number; got an array of {value.size}.")
    return float(value)


def count(name: str, value: Any, minimum: int = 1) -> int:
    """Check a whole number of at least `minimum`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < minimum:
        raise ValueError(
            f"{name} must be a whole number, {minimum} or more; got {value!r}."
        )
    return int(value)


def choice(name: str, value: str, options: Collection[str]) -> str:
    """Check one of a few words, in any letter case."""
    if not isinstance(value, str) or value.lower() not in options:
        listed = ", ".join(map(repr, options))
        raise ValueError(f"{name} must be one of {listed}; got {value!r}.")
    return value.lower()


def number_or_word(name: str, value: Any, words: Collection[str]) -> float | str:
    """Check one number, 0 or more, or one of a few words."""
    if isinstance(value, str):
        return choice(f"{name}, if not a number,", value, words)
    return single(name, non_negative(name, value))


def as_list(value: Any) -> list[Any]:
    """Let one item stand for a list of it."""
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return list(value) if several else [value]


def require_distinct(name: str, items: list[Any]) -> None:
    """Refuse an empty list, or one whose rows could not be told apart."""
    if not items or len(set(items)) < len(items):
        raise ValueError(
            f"{name} must hold at least one item and no repeats; got {items}."
        )
