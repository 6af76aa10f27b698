"""What a `Scene` is made of. All of it is plain JSON.

Positions are in the projection's plane, where y grows upwards. Sizes, widths, dashes and offsets are in screen pixels.
A node, line or legend entry names its style. A style's name is a valid CSS class and follows from its content, so the
same name always means the same look.
"""

from __future__ import annotations

from typing import Any, Literal, TypedDict

Role = Literal["assignment", "candidate", "link", "lane"]


class NodeStyle(TypedDict):
    shape: Literal["star", "square", "diamond", "circle", "cross"]
    polygon: list[float] | None  # x1, y1, x2, y2, ... within -1..1, with y downwards as in Cytoscape; None for a circle
    size: float  # width and height
    fill: str
    border: str
    border_width: float
    is_border_dashed: bool
    halo: str | None  # the colour of a translucent disc behind the node, `HALO` times its size
    opacity: float
    label_colour: str
    label_rank: int  # higher ranks are labelled first; 0 only on hover, when zoomed in, or where there is room


class LineStyle(TypedDict):
    colour: str
    width: float
    dash: list[float]  # lengths on, off, ...; empty for a solid line
    opacity: float
    is_crossed: bool  # a × at its middle


class SceneNode(TypedDict):
    id: str
    kind: str
    label: str
    x: float
    y: float
    level: int | None
    is_placed: bool  # false where the position is for display only
    style: str


class Line(TypedDict):
    """Both ends are nodes of the scene, and (role, source, target, offset) is unique.

    With an `offset`, the stretch between the shares `BENDS` of its length runs that far to the right of the direction
    from source to target, as seen on the screen. That is Cytoscape's `segment-distances`.
    """

    role: Role
    source: str
    target: str
    level: int | None
    offset: float
    style: str


class LegendEntry(TypedDict):
    group: str  # a heading; the entries of one group are adjacent
    label: str
    sample: Literal["node", "line"]
    style: str  # in `node_styles` or in `line_styles`, as `sample` says


class MapLine(TypedDict):
    label: str  # such as "50°N"
    is_meridian: bool
    points: list[list[float]]


class Outline(TypedDict):
    is_closed: bool  # filled with the theme's `land`
    points: list[list[float]]


class Scene(TypedDict):
    title: str
    subtitle: str  # H, λ, cost and status
    notes: list[str]  # sentences on the highlighted paths, the failure, the comparison, or why there is no plan
    theme: dict[str, Any]  # the fields of `Theme`
    projection: dict[str, Any]  # the fields of `Projection`; a map has a graticule and needs a scale bar
    bounds: list[float]  # left, bottom, right and top of the nodes; never flat
    nodes: list[SceneNode]  # back to front
    lines: list[Line]  # back to front
    node_styles: dict[str, NodeStyle]
    line_styles: dict[str, LineStyle]
    legend: list[LegendEntry]
    graticule: list[MapLine]  # reaches well beyond `bounds`
    backdrop: list[Outline]


HALO = 2.0
BENDS = (0.1, 0.9)
