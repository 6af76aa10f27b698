"""The values of a sweep's setting as text: what is typed, and what is suggested before that."""

from __future__ import annotations

import re
from collections.abc import Iterable

from planner.views.context import Context
from planner.views.field_inputs import field_text, parse_field
from solver import Network, Solution
from solver.analysis.materials import known_length
from solver.analysis.sweep_axes import Axis, Value
from solver.model.fields import Unit

USUAL = {"hop_limit": "2, 3, 4, 5", "disjoint_paths": "1, 2, 3", "min_coverage": "50, 60, 70, 80, 90, 95, 99, 100"}

_FACTORS = (0.5, 0.75, 1, 1.5, 2)


def values_text(axis: Axis, values: Iterable[Value]) -> str:
    return ", ".join(field_text(axis.field, value) or "none" for value in values)


def parse_values(axis: Axis, text: str) -> list[Value]:
    """Reads a list such as "2-4, 6, none". Where commas have spaces, one without is part of a number."""
    spelled = re.sub(
        r"(?<![\w.])(\d{1,3})\s*(?:-|–|\.\.)\s*(\d{1,3})(?![\w.])",
        lambda span: " ".join(map(str, range(int(span[1]), int(span[2]) + 1))) or span[0],
        re.sub(r"\s+%", "%", text),
    )
    has_inner_commas = re.search(r",\s|;|,0\d", text) and re.search(r"\d,\d{3}\b", text)
    words = (word.strip(",") for word in re.findall(r"[^\s;]+" if has_inner_commas else r"[^\s,;]+", spelled))
    return [parse_field(axis.field, word) for word in words if word]


def suggested_values(context: Context, axis: Axis) -> str:
    """Round numbers on both sides of the present value, or else of the size at which the setting starts to matter."""
    if axis.name in USUAL:
        return USUAL[axis.name]
    network = context.network
    stated = (
        [getattr(node, axis.field.name) for node in network.of_kind(axis.kind)]
        if axis.kind
        else [network.setting(axis.name)]
    )
    now = max(filter(None, stated), default=None)
    middle = now or (_size_in_plan(context, network, context.plan, axis) if context.plan else 0)
    values = (now if now and factor == 1 else float(f"{factor * middle:.2g}") for factor in _FACTORS)
    return values_text(axis, dict.fromkeys(values)) if middle else ""


def _size_in_plan(context: Context, network: Network, plan: Solution, axis: Axis) -> float:
    assert plan.cost is not None
    if axis.name == "facility_capacity":
        return max((context.loads[facility].demand for facility in plan.open), default=0)
    if axis.name == "client_penalty":
        return plan.cost.total / max(1, len(network.clients))
    if axis.field.unit is Unit.MONEY:
        return plan.cost.core / max(1, len(plan.links))
    if axis.field.unit is Unit.MONEY_PER_LENGTH:
        return network.pricing.link_per_distance
    longest = max((known_length(network, plan, position) or 0 for position in range(len(plan.links))), default=0)
    return 2 * longest if axis.name == "max_path_length" else longest
