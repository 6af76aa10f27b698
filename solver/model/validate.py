"""Checks on single values, shared by everything that takes them from a user."""

from __future__ import annotations

import difflib
import math
import reprlib
from collections.abc import Collection, Iterable, Mapping
from enum import StrEnum
from numbers import Real
from typing import TypeVar

from solver.model.errors import InputError

Choice = TypeVar("Choice", bound=StrEnum)

# A cost is a product of up to three inputs, and their sums must stay far from overflow.
LARGEST_NUMBER = 1e30


def suggestion(word: object, known: Iterable[str]) -> str:
    """A hint that names the nearest known word, or nothing when none is near."""
    nearest = difflib.get_close_matches(str(word)[:100], list(known), n=1)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""


def number(value: object, field: str) -> float:
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InputError(f"{field} must be a number, not {reprlib.repr(value)}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InputError(f"{field} must be a finite number, not {result}")
    if abs(result) > LARGEST_NUMBER:
        raise InputError(f"{field} is {result:g}, beyond the limit of {LARGEST_NUMBER:g}")
    return result


def amount(value: object, field: str) -> float:
    """A finite number that is not negative."""
    result = number(value, field)
    if result < 0:
        raise InputError(f"{field} must not be negative, and is {result:g}")
    return result


def count(value: object, field: str, least: int = 1) -> int:
    result = number(value, field)
    if not result.is_integer() or result < least:
        raise InputError(f"{field} must be a whole number of at least {least}, not {result:g}")
    return int(result)


def share(value: object, field: str) -> float:
    result = amount(value, field)
    if result > 1:
        raise InputError(f"{field} is a share from 0 to 1 (0.95 is 95%), not {result:g}")
    return result


def flag(value: object, field: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{field} must be true or false, not {reprlib.repr(value)}")
    return value


def text(value: object, field: str, *, may_be_empty: bool = False) -> str:
    if not isinstance(value, str):
        raise InputError(f"{field} must be text, not {reprlib.repr(value)}")
    if not value and not may_be_empty:
        raise InputError(f"{field} must not be empty")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InputError(f"{field} holds half of a Unicode character: {value!a}") from None
    return value


def choice(value: object, options: type[Choice], field: str) -> Choice:
    try:
        return options(value)  # type: ignore[arg-type]
    except ValueError:
        names = [option.value for option in options]
        hint = suggestion(value, names)
        raise InputError(f"{field} must be one of {', '.join(names)}, not {reprlib.repr(value)}{hint}") from None


def names(value: object, field: str) -> tuple[str, ...]:
    """A list of names, each kept once."""
    if not isinstance(value, list | tuple | set | frozenset):
        raise InputError(f"{field} must be a list of names, not {reprlib.repr(value)}")
    found = [text(name, f"a name in {field}") for name in value]
    return tuple(sorted(found) if isinstance(value, set | frozenset) else dict.fromkeys(found))


def points(value: object, field: str) -> tuple[tuple[float, float], ...]:
    try:
        line = tuple((number(x, f"an x of {field}"), number(y, f"a y of {field}")) for x, y in value)  # type: ignore[attr-defined]
    except InputError:
        raise
    except (TypeError, ValueError):
        line = ()
    if len(line) < 2:
        raise InputError(f"{field} must be a list of two or more [x, y] points, not {reprlib.repr(value)}")
    return line


def costs(value: object, field: str) -> dict[str, float]:
    if not isinstance(value, Mapping):
        raise InputError(f"{field} must give a cost for each server's id")
    return {key: amount(cost, f"{field} of {key!r}") for key, cost in value.items()}


def field_names(stated: Iterable[str], known: Collection[str], required: Iterable[str] = ()) -> None:
    """Refuse a misspelt or missing field."""
    for name in stated:
        if name not in known:
            hint = suggestion(str(name).lower(), known) or f"; the fields are {', '.join(known)}"
            raise InputError(f"unknown field {reprlib.repr(name)}{hint}")
    for name in required:
        if name not in stated:
            raise InputError(f"the field {name!r} is missing")
