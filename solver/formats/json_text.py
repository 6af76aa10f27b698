"""JSON as the formats built on it need it: strict to read, and written one record to a line."""

from __future__ import annotations

import json
import re
import reprlib
from collections import Counter
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from solver.formats import limits
from solver.model import validate
from solver.model.errors import InputError

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DEPTH_STEP = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_TYPE_NAMES: dict[type, str] = {dict: "an object in { }", list: "a list in [ ]"}


def parse(text: str) -> Any:
    """NaN and Infinity pass here, so that the field that holds one can be named when it is refused."""
    _check_extent(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        problem = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        is_cut_off = error.pos >= len(text.rstrip()) or problem.startswith("unterminated")
        cause = "the JSON ends too early; the file may be cut off" if is_cut_off else f"not valid JSON: {problem}"
        raise InputError(cause, f"line {error.lineno}, column {error.colno}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number in it has thousands of digits") from None


def _check_extent(text: str) -> None:
    structure = _STRING.sub("", text).encode("ascii", "ignore")
    brackets = structure.translate(None, _NOT_BRACKETS)
    limits.check(structure.count(b","), limits.VALUES, "values")
    if any(depth > limits.NESTING for depth in accumulate(map(_DEPTH_STEP.__getitem__, brackets))):
        limits.check(limits.NESTING + 1, limits.NESTING, "levels of nesting")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(repeated, _)] = Counter(name for name, _ in pairs).most_common(1)
        place = f"the object with id {reprlib.repr(fields['id'])}" if "id" in fields else None
        raise InputError(f"the field {reprlib.repr(repeated)} is given twice", place)
    return fields


def typed(value: object, expected: type, field: str) -> Any:
    """The value, if it is the object or the list that is expected."""
    if not isinstance(value, expected):
        raise InputError(f"{field} must be {_TYPE_NAMES[expected]}, not {reprlib.repr(value)}")
    return value


def body(document: object, name: str, version: int) -> dict[str, Any]:
    """The fields of one of our own files, once its format and version are known to be readable."""
    fields = dict(typed(document, dict, "the file"))
    if (stated := fields.pop("format", name)) != name:
        raise InputError(f"the format is {reprlib.repr(stated)}, where {name!r} is needed", "field 'format'")
    if (stated := validate.count(fields.pop("version", version), "version")) > version:
        raise InputError(f"this is {name} version {stated}, and this Hopplan reads up to {version}; update Hopplan")
    return fields


def dump(document: Mapping[str, Any]) -> bytes:
    lines = (f" {_compact(name)}: {_spread(value)}" for name, value in document.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _spread(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n  " + ",\n  ".join(map(_compact, value)) + "\n ]"
    return _compact(value)


_compact = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
