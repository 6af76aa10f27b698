"""The search behind Ctrl+K, which finds nodes, links, risks and streets by name, and commands."""

from __future__ import annotations

import heapq
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

from planner.samples import SAMPLES
from planner.views import drawer, exports, shortcuts
from planner.views.actions import Action, selection_actions
from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.layer_menu import layer_commands
from planner.views.link_facts import name_of
from planner.views.page_text import KINDS, link_title
from planner.views.rules_panel import rule_fields
from planner.views.settings_menu import settings_groups
from planner.views.widgets import Commands, focus, select, show, widget
from solver import Network, Solution
from solver.model.link import link_key

_MOST_RESULTS = 30
_REVEAL = {"do": "reveal"}
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "æ": "ae", "œ": "oe", "\u0131": "i", "–": "-"})


class Entry(NamedTuple):
    label: str
    detail: str
    command: Commands
    folded: str  # the label, for matching
    more: str = ""  # other text by which it is found


def layout() -> Any:
    return widget("Search", id="search", results=[])


@shows("search", "results")
def _results(context: Context) -> list[dict[str, Any]]:
    if context.view.dialog != "search":
        return []
    found = search(context, context.view.inputs.get("search", ""))
    return [{"label": entry.label, "detail": entry.detail, "command": entry.command} for entry in found]


def search(context: Context, text: str) -> list[Entry]:
    """What has every word of the text, the best match first. With no text, the commands."""
    commands = [Entry(label, keys, command, _fold(label)) for label, command, keys in _commands(context)]
    query = " ".join(_fold(text).split())
    if not query:
        return commands[:_MOST_RESULTS]
    network, plan = context.network, context.plan
    nodes, lines = context.page.memo("search", (network, plan), lambda: (_nodes(network), _lines(network, plan)))
    words = query.split()
    matches = (
        (_rank(entry.folded, query, words), order, len(entry.label), position, entry)
        for order, entries in enumerate((nodes, commands, lines))
        for position, entry in enumerate(entries)
        if all(word in entry.folded or word in entry.more for word in words)
    )
    return [match[-1] for match in heapq.nsmallest(_MOST_RESULTS, matches)]


def _rank(label: str, query: str, words: list[str]) -> int:
    if label.startswith(query):
        return 0 if label == query else 1
    if all(f" {word}" in f" {label}" for word in words):
        return 2
    return 3 if all(word in label for word in words) else 4


def _fold(text: str) -> str:
    """Without case and accents, so that "taupo" finds Taupō."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _nodes(network: Network) -> list[Entry]:
    return [
        Entry(
            node.name,
            " · ".join(filter(None, [KINDS[node.kind], node.note])),
            [select(node.id), _REVEAL],
            _fold(node.name),
            _fold(f"{node.id} {node.note or ''}"),
        )
        for node in network.nodes
    ]


def _lines(network: Network, plan: Solution | None) -> list[Entry]:
    """Risks, links and streets."""
    listed = [name_of(link) for link in network.links]
    built = [list(link) for link in (plan.links if plan else ()) if link_key(*link) not in network.by_key]
    streets = {street.name: position for position, street in enumerate(network.streets) if street.name}
    named = [
        *(
            (risk, "Risk", select(risk=risk))
            for risk in sorted({risk for link in network.links for risk in link.risks})
        ),
        *((link_title(network, link), "Link", select(link=link)) for link in listed + built),
        *((name, "Street", select(street=[position, 0])) for name, position in streets.items()),
    ]
    return [Entry(label, detail, [command, _REVEAL], _fold(label)) for label, detail, command in named]


def _commands(context: Context) -> Iterator[Action]:
    """Everything that the menus and the keys do, the likeliest first."""
    state, network = context.state, context.network
    yield from (action for group in selection_actions(context) for action in group)
    yield from shortcuts.general_actions()
    for kind, nodes in (("facility", "facilities"), ("client", "clients"), ("core", "core nodes")):
        yield Action(f"Select all {nodes}", {"do": "select_all", "kind": kind})
    yield Action("Rules", show(shows_rules=not context.view.shows_rules))
    yield Action("Add a file to this network…", {"do": "choose_files", "purpose": "add_files"})
    yield Action("Add streets…", {"do": "choose_files", "purpose": "open_streets"})
    yield Action("Cost against coverage", {"do": "sweep_coverage"})
    auto_solve = {"do": "edit_settings", "field": "auto_solve", "value": not state.settings.auto_solve}
    yield Action(f"Turn auto-solve {'off' if state.settings.auto_solve else 'on'}", auto_solve)
    yield Action("Light or dark theme", {"do": "toggle_theme"})
    yield from (Action(f"Show {title}", show(tab=name, tool="select")) for name, title in drawer.titles().items())
    yield from exports.export_actions(context)
    yield from (Action(label, command) for label, command in layer_commands(context))
    yield from (Action(f"Set the {label}", focus(label)) for label in ("Hop limit H", "Disjoint paths λ"))
    yield from (
        Action(f"Rule: {each.label}", [show(shows_rules=True), focus(each.label)]) for each in rule_fields(network)
    )
    labels = [each.label for fields in settings_groups(network).values() for each in fields]
    for label in (*labels, "Engine", "Time limit (s)"):
        yield Action(f"Setting: {label}", [{"do": "open_menu", "label": "Settings"}, focus(label)])
    yield Action("New network", {"do": "new_network"})
    yield Action("Rename the network", show(dialog="rename"))
    yield Action("Duplicate the network", {"do": "duplicate_network"})
    yield Action("Delete the network", show(dialog="delete"))
    for network_id, name in state.networks:
        if network_id != state.network_id:
            yield Action(f"Switch to {name}", {"do": "switch_network", "id": network_id})
    for sample in SAMPLES:
        yield Action(
            f"Sample: {sample.title}", [{"do": "open_sample", "name": sample.name}, {"do": "solve_if_unsolved"}]
        )
