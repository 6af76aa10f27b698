"""Which `Scene` a page shows. The canvas and the exported pictures both take it from here."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from planner.drawing.elements import LAYERS
from planner.drawing.projection import Projection
from planner.drawing.scene import Scene, build_scene
from planner.views.context import Context
from planner.views.layer_menu import tiles_of
from solver import Network


def scene_of(context: Context) -> Scene:
    arguments = _arguments(context)
    network, backdrop, page = arguments["network"], context.state.backdrop or (), context.page
    # Refitting the projection on every edit would shift the map under the mouse.
    fitted_for = frame_owner(context), network.coordinates, backdrop
    projection = page.memo("projection", fitted_for, lambda: Projection.fit(network, backdrop))
    if tiles_of(context):
        projection = replace(projection, kind="mercator")
    kept: dict[str, tuple[float, float]] = page.memo("unplaced", (fitted_for, projection), dict)
    arguments["hidden"] = [name for name in LAYERS if name in context.view.hidden]

    def build() -> Scene:
        scene = build_scene(
            **arguments, theme=context.theme, projection=projection, backdrop=backdrop, kept_positions=kept
        )
        unplaced = (node for node in scene["nodes"] if not node["is_placed"] and node["kind"] != "client")
        kept.update((node["id"], (node["x"], node["y"])) for node in unplaced)
        return scene

    return page.memo("scene", (arguments, context.theme, projection, backdrop), build)


def frame_owner(context: Context) -> str:
    """The id of the network on the canvas, which a comparison may take from another's runs."""
    shown = context.compared[1].run_id if context.compared else None
    return next((run.network_id for run in context.state.runs if run.id == shown), context.state.network_id)


def what_if_plan(context: Context) -> Any:
    """The answer to "what if it were open?", while it has a plan and its facility is selected."""
    question = context.state.what_if
    is_shown = question and question.facility == context.selected_id and context.plan and not context.failure
    return question.answer if question and is_shown and question.answer and question.answer.solution.has_plan else None


def _arguments(context: Context) -> dict[str, Any]:
    state, network = context.state, context.network
    if context.compared:
        before, after = context.compared
        title = f"{after.network.name}: {context.run_title(before)} → {context.run_title(after)}"
        return _comparison(before.network, before.solution, after.network, after.solution) | {"title": title}
    if answer := what_if_plan(context):
        return _comparison(network, context.plan, network, answer.solution)
    is_drawing = context.view.tool not in ("select", "box")
    opened = context.plan.paths if context.plan and not is_drawing else ()
    return {
        "network": network,
        "solution": state.result.solution if state.result and state.result.solution.has_plan else context.solution,
        "is_stale": not state.is_result_current,
        "failure": context.failure,
        "risk": context.risk,
        "paths_of": context.selected_id if context.selected_id in opened else None,
        "marked": state.diagnosis.marked if state.diagnosis else (),
    }


def _comparison(old_network: Network, old_solution: object, network: Network, solution: object) -> dict[str, Any]:
    return {"network": network, "solution": solution, "before": (old_network, old_solution)}
