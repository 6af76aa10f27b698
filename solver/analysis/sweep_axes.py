"""The settings that a sweep can vary, and what a change of each does to the optimal cost."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from solver.model import validate
from solver.model.choices import Kind
from solver.model.errors import InputError
from solver.model.fields import Field, ValueType, declared
from solver.model.network import SETTINGS, Network
from solver.model.node import Node
from solver.model.rules import Rule
from solver.model.units import format_amount

Value = float | None

# Under each of these rules, a looser limit keeps every plan, and a lower price makes no plan dearer.
_ORDERED_RULES = frozenset(
    {
        Rule.SITE_DISJOINT,
        Rule.SEVERAL_ROOTS,
        Rule.DUAL_HOMING,
        Rule.RISKS,
        Rule.OWN_HOP_LIMIT,
        Rule.OWN_PATH_COUNT,
        Rule.PATH_LENGTH,
        Rule.PARALLEL_LINKS,
        Rule.CAPACITY,
        Rule.PENALTY,
        Rule.COVERAGE,
        Rule.DIVERSE_STREETS,
        Rule.TRENCHES,
    }
)


@dataclass(frozen=True)
class _Order:
    """The optimal cost never rises, or never falls, as a setting grows."""

    is_higher_easier: bool
    holds_under: frozenset[Rule] = _ORDERED_RULES


_UPPER_LIMIT, _BURDEN = _Order(is_higher_easier=True), _Order(is_higher_easier=False)

# A setting that is not named here can still be swept, and its cells then share no plans and no bounds.
_ORDERS = {
    "hop_limit": _UPPER_LIMIT,
    "max_path_length": _UPPER_LIMIT,
    "max_link_length": _UPPER_LIMIT,
    "max_access_distance": _UPPER_LIMIT,
    "facility_capacity": _UPPER_LIMIT,
    # Three paths can have no street in common while each two of them do, so diverse streets break this order.
    "disjoint_paths": _Order(is_higher_easier=False, holds_under=_ORDERED_RULES - {Rule.DIVERSE_STREETS}),
    "min_coverage": _BURDEN,
    "client_penalty": _BURDEN,
    "link_per_distance": _BURDEN,
    "access_per_distance": _BURDEN,
    "link_fixed": _BURDEN,
    "trench_per_distance": _BURDEN,
}


@dataclass(frozen=True)
class Axis:
    """A numeric setting of the network, or a field that is set on every node of one kind."""

    name: str
    label: str
    field: Field
    kind: Kind | None = None

    @property
    def short_label(self) -> str:
        """Such as "H" or "coverage target"."""
        symbol = self.label.split()[-1]
        return symbol if len(symbol) == 1 else self.label.lower()

    def value_in(self, network: Network) -> Value:
        """The network's own value. It is NaN, which equals no value, if its nodes differ in it."""
        if self.kind is None:
            return network.setting(self.name)
        values = {getattr(node, self.field.name) for node in network.of_kind(self.kind)}
        return values.pop() if len(values) == 1 else math.nan

    def checked(self, values: Iterable[object]) -> tuple[Value, ...]:
        """The values in their normal form, each once."""
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"{self.label} needs a list of values")
        found = tuple(dict.fromkeys(self.field.checked(value, self.label) for value in values))
        if not found:
            raise InputError(f"a sweep needs at least one {self.short_label}")
        return found

    def is_usable_in(self, network: Network) -> bool:
        return self.field.rule is not Rule.TRENCHES or bool(network.streets)

    def applied(self, network: Network, value: Value) -> Network:
        if self.kind is None:
            return network.with_settings(**{self.name: value})
        change: dict = {self.field.name: value}
        nodes = (replace(node, **change) if node.kind is self.kind else node for node in network.nodes)
        return replace(network, nodes=tuple(nodes))

    def is_at_least_as_hard(self, value: Value, other: Value, rules: frozenset[Rule]) -> bool:
        """Whether it is proved that the optimum at `value` costs no less than at `other`, all else being equal."""
        order = _ORDERS.get(self.name)
        if value == other or order is None or not rules <= order.holds_under:
            return value == other
        if order.is_higher_easier:
            return rank(value) <= rank(other)
        # Having no coverage target, or no penalty, is neither the most nor the least of it.
        return value is not None and other is not None and value >= other

    def format(self, network: Network | None, value: Value) -> str:
        """A value for people, such as "95%", "40 km" or "none"."""
        if value is None:
            return "none"
        is_share = self.field.holds is ValueType.SHARE
        return f"{100 * value:.10g}%" if is_share else format_amount(network, value, self.field.unit)

    def describe(self, network: Network | None, value: Value) -> str:
        """Such as "H 3", "coverage target 95%" or "no longest path"."""
        if value is None:
            return f"no {self.label.removesuffix(' H').lower()}"
        return f"{self.short_label} {self.format(network, value)}"


def _axes() -> Iterable[Axis]:
    numeric = (ValueType.COUNT, ValueType.AMOUNT, ValueType.SHARE)
    yield from (Axis(name, field.label, field) for name, field in SETTINGS.items() if field.holds in numeric)
    for name, field in declared(Node).items():
        if field.holds in numeric and field.rule is not None and name not in SETTINGS:
            kind = field.kinds[-1]
            yield Axis(f"{kind}_{name}", f"{kind.capitalize()} {field.label.lower()}", field, kind)


AXES: Mapping[str, Axis] = {axis.name: axis for axis in _axes()}


def checked_axes(network: Network, values: Mapping[str, Iterable[object]]) -> dict[str, tuple[Value, ...]]:
    if not isinstance(values, Mapping) or not values:
        raise InputError("a sweep needs a setting to vary, and its values")
    validate.field_names(values, AXES)
    for name in values:
        if not AXES[name].is_usable_in(network):
            raise InputError(f"the {AXES[name].label.lower()} changes nothing, since the network has no streets")
    return {name: AXES[name].checked(stated) for name, stated in values.items()}


def with_values(network: Network, settings: Mapping[str, Value]) -> Network:
    """The network of one cell."""
    for name, value in settings.items():
        network = AXES[name].applied(network, value)
    return network


def describe_values(network: Network | None, settings: Mapping[str, Value]) -> str:
    """Such as "H 3, λ 2"."""
    return ", ".join(AXES[name].describe(network, value) for name, value in settings.items())


def rank(value: Value) -> float:
    """Sorts "none" after every number."""
    return math.inf if value is None else value
