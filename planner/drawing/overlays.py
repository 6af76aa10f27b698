"""Layers over the plan, each of which answers one question: a failure, a risk, a comparison, marked nodes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from planner.drawing.link_layer import built_strokes, listed_stroke
from planner.drawing.looks import LineLook, NodeLook
from planner.drawing.paths import URGENT
from planner.drawing.sketch import Sketch, Stroke
from solver.analysis.comparison import Comparison
from solver.analysis.failure import Failure
from solver.model.link import link_key
from solver.model.network import Network
from solver.model.phrases import counted


def draw_failure(sketch: Sketch, network: Network, failure: Failure) -> None:
    theme, group = sketch.theme, "Failure"
    broken = sketch.take_links(failure.links)
    detours = sketch.take_links(name for reroute in failure.rerouted for name in reroute.links)
    on_the_way = {site for stroke in (*broken.values(), *detours.values()) for site in (stroke.source, stroke.target)}
    roots = (root.id for root in network.roots)
    lost = [*failure.sites, *failure.cut_off]
    sketch.dim(spared={*roots, *on_the_way, *lost, *failure.lost_clients}, servers=lost)
    # The cross stands on what failed: the link itself, or else the site or the street that took the link with it.
    look = LineLook(theme.danger, 2.5, is_crossed=not (failure.sites or failure.dig), is_cased=True)
    look = sketch.explained(look, group, "Failed link")
    sketch.strokes += (stroke._replace(look=look) for stroke in broken.values())
    look = sketch.explained(LineLook(theme.added, 4.0, is_cased=True), group, "New route")
    sketch.strokes += (stroke._replace(role="path", look=look) for stroke in detours.values())
    if failure.dig:
        look = sketch.explained(LineLook(theme.danger, 11.0, opacity=0.55, is_crossed=True), group, "Street dug up")
        sketch.stretches.append((sketch.projection.points(failure.dig), look))
    cut_off = [name for name in failure.cut_off if name not in failure.sites]
    for name in cut_off:  # It has no hop level any more.
        marker = sketch.look_of(name)
        fill = marker.fill if marker.fill == theme.background else theme.danger
        sketch.looks[name] = marker._replace(fill=fill, border=theme.danger, meanings=())
    _highlight(sketch, cut_off, theme.danger, group, "Cut off")
    _recolour(sketch, failure.lost_clients, theme.danger, group, "Client without service")
    _highlight(sketch, [reroute.facility for reroute in failure.rerouted], theme.added, group, "Rerouted")
    for site in failure.sites:
        cross = NodeLook("cross", 20, theme.danger, theme.background, theme.danger, URGENT + 1, border_width=1)
        sketch.looks[site] = sketch.explained(cross, group, "Failed site")
        sketch.gauges.pop(site, None)
    sketch.notes.append(failure.summary)


def draw_risk(sketch: Sketch, network: Network, risk: str) -> None:
    """The links that share the risk, built or not."""
    exposed = {link.key: link for link in network.links if risk in link.risks}
    built = sketch.take_links((link.source, link.target, *filter(None, [link.id])) for link in exposed.values())
    sketch.strokes = [stroke for stroke in sketch.strokes if stroke.key not in exposed]
    sketch.dim(spared={end for link in exposed.values() for end in link.ends})
    colour, group = sketch.theme.risk, f"Risk {risk}"
    used = sketch.explained(LineLook(colour, 4.5, is_cased=True), group, f"Shares the risk {risk}")
    unused = sketch.explained(LineLook(colour, 4.5, is_hollow=True), group, f"Shares the risk {risk}, not built")
    for key, link in exposed.items():
        sketch.strokes.append(built[key]._replace(look=used) if key in built else listed_stroke(sketch, link, unused))
    sketch.notes.append(f"The risk {risk} is on {counted(len(exposed), 'link')}, with {len(built):,} built.")


def draw_comparison(sketch: Sketch, earlier: Network, change: Comparison) -> None:
    theme, group = sketch.theme, "Changes"
    added = sketch.explained(LineLook(theme.added, 4.0, is_cased=True), group, "Link added")
    dropped = sketch.explained(LineLook(theme.dropped, 4.5, is_hollow=True), group, "Link dropped")
    kept = sketch.explained(LineLook(theme.muted, 2.5), group, "Link kept")
    new, gone = sketch.take_links(change.links_added), {link_key(*name) for name in change.links_dropped}
    sketch.strokes = [stroke._replace(look=kept) if stroke.role == "link" else stroke for stroke in sketch.strokes]
    # Underneath, or a dropped link would hide those that still run in its street.
    sketch.strokes[:0] = (each for each in built_strokes(sketch, earlier, change.before, dropped) if each.key in gone)
    sketch.strokes += (stroke._replace(look=added) for stroke in new.values())
    was = sketch.explained(LineLook(theme.dropped, 0.8, opacity=0.45), group, "To its earlier server")
    now = sketch.explained(LineLook(theme.added, 1.0, opacity=0.7), group, "To its new server")
    for client, servers in change.moved.items():
        sketch.strokes += (Stroke("assignment", client, *each) for each in zip(servers, (was, now), strict=True))
    sketch.servers = {client: server for client, server in sketch.servers.items() if client not in change.moved}
    for name in change.opened:
        sketch.looks[name] = sketch.look_of(name)._replace(fill=theme.added, border=theme.added)
    for name in change.closed:
        sketch.looks[name] = sketch.look_of(name)._replace(
            fill=theme.background, border=theme.dropped, border_width=2.5
        )
    _highlight(sketch, change.opened, theme.added, group, "Facility opened")
    _highlight(sketch, change.closed, theme.dropped, group, "Facility closed")
    _recolour(sketch, list(change.moved), theme.added, group, "Client moved")
    sketch.notes += change.summary().splitlines()


def draw_marks(sketch: Sketch, marked: Iterable[str]) -> None:
    known = [name for name in marked if name in sketch.nodes]
    danger = sketch.theme.danger
    for name in known:
        sketch.looks[name] = sketch.look_of(name)._replace(border=danger, border_width=2.5)
    _highlight(sketch, known, danger, "Marked", "Named in the explanation")


def _highlight(sketch: Sketch, names: Sequence[str], colour: str, group: str, label: str) -> None:
    theme = sketch.theme
    for name in names:
        look = sketch.look_of(name)
        rank = URGENT if look.label_rank or len(names) <= 20 else 0
        look = sample = look._replace(halo=colour, opacity=1.0, label_colour=theme.ink, label_rank=rank)
        if theme.background != look.fill != colour:  # The sample stands for nodes of every hop level.
            sample = look._replace(fill=theme.muted, border=colour if look.border == colour else theme.muted)
        sketch.looks[name] = sketch.explained(look, group, label, sample._replace(size=10, badges=()))


def _recolour(sketch: Sketch, clients: Sequence[str], colour: str, group: str, label: str) -> None:
    look = sketch.client_look._replace(fill=colour, border=colour, opacity=1.0, meanings=())
    sketch.looks.update(dict.fromkeys(clients, sketch.explained(look, group, label, look._replace(size=6.0))))
