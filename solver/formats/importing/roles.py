"""Gives roles to nodes that have none. Such a node is a place: it has demand, and could hold a site."""

from __future__ import annotations

from collections import Counter
from typing import Any

from solver.formats.importing import access
from solver.formats.importing.draft import Draft, DraftNode, FreshIds
from solver.formats.importing.merge import Directory
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import FileOrigin
from solver.model.choices import FacilityState, Kind
from solver.model.fields import declared
from solver.model.node import Node
from solver.model.phrases import counted

USUAL_FACILITIES = 15
USUAL_FACILITIES_ON_LISTED_LINKS = 200

_OF_CLIENTS = [name for name, field in declared(Node).items() if field.kinds == (Kind.CLIENT,)]


def assign_roles(draft: Draft, options: ImportOptions, files: str) -> int:
    """Returns how many facilities are still to be proposed on the streets."""
    places = draft.of_kind(None)
    has_roles = bool(draft.of_kind(Kind.FACILITY) or draft.of_kind(Kind.CLIENT))
    is_mapped = any(node.point for node in draft.nodes)
    customers = draft.of_kind(Kind.CLIENT) + [
        place for place in places if place.fields.get("demand", not has_roles) and (place.point or not is_mapped)
    ]
    if options.roots:
        directory = Directory(draft.nodes)
        _name_roots([directory.find(name, FileOrigin(files, "--root")) for name in options.roots], draft)
    is_planned = bool(draft.of_kind(Kind.ROOT)) or options.facilities is not None
    num_proposed = 0
    if options.facilities is not None or (is_planned and places and not draft.of_kind(Kind.FACILITY)):
        if (
            draft.settings["streets"]
            and not draft.has_listed_links
            and not any("demand" in each.fields for each in places)
        ):
            num_proposed = USUAL_FACILITIES if options.facilities is None else options.facilities
        else:
            _choose_facilities(draft, options.facilities, is_mapped)
    _settle_the_rest(draft)
    if is_planned:
        _keep_demand(draft, [node for node in customers if node.kind != Kind.CLIENT])
    if is_planned and places:
        access.make_priceable(draft, is_mapped)
        if not has_roles and options.access_price is None:
            access.balance_price(draft)
    if (options.opening_cost is not None or (places and not has_roles)) and (
        draft.of_kind(Kind.FACILITY) or not num_proposed
    ):
        _set_opening_cost(draft, options.opening_cost)
    if places and not is_planned:
        hint = "" if has_roles else " The largest places then become candidate facilities (--facilities)."
        draft.notes.append(f"There is no root yet: name one with --root.{hint}")
    return num_proposed


def _name_roots(roots: list[DraftNode], draft: Draft) -> None:
    for former in draft.of_kind(Kind.ROOT):
        if former not in roots:
            former.fields["kind"] = Kind.FACILITY
            if is_terminal := not draft.of_kind(Kind.CLIENT):  # Without clients, only a lock keeps it connected.
                former.fields["state"] = FacilityState.OPEN
            lock = ", locked open" if is_terminal else ""
            draft.notes.append(f"The former root, {former.id!r}, is now a facility{lock}.")
    for root in roots:
        root.fields["kind"] = Kind.ROOT


def _choose_facilities(draft: Draft, count: int | None, is_mapped: bool) -> None:
    degrees = Counter(end for link in draft.links for end in (link.source, link.target))
    eligible = draft.of_kind(None) or draft.of_kind(Kind.CLIENT) or draft.of_kind(Kind.CORE)
    eligible = [
        node for node in eligible if (node.point or not is_mapped) and (degrees[node] or not draft.has_listed_links)
    ]
    if count is None:
        count = USUAL_FACILITIES_ON_LISTED_LINKS if draft.has_listed_links else USUAL_FACILITIES
    chosen = sorted(eligible, key=lambda node: (-node.fields.get("demand", 0), -degrees[node]))[:count]
    for node in chosen:
        node.fields["kind"] = Kind.FACILITY
    if len(chosen) == len(eligible):
        which = "every place that can hold one"
    elif any("demand" in node.fields for node in chosen):
        which = "the places with the most demand"
    else:
        which = "the places with the most links" if degrees else "the first places, as the file gives no demand"
    draft.notes.append(f"{counted(len(chosen), 'candidate facility')} (--facilities): {which}.")


def _settle_the_rest(draft: Draft) -> None:
    """Links join sites, so a linked place is a core node. So is one that nothing could serve or reach."""
    linked, rest = draft.linked, draft.of_kind(None)
    for node in rest:
        is_adrift = draft.has_listed_links and not node.point and "access_costs" not in node.fields
        node.fields["kind"] = Kind.CORE if node in linked or is_adrift else Kind.CLIENT
    kinds = Counter(node.kind for node in rest)
    made = [
        counted(kinds[kind], noun) for kind, noun in ((Kind.CLIENT, "client"), (Kind.CORE, "core node")) if kinds[kind]
    ]
    if made:
        draft.notes.append(f"Nodes without a role became {' and '.join(made)}.")


def _keep_demand(draft: Draft, sites: list[DraftNode]) -> None:
    """A town that gets a site still has to be served, whether or not the site opens."""
    fresh = FreshIds({node.id for node in draft.nodes})
    added = []
    for site in sites:
        fields: dict[str, Any] = {name: site.fields.pop(name) for name in _OF_CLIENTS if name in site.fields}
        fields |= {name: site.fields[name] for name in ("x", "y") if name in site.fields}
        fields |= {"kind": Kind.CLIENT, "label": site.fields.get("label") or site.id}
        added.append(DraftNode(fresh.like(f"{site.id} (demand)"), site.origin, fields, home=site))
    draft.nodes += added
    if added:
        subject = f"{counted(len(added), 'client')}, such as {added[0].id!r},"
        draft.notes.append(f"Added {subject} to keep the demand of places that got a site.")


def _set_opening_cost(draft: Draft, cost: float | None) -> None:
    free = [node for node in draft.of_kind(Kind.FACILITY) if "opening_cost" not in node.fields]
    for node in free:
        node.fields["opening_cost"] = cost or 0
    if free or cost is not None:
        subject = f"{counted(len(free), 'facility')} without one"
        draft.notes.append(f"Opening cost {cost or 0:.12g} for {subject} (--opening-cost).")
