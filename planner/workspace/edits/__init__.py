"""Edits: each takes a network and JSON-able arguments, and returns a new network or raises `InputError`."""

from __future__ import annotations

from collections.abc import Callable

from planner.workspace.edits import copies, links, nodes, settings
from planner.workspace.edits.common import Edited
from planner.workspace.edits.copies import clipboard

__all__ = ["EDITS", "Edited", "clipboard"]

EDITS: dict[str, Callable[..., Edited]] = {
    edit.__name__: edit
    for edit in (
        nodes.place,
        nodes.move,
        nodes.update,
        nodes.delete,
        nodes.scatter,
        copies.copy,
        copies.paste,
        links.set_link,
        settings.set_network,
        settings.replace_network,
    )
}
