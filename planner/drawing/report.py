"""A plan as one HTML file that needs nothing else: picture, costs, materials, facilities, links, paths and failures."""

from __future__ import annotations

import base64
from functools import partial
from importlib.resources import files
from typing import NamedTuple

import jinja2

from planner.drawing import plan_tables
from planner.drawing.picture import render
from planner.drawing.projection import Backdrop
from planner.drawing.scene import build_scene
from planner.drawing.theme import LIGHT
from solver import Network, Rule, Solution, check
from solver.analysis import Failure, rank_failures
from solver.analysis.materials import bill_of_materials
from solver.model.phrases import counted, listed, requirement
from solver.model.units import format_bare, format_column, format_money, format_number

__all__ = ["html_report"]

_MOST_VECTOR_NODES = 3000  # Beyond this an SVG is slow to scroll, and larger than a PNG.


def html_report(network: Network, solution: Solution, backdrop: Backdrop = ()) -> bytes:
    """Raises `CheckError` unless the plan holds for the network."""
    cost = check(network, solution)
    bill = bill_of_materials(network, solution)
    failures = rank_failures(network, solution)
    digs = [it for it in failures if it.kind == "street"]
    format, media_type = ("svg", "svg+xml") if len(network.nodes) <= _MOST_VECTOR_NODES else ("png", "png")
    picture = render(build_scene(network, solution, backdrop=backdrop), format, has_heading=False)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(
        amount=lambda value, unit=None: format_bare(network, value, unit),
        money=partial(format_money, network),
        counted=counted,
        columns=_columns,
    )
    template = environment.from_string((files("planner.drawing") / "report.html").read_text(encoding="utf-8"))
    return template.render(
        network=network,
        solution=solution,
        requirement=requirement(solution.hop_limit, solution.disjoint_paths),
        cost=cost,
        theme=LIGHT,
        picture=f"data:image/{media_type};base64,{base64.b64encode(picture).decode()}",
        facilities=plan_tables.server_table(network, solution, bill),
        links=plan_tables.link_table(network, solution),
        paths=plan_tables.path_table(network, solution),
        failures=plan_tables.failure_table(network, failures),
        bill=bill,
        materials=plan_tables.materials_table(network, bill),
        rules=plan_tables.rule_rows(network),
        roots=listed(network, [root.id for root in network.roots]),
        has_own_limits=bool(network.rules & {Rule.OWN_HOP_LIMIT, Rule.OWN_PATH_COUNT}),
        unserved=listed(network, solution.unserved, most=30),
        exposed=listed(network, list(dict.fromkeys(name for it in digs for name in it.cut_off)), most=12),
        weak={kind: _names(failures, kind) for kind in ("site", "root", "risk", "street")},
        num_weak_links=sum(1 for it in failures if it.is_link and it.cut_off),
    ).encode()


class _TextColumn(NamedTuple):
    heading: str
    is_numeric: bool
    cells: list[str]


def _columns(table: plan_tables.PlanTable) -> list[_TextColumn]:
    columns = []
    for heading, values in zip(table.columns, zip(*table.rows, strict=True), strict=True):
        numbers = [value for value in values if isinstance(value, int | float)]
        # A bill's quantities mix lengths with counts.
        texts = iter(list(map(format_number, numbers)) if heading == "Quantity" else format_column(numbers))
        cells = [next(texts) if isinstance(value, int | float) else value or "" for value in values]
        columns.append(_TextColumn(heading, bool(numbers), cells))
    return columns


def _names(failures: list[Failure], kind: str, most: int = 12) -> str:
    """The single points of failure of one kind."""
    names = list(dict.fromkeys(it.name for it in failures if it.kind == kind and it.is_single_point_of_failure))
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
