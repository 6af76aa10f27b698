"""Named networks."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner import samples
from planner.workspace.archive import decode_archive
from planner.workspace.changes import Backdrop, Content
from planner.workspace.coordinator import Coordinator
from planner.workspace.edits.setting_edits import as_network, checked_name
from planner.workspace.storage.folder import new_id
from planner.workspace.visible_state import Origin
from solver import InputError, Network, Solution, Status, check
from solver.analysis.belonging import without_unproved_claims
from solver.model import validate
from solver.model.phrases import counted

__all__ = [
    "delete_network",
    "dismiss_notice",
    "duplicate_network",
    "new_network",
    "open_archive",
    "open_network",
    "open_sample",
    "rename_network",
    "set_backdrop",
    "switch_network",
]


def new_network(coordinator: Coordinator, name: str = "Untitled") -> None:
    coordinator.open(coordinator.add(Content(Network()), checked_name(name)))


def switch_network(coordinator: Coordinator, id: str) -> None:
    coordinator.open(coordinator.find(id))


def open_network(
    coordinator: Coordinator, network: Network | Mapping[str, Any], solution: Solution | None = None
) -> None:
    network = as_network(network)
    if solution is not None:
        if not isinstance(solution, Solution):
            raise InputError("solution must be a Solution")
        check(network, solution)
        network = replace(network, hop_limit=solution.hop_limit, disjoint_paths=solution.disjoint_paths)
    copies = (
        document
        for document in coordinator.storage.networks.documents.values()
        if document.network.name.startswith(network.name)
        and document.network == replace(network, name=document.network.name)
    )
    coordinator.open(next(copies, None) or coordinator.add(Content(network), network.name.strip() or "Untitled"))
    shown = coordinator.current_result
    if solution is not None and (shown is None or not _is_same_plan(shown.solution, solution)):
        _show_opened_plan(coordinator, solution)


def _is_same_plan(first: Solution, second: Solution) -> bool:
    return (first.open, first.links, first.assignment) == (second.open, second.links, second.assignment)


def _show_opened_plan(coordinator: Coordinator, solution: Solution) -> None:
    """A file does not say which network its bound is about, so the bound is proved again."""
    runner, trusted = coordinator.runner, without_unproved_claims(coordinator.document.network, solution)
    coordinator.keep(trusted, Origin.OPENED)
    if trusted is not solution and (solution.lower_bound or solution.status is Status.OPTIMAL):
        runner.prove()
        text = "The file's plan holds in this network. How close it is to the optimum is being proved again."
        coordinator.notices.add(text, lambda: runner.is_proving)


def open_archive(coordinator: Coordinator, content: bytes, name: str | None = None) -> None:
    if not isinstance(content, bytes):
        raise InputError("content must be the bytes of a file")
    try:
        archive = decode_archive(content)
    except InputError as error:
        raise error.within(file=name and str(name)) from None
    storage = coordinator.storage
    document = coordinator.add(archive.content, archive.content.network.name.strip() or "Untitled")
    for run, result in archive.runs:
        kept = storage.runs.put(replace(run, id=new_id(), network_id=document.id), result)
        if run.id == archive.shown_run:
            storage.show_run(document.id, kept.run_id)
    coordinator.open(document)
    if archive.faults:
        text = (
            f"{counted(len(archive.faults), 'run')} failed the check and did not open. {'. '.join(archive.faults[:3])}."
        )
        coordinator.notices.add(text, lambda: coordinator.document is document)


def open_sample(coordinator: Coordinator, name: str) -> None:
    open_network(coordinator, samples.load(validate.text(name, "name")))


def duplicate_network(coordinator: Coordinator, id: str | None = None) -> None:
    document = coordinator.target() if id is None else coordinator.find(id)
    result = coordinator.runner.result_for(document.network)
    coordinator.open(coordinator.add(document.content, f"{document.network.name} copy"))
    if result is not None:
        coordinator.keep(result.solution, Origin.OPENED)


def rename_network(coordinator: Coordinator, name: str, id: str | None = None) -> None:
    document = coordinator.target() if id is None else coordinator.find(id)
    coordinator.edit(document, document.content._replace(network=replace(document.network, name=checked_name(name))))


def set_backdrop(coordinator: Coordinator, outline: Backdrop) -> None:
    document = coordinator.target()
    as_stored = json.loads(json.dumps(outline))  # So that a restart gives back an equal one.
    coordinator.edit(document, document.content._replace(backdrop=as_stored))


def delete_network(coordinator: Coordinator, id: str) -> None:
    document, networks = coordinator.find(id), coordinator.storage.networks
    if document is coordinator.document:
        others = [other for other in networks.documents.values() if other is not document]
        coordinator.open(others[-1] if others else networks.add(Content(Network())))
    if id in networks.documents:  # An untouched one goes as it is left.
        coordinator.storage.delete_network(document)


def dismiss_notice(coordinator: Coordinator, id: int) -> None:
    coordinator.notices.dismiss(id)
