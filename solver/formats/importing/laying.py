"""Lays the files' streets under the network, and proposes cabinet sites on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from solver.formats.importing.draft import Draft, Part
from solver.formats.importing.options import ImportOptions
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.phrases import counted
from solver.model.street import Street


def settle_streets(parts: Sequence[Part], options: ImportOptions, draft: Draft) -> None:
    """Those that `--streets` names replace any others. Lines from a map layer are joined where they touch."""
    with_streets = [part for part in parts if part.streets]
    chosen = [part for part in with_streets if part.are_streets_chosen] or with_streets
    if replaced := sum(len(part.streets) for part in with_streets) - sum(len(part.streets) for part in chosen):
        draft.notes.append(f"The new streets replace the {counted(replaced, 'street')} that the network had.")
    streets = []
    for part in chosen:
        for street in part.streets:
            try:
                streets += [Street(tuple(line), **street.fields) for line in street.lines]
            except InputError as error:
                raise street.origin.error(error.cause) from None
    if len(chosen) > 1:  # Files that overlap have some of the same streets.
        streets = list({street.points: street for street in reversed(streets)}.values())[::-1]
    if not all(part.is_complete for part in chosen):
        from solver.streets.joining import join_streets

        streets = list(join_streets(streets, draft.coordinates, options.snap, draft.notes))
    draft.settings["streets"] = tuple(streets)


def with_cabinets(network: Network, count: int, options: ImportOptions, notes: list[str]) -> Network:
    from solver.streets.proposals import propose_facilities

    cost = options.opening_cost or 0.0
    facilities = [replace(each, opening_cost=cost) for each in propose_facilities(network, count)]
    subject = f"{counted(len(facilities), 'candidate facility')} (--facilities)"
    notes.append(f"Proposed {subject} at junctions, each with an opening cost of {cost:.12g} (--opening-cost).")
    if network.pricing.link_per_distance == network.pricing.access_per_distance == 1:
        notes.append("Cable costs 1 for each unit of length; give real prices with --link-price and --access-price.")
    return replace(network, nodes=(*network.nodes, *facilities))


def check_fit(network: Network, notes: list[str]) -> None:
    from solver.streets.fit import check_streets

    notes += check_streets(network)
