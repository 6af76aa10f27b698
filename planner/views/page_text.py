"""Numbers and messages as the page writes them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from solver import Node
from solver.model.phrases import counted
from solver.model.units import format_number

KINDS = {"root": "Root", "core": "Core node", "facility": "Facility", "client": "Client"}


def census(nodes: Iterable[Node]) -> str:
    """Such as "1 root, 8 facilities, 40 clients"."""
    counts = Counter(str(node.kind) for node in nodes)
    return ", ".join(counted(counts[kind], name.lower()) for kind, name in KINDS.items() if counts[kind]) or "No nodes"


def sentence(message: object) -> str:
    text = str(message)
    start = text[:1].upper() if text[:1].isascii() else text[:1]  # λ has no business being Λ.
    return start + text[1:] + ("" if text.endswith((".", "?")) else ".")


def money(value: float, beside: float | None = None) -> str:
    """A cost at a glance, with as many decimals as suit the total that it stands `beside`. Exports keep them all."""
    size = abs(value if beside is None else beside)
    return format_number(value if size < 10 else round(value, 2 if size < 1000 else 0) or value)


def seconds(value: float) -> str:
    return f"{value:.2f} s" if value < 1 else f"{value:,.1f} s"
