"""A plan as one HTML file that needs nothing else: picture, costs, facilities, links, paths and failures."""

from __future__ import annotations

import base64
from importlib.resources import files

import jinja2

from planner.drawing import tables
from planner.drawing.picture import render
from planner.drawing.projection import Backdrop
from planner.drawing.scene import build_scene
from planner.drawing.theme import LIGHT
from solver import Network, Solution, check
from solver.analysis import rank_failures
from solver.model.phrases import counted, listed, requirement
from solver.model.units import format_number

__all__ = ["html_report"]

_MOST_VECTOR_NODES = 3000  # Beyond this an SVG is slow to scroll, and larger than a PNG.


def html_report(network: Network, solution: Solution, backdrop: Backdrop = ()) -> bytes:
    """Raises `CheckError` unless the plan holds for the network."""
    cost = check(network, solution)
    failures = rank_failures(network, solution)
    format, media_type = ("svg", "svg+xml") if len(network.nodes) <= _MOST_VECTOR_NODES else ("png", "png")
    picture = render(build_scene(network, solution, backdrop=backdrop), format, has_heading=False)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(cost=format_number, counted=counted)
    template = environment.from_string((files("planner.drawing") / "report.html").read_text(encoding="utf-8"))
    return template.render(
        network=network,
        solution=solution,
        requirement=requirement(solution.hop_limit, solution.disjoint_paths),
        cost=cost,
        theme=LIGHT,
        picture=f"data:image/{media_type};base64,{base64.b64encode(picture).decode()}",
        facilities=tables.server_table(network, solution),
        links=tables.link_table(network, solution),
        paths=tables.path_table(network, solution),
        failures=tables.failure_table(network, failures),
        weak_sites=listed(network, [it.part[0] for it in failures if it.is_single_point_of_failure], most=12),
        num_weak_links=sum(1 for it in failures if it.is_link and it.cut_off),
    ).encode()
