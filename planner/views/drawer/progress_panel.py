"""The cost and the bound of the current run, over time."""

from __future__ import annotations

import time
from typing import Any

from planner.views import charts
from planner.views.callbacks import shows
from planner.views.context import Context

NAME = "progress"
TITLE = "Progress"
POSITION = 5


def is_offered(context: Context) -> bool:
    state = context.state
    return state.solving is not None or bool(state.result and state.result.points)


def layout() -> Any:
    return charts.graph("progress-chart")


@shows("progress-chart", "figure", tab="progress")
def _chart(context: Context) -> dict[str, Any]:
    state, theme = context.state, context.theme
    points = list(state.solving.points if state.solving else state.result.points if state.result else ())
    if state.solving and not points:
        return charts.placeholder(theme, "The solver is starting.")
    if not points:
        return charts.placeholder(theme, "Press Solve to watch the cost come down and the bound rise to meet it.")
    if state.solving:  # The lines run on between reports, a second at a time.
        elapsed = int(time.monotonic() - state.solving.started_at)
        points.append(points[-1]._replace(seconds=max(points[-1].seconds, elapsed)))

    def trace(name: str, values: list[float | None], colour: str) -> dict[str, Any]:
        return {
            "name": name,
            "x": [point.seconds for point in points],
            "y": values,
            "mode": "lines+markers" if len(points) < 30 else "lines",
            "line": {"shape": "hv", "color": colour, "width": 2},
            "marker": {"size": 5},
            "hovertemplate": "%{y:,.6~r}",
        }

    traces = [
        trace("Best plan", [point.cost for point in points], theme.paths[0]),
        trace("Lower bound", [point.lower_bound or None for point in points], theme.paths[1]),
    ]
    xaxis = {"title": {"text": "Seconds", "standoff": 4}, "rangemode": "tozero", "hoverformat": ".2f"}
    return charts.figure(
        theme,
        traces,
        xaxis,
        {"title": {"text": charts.cost_title(context.network), "standoff": 12}, "tickformat": ",~r"},
        hovermode="x unified",
        margin={"l": 96, "r": 16, "t": 12, "b": 46},
    )
