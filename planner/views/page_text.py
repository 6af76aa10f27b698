"""Counts, times and messages as the page writes them. Costs and lengths are written by `solver.model.units`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from solver import Link, Network, Node
from solver.model.fields import declared
from solver.model.network import SETTINGS
from solver.model.phrases import counted

KINDS = {"root": "Root", "core": "Core node", "facility": "Facility", "client": "Client"}

_FIELD_LABELS = {
    name: field.label[0].lower() + field.label[1:]
    for name, field in {**declared(Node), **declared(Link), **SETTINGS}.items()
    if "_" in name
}
# Quotes hold the user's own text. After one of these nouns, that text is the id of a node.
_WORDS = re.compile(r"""(?P<noun>\b(?:[Nn]ode|[Ll]ink|to|facility|client) )?(?P<quoted>(?<!\w)(['"]).*?\3)|\w+_\w+""")


def census(nodes: Iterable[Node]) -> str:
    """Such as "1 root, 8 facilities, 40 clients"."""
    counts = Counter(str(node.kind) for node in nodes)
    return ", ".join(counted(counts[kind], name.lower()) for kind, name in KINDS.items() if counts[kind]) or "No nodes"


def link_title(network: Network, link: Sequence[str]) -> str:
    """Such as "hub – north", with the link's id if it has one."""
    return " – ".join(network.by_id[end].name for end in link[:2]) + "".join(f" ({link_id})" for link_id in link[2:])


def sentence(message: object) -> str:
    text = str(message)
    start = text[:1].upper() if text[:1].isascii() else text[:1]  # λ has no business being Λ.
    return start + text[1:] + ("" if text.endswith((".", "?")) else ".")


def plain_sentence(message: object, network: Network) -> str:
    """A message of the solver in the page's words: labels for the names of fields, and names for the ids of nodes."""

    def reword(match: re.Match[str]) -> str:
        if match["quoted"] is None:
            return match[0] if match[0] in network.by_id else _FIELD_LABELS.get(match[0], match[0])
        node = network.by_id.get(match["quoted"][1:-1]) if match["noun"] else None
        return match[0] if node is None else f"{match['noun']}{node.name!r}"

    text = _WORDS.sub(reword, str(message).removeprefix("pricing: "))
    starts_with_a_name = text[:1].islower() and any(
        text.startswith((f"{node.name} ", f"{node.name},")) for node in network.nodes
    )
    return text[0] + sentence(text)[1:] if starts_with_a_name else sentence(text)


def seconds(value: float) -> str:
    return f"{value:.2f} s" if value < 1 else f"{value:,.1f} s"
