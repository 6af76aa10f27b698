"""Layers over the plan, each of which answers one question: paths, a failure, a comparison, marked nodes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from planner.drawing.bends import lane_offsets
from planner.drawing.looks import LineLook, NodeLook
from planner.drawing.sketch import Sketch, Stroke
from planner.drawing.theme import Theme
from solver.analysis.comparison import Comparison
from solver.analysis.failure import Failure
from solver.model.choices import Kind
from solver.model.network import Network
from solver.model.phrases import route
from solver.model.solution import Solution

_LANE_DASHES = ((), (11.0, 5.0), (3.5, 4.0), (12.0, 4.0, 3.0, 4.0), (20.0, 5.0))
_URGENT = 6  # a label rank above every site's own


def lane_look(number: int, theme: Theme) -> LineLook:
    """The look of a facility's path, counted from 0. Colours and dashes cycle at different rates."""
    return LineLook(theme.lanes[number % len(theme.lanes)], 3.5, _LANE_DASHES[number % len(_LANE_DASHES)])


def draw_paths(sketch: Sketch, network: Network, plan: Solution, facility: str) -> None:
    paths = plan.paths[facility]
    served = (client for client, server in plan.assignment.items() if server == facility)
    sketch.dim(spared={*served, *(site for path in paths for site in path)})
    sketch.looks[facility] = sketch.looks[facility]._replace(halo=sketch.theme.muted, label_rank=_URGENT)
    offsets: dict[frozenset[str], float] = {}
    for number, (path, offset) in enumerate(zip(paths, lane_offsets(sketch, paths), strict=True)):
        look = lane_look(number, sketch.theme)
        _draw_lane(sketch, pairwise(path), look, offset)
        offsets |= dict.fromkeys(map(frozenset, pairwise(path)), offset)
        sketch.explain(f"Paths of {network.by_id[facility].name}", f"{number + 1}. {route(network, path)}", look)
    # A link moves under its lane. Left beside it, it would look like one path more.
    sketch.strokes = [
        stroke._replace(offset=offsets.get(stroke.ends, 0.0)) if stroke.role in ("link", "candidate") else stroke
        for stroke in sketch.strokes
    ]


def draw_failure(sketch: Sketch, failure: Failure) -> None:
    theme = sketch.theme
    detours = {site for reroute in failure.rerouted for site in reroute.path}
    root = (name for name, node in sketch.nodes.items() if node.kind is Kind.ROOT)
    sketch.dim(spared={*root, *detours, *failure.part, *failure.cut_off, *failure.lost_clients})
    broken = LineLook(theme.danger, 3.0, (3.0, 4.0), is_crossed=failure.is_link)
    sketch.strokes = [
        stroke._replace(look=broken) if stroke.role == "link" and stroke.ends >= set(failure.part) else stroke
        for stroke in sketch.strokes
    ]
    sketch.explain("Failure", "Failed link", broken)
    _highlight(sketch, failure.cut_off, theme.danger, "Failure", "Cut off")
    _recolour(sketch, failure.lost_clients, theme.danger, "Failure", "Client without service")
    _highlight(sketch, [reroute.facility for reroute in failure.rerouted], theme.added, "Failure", "Rerouted")
    steps = {tuple(sorted(step)): step for reroute in failure.rerouted for step in pairwise(reroute.path)}
    if steps:
        detour = LineLook(theme.added, 4.0)
        _draw_lane(sketch, steps.values(), detour, 0.0)
        sketch.explain("Failure", "New route", detour)
    if not failure.is_link:
        cross = NodeLook("cross", 20, theme.danger, theme.background, theme.danger, _URGENT + 1, border_width=1)
        sketch.looks[failure.part[0]] = cross
        sketch.explain("Failure", "Failed site", cross)
    sketch.notes.append(failure.summary)


def draw_comparison(sketch: Sketch, change: Comparison) -> None:
    theme, group = sketch.theme, "Changes"
    added, dropped = LineLook(theme.added, 4.0), LineLook(theme.dropped, 3.0, (6.0, 5.0))
    kept = LineLook(theme.faint, 3.0)
    new_links = {frozenset(link) for link in change.links_added}
    strokes = [Stroke("link", source, target, dropped) for source, target in change.links_dropped]
    for stroke in sketch.strokes:
        if stroke.role == "link":
            strokes.append(stroke._replace(look=added if stroke.ends in new_links else kept))
        elif stroke.role == "assignment" and stroke.source in change.moved:
            was = stroke.look._replace(colour=theme.dropped, dash=(2.0, 3.0), opacity=0.5)
            strokes.append(stroke._replace(target=change.moved[stroke.source][0], look=was))
            strokes.append(stroke._replace(look=stroke.look._replace(colour=theme.added, opacity=0.7)))
        else:
            strokes.append(stroke)
    sketch.strokes = sorted(strokes, key=lambda stroke: stroke.look in (added, dropped))
    for label, look in (("Link added", added), ("Link dropped", dropped), ("Link kept", kept)):
        if any(stroke.look == look for stroke in strokes):
            sketch.explain(group, label, look)
    for name in change.opened:
        sketch.looks[name] = sketch.looks[name]._replace(fill=theme.added, border=theme.added)
    for name in change.closed:
        sketch.looks[name] = sketch.looks[name]._replace(fill=theme.background, border=theme.dropped, border_width=2.5)
    _highlight(sketch, change.opened, theme.added, group, "Facility opened")
    _highlight(sketch, change.closed, theme.dropped, group, "Facility closed")
    _recolour(sketch, list(change.moved), theme.added, group, "Client moved")
    sketch.notes += change.summary().splitlines()


def draw_marks(sketch: Sketch, marked: Iterable[str]) -> None:
    known = [name for name in marked if name in sketch.looks]
    danger = sketch.theme.danger
    for name in known:
        sketch.looks[name] = sketch.looks[name]._replace(border=danger, border_width=2.5)
    _highlight(sketch, known, danger, "Marked", "Named in the explanation")


def _draw_lane(sketch: Sketch, steps: Iterable[tuple[str, str]], look: LineLook, offset: float) -> None:
    sketch.strokes += (Stroke("lane", source, target, look, offset=offset) for source, target in steps)


def _highlight(sketch: Sketch, names: Sequence[str], colour: str, group: str, label: str) -> None:
    for name in names:
        look = sketch.looks[name]
        rank = _URGENT if look.label_rank or len(names) <= 20 else 0
        sketch.looks[name] = look._replace(halo=colour, opacity=1.0, label_colour=sketch.theme.ink, label_rank=rank)
    if names:
        look = sketch.looks[names[0]]
        if sketch.theme.background != look.fill != colour:
            look = look._replace(
                fill=sketch.theme.muted, border=colour if look.border == colour else sketch.theme.muted
            )
        sketch.explain(group, label, look._replace(size=10))


def _recolour(sketch: Sketch, clients: Sequence[str], colour: str, group: str, label: str) -> None:
    if clients:
        look = sketch.looks[clients[0]]._replace(fill=colour, border=colour, opacity=1.0)
        sketch.looks.update(dict.fromkeys(clients, look))
        sketch.explain(group, label, look._replace(size=6.0))
