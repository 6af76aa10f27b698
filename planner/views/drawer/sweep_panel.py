"""One or two settings varied in the background, and shown as a curve or a heatmap."""

from __future__ import annotations

from itertools import product
from typing import Any

from dash import Dash, Input, html

from planner.views import charts, sweep_charts
from planner.views.callbacks import Command, shows, translates
from planner.views.compiling import compiling_note
from planner.views.context import Context
from planner.views.field_inputs import unit_of
from planner.views.page_text import plain_sentence
from planner.views.sweep_values import USUAL, parse_values, suggested_values, values_text
from planner.views.typed_numbers import parse_number
from planner.views.widgets import aria, button, choice, field, muted, note, region, remembered, row
from planner.workspace import Sweep
from solver import InputError
from solver.analysis.sweep_axes import AXES, Value, describe_values

NAME = "sweep"
TITLE = "Sweep"
POSITION = 2

_DEFAULTS = {"sweep_first": "hop_limit", "sweep_second": "disjoint_paths", "sweep_seconds": "5"}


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


def _inputs(context: Context) -> dict[str, str]:
    """What the form shows: what was typed, or else the network's last sweep, or else the usual values."""
    inputs = dict(_DEFAULTS)
    if (sweep := context.state.sweep) is not None:
        inputs |= dict(zip(("sweep_first", "sweep_second"), [*sweep.axes, ""], strict=False))
        inputs |= {f"sweep_{name}": values_text(AXES[name], values) for name, values in sweep.axes.items()}
    inputs |= context.view.inputs
    chosen = (AXES[name] for name in (inputs["sweep_first"], inputs["sweep_second"]) if name in AXES)
    return {f"sweep_{axis.name}": suggested_values(context, axis) for axis in chosen} | inputs


@translates
def run_sweep(context: Context) -> Command:
    inputs = _inputs(context)
    names = [name for name in (inputs["sweep_first"], inputs["sweep_second"]) if name in AXES]
    if len(set(names)) < len(names):
        raise InputError("choose two different settings, or Nothing as the second")
    return _start(inputs, {name: inputs[f"sweep_{name}"] for name in names})


@translates
def sweep_coverage(context: Context) -> Command:
    """Cost against coverage."""
    chosen = {"sweep_first": "min_coverage", "sweep_second": "", "sweep_min_coverage": USUAL["min_coverage"]}
    context.suggested |= {"tab": NAME, "inputs": context.view.inputs | chosen}
    return _start(_inputs(context), {"min_coverage": chosen["sweep_min_coverage"]})


def _start(inputs: dict[str, str], texts: dict[str, str]) -> Command:
    values = {name: parse_values(AXES[name], text) for name, text in texts.items()}
    return {
        "do": "start_sweep",
        "values": values,
        "time_limit": parse_number(inputs["sweep_seconds"], "the time per cell"),
    }


@translates
def show_sweep_cell(context: Context, value: str) -> Command:
    sweep = context.state.sweep
    cells = {sweep_charts.cell_key(cell): cell for cell in sweep.cells} if sweep else {}
    if sweep is None or value not in cells:
        raise InputError("that cell has not been solved" if value else "choose a cell to show")
    return {"do": "show_cell", "values": sweep.settings(cells[value])}


def _is_current(context: Context, sweep: Sweep) -> bool:
    return context.page.memo("sweep is current", (context.state.revision, sweep), lambda: sweep.is_for(context.network))


def _shown_cell(context: Context, sweep: Sweep) -> tuple[Value, ...] | None:
    cell = tuple(AXES[name].value_in(context.network) for name in sweep.axes)
    return cell if cell in sweep.cells and context.solution and _is_current(context, sweep) else None


@shows("sweep-form", tab="sweep")
def _form(context: Context) -> list:
    sweep, inputs = context.state.sweep, _inputs(context)
    options = {name: axis.label for name, axis in AXES.items() if axis.is_usable_in(context.network)}
    fields = [
        _axis_row(context, inputs, "First setting", "sweep_first", options),
        _axis_row(context, inputs, "Second setting", "sweep_second", {"": "Nothing"} | options),
        remembered("Seconds per cell", "sweep_seconds", inputs, ""),
    ]
    if sweep is not None and sweep.is_running:
        done, total = len(sweep.cells), sweep.num_cells
        bar = html.Progress(value=str(done), max=total, className="grow", **aria(label="Sweep progress"))
        actions = row(button("Stop sweep", {"do": "stop_sweep"}), bar, muted(f"{done} of {total}"))
        if compiling := compiling_note(context, "The sweep starts after it."):
            return [compiling, actions]
    else:
        curve = button("Cost against coverage", {"do": "sweep_coverage"}, title="What serving the last clients costs")
        actions = row(button("Run sweep", {"do": "run_sweep"}, "primary"), curve, look="wrap")
    return [*fields, actions, sweep and _cell_choice(context, sweep)]


def _axis_row(context: Context, inputs: dict[str, str], label: str, name: str, options: dict[str, str]) -> html.Div:
    axis, values = AXES.get(inputs[name]), None
    if axis is not None:
        values = field(
            f"Values of {axis.short_label}",
            inputs[f"sweep_{axis.name}"],
            {"do": "remember", "name": f"sweep_{axis.name}"},
            text="",
            placeholder="Such as 10, 20, none" if axis.field.default is None else "Such as 10, 20, 30",
            unit=unit_of(context.network, axis.field),
            key=axis.name,
        )
    return row(choice(label, inputs[name], options, {"do": "remember", "name": name}, text=""), values, look="axis")


def _cell_choice(context: Context, sweep: Sweep) -> Any:
    if sweep.error or not _is_current(context, sweep):
        return note(plain_sentence(sweep.error or "the network has changed since this sweep", context.network), "warn")
    solved = (cell for cell in product(*sweep.axes.values()) if cell in sweep.cells)
    cells = {sweep_charts.cell_key(cell): describe_values(context.network, sweep.settings(cell)) for cell in solved}
    shown = _shown_cell(context, sweep)
    options = cells if shown else {"": "Click a result"} | cells
    return choice("On the canvas", sweep_charts.cell_key(shown) if shown else "", options, {"do": "show_sweep_cell"})


@shows("sweep-chart", "figure", tab="sweep")
def _chart(context: Context) -> dict[str, Any]:
    sweep, theme = context.state.sweep, context.theme
    if sweep is None:
        return charts.placeholder(theme, "What does a second path cost, or one hop less? A sweep solves every case.")
    if sweep.is_running and not sweep.cells and len(sweep.axes) == 1:
        return charts.placeholder(theme, "Solving the first point…")
    draw = sweep_charts.curve if len(sweep.axes) == 1 else sweep_charts.heatmap
    return draw(theme, context.network, sweep, _shown_cell(context, sweep))
