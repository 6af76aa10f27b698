"""The links: those that the network lists, and those that the plan builds, coloured by hop level."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from planner.drawing.looks import LineLook
from planner.drawing.sketch import Sketch, Stroke
from solver.model.choices import CandidateLinks, LinkState
from solver.model.link import Link, link_key
from solver.model.network import Network
from solver.model.solution import Solution

_SAME_LEVEL_DASH = (7.0, 5.0)
_MOST_DENSE_CANDIDATES = 2000


def listed_stroke(sketch: Sketch, link: Link, look: LineLook) -> Stroke:
    route = sketch.route(link.route) if link.route else ()
    return Stroke("candidate", link.source, link.target, look, link.id, route=route)


def built_strokes(sketch: Sketch, network: Network, plan: Solution, look: LineLook) -> Iterator[Stroke]:
    """The plan's links, each along its route. One that names a node outside the sketch is left out."""
    for position, (source, target, *named) in enumerate(plan.links):
        if source in sketch.nodes and target in sketch.nodes:
            level = max(plan.levels.get(source, 0), plan.levels.get(target, 0))
            stroke = Stroke("link", source, target, look, named[0] if named else None, level)
            listed = network.by_key.get(link_key(source, target, *named))
            if listed and listed.route:
                stroke = stroke._replace(route=listed_stroke(sketch, listed, look).starting_at(source).route)
            elif plan.routes:
                stroke = stroke._replace(route=sketch.route(plan.routes[position]))
            yield stroke


def draw_built_links(
    sketch: Sketch, network: Network, plan: Solution, looks: Mapping[int, LineLook], *, marks_same_level: bool
) -> None:
    """`looks` has one for each hop level. Where links share a street, the one nearest the root lies on top."""
    sample = LineLook(sketch.theme.muted, 3.0, _SAME_LEVEL_DASH)
    for stroke in sorted(built_strokes(sketch, network, plan, sample), key=lambda stroke: -(stroke.level or 0)):
        look = looks[stroke.level or 0]
        if marks_same_level and plan.levels.get(stroke.source) == plan.levels.get(stroke.target):
            look = sketch.explained(look._replace(dash=_SAME_LEVEL_DASH), "Links", "Within one level", sample)
        sketch.strokes.append(stroke._replace(look=look))


def draw_listed_links(sketch: Sketch, network: Network, *, has_plan: bool) -> None:
    theme = sketch.theme
    plain = "Candidate" if network.candidate_links is CandidateLinks.LISTED else "Listed link"
    is_dense = len(network.links) > 5 * len(network.sites)
    kinds = {
        None: (
            plain,
            LineLook(theme.faint, 1.0, opacity=0.4)
            if is_dense
            else LineLook(theme.faint, 1.2, opacity=0.55 if has_plan else 0.9),
        ),
        LinkState.EXISTING: ("Existing", LineLook(theme.faint, 9.0 if len(network.sites) <= 60 else 7.0, opacity=0.5)),
        LinkState.FORBIDDEN: ("Forbidden", LineLook(theme.danger, 1.2, opacity=0.8, is_crossed=True)),
    }
    looks = {state: sketch.explained(look, "Links", label) for state, (label, look) in kinds.items()}
    # A mesh of nearly every pair says nothing, and would bury the plan.
    hides_plain = is_dense and (has_plan or len(network.links) > _MOST_DENSE_CANDIDATES)
    sketch.strokes += (
        listed_stroke(sketch, link, looks[link.state])
        for link in network.links
        if link.state is not None or not hides_plain
    )
