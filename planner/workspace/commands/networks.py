"""Named networks."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner import samples
from planner.workspace.desk import Desk
from planner.workspace.document import Backdrop, Draft, is_same_problem
from planner.workspace.edits.settings import as_network, checked_name
from planner.workspace.state import Origin
from solver import InputError, Network, Solution, check
from solver.model import validate

__all__ = [
    "delete_network",
    "duplicate_network",
    "new_network",
    "open_network",
    "open_sample",
    "rename_network",
    "set_backdrop",
    "switch_network",
]


def new_network(desk: Desk, name: str = "Untitled") -> None:
    desk.add(Draft(Network()), checked_name(name))


def switch_network(desk: Desk, id: str) -> None:
    desk.open(desk.find(id))


def open_network(desk: Desk, network: Network | Mapping[str, Any], solution: Solution | None = None) -> None:
    network = as_network(network)
    if solution is not None:
        if not isinstance(solution, Solution):
            raise InputError("solution must be a Solution")
        check(network, solution)
        network = replace(network, hop_limit=solution.hop_limit, disjoint_paths=solution.disjoint_paths)
    for document in desk.library.documents.values():
        if document.network.name.startswith(network.name) and is_same_problem(document.network, network):
            desk.open(document)
            break
    else:
        desk.add(Draft(network), network.name.strip() or "Untitled")
    if solution is not None and not desk.runner.is_result_for(network):
        desk.keep(solution, Origin.OPENED)


def open_sample(desk: Desk, name: str) -> None:
    open_network(desk, samples.load(validate.text(name, "name")))


def duplicate_network(desk: Desk, id: str | None = None) -> None:
    document = desk.target() if id is None else desk.find(id)
    result = desk.runner.result if desk.runner.is_result_for(document.network) else None
    desk.add(document.draft, f"{document.network.name} copy")
    if result is not None:
        desk.keep(result.solution, Origin.OPENED)


def rename_network(desk: Desk, name: str, id: str | None = None) -> None:
    document = desk.target() if id is None else desk.find(id)
    desk.edit(document, document.draft._replace(network=replace(document.network, name=checked_name(name))))


def set_backdrop(desk: Desk, outline: Backdrop) -> None:
    document = desk.target()
    as_stored = json.loads(json.dumps(outline))  # So that a restart gives back an equal one.
    desk.edit(document, document.draft._replace(backdrop=as_stored))


def delete_network(desk: Desk, id: str) -> None:
    if desk.find(id) is desk.document:
        others = [other for other in desk.library.documents.values() if other.id != id]
        desk.open(others[-1] if others else desk.library.add_document(Draft(Network())))
    desk.library.delete_document(id)
