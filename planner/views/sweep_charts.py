"""A sweep as a chart: a curve for one setting, and a heatmap for two."""

from __future__ import annotations

from typing import Any

from planner.drawing.theme import Theme, blend
from planner.views import charts
from planner.workspace import Sweep
from solver import Network, Solution, Status
from solver.analysis.sweep_axes import AXES, Value, describe_values, rank
from solver.analysis.sweep_table import coverage
from solver.model.fields import Unit, ValueType
from solver.model.phrases import counted
from solver.model.units import format_amount, format_bare, unit_name

Cell = tuple[Value, ...]

_MOST_LABELLED_ROWS = 5
_MOST_LABELLED_COLUMNS = 8


def cell_key(cell: Cell) -> str:
    """What a click on the chart sends."""
    return " ".join(map(str, cell))


def heatmap(theme: Theme, network: Network, sweep: Sweep, shown: Cell | None) -> dict[str, Any]:
    (across, column_values), (down, row_values) = sweep.axes.items()
    grid = [[(first, second) for first in column_values] for second in row_values]
    columns, rows = range(len(column_values)), range(len(row_values))
    is_tight = len(rows) > _MOST_LABELLED_ROWS or len(columns) > _MOST_LABELLED_COLUMNS

    def layer(z: list[list[float | None]], low: str, high: str) -> dict[str, Any]:
        return {
            "type": "heatmap",
            "x": list(columns),
            "y": list(rows),
            "z": z,
            "customdata": [[cell_key(cell) for cell in line] for line in grid],
            "text": [[_tooltip(network, sweep, cell) for cell in line] for line in grid],
            "hovertemplate": "%{text}<extra></extra>",
            "hoverongaps": False,
            "colorscale": [[0, low], [1, high]],
            "showscale": False,
            "xgap": 3,
            "ygap": 3,
        }

    def label(x: int, y: int) -> dict[str, Any]:
        font = {"color": theme.ink, "size": 10 if is_tight else 12}
        text = _verdict(network, sweep, grid[y][x], is_short=is_tight)
        return {"x": x, "y": y, "text": text, "showarrow": False, "font": font}

    def outline(x: int, y: int) -> dict[str, Any]:
        box = {"x0": x - 0.49, "x1": x + 0.49, "y0": y - 0.48, "y1": y + 0.48}
        return {"type": "rect", "line": {"color": theme.ink, "width": 2}, **box}

    costs = [[_total(sweep.cells.get(cell)) for cell in line] for line in grid]
    grey = blend(theme.background, theme.faint, 0.22)
    traces = [
        layer([[0 if cost is None else None for cost in line] for line in costs], grey, grey),
        layer(costs, *(blend(theme.background, theme.added, share) for share in (0.12, 0.55))),
    ]
    return charts.figure(
        theme,
        traces,
        _heatmap_axis(network, across, column_values) | {"side": "top"},
        _heatmap_axis(network, down, row_values) | {"autorange": "reversed", "ticklabelstandoff": 4},
        annotations=[label(x, y) for y in rows for x in columns],
        shapes=[outline(x, y) for y in rows for x in columns if grid[y][x] == shown],
    )


def _heatmap_axis(network: Network, name: str, values: tuple[Value, ...]) -> dict[str, Any]:
    axis = AXES[name]
    has_symbol = len(axis.short_label) == 1
    texts = [axis.describe(None, value) if has_symbol else axis.format(None, value) for value in values]
    title = {} if has_symbol else {"title": {"text": _title(network, name), "standoff": 6}}
    return {"tickvals": list(range(len(values))), "ticktext": texts, "showgrid": False, "ticks": "", **title}


def curve(theme: Theme, network: Network, sweep: Sweep, shown: Cell | None) -> dict[str, Any]:
    ((name, stated),) = sweep.axes.items()
    values = sorted(stated, key=rank)
    # "No limit" has no place on a scale, so the values then stand at even steps.
    xs: list[Any] = list(range(len(values))) if None in values else list(values)
    cells = [(value,) for value in values]
    solutions = [sweep.cells.get(cell) for cell in cells]
    cost: dict[str, Any] = {
        "name": "Cost",
        "x": xs,
        "y": list(map(_total, solutions)),
        "mode": "lines+markers",
        "line": {"color": theme.added, "width": 2},
        "marker": {"size": [14 if cell == shown else 9 for cell in cells], "line": {"width": 0}, "opacity": 1},
        "customdata": list(map(cell_key, cells)),
        "text": [_tooltip(network, sweep, cell) for cell in cells],
        "hovertemplate": "%{text}<extra></extra>",
        "cliponaxis": False,
    }
    is_open = any(each and each.status is Status.FEASIBLE for each in solutions)
    bound: dict[str, Any] = {
        "name": "Lower bound",
        "x": xs,
        "y": [each.lower_bound if each and each.cost else None for each in solutions],
        "mode": "lines",
        "line": {"color": theme.muted, "width": 1},
        "hoverinfo": "skip",
    }
    without_plan = [
        {
            "x": x,
            "y": 0.5,
            "yref": "paper",
            "text": _verdict(network, sweep, cell),
            "textangle": -90,
            "showarrow": False,
        }
        for x, cell, solution in zip(xs, cells, solutions, strict=True)
        if _total(solution) is None and (solution or not sweep.is_running)
    ]
    margin = 0.04 * (xs[-1] - xs[0]) or 1
    xaxis = {
        "title": {"text": _title(network, name), "standoff": 4},
        "tickvals": xs,
        "ticktext": _spaced([AXES[name].format(None, value) for value in values], xs),
        "tickangle": 0,
        "range": [xs[0] - margin, xs[-1] + margin],
    }
    yaxis: dict[str, Any] = {"title": {"text": charts.cost_title(network), "standoff": 12}, "tickformat": ",~r"}
    yaxis["visible"] = any(total is not None for total in cost["y"])
    traces = [bound, cost] if is_open else [cost]
    legend = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}
    return charts.figure(
        theme, traces, xaxis, yaxis, annotations=without_plan, showlegend=is_open, legend=legend, hovermode="closest"
    )


def _spaced(texts: list[str], xs: list[float]) -> list[str]:
    """The texts of ticks, less those that would run into the next one."""
    least, kept, last = 0.08 * (xs[-1] - xs[0]), [], None
    for text, x in zip(reversed(texts), reversed(xs), strict=True):
        has_room = last is None or last - x >= least
        kept.append(text if has_room else "")
        last = x if has_room else last
    return kept[::-1]


def _title(network: Network, name: str) -> str:
    axis = AXES[name]
    unit = "" if axis.field.holds is ValueType.SHARE else unit_name(network, axis.field.unit)
    return f"{axis.label} ({charts.as_text(unit)})" if unit else axis.label


def _total(solution: Solution | None) -> float | None:
    return solution.cost.total if solution and solution.cost else None


def _verdict(network: Network, sweep: Sweep, cell: Cell, *, is_short: bool = False) -> str:
    solution = sweep.cells.get(cell)
    if solution is None:
        return "…" if sweep.is_running else "not solved"
    if solution.cost is None:
        return "infeasible" if solution.status is Status.INFEASIBLE else "no plan found"
    proof = "proved" if solution.status is Status.OPTIMAL else f"gap {solution.gap:.1%}"
    cost = (format_bare if is_short else format_amount)(network, solution.cost.total, Unit.MONEY)
    return f"<b>{charts.as_text(cost)}</b><br>{proof}"


def _tooltip(network: Network, sweep: Sweep, cell: Cell) -> str:
    lines = [charts.as_text(describe_values(network, sweep.settings(cell))), _verdict(network, sweep, cell)]
    if (solution := sweep.cells.get(cell)) and solution.unserved:
        left_out = counted(len(solution.unserved), "client")
        lines.append(f"serves {coverage(sweep.network, solution):.1%} of demand, and leaves out {left_out}")
    return "<br>".join(lines)
