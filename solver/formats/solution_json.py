"""Hopplan's own solution file."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

from solver.formats import json_text
from solver.model import validate
from solver.model.errors import InputError
from solver.model.solution import Cost, Solution, Status, StopReason

NAME = "hopplan-solution"
VERSION = 2

Reader = Callable[[Any, str], Any]


def to_dict(solution: Solution) -> dict[str, Any]:
    document: dict[str, Any] = {
        "format": NAME,
        "version": 1,
        "status": solution.status.value,
        "engine": solution.engine,
        "hop_limit": solution.hop_limit,
        "disjoint_paths": solution.disjoint_paths,
        "seconds": solution.seconds,
        "cost": None if solution.cost is None else {"total": solution.cost.total, **solution.cost.parts},
        "lower_bound": solution.lower_bound,
        "open": list(solution.open),
        "assignment": dict(solution.assignment),
        "links": [list(link) for link in solution.links],
        "levels": dict(solution.levels),
        "paths": {facility: [list(path) for path in paths] for facility, paths in solution.paths.items()},
    }
    if solution.reasons or solution.status is Status.INFEASIBLE:
        document["reasons"] = list(solution.reasons)
    if solution.stop_reason is not None:
        document["stop_reason"] = solution.stop_reason.value
    if solution.statistics:
        document["statistics"] = dict(solution.statistics)
    later = _version_2_fields(solution)
    if later or any(len(link) > 2 for link in solution.links) or (solution.cost and len(solution.cost.parts) > 3):
        document |= {"version": 2, **later}
    return document


def _version_2_fields(solution: Solution) -> dict[str, Any]:
    fields = {
        "unserved": list(solution.unserved),
        "path_links": {facility: [list(path) for path in paths] for facility, paths in solution.path_links.items()},
        "routes": [[list(point) for point in route] for route in solution.routes],
    }
    return {name: value for name, value in fields.items() if value}


def from_dict(document: object) -> Solution:
    """Only the file's shape is checked here. Whether the plan holds is for `solver.check` to say."""
    fields = json_text.body(document, NAME, VERSION)
    validate.field_names(fields, [*_READERS, "format", "version"], ["status", "hop_limit", "disjoint_paths"])
    values = {name: _READERS[name](value, name) for name, value in fields.items()}
    return Solution(**{"engine": "unknown", **values})


def _optional(read: Reader) -> Reader:
    return lambda value, field: None if value is None else read(value, field)


def _list_of(read: Reader) -> Reader:
    return lambda value, field: [
        read(item, f"{field}, item {number}")
        for number, item in enumerate(json_text.typed(value, list, field), start=1)
    ]


def _object_of(read: Reader) -> Reader:
    return lambda value, field: {
        validate.text(name, f"a name in {field}"): read(item, f"{field} of {name!r}")
        for name, item in json_text.typed(value, dict, field).items()
    }


def _cost(value: object, field: str) -> Cost:
    parts = _object_of(validate.number)(value, field)
    names = [part.name for part in dataclasses.fields(Cost)]
    try:
        validate.field_names(parts, names, required=("total", "opening", "access", "core"))
    except InputError as error:
        raise error.within(place=field) from None
    return Cost(**parts)


def _link(value: object, field: str) -> tuple[str, ...]:
    words = _list_of(validate.text)(value, field)
    if len(words) not in (2, 3):
        raise InputError(f"{field} must name two sites and perhaps the link's id, and names {len(words)}")
    return tuple(words)


_READERS: dict[str, Reader] = {
    "status": lambda value, field: validate.choice(value, Status, field),
    "engine": validate.text,
    "hop_limit": _optional(validate.count),
    "disjoint_paths": validate.count,
    "seconds": validate.amount,
    "cost": _optional(_cost),
    "lower_bound": validate.number,
    "open": _list_of(validate.text),
    "assignment": _object_of(validate.text),
    "links": _list_of(_link),
    "levels": _object_of(partial(validate.count, least=0)),
    "paths": _object_of(_list_of(_list_of(validate.text))),
    "reasons": _list_of(validate.text),
    "stop_reason": _optional(lambda value, field: validate.choice(value, StopReason, field)),
    "statistics": _object_of(partial(validate.count, least=0)),
    "unserved": _list_of(validate.text),
    "path_links": _object_of(_list_of(_list_of(partial(validate.count, least=0)))),
    "routes": _list_of(lambda value, field: list(validate.points(value, field))),
}
