"""A scene in the making. Each layer adds to it, or restyles what the layers before it drew."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeVar

from planner.drawing.elements import Curve, Gauge, Role
from planner.drawing.looks import LineLook, NodeLook
from planner.drawing.projection import Projection
from planner.drawing.theme import Theme
from solver.model.geometry import Point
from solver.model.link import LinkKey, LinkName, link_key
from solver.model.node import Node

Look = TypeVar("Look", NodeLook, LineLook)
Route = tuple[Point, ...]

_DIMMED = 0.25
_UNSEEN = NodeLook("circle", 0, "#000000", "#000000", "#000000", 0, opacity=0)


class Stroke(NamedTuple):
    """A `Line` whose look has no name yet."""

    role: Role
    source: str
    target: str
    look: LineLook
    id: str | None = None
    level: int | None = None
    route: Route = ()
    offset: float = 0.0
    curve: Curve | None = None

    @property
    def key(self) -> LinkKey:
        return link_key(self.source, self.target, self.id)

    def starting_at(self, site: str) -> Stroke:
        """The same line on the screen, from this one of its ends."""
        if site == self.source:
            return self
        return self._replace(source=self.target, target=self.source, route=self.route[::-1], offset=-self.offset + 0.0)


@dataclass
class Sketch:
    theme: Theme
    projection: Projection
    nodes: dict[str, Node]
    positions: dict[str, Point]
    # Thousands of clients share one look, and `looks` holds only the sites and the clients that differ.
    client_look: NodeLook = _UNSEEN
    looks: dict[str, NodeLook] = field(default_factory=dict)
    by_demand: dict[float, tuple[float, str]] = field(default_factory=dict)  # a client's scale and detail
    scales: dict[str, float] = field(default_factory=dict)  # by site
    details: dict[str, str] = field(default_factory=dict)  # by site
    gauges: dict[str, Gauge] = field(default_factory=dict)
    servers: dict[str, str] = field(default_factory=dict)  # by client
    access_looks: dict[str, LineLook] = field(default_factory=dict)  # by server
    strokes: list[Stroke] = field(default_factory=list)
    streets: list[list[float]] = field(default_factory=list)
    street_look: LineLook | None = None
    street_groups: list[tuple[list[int], LineLook]] = field(default_factory=list)
    stretches: list[tuple[list[list[float]], LineLook]] = field(default_factory=list)
    legend: dict[str, dict[str, NodeLook | LineLook]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def look_of(self, node: str) -> NodeLook:
        return self.looks.get(node, self.client_look)

    def explained(self, look: Look, group: str, label: str, sample: NodeLook | LineLook | None = None) -> Look:
        """The look, tied to a legend entry. The entry shows `sample`, or else the look itself."""
        self.legend.setdefault(group, {}).setdefault(label, sample or look)
        return look._replace(meanings=(*look.meanings, label))

    def route(self, points: Iterable[Point]) -> Route:
        """Points of the network's own, in the plane."""
        return tuple((x, y) for x, y in self.projection.points(list(points)))

    def take_links(self, names: Iterable[LinkName]) -> dict[LinkKey, Stroke]:
        """Remove these built links, for a layer that draws them anew."""
        keys = {link_key(*name) for name in names}
        taken = {stroke.key: stroke for stroke in self.strokes if stroke.role == "link" and stroke.key in keys}
        self.strokes = [stroke for stroke in self.strokes if stroke.role != "link" or stroke.key not in keys]
        return taken

    def dim(self, spared: Collection[str] = (), servers: Collection[str] = ()) -> None:
        """Fade all that is drawn so far, but for the spared nodes, and for these servers' clients and their lines."""
        served = [client for client, server in self.servers.items() if server in servers] if servers else []
        kept = {name: self.look_of(name) for name in (*spared, *served)}
        self.looks = {name: dimmed(look) for name, look in self.looks.items()} | kept
        self.client_look = dimmed(self.client_look)
        self.access_looks = {
            server: look if server in servers else dimmed(look) for server, look in self.access_looks.items()
        }
        self.strokes = [stroke._replace(look=dimmed(stroke.look)) for stroke in self.strokes]


@cache
def dimmed(look: Look) -> Look:
    """What is dimmed is beside the point, so it leaves the legend too."""
    if isinstance(look, NodeLook):
        rank = 3 if look.label_rank >= 3 else 0  # Only the plan's sites are still named.
        return look._replace(opacity=look.opacity * _DIMMED, meanings=(), label_rank=rank)
    return look._replace(opacity=look.opacity * _DIMMED, meanings=(), is_cased=False)
