"""A grid of H and λ, solved in the background and shown as a heatmap."""

from __future__ import annotations

import re
from itertools import product
from typing import Any

from dash import Dash, Input, html

from planner.drawing.theme import Theme, blend
from planner.views import charts
from planner.views.callbacks import Command, shows, translates
from planner.views.context import Context
from planner.views.widgets import aria, button, choice, muted, note, region, remembered, row
from planner.views.wording import money, parse_hop_limit, parse_number, sentence
from planner.workspace import Sweep
from solver import InputError, Solution, Status
from solver.model.phrases import requirement

TITLE = "Sweep"
POSITION = 2

_DEFAULTS = {"sweep_hops": "2, 3, 4, 5", "sweep_paths": "1, 2, 3", "sweep_seconds": "5"}
_LABELS = {"sweep_hops": "Values of H", "sweep_paths": "Values of λ", "sweep_seconds": "Seconds per cell"}
_MOST_LABELLED_ROWS = 5

Cell = tuple[int | None, int]


def layout() -> html.Div:
    return html.Div([region("sweep-form"), charts.graph("sweep-chart")], className="split")


def add_callbacks(app: Dash) -> None:
    app.clientside_callback(
        """(click) => {
            if (!click) return;
            hopplan.run({do: "show_sweep_cell", value: click.points[0].customdata});
            dash_clientside.set_props("sweep-chart", {clickData: null});  // so that the same cell can be clicked again
        }""",
        Input("sweep-chart", "clickData"),
        prevent_initial_call=True,
    )


@translates
def run_sweep(context: Context) -> Command:
    inputs = _DEFAULTS | context.view.inputs
    return {
        "do": "start_sweep",
        "hop_limits": [parse_hop_limit(word) for word in _words(inputs["sweep_hops"])],
        "disjoint_paths": [parse_number(word, "λ") for word in _words(inputs["sweep_paths"])],
        "time_limit": parse_number(inputs["sweep_seconds"], "the time per cell"),
    }


def _words(text: str) -> list[str]:
    """The items of a list such as "2-4, 6, none"."""
    spelled = re.sub(
        r"\b(\d{1,3})\s*(?:-|–|\.\.)\s*(\d{1,3})\b",
        lambda span: " ".join(map(str, range(int(span[1]), int(span[2]) + 1))),
        text,
    )
    return re.findall(r"[^\s,;]+", spelled)


@translates
def show_sweep_cell(_: Context, value: str) -> Command:
    if not value:
        raise InputError("choose a cell to show")
    hops, paths = value.split()
    return {"do": "show_cell", "hop_limit": parse_hop_limit(hops), "disjoint_paths": int(paths)}


def _key(cell: Cell) -> str:
    return f"{cell[0]} {cell[1]}"


def _shown_cell(context: Context, sweep: Sweep) -> Cell | None:
    cell = context.network.hop_limit, context.network.disjoint_paths
    return cell if cell in sweep.cells and context.solution and sweep.is_for(context.network) else None


@shows("sweep-form", tab="sweep")
def _form(context: Context) -> list:
    sweep = context.state.sweep
    fields = [remembered(_LABELS[name], name, context.view.inputs, default) for name, default in _DEFAULTS.items()]
    is_running = sweep is not None and sweep.is_running
    start = (
        button("Stop sweep", {"do": "stop_sweep"})
        if is_running
        else button("Run sweep", {"do": "run_sweep"}, "primary")
    )
    if sweep is None:
        return [*fields, row(start)]
    done, total = len(sweep.cells), len(sweep.hop_limits) * len(sweep.disjoint_paths)
    bar = html.Progress(value=str(done), max=total, className="grow", **aria(label="Sweep progress"))
    if sweep.error or not sweep.is_for(context.network):
        last = note(sentence(sweep.error or "the network has changed since this sweep"), "warn")
    else:
        cells = {
            _key(cell): requirement(*cell)
            for cell in product(sweep.hop_limits, sweep.disjoint_paths)
            if cell in sweep.cells
        }
        shown = _shown_cell(context, sweep)
        options = cells if shown else {"": "Click a cell"} | cells
        last = choice("On the canvas", _key(shown) if shown else "", options, {"do": "show_sweep_cell"})
    return [*fields, row(start, bar, muted(f"{done} of {total}")), last]


@shows("sweep-chart", "figure", tab="sweep")
def _heatmap(context: Context) -> dict[str, Any]:
    sweep, theme = context.state.sweep, context.theme
    if sweep is None:
        return charts.placeholder(theme, "What does a second path cost, or one hop less? A sweep solves every pair.")
    grid = [[(hops, paths) for hops in sweep.hop_limits] for paths in sweep.disjoint_paths]
    columns, rows = range(len(sweep.hop_limits)), range(len(grid))

    def layer(z: list[list[float | None]], low: str, high: str) -> dict[str, Any]:
        return {
            "type": "heatmap",
            "x": list(columns),
            "y": list(rows),
            "z": z,
            "customdata": [[_key(cell) for cell in line] for line in grid],
            "text": [[f"{requirement(*cell)}<br>{_verdict(sweep, cell)}" for cell in line] for line in grid],
            "hovertemplate": "%{text}<extra></extra>",
            "hoverongaps": False,
            "colorscale": [[0, low], [1, high]],
            "showscale": False,
            "xgap": 3,
            "ygap": 3,
        }

    costs = [[_total(sweep.cells.get(cell)) for cell in line] for line in grid]
    grey = blend(theme.background, theme.faint, 0.22)
    traces = [
        layer([[0 if cost is None else None for cost in line] for line in costs], grey, grey),
        layer(costs, *(blend(theme.background, theme.added, share) for share in (0.12, 0.55))),
    ]
    places = [(x, y, grid[y][x]) for y in rows for x in columns]
    shown = _shown_cell(context, sweep)
    return charts.figure(
        theme,
        traces,
        _axis(["no limit" if hops is None else f"H {hops}" for hops in sweep.hop_limits]) | {"side": "top"},
        _axis([f"λ {paths} " for paths in sweep.disjoint_paths]) | {"autorange": "reversed"},
        annotations=[_label(theme, sweep, x, y, cell) for x, y, cell in places],
        shapes=[_outline(theme, x, y) for x, y, cell in places if cell == shown],
    )


def _total(solution: Solution | None) -> float | None:
    return solution.cost.total if solution and solution.cost else None


def _verdict(sweep: Sweep, cell: Cell) -> str:
    solution = sweep.cells.get(cell)
    if solution is None:
        return "…" if sweep.is_running else "not solved"
    if solution.cost is None:
        return "infeasible" if solution.status is Status.INFEASIBLE else "open, no plan"
    proof = "proved" if solution.status is Status.OPTIMAL else f"open, gap {solution.gap:.1%}"
    return f"<b>{money(solution.cost.total)}</b><br>{proof}"


def _axis(labels: list[str]) -> dict[str, Any]:
    return {"tickvals": list(range(len(labels))), "ticktext": labels, "showgrid": False, "ticks": ""}


def _label(theme: Theme, sweep: Sweep, x: int, y: int, cell: Cell) -> dict[str, Any]:
    text = _verdict(sweep, cell)
    is_tight = len(sweep.disjoint_paths) > _MOST_LABELLED_ROWS or len(sweep.hop_limits) > 8
    font = {"color": theme.ink, "size": 10 if is_tight else 12}
    return {"x": x, "y": y, "text": text.split(",")[0] if is_tight else text, "showarrow": False, "font": font}


def _outline(theme: Theme, x: int, y: int) -> dict[str, Any]:
    box = {"x0": x - 0.49, "x1": x + 0.49, "y0": y - 0.48, "y1": y + 0.48}
    return {"type": "rect", "line": {"color": theme.ink, "width": 2}, **box}
