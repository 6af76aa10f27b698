"""Setting the streets, and the fields of single streets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.workspace.edits.common import Edited, checked_fields
from solver import InputError, Network, Street
from solver.formats import json_text
from solver.model import validate
from solver.model.fields import declared
from solver.model.geometry import Point
from solver.model.records import from_record


def set_streets(network: Network, streets: Any) -> Edited:
    """Replace all streets with these, each a `Street` or its dict. With none, distances are straight again."""
    stated = streets if isinstance(streets, tuple) else json_text.typed(streets, list, "streets")
    return Edited(replace(network, streets=tuple(map(_as_street, stated))))


def update_streets(network: Network, streets: Any, fields: Mapping[str, Any]) -> Edited:
    """Set fields, such as the state, on the streets at these positions in the network's list."""
    fields, changed = checked_fields(fields, declared(Street)), list(network.streets)
    for stated in json_text.typed(streets, list, "streets"):
        position = validate.count(stated, "a street's position", least=0)
        if position >= len(changed):
            raise InputError(f"there is no street {position}; the network has {len(changed):,}")
        changed[position] = replace(changed[position], **fields)
    return Edited(replace(network, streets=tuple(changed)))


def whole_road(network: Network, position: int) -> list[int]:
    """The positions of the street and of those that continue it under its name. Another town's High Street is apart."""
    name = network.streets[position].name
    at_end: dict[Point, list[int]] = defaultdict(list)
    for other, street in enumerate(network.streets if name else ()):
        if street.name == name:
            at_end[street.points[0]].append(other)
            at_end[street.points[-1]].append(other)
    found = [position]
    for each in found:
        points = network.streets[each].points
        found += {other for point in points for other in at_end.pop(point, ())}.difference(found)
    return sorted(found)


def _as_street(street: object) -> Street:
    return street if isinstance(street, Street) else from_record(Street, json_text.typed(street, dict, "a street"))
