"""Builds the one `Scene` that both the canvas and the exported picture draw. `elements` describes its parts."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

import numpy as np

from planner.drawing import overlays
from planner.drawing.assembly import assemble
from planner.drawing.courses import separate_lines
from planner.drawing.elements import LAYERS, Scene
from planner.drawing.layout import display_positions
from planner.drawing.link_layer import built_strokes, draw_built_links, draw_listed_links
from planner.drawing.looks import LineLook
from planner.drawing.node_layer import draw_access, draw_clients, draw_service, draw_sites
from planner.drawing.paths import draw_paths
from planner.drawing.projection import Backdrop, Projection
from planner.drawing.sketch import Sketch, dimmed
from planner.drawing.street_layer import draw_shared_stretches, draw_streets
from planner.drawing.theme import LIGHT, Theme, hop_colour
from solver.analysis.comparison import compare
from solver.analysis.failure import Failure
from solver.model import validate
from solver.model.errors import InputError
from solver.model.fields import Unit
from solver.model.network import Network
from solver.model.phrases import requirement
from solver.model.solution import Solution, Status
from solver.model.units import format_money, unit_name

__all__ = ["Scene", "build_scene"]

_MOST_LEGEND_LEVELS = 7


def build_scene(
    network: Network,
    solution: Solution | None = None,
    *,
    theme: Theme = LIGHT,
    projection: Projection | None = None,
    kept_positions: Mapping[str, tuple[float, float]] | None = None,
    backdrop: Backdrop = (),
    paths_of: str | None = None,
    failure: Failure | None = None,
    risk: str | None = None,
    before: tuple[Network, Solution] | None = None,
    marked: Iterable[str] = (),
    hidden: Collection[str] = (),
    is_stale: bool = False,
    title: str | None = None,
) -> Scene:
    """The scene of a network and, if the solution has one, its plan. The caller vouches that the plan is checked.

    Of `before`, `failure`, `risk` and `paths_of`, the first that is given is shown. Only a risk is shown over a stale
    plan.

    Args:
        network: What to draw.
        solution: Its plan, or the reasons why there is none.
        theme: `LIGHT` or `DARK`, from `planner.drawing.theme`.
        projection: One kept from earlier; by default it is fitted to the network.
        kept_positions: Where an earlier scene showed the sites without coordinates, so that edits leave them still.
        backdrop: Outlines to draw behind the network, in its own coordinates.
        paths_of: An open facility whose λ paths are drawn, with the rest dimmed. Any other id is ignored.
        failure: From `solver.analysis.fail`, for this plan.
        risk: The name of a risk whose links stand out.
        before: An earlier run to show the changes from. Nodes that only it has are drawn faintly, at their old places.
        marked: Nodes to ring in red, such as `Diagnosis.marked`.
        hidden: Layers to leave out: sites, clients, links, candidates, access, names, streets or map.
        is_stale: The network has changed since the plan was made. What is left of the plan is drawn faint and grey.
        title: In place of the network's name.
    """
    for name in hidden:
        if name not in LAYERS:
            raise InputError(f"a layer is one of {', '.join(LAYERS)}, not {name!r}{validate.suggestion(name, LAYERS)}")
    projection = projection or Projection.fit(network, backdrop)
    plan = solution if solution is not None and solution.has_plan else None
    positions = display_positions(network, projection, plan.assignment if plan else None, kept_positions)
    sketch = Sketch(theme, projection, dict(network.by_id), positions)
    subtitle = _subtitle(network, solution)
    if is_stale and plan:
        _draw_stale(sketch, network, plan)
        subtitle, plan = f"{_subtitle(network, None)} · the plan is out of date", None
    elif before and solution:
        _draw_plan(sketch, network, plan, is_coloured=False)
        _draw_departed(sketch, before[0])
        overlays.draw_comparison(sketch, before[0], compare(before[1], solution))
        subtitle, failure, risk, paths_of = f"{_subtitle(*before)}   →   {subtitle}", None, None, None
    else:
        _draw_plan(sketch, network, plan)
        if plan and not failure and risk is None:
            draw_shared_stretches(sketch, network, plan, paths_of if paths_of in plan.paths else None)
        sketch.notes += solution.reasons if solution and not is_stale else []
    if plan and failure:
        overlays.draw_failure(sketch, network, failure)
    elif risk is not None:
        overlays.draw_risk(sketch, network, risk)
    elif plan and paths_of in plan.paths:
        draw_paths(sketch, network, plan, paths_of)
    overlays.draw_marks(sketch, marked)
    draw_streets(sketch, network)
    separate_lines(sketch)
    heading = network.name if title is None else title, subtitle
    return assemble(sketch, plan.levels if plan else {}, backdrop, heading, unit_name(network, Unit.LENGTH), hidden)


def _draw_plan(sketch: Sketch, network: Network, plan: Solution | None, *, is_coloured: bool = True) -> None:
    theme, levels = sketch.theme, plan.levels if plan else {}
    deepest = max(levels.values(), default=0)
    width = 3.0 if len(network.sites) <= 60 else 2.4
    # A rim parts a link from a crowd of clients. Along streets it would hide the other links in the same street.
    plain = LineLook(theme.ink, width, is_cased=len(network.clients) > 120 and not network.streets)
    looks = {0: plain}
    for level in range(1, deepest + 1):
        looks[level] = plain._replace(colour=hop_colour(level, deepest) if is_coloured else theme.muted)
    if is_coloured:
        for level in np.unique(np.linspace(1, deepest, min(deepest, _MOST_LEGEND_LEVELS)).round()).astype(int).tolist():
            looks[level] = sketch.explained(looks[level], "Hop level", str(level), LineLook(looks[level].colour, 3.0))
    colours = {site: looks[level].colour for site, level in levels.items()}
    draw_sites(sketch, network, plan, colours)
    draw_clients(sketch, network)
    if plan:
        draw_service(sketch, network, plan)
        draw_access(sketch, network, plan, colours)
    draw_listed_links(sketch, network, has_plan=plan is not None)
    if plan:
        draw_built_links(sketch, network, plan, looks, marks_same_level=is_coloured)
        for site, level in levels.items():  # A site's colour needs its legend entry even if no link is in view.
            if site in sketch.looks and looks[level].meanings:
                look = sketch.looks[site]
                sketch.looks[site] = look._replace(meanings=look.meanings + looks[level].meanings)


def _draw_stale(sketch: Sketch, network: Network, plan: Solution) -> None:
    """The network as it is now, over a ghost of the plan's lines."""
    _draw_plan(sketch, network, None)
    ghost = sketch.explained(LineLook(sketch.theme.muted, 3.0, opacity=0.25), "Links", "Earlier plan, out of date")
    sketch.strokes += built_strokes(sketch, network, plan, ghost)
    draw_access(sketch, network, plan, {})
    sketch.access_looks = {
        server: dimmed(look)._replace(meanings=ghost.meanings) for server, look in sketch.access_looks.items()
    }


def _draw_departed(sketch: Sketch, earlier: Network) -> None:
    departed = [node for node in earlier.nodes if node.id not in sketch.nodes]
    if departed:
        own = Projection.fit(earlier)
        projection = sketch.projection if own.is_map == sketch.projection.is_map else own
        old = Sketch(sketch.theme, projection, {}, display_positions(earlier, projection))
        draw_sites(old, earlier, None, {})
        draw_clients(old, earlier)
        for node in departed:
            sketch.nodes[node.id], sketch.positions[node.id] = node, old.positions[node.id]
            sketch.looks[node.id] = sketch.explained(dimmed(old.look_of(node.id)), "Changes", "Node deleted")


def _subtitle(network: Network, solution: Solution | None) -> str:
    settings = solution or network
    parts = [requirement(settings.hop_limit, settings.disjoint_paths)]
    if solution and solution.cost:
        proof = "optimal" if solution.status is Status.OPTIMAL else f"gap {solution.gap:.2%}"
        parts.append(f"cost {format_money(network, solution.cost.total)} ({proof})")
    elif solution:
        parts.append("infeasible" if solution.status is Status.INFEASIBLE else "no plan found")
    return " · ".join(parts)
