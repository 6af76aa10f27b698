"""Edits: each takes a network and JSON-able arguments, and returns a new network or raises `InputError`."""

from __future__ import annotations

from collections.abc import Callable

from planner.workspace.edits import copies, link_edits, merging, node_edits, scatter, setting_edits, street_edits
from planner.workspace.edits.common import Edited
from planner.workspace.edits.copies import clipboard

__all__ = ["EDITS", "Edited", "clipboard"]

EDITS: dict[str, Callable[..., Edited]] = {
    edit.__name__: edit
    for edit in (
        node_edits.place,
        node_edits.move,
        node_edits.update,
        node_edits.delete,
        scatter.scatter,
        copies.copy,
        copies.paste,
        link_edits.set_link,
        link_edits.update_links,
        link_edits.add_parallel_link,
        street_edits.set_streets,
        street_edits.update_streets,
        merging.merge_network,
        setting_edits.apply_changes,
        setting_edits.set_network,
        setting_edits.replace_network,
    )
}
