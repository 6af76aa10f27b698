"""The one way in which numbers, costs and lengths are written for people."""

from __future__ import annotations

from collections.abc import Sequence

from solver.model.choices import Coordinates
from solver.model.fields import Unit
from solver.model.network import Network


def format_number(value: float) -> str:
    """Grouped thousands, and no more decimals than it needs: at most three, or two from 10,000 up."""
    if 0 < abs(value) < 1:
        return f"{value:.4g}"
    return f"{value:,.{3 if abs(value) < 10_000 else 2}f}".rstrip("0").rstrip(".")


def unit_name(network: Network | None, unit: Unit | None) -> str:
    """Such as "EUR", "km" or "EUR/km". It is empty where the network names no such unit."""
    if network is None or unit is None:
        return ""
    money = network.currency or ""
    length = "km" if network.coordinates is Coordinates.GEOGRAPHIC else network.length_unit or ""
    if unit is Unit.MONEY_PER_LENGTH:
        return f"{money}/{length}" if money and length else f"per {length}" if length else money
    return money if unit is Unit.MONEY else length


def format_bare(network: Network | None, value: float, unit: Unit | None) -> str:
    """The number alone, for a column whose heading names the unit. Money has cents, or none, unless it is small."""
    is_in_cents = unit is Unit.MONEY and abs(value) >= (1 if network is not None and network.currency else 1_000)
    return f"{value:,.2f}".removesuffix(".00") if is_in_cents else format_number(value)


def format_column(values: Sequence[float]) -> list[str]:
    """Numbers that stand below each other, with the same decimals: none if all are whole, and usually two."""
    smallest = min((abs(value) for value in values if value), default=1.0)
    if smallest < 0.1:
        return list(map(format_number, values))
    decimals = 2 if any(round(value, 2) != round(value) for value in values) else 0
    return [f"{value:,.{decimals}f}" for value in values]


def format_amount(network: Network | None, value: float, unit: Unit | None) -> str:
    return f"{format_bare(network, value, unit)} {unit_name(network, unit)}".rstrip()


def format_money(network: Network | None, value: float) -> str:
    """Such as "1,413.50 EUR"."""
    return format_amount(network, value, Unit.MONEY)


def format_length(network: Network | None, value: float) -> str:
    """Such as "12.75 km"."""
    return format_amount(network, value, Unit.LENGTH)
