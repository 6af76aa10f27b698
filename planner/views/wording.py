"""Numbers and messages as the page writes them, and numbers as people type them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from solver import InputError, Node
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


def typed(value: float | None) -> str:
    """A number as the text of a field."""
    return "" if value is None else f"{value:.12g}"


def parse_number(text: object, what: str) -> float | None:
    """None for a blank. A comma may group thousands or mark decimals, but is never guessed at."""
    plain = re.sub(r"[\s_]", "", str(text))
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", plain):
        raise InputError(
            f"{plain} can be read in two ways: write {plain.replace(',', '')} or {plain.replace(',', '.')}"
        )
    is_grouped = re.fullmatch(r"-?\d{1,3}(,\d{3})+(\.\d*)?", plain) and not plain.lstrip("-").startswith("0")
    try:
        return float(plain.replace(",", "" if is_grouped else ".")) if plain else None
    except ValueError:
        raise InputError(f"{what} must be a number, not {str(text)[:40]!r}") from None


def require_number(text: object, what: str) -> float:
    number = parse_number(text, what)
    if number is None:
        raise InputError(f"{what} needs a number")
    return number


def parse_hop_limit(text: object) -> float | None:
    return None if str(text).strip().lower() in ("none", "∞", "no limit") else parse_number(text, "H")
