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
VERSION = 1

Reader = Callable[[Any, str], Any]


def to_dict(solution: Solution) -> dict[str, Any]:
    document: dict[str, Any] = {
        "format": NAME,
        "version": VERSION,
        "status": solution.status.value,
        "engine": solution.engine,
        "hop_limit": solution.hop_limit,
        "disjoint_paths": solution.disjoint_paths,
        "seconds": solution.seconds,
        "cost": None if solution.cost is None else dataclasses.asdict(solution.cost),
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
    return document


def from_dict(document: object) -> Solution:
    """Only the file's shape is checked here. Whether the plan holds is for `solver.check` to say."""
    fields = json_text.body(document, NAME, VERSION)
    json_text.check_fields(fields, [*_READERS, "format", "version"], ["status", "hop_limit", "disjoint_paths"])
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
        json_text.check_fields(parts, names, required=names)
    except InputError as error:
        raise error.within(place=field) from None
    return Cost(**parts)


def _link(value: object, field: str) -> tuple[str, str]:
    ends = _list_of(validate.text)(value, field)
    if len(ends) != 2:
        raise InputError(f"{field} must name two sites, and names {len(ends)}")
    return ends[0], ends[1]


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
}
