"""What a `Scene` is made of. All of it is plain JSON.

Positions are in the projection's plane, where y grows upwards. Sizes, widths, dashes and offsets are in screen pixels.
Whatever is drawn names its style, so that a change of theme or of emphasis changes few entries.
"""

from __future__ import annotations

from typing import Any, Literal, TypedDict

Role = Literal["assignment", "candidate", "link", "path"]
Shape = Literal["star", "square", "diamond", "circle", "cross"]
Badge = Literal["lock", "question"]

HALO = 2.0  # times the size of its node
CASING = 3.0  # pixels wider than its line
TAPER = 14.0  # pixels, over which a straight line with an offset leaves and rejoins its ends
CLEAR = 12.0  # pixels: a straight link that passes this far from every site needs no curve
WIDEST_CLEARANCE = 18.0  # pixels

# What can be hidden, with its name for people.
LAYERS = {
    "sites": "Sites",
    "clients": "Clients",
    "links": "Built links",
    "candidates": "Listed links",
    "access": "Lines to clients",
    "names": "Names",
    "streets": "Streets",
    "map": "Coasts and borders",
}


class NodeStyle(TypedDict):
    shape: Shape
    polygon: list[float] | None  # x1, y1, x2, y2, ... within -1..1, with y downwards as in Cytoscape; None for a circle
    size: float  # width and height
    fill: str
    border: str
    border_width: float
    halo: str | None  # the colour of a translucent disc behind the node
    badges: list[Badge]  # small signs at its upper corners
    opacity: float  # 0 in a hidden layer
    label_colour: str
    label_rank: int  # higher ranks are labelled first; 0 only on hover, when zoomed in, or where there is room
    meanings: list[str]  # the labels of the legend entries that explain it


class LineStyle(TypedDict):
    colour: str
    width: float
    dash: list[float]  # lengths on, off, ...; empty for a solid line
    opacity: float
    is_crossed: bool  # a × at its middle
    is_hollow: bool  # only its two edges are coloured
    is_cased: bool  # a rim of the background's colour lifts it off what lies beneath
    tag: str  # a number on a disc at its middle, or empty
    meanings: list[str]


class SceneNode(TypedDict):
    id: str
    kind: str
    label: str
    x: float
    y: float
    level: int | None
    is_placed: bool  # false where the position is for display only
    style: str
    scale: float  # multiplies the style's size, to show demand or load
    detail: str  # its demand or its load, in words
    server: str | None  # A client is joined to this site by a line in `Scene.access_styles[server]`.


class Gauge(TypedDict):
    """A bar under a site that shows how much of its capacity is used."""

    share: float
    text: str  # such as "80/96"


class Curve(TypedDict):
    """Why a link that has no route of its own was given one. Both are lengths in the plane."""

    gap: float  # between the straight link and the nearest site in its way
    clearance: float  # that the route keeps from sites


class Line(TypedDict):
    """Runs from one node through `route` to another, `offset` pixels to the right as seen on the screen."""

    role: Role
    source: str
    target: str
    id: str | None  # of the link
    level: int | None
    route: list[list[float]]  # the points between the two ends
    curve: Curve | None  # The route is only a way round a site, and flattens as the picture is enlarged.
    offset: float
    style: str


class StreetGroup(TypedDict):
    """Streets that are drawn again in a style of their own."""

    streets: list[int]  # positions in `Scene.streets`
    style: str


class MarkedStretch(TypedDict):
    points: list[list[float]]
    style: str


class LegendEntry(TypedDict):
    """It is shown while something in view has its label among its style's `meanings`."""

    group: str  # a heading; the entries of one group are adjacent
    label: str
    sample: Literal["node", "line", "gauge"]
    style: str  # in `line_styles` for a line, and otherwise in `node_styles`


class MapLine(TypedDict):
    label: str  # such as "50°N"
    is_meridian: bool
    points: list[list[float]]


class Outline(TypedDict):
    is_closed: bool  # filled with the theme's `land`
    points: list[list[float]]


class Scene(TypedDict):
    """All that is drawn, as plain JSON. Make one with `build_scene`; its keys may change between versions."""

    title: str
    subtitle: str  # H, λ, cost and status
    notes: list[str]  # sentences on the highlighted paths, the failure, the comparison, or why there is no plan
    caption: str  # says that positions are made up, or is empty
    theme: dict[str, Any]  # the fields of `Theme`
    projection: dict[str, Any]  # the fields of `Projection`
    length_unit: str  # of the scale bar; empty if there is none
    has_positions: bool  # false if all are made up, so that a grid or a map would mislead
    has_basemap: bool
    has_names: bool
    bounds: list[float]  # left, bottom, right and top of the nodes and routes; never flat
    nodes: list[SceneNode]  # back to front
    lines: list[Line]  # back to front
    gauges: dict[str, Gauge]  # by site
    access_styles: dict[str, str]  # by server
    streets: list[list[float]]  # x1, y1, x2, y2, ... for each of the network's streets
    street_style: str | None
    street_groups: list[StreetGroup]
    stretches: list[MarkedStretch]
    node_styles: dict[str, NodeStyle]
    line_styles: dict[str, LineStyle]
    legend: list[LegendEntry]
    graticule: list[MapLine]  # reaches well beyond `bounds`
    backdrop: list[Outline]
