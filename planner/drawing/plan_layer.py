"""The first layer of every scene: the network, and its plan coloured by hop level."""

from __future__ import annotations

import numpy as np

from planner.drawing.looks import LineLook, NodeLook
from planner.drawing.sketch import Sketch, Stroke
from planner.drawing.theme import Theme, blend, hop_colour
from solver.model.choices import CandidateLinks, FacilityState, Kind, LinkState
from solver.model.network import Network
from solver.model.node import Node
from solver.model.solution import Solution

_SAME_LEVEL_DASH = (7.0, 5.0)
_SHAPE_ORDER = ("star", "square", "diamond")
_MOST_LEGEND_LEVELS = 7
_MOST_DENSE_CANDIDATES = 2000


def draw_plan(sketch: Sketch, network: Network, plan: Solution | None, *, is_coloured: bool = True) -> None:
    """Draw every node and line. Parts of the plan that name nodes outside the network are left out."""
    theme = sketch.theme
    levels = plan.levels if plan else {}
    deepest = max(levels.values(), default=0)
    colours = {level: hop_colour(level, deepest) if is_coloured else theme.muted for level in range(1, deepest + 1)}
    colours[0] = theme.ink
    scale = _marker_scale(sketch, network)
    width = 3.0 if scale == 1 else 2.25
    if is_coloured:
        for level in np.unique(np.linspace(1, deepest, min(deepest, _MOST_LEGEND_LEVELS)).round()).astype(int).tolist():
            sketch.explain("Hop level", str(level), LineLook(colours[level], 3.0))
    site_colours = {site: colours[level] for site, level in levels.items()}
    _draw_sites(sketch, network, plan, site_colours, scale)
    _draw_clients(sketch, network, plan, site_colours)
    _draw_candidates(sketch, network, has_plan=plan is not None)
    for source, target in plan.links if plan else ():
        if source in network.by_id and target in network.by_id:
            level = max(levels.get(source, 0), levels.get(target, 0))
            dash = _SAME_LEVEL_DASH if is_coloured and levels.get(source) == levels.get(target) else ()
            sketch.strokes.append(Stroke("link", source, target, LineLook(colours[level], width, dash), level))
            if dash:
                sketch.explain("Links", "Within one level", LineLook(theme.muted, 3.0, dash))


def _marker_scale(sketch: Sketch, network: Network) -> float:
    """Smaller markers where the sites are many or crowd together. It goes by steps, so that few edits change it."""
    if len(network.sites) <= 24:
        return 1.0
    if len(network.sites) > 250:
        return 0.55
    points = np.array([complex(*sketch.positions[site.id]) for site in network.sites])
    spacing = np.median(np.partition(abs(points[:, None] - points), 1)[:, 1]) / sketch.extent
    return 1.0 if spacing > 0.04 else 0.75 if spacing > 0.016 else 0.55


def _draw_sites(sketch: Sketch, network: Network, plan: Solution | None, colours: dict[str, str], scale: float) -> None:
    theme = sketch.theme
    opened = set(plan.open) if plan else set()
    entries = {}
    for site in network.sites:
        is_open, colour = site.id in opened, colours.get(site.id)
        name, look = _site_look(site, theme, colour, is_open, has_plan=plan is not None)
        share = max(scale, 0.85) if site is network.root else scale
        sketch.looks[site.id] = look._replace(size=look.size * share, border_width=look.border_width * share)
        entries[name] = _site_look(site, theme, colour and theme.muted, is_open, has_plan=plan is not None)[1]
    for name in sorted(entries, key=lambda name: (_SHAPE_ORDER.index(entries[name].shape), name)):
        sketch.explain("Nodes", name, entries[name])


def _site_look(site: Node, theme: Theme, colour: str | None, is_open: bool, *, has_plan: bool) -> tuple[str, NodeLook]:
    """A site's look, and its name in the legend. `colour` is None where no built link reaches it."""
    if site.kind is Kind.ROOT:
        return "Root", NodeLook("star", 28, theme.ink, theme.ink, theme.ink, 5, border_width=1)
    is_unused = has_plan and colour is None
    colour, text = colour or theme.muted, theme.muted if is_unused else theme.ink
    if site.kind is Kind.CORE:
        if is_unused:
            return "Core node, unused", NodeLook("diamond", 13, theme.faint, theme.faint, text, 1, 1, opacity=0.8)
        return "Core node", NodeLook("diamond", 16, colour, colour, text, 3, border_width=1)
    if site.state is FacilityState.OPEN:
        return "Facility, locked open", NodeLook("square", 18, colour, theme.ink, theme.ink, 4, border_width=3.5)
    if is_open:
        return "Facility, open", NodeLook("square", 17, colour, colour, text, 4)
    hollow = NodeLook("square", 13, theme.background, colour, text, 2 if is_unused else 3, 1.5 if is_unused else 2.5)
    if site.state is FacilityState.CLOSED:
        return "Facility, locked closed", hollow._replace(is_border_dashed=True, border_width=2)
    return "Facility, closed" if has_plan else "Facility", hollow


def _draw_clients(sketch: Sketch, network: Network, plan: Solution | None, colours: dict[str, str]) -> None:
    theme, count = sketch.theme, len(network.clients)
    size, width = (6.0, 1.0) if count <= 120 else (4.0, 0.7) if count <= 3000 else (2.0, 0.4)
    grey = blend(theme.muted, theme.background, 0.25)
    look = NodeLook("circle", size, grey, grey, theme.muted, 0, border_width=0)
    sketch.looks.update((client.id, look) for client in network.clients)
    if count:
        sketch.explain("Nodes", "Client", look._replace(size=6.0))
    if plan and plan.assignment:
        lines = {site: LineLook(colour, width, opacity=0.3) for site, colour in colours.items()}
        sketch.strokes += (
            Stroke("assignment", client, server, lines[server])
            for client, server in plan.assignment.items()
            if client in network.by_id and server in network.by_id
        )
        sketch.explain("Links", "Client to its server", LineLook(theme.muted, 1.0, opacity=0.45))


def _draw_candidates(sketch: Sketch, network: Network, *, has_plan: bool) -> None:
    theme = sketch.theme
    plain = "Candidate" if network.candidate_links is CandidateLinks.LISTED else "Own price"
    is_dense = len(network.links) > 5 * len(network.sites)
    looks = {
        None: (plain, LineLook(theme.faint, 1.0, opacity=0.4) if is_dense else LineLook(theme.faint, 1.4, (3.0, 3.0))),
        LinkState.EXISTING: ("Existing", LineLook(theme.faint, 7.0 if len(network.sites) <= 60 else 5.0, opacity=0.5)),
        LinkState.FORBIDDEN: ("Forbidden", LineLook(theme.danger, 1.2, (2.0, 4.0), 0.8, is_crossed=True)),
    }
    # A mesh of nearly every pair says nothing, and would bury the plan.
    hides_plain = is_dense and (has_plan or len(network.links) > _MOST_DENSE_CANDIDATES)
    for link in network.links:
        if link.state is not None or not hides_plain:
            name, look = looks[link.state]
            sketch.strokes.append(Stroke("candidate", link.source, link.target, look))
            sketch.explain("Links", name, look)
