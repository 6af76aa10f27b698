"""Makes the files' links fit our model: one per pair of sites, each with a state and a way to price it."""

from __future__ import annotations

import math
from statistics import median

from solver.formats.importing.draft import Draft, DraftLink, DraftNode
from solver.formats.importing.options import ImportOptions
from solver.model.choices import Kind, LinkState
from solver.model.network import Network
from solver.model.node import Node
from solver.model.phrases import counted
from solver.pricing.costs import distance


def simplify_links(draft: Draft) -> None:
    best: dict[frozenset[DraftNode], DraftLink] = {}
    proper = [link for link in draft.links if link.source is not link.target]
    for link in proper:
        ends = frozenset((link.source, link.target))
        best[ends] = min(best.get(ends, link), link, key=lambda each: (expense(**each.fields), each.length or 0))
    if loops := len(draft.links) - len(proper):
        draft.notes.append(f"Left out {counted(loops, 'self-loop')}.")
    if parallel := len(proper) - len(best):
        draft.notes.append(f"Merged {counted(parallel, 'parallel link')}: a pair of sites keeps its cheapest one.")
    draft.links = list(best.values())


def expense(state: str | None = None, cost: float | None = None) -> tuple[int, float]:
    """Orders parallel links: one that exists, then by cost, and a forbidden one last."""
    return {"existing": 0, "forbidden": 2}.get(state or "", 1), math.inf if cost is None else cost


def settle_states(draft: Draft, options: ImportOptions, deciding_files: set[str]) -> None:
    """Whether the links exist already, and whether other pairs may be linked too. Some files decide that themselves."""
    is_decided = [options.links is None and link.origin.file in deciding_files for link in draft.links]
    has_unstated = any("state" not in link.fields for link in draft.links)
    for link in draft.links:
        if link.fields.setdefault("state", options.links or "candidate") not in tuple(LinkState):
            del link.fields["state"]
    states = [link.fields.get("state") for link in draft.links]
    if options.candidate_links is not None:
        draft.settings["candidate_links"] = options.candidate_links
    elif states and not any(is_decided):
        are_placed = all(node.point for node in draft.linked)
        draft.settings["candidate_links"] = "all" if are_placed and None not in states else "listed"
    if not all(is_decided):
        counts = [f"{states.count(state):,} {state or 'candidate'}" for state in (None, *LinkState) if state in states]
        others = "no other pair of sites" if draft.has_listed_links else "any other pair of sites"
        hint = " If they are built already, pass --links existing." if has_unstated and options.links is None else ""
        draft.notes.append(f"Links: {', '.join(counts)}; {others} can be linked (--candidate-links).{hint}")


def price_unplaced_links(draft: Draft, complete_files: set[str]) -> None:
    """A link with no cost is priced by the distance between its ends, which needs both on the map."""
    unpriced = [
        link
        for link in draft.links
        if not link.fields and not (link.source.point and link.target.point) and link.origin.file not in complete_files
    ]
    if not unpriced:
        return
    price = draft.settings["pricing"].link_per_distance
    measured = [link for link in unpriced if link.length is not None]
    for link in measured:
        link.fields["cost"] = (link.length or 0) * price
    if measured:
        draft.notes.append(f"Priced {counted(len(measured), 'link')} by the stated length.")
    ruler = Network(coordinates=draft.settings.get("coordinates", "grid"))
    known = [cost for link in draft.links if (cost := _cost(link, ruler, price)) is not None]
    usual = float(f"{median(known):.3g}") if known else price
    guessed = [link for link in unpriced if link.length is None]
    for link in guessed:
        link.fields["cost"] = usual
    if guessed:
        basis = ", the median of the others" if known else ""
        subject = f"{counted(len(guessed), 'link')} with no cost and an end without coordinates"
        draft.notes.append(f"Priced {subject} at {usual:g} each{basis}.")


def _cost(link: DraftLink, ruler: Network, price: float) -> float | None:
    first, second = link.source.point, link.target.point
    if "cost" in link.fields or not (first and second):
        return link.fields.get("cost")
    return distance(ruler, Node("first", Kind.CORE, *first), Node("second", Kind.CORE, *second)) * price
