"""Edits: each takes a network and JSON-able arguments, and returns a new network or raises `InputError`."""

from __future__ import annotations

from collections.abc import Callable

from planner.workspace.edits import copies, links, merging, nodes, scatter, settings, streets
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
        scatter.scatter,
        copies.copy,
        copies.paste,
        links.set_link,
        links.update_links,
        links.add_parallel_link,
        streets.set_streets,
        streets.update_streets,
        merging.merge_network,
        settings.apply_changes,
        settings.set_network,
        settings.replace_network,
    )
}
