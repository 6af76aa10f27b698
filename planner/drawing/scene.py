"""Builds the one `Scene` that both the canvas and the exported picture draw. `elements` describes its parts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict

import numpy as np

from planner.drawing import overlays
from planner.drawing.bends import bend_strokes
from planner.drawing.elements import Scene
from planner.drawing.layout import display_positions
from planner.drawing.looks import LineLook, NodeLook, StyleNames
from planner.drawing.map_layer import graticule, outlines
from planner.drawing.plan_layer import draw_plan
from planner.drawing.projection import Backdrop, Projection
from planner.drawing.sketch import Sketch
from planner.drawing.theme import LIGHT, Theme
from solver.analysis.comparison import compare
from solver.analysis.failure import Failure
from solver.model.network import Network
from solver.model.phrases import requirement
from solver.model.solution import Solution, Status
from solver.model.units import format_number

__all__ = ["Scene", "build_scene"]

_BACK_TO_FRONT = {"assignment": 0, "candidate": 1, "link": 2, "lane": 3}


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
    before: tuple[Network, Solution] | None = None,
    marked: Iterable[str] = (),
    is_stale: bool = False,
    title: str | None = None,
) -> Scene:
    """The scene of a network and, if the solution has one, its plan. The caller vouches that the plan is checked.

    projection: one kept from earlier; by default it is fitted to the network.
    kept_positions: where an earlier scene showed the sites that have no coordinates, so that edits leave them still.
    paths_of: an open facility whose λ paths are drawn, with the rest dimmed. Any other id is ignored.
    failure: from `solver.analysis.fail`, for this plan.
    before: an earlier run to show the changes from. Nodes that only it has are drawn faintly, at their old places.
    marked: nodes to ring in red, such as `Diagnosis.marked`.
    is_stale: the network has changed since the plan was made. What is left of the plan is drawn faint and grey.

    Of `before`, `failure` and `paths_of`, the first that is given is shown, and none of them over a stale plan.
    """
    projection = projection or Projection.fit(network, backdrop)
    plan = solution if solution is not None and solution.has_plan else None
    positions = display_positions(network, projection, plan.assignment if plan else None, kept_positions)
    sketch = Sketch(theme, dict(network.by_id), positions)
    subtitle = _subtitle(network, solution)
    if is_stale and plan:
        _draw_stale(sketch, network, plan)
        subtitle, plan = f"{_subtitle(network, None)} · the plan is out of date", None
    elif before and solution:
        draw_plan(sketch, network, plan, is_coloured=False)
        _draw_departed(sketch, before[0], projection)
        overlays.draw_comparison(sketch, compare(before[1], solution))
        subtitle = f"{_subtitle(*before)}   →   {subtitle}"
    else:
        draw_plan(sketch, network, plan)
        if plan and failure:
            overlays.draw_failure(sketch, failure)
        elif plan and paths_of in plan.paths:
            overlays.draw_paths(sketch, network, plan, paths_of)
        sketch.notes += solution.reasons if solution and not is_stale else []
    overlays.draw_marks(sketch, marked)
    return _finish(sketch, plan, projection, backdrop, network.name if title is None else title, subtitle)


def _draw_stale(sketch: Sketch, network: Network, plan: Solution) -> None:
    """The network as it is now, over a ghost of the plan's lines."""
    ghost = Sketch(sketch.theme, sketch.nodes, sketch.positions)
    draw_plan(ghost, network, plan, is_coloured=False)
    ghost.dim()
    draw_plan(sketch, network, None)
    sketch.strokes += (stroke for stroke in ghost.strokes if stroke.role != "candidate")
    sketch.explain("Links", "Earlier plan, out of date", LineLook(sketch.theme.muted, 3.0, opacity=0.25))


def _draw_departed(sketch: Sketch, earlier: Network, projection: Projection) -> None:
    departed = [node for node in earlier.nodes if node.id not in sketch.nodes]
    if departed:
        is_alike = Projection.fit(earlier).is_map == projection.is_map
        old = Sketch(sketch.theme, {}, display_positions(earlier, projection if is_alike else Projection.fit(earlier)))
        draw_plan(old, earlier, None)
        old.dim()
        for node in departed:
            sketch.nodes[node.id], sketch.positions[node.id] = node, old.positions[node.id]
            sketch.looks[node.id] = old.looks[node.id]


def _subtitle(network: Network, solution: Solution | None) -> str:
    settings = solution or network
    parts = [requirement(settings.hop_limit, settings.disjoint_paths)]
    if solution and solution.cost:
        proof = "optimal" if solution.status is Status.OPTIMAL else f"gap {solution.gap:.2%}"
        parts.append(f"cost {format_number(solution.cost.total)} ({proof})")
    elif solution:
        parts.append("infeasible" if solution.status is Status.INFEASIBLE else "no plan found")
    return " · ".join(parts)


def _bounds(sketch: Sketch, projection: Projection, backdrop: Backdrop) -> list[float]:
    points = list(sketch.positions.values())
    points = points or [(x, y) for line in outlines(projection, backdrop) for x, y in line["points"]]
    points = points or ([(-17_400, -10_000), (17_400, 10_000)] if projection.kind == "world" else [(0, 0), (100, 100)])
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    least = max((high - low).max() / 10 or 20.0, 1e-9 * abs(high).max())
    padding = np.maximum(least - (high - low), 0) / 2
    return [*(low - padding).tolist(), *(high + padding).tolist()]


def _finish(
    sketch: Sketch, plan: Solution | None, projection: Projection, backdrop: Backdrop, title: str, subtitle: str
) -> Scene:
    bounds = _bounds(sketch, projection, backdrop)
    bend_strokes(sketch)
    names, levels = StyleNames(), plan.levels if plan else {}
    return {
        "title": title,
        "subtitle": subtitle,
        "notes": sketch.notes,
        "theme": {**asdict(sketch.theme), "lanes": list(sketch.theme.lanes)},
        "projection": asdict(projection),
        "bounds": bounds,
        "nodes": [
            {
                "id": node.id,
                "kind": str(node.kind),
                "label": node.name,
                "x": sketch.positions[node.id][0],
                "y": sketch.positions[node.id][1],
                "level": levels.get(node.id),
                "is_placed": node.is_placed,
                "style": names[sketch.looks[node.id]],
            }
            for node in sorted(sketch.nodes.values(), key=lambda node: sketch.looks[node.id].label_rank)
        ],
        "lines": [
            {"role": role, "source": source, "target": target, "level": level, "offset": offset, "style": names[look]}
            for role, source, target, look, level, offset in sorted(
                sketch.strokes, key=lambda stroke: _BACK_TO_FRONT[stroke.role]
            )
        ],
        "legend": [
            {
                "group": group,
                "label": label,
                "sample": "node" if isinstance(look, NodeLook) else "line",
                "style": names[look],
            }
            for group, entries in sketch.legend.items()
            for label, look in entries.items()
        ],
        "node_styles": {name: look.style() for look, name in names.items() if isinstance(look, NodeLook)},
        "line_styles": {name: look.style() for look, name in names.items() if isinstance(look, LineLook)},
        "graticule": graticule(projection, bounds),
        "backdrop": outlines(projection, backdrop),
    }
