"""What the name of a file, a sheet, a layer or a folder says about its rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

from solver.formats.importing import words
from solver.formats.importing.draft import Draft, Part
from solver.formats.importing.headings import plain
from solver.formats.importing.options import ImportOptions
from solver.model.choices import Kind, LinkState
from solver.model.phrases import counted

BUILDINGS = "building footprint house gebaude gebaeude hausumringe batiment edificio"
CLIENTS = f"client customer subscriber demand address adresse adressen premise home household kunden {BUILDINGS}"
STREETS = "street road highway strasse strassen rue calle"
CABLES = "link cable span fibre fiber kabel"
LINKS = f"{CABLES} edge line connection duct route"

# The first kind with a word in the title is taken, so 'candidate customers' are clients.
_KINDS = {
    Kind.CLIENT: CLIENTS,
    Kind.ROOT: "root exchange centraloffice headend pop",
    Kind.CORE: "core junction relay manhole handhole chamber pole splice",
    Kind.FACILITY: "facility facilities cabinet splitter fdh candidate",
}
_MOST_ROOTS = 4  # A layer of more exchanges than this lists sites to choose from.
_WORD = re.compile(r"PoPs?|[A-Z]+s?(?![a-z])|[A-Z]?[^\W\d_A-Z]+")


def mentions(title: str, nouns: str) -> bool:
    """Whether one of the nouns, or its plural, is a word of a title such as 'DemandSites' or 'osm_buildings_2024'."""
    found = {plain(word) for word in _WORD.findall(title[:200])} | {plain(title)}
    return any(noun + ending in found for noun in nouns.split() for ending in ("", "s", "es"))


def suggest_from_titles(parts: Sequence[Part], options: ImportOptions, notes: list[str]) -> None:
    """Tables called 'Cabinets' and 'Addresses' need no kind column, and one of 'Existing cables' needs no state."""
    num_with_nodes = sum(bool(part.nodes) for part in parts)
    for part in parts:
        if part.table is None or part.is_complete:
            continue
        kind = _kind_of(part, options) if part.nodes and not any(node.kind for node in part.nodes) else None
        is_alone_enough = part.table.is_layer and not options.roots and options.facilities is None
        if kind and (num_with_nodes > 1 or part.table.suggested_kind or (kind == Kind.CLIENT and is_alone_enough)):
            for node in part.nodes:
                node.fields["kind"], node.is_kind_guessed = kind, True
            reason = "they are buildings or addresses" if part.table.suggested_kind == kind else "its name says so"
            notes.append(
                f"{part.title}: gave {counted(len(part.nodes), 'node')} the kind {kind}, as {reason} (--treat)."
            )
        if part.table.lines and part.links and mentions(" ".join((part.table.name, *part.table.folders[:1])), STREETS):
            notes.append(f"{part.title}: its lines became links. To route cables along them, give it as --streets.")
        if options.links is None and (state := _state_of(part, options)):
            for link in part.links:
                link.fields["state"] = state
            notes.append(f"{part.title}: took {counted(len(part.links), 'link')} as {state}, as its name says so.")


def _kind_of(part: Part, options: ImportOptions) -> str | None:
    assert part.table is not None
    known = words.vocabulary("kind", options)
    titles = (part.table.name, *part.table.folders)
    for title in titles if part.table.is_layer else titles[::-1]:
        if plain(title) in known:
            return str(known[plain(title)])
        if part.table.suggested_kind:
            return part.table.suggested_kind
        # A table called 'demand' that has no positions adds to the nodes of another.
        for kind, nouns in _KINDS.items() if any(node.point for node in part.nodes) else ():
            if mentions(title, nouns):
                has_demand = any("demand" in node.fields for node in part.nodes) and not part.table.sheet
                if kind is Kind.ROOT and (has_demand or mentions(title, "place grid census")):
                    return None  # Here 'pop' is the population.
                return Kind.FACILITY if kind is Kind.ROOT and len(part.nodes) > _MOST_ROOTS else kind
    return None


def _state_of(part: Part, options: ImportOptions) -> str | None:
    if part.table is None or not part.links or any("state" in link.fields for link in part.links):
        return None
    for title in (part.table.name, *part.table.folders):
        if meaning := words.vocabulary("link_state", options).get(plain(title)):
            return str(meaning)
        if part.table.sheet and mentions(title, "existing bestand") and not mentions(title, "non not planned new"):
            return LinkState.EXISTING
    return None


def withdraw_linked_clients(draft: Draft) -> None:
    """Links join sites. So a node with a link is a place with demand, whatever its layer is called."""
    for node in draft.linked:
        if node.is_kind_guessed and node.kind == Kind.CLIENT:
            del node.fields["kind"]
            node.fields.setdefault("demand", 1)
