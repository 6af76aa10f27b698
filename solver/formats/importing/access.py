"""Access costs for places that came without roles, so that the network can be solved as it is."""

from __future__ import annotations

import math
from dataclasses import replace
from statistics import fmean

from solver.formats import limits
from solver.formats.importing.draft import Draft
from solver.formats.importing.link_prices import cost_of
from solver.model.choices import Kind
from solver.model.phrases import counted

_DEMAND_THAT_DWARFS_LINKS = 100


def make_priceable(draft: Draft, is_mapped: bool) -> None:
    if not is_mapped:
        _price_along_links(draft)
    elif any("access_costs" not in client.fields for client in draft.of_kind(Kind.CLIENT)):
        for root in draft.of_kind(Kind.ROOT):
            if not root.point:
                root.fields["serves_clients"] = False
                draft.notes.append(f"The root {root.id!r} has no coordinates, so it serves no client itself.")


def _price_along_links(draft: Draft) -> None:
    """With no map at all, the only distance is the one through the links."""
    import networkx as nx

    clients = [node for node in draft.nodes if node.home and "access_costs" not in node.fields]
    servers = draft.of_kind(Kind.ROOT) + draft.of_kind(Kind.FACILITY)
    limits.check(len(clients) * len(servers), limits.VALUES, "pairs of a client and a facility")
    graph = nx.MultiGraph()
    graph.add_nodes_from(draft.nodes)
    for link in draft.links:
        if link.fields.get("state") != "forbidden":
            cost = cost_of(link, draft)
            graph.add_edge(link.source, link.target, weight=1 if cost is None else cost)
    reach = {server.id: nx.single_source_dijkstra_path_length(graph, server) for server in servers}
    price = draft.settings["pricing"].access_per_distance
    for client in clients:
        rate = client.fields.get("demand", 1) * price
        costs = {server: lengths[client.home] * rate for server, lengths in reach.items() if client.home in lengths}
        client.fields["access_costs"] = costs
    if clients:
        subject = counted(len(clients), "client")
        draft.notes.append(f"Nothing has coordinates, so access for {subject} is priced along the cheapest links.")


def balance_price(draft: Draft) -> None:
    """At one unit per person and kilometre, links would be free by comparison and every facility would open."""
    pricing = draft.settings["pricing"]
    clients = [client for client in draft.of_kind(Kind.CLIENT) if "access_costs" not in client.fields]
    mean = fmean(client.fields.get("demand", 1) for client in clients) if clients else 0
    if pricing.access_per_distance == 1 and mean >= _DEMAND_THAT_DWARFS_LINKS * pricing.link_per_distance > 0:
        price = float(f"1e{round(math.log10(pricing.link_per_distance) - math.log10(mean))}")
        draft.settings["pricing"] = replace(pricing, access_per_distance=price)
        unit = "km" if draft.is_geographic else "unit of distance"
        draft.notes.append(
            f"Access costs {price:g} per {unit} and unit of demand, so that an average client weighs about as much "
            f"as a link at {pricing.link_per_distance:g} per {unit}. Give real prices with --access-price and "
            "--link-price."
        )
