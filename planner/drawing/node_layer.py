"""The markers of sites and clients: shape for the kind, colour for the hop level, size for demand and load."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from planner.drawing.looks import LineLook, NodeLook
from planner.drawing.sketch import Sketch
from planner.drawing.theme import Theme, blend, hop_colour
from solver.model.choices import Kind
from solver.model.network import Network
from solver.model.node import Node
from solver.model.solution import Solution
from solver.model.units import format_number

GAUGE_LABEL = "Load against capacity"

_SHAPE_ORDER = ("star", "square", "diamond")
_CLIENT_SCALES = (0.6, 2.0)  # the least and the most
_FACILITY_SCALES = (0.75, 1.1)
_MOST_BADGED = 200  # With more made-up positions than this, the caption alone tells of them.


def marker_scale(sketch: Sketch, network: Network) -> float:
    """Smaller markers where the sites are many or crowd together. It goes by steps, so that few edits change it."""
    if len(network.sites) <= 12:
        return 1.0
    if len(network.sites) > 250:
        return 0.6
    points = np.array([complex(*sketch.positions[site.id]) for site in network.sites])
    extent = max(np.ptp(points.real), np.ptp(points.imag)) or 1.0
    spacing = np.quantile(np.partition(abs(points[:, None] - points), 1)[:, 1], 0.25) / extent
    return 1.0 if spacing > 0.04 else 0.8 if spacing > 0.012 else 0.6


def draw_sites(sketch: Sketch, network: Network, plan: Solution | None, colours: Mapping[str, str]) -> None:
    """`colours` has the sites that built links reach."""
    theme, scale = sketch.theme, marker_scale(sketch, network)
    opened = set(plan.open) if plan else set()
    made: dict[tuple, NodeLook] = {}
    for site in network.sites:
        is_open, colour = site.id in opened, colours.get(site.id)
        key = site.kind, site.state, is_open, colour
        if key not in made:
            name, look = _site_look(site, theme, colour, is_open, has_plan=plan is not None)
            name += ", sized by load" if is_open and len(opened) > 1 and site.state is None else ""
            sample = _site_look(site, theme, colour and theme.muted, is_open, has_plan=plan is not None)[1]
            share = max(scale, 0.85) if site.kind is Kind.ROOT else scale
            look = look._replace(size=look.size * share, border_width=look.border_width * share)
            made[key] = sketch.explained(look, "Nodes", name, sample)
        sketch.looks[site.id] = made[key]
    if entries := sketch.legend.get("Nodes"):
        order = sorted(entries, key=lambda name: (_SHAPE_ORDER.index(entries[name].shape), name))  # type: ignore[union-attr]
        sketch.legend["Nodes"] = {name: entries[name] for name in order}


def _site_look(site: Node, theme: Theme, colour: str | None, is_open: bool, *, has_plan: bool) -> tuple[str, NodeLook]:
    """A site's name in the legend, and its look. `colour` is None where no built link reaches it."""
    if site.kind is Kind.ROOT:
        return "Root", NodeLook("star", 28, theme.ink, theme.ink, theme.ink, 5, border_width=1)
    is_unused = has_plan and colour is None
    colour, text = colour or theme.muted, theme.muted if is_unused else theme.ink
    if site.kind is Kind.CORE:
        if is_unused:
            return "Core node, unused", NodeLook("diamond", 13, theme.background, theme.faint, text, 1, 1.5)
        return "Core node", NodeLook("diamond", 16, colour, colour, text, 3, border_width=1)
    solid = NodeLook("square", 17, colour, colour, theme.ink, 4)
    hollow = NodeLook("square", 13, theme.background, colour, text, 2 if is_unused else 3, 1.5 if is_unused else 2.5)
    if site.state is not None:
        return f"Facility, locked {site.state}", (solid if site.state == "open" else hollow)._replace(badges=("lock",))
    if is_open:
        return "Facility, open", solid
    return "Facility, closed" if has_plan else "Facility", hollow


def draw_clients(sketch: Sketch, network: Network) -> None:
    """The more clients there are, the smaller and paler they get, so that they do not bury the sites and links."""
    theme, clients = sketch.theme, network.clients
    if not clients:
        return
    size, paleness = (6.0, 0.25) if len(clients) <= 120 else (3.6, 0.35) if len(clients) <= 1000 else (2.6, 0.5)
    grey = blend(theme.muted, theme.background, paleness)
    look = NodeLook("circle", size if len(clients) <= 5000 else 1.8, grey, grey, theme.muted, 0, border_width=0)
    demands = [client.demand for client in clients]
    values = sorted(set(demands))
    usual = float(f"{statistics.median(demands) or values[-1] or 1:.1g}")  # Rounded, so that few edits change it.
    scales = np.sqrt(np.array(values) / usual).clip(*_CLIENT_SCALES).round(1) if len(values) > 1 else np.ones(1)
    sketch.by_demand = {
        value: (scale, _demand_text(value)) for value, scale in zip(values, scales.tolist(), strict=True)
    }
    label = "Client, sized by demand" if np.ptp(scales) else "Client"
    sketch.client_look = sketch.explained(look, "Nodes", label, look._replace(size=6.0))


@lru_cache(maxsize=2**16)  # Every client may have a demand of its own, and every edit draws them all.
def _demand_text(demand: float) -> str:
    return f"demand {format_number(demand)}"


def draw_access(sketch: Sketch, network: Network, plan: Solution, colours: Mapping[str, str]) -> None:
    """A thin line from each client to its server. Those that name a node outside the network are left out."""
    count = len(network.clients)
    width, opacity = (1.0, 0.3) if count <= 120 else (0.7, 0.25) if count <= 1000 else (0.5, 0.16)
    # Coloured, so that it is not taken for a street or a candidate link.
    sample = LineLook(hop_colour(1, 1) if colours else sketch.theme.muted, 1.0, opacity=0.7)
    sketch.servers = plan.assignment
    for server in dict.fromkeys(plan.assignment.values()):
        if server in sketch.nodes:
            look = LineLook(colours.get(server, sketch.theme.muted), width, opacity=opacity)
            sketch.access_looks[server] = sketch.explained(look, "Links", "Client to its server", sample)


def draw_service(sketch: Sketch, network: Network, plan: Solution) -> None:
    """Each server's load, and the clients that the plan leaves out."""
    loads: dict[str | None, float] = defaultdict(float)
    for client in network.clients:
        loads[plan.assignment.get(client.id)] += client.demand
    heaviest, (least, most) = max((loads[name] for name in plan.open), default=0.0), _FACILITY_SCALES
    for server in (*network.roots, *(network.by_id[name] for name in plan.open)):
        load = format_number(loads[server.id])
        sketch.details[server.id] = f"load {load}"
        if server.kind is Kind.FACILITY and heaviest and len(plan.open) > 1:
            sketch.scales[server.id] = round(least + (most - least) * math.sqrt(loads[server.id] / heaviest), 2)
        if server.capacity is not None and (server.kind is Kind.FACILITY or server.serves_clients):
            capacity = format_number(server.capacity)
            sketch.details[server.id] += f" of {capacity}"
            share = min(1.0, loads[server.id] / server.capacity) if server.capacity else 1.0
            sketch.gauges[server.id] = {"share": round(share, 3), "text": f"{load}/{capacity}"}
            sketch.looks[server.id] = sketch.explained(sketch.looks[server.id], "Nodes", GAUGE_LABEL)
    if plan.unserved:
        theme, size = sketch.theme, max(sketch.client_look.size + 1, 4.0)
        look = NodeLook("circle", size, theme.background, theme.warning, theme.warning, 0, min(1.6, size / 4))
        look = sketch.explained(look, "Nodes", "Client, not served", look._replace(size=8.0, border_width=2.0))
        sketch.looks.update(dict.fromkeys(plan.unserved, look))


def mark_made_up(sketch: Sketch) -> str:
    """Badge the nodes without coordinates, where they stand among real ones. Return the caption that tells of them."""
    made_up = [node for node in sketch.nodes.values() if node.x is None]
    if not made_up:
        return ""
    if len(made_up) == len(sketch.nodes):
        return "All positions are made up: the network has no coordinates."
    badged = made_up if len(made_up) <= _MOST_BADGED else [node for node in made_up if node.is_site]
    theme = sketch.theme
    sample = NodeLook("circle", 6, theme.muted, theme.muted, theme.muted, 0, 0, badges=("question",))
    for node in badged if len(badged) <= _MOST_BADGED else ():
        look = sketch.look_of(node.id)
        look = look._replace(badges=(*look.badges, "question"))
        sketch.looks[node.id] = sketch.explained(look, "Nodes", "Position made up", sample)
    if len(made_up) == 1:
        return "1 position is made up: that node has no coordinates."
    return f"{len(made_up):,} positions are made up: those nodes have no coordinates."
