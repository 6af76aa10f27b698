"""A network while it is being put together. Unlike a Network, it knows what is not stated, and where each part was."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from typing import Any

from solver.formats.importing.table import FileOrigin, Line, Table
from solver.model.choices import CandidateLinks, Coordinates
from solver.model.geometry import Point


@dataclass(eq=False, slots=True)
class DraftNode:
    id: str
    origin: FileOrigin
    fields: dict[str, Any]  # The arguments of Node that are stated.
    key: str | None = None  # What its own file's links call it, if not by its id.
    home: DraftNode | None = None  # The site whose demand it stands for.
    is_kind_guessed: bool = False

    @property
    def kind(self) -> str | None:
        return self.fields.get("kind")

    @property
    def point(self) -> Point | None:
        return (self.fields["x"], self.fields["y"]) if "x" in self.fields else None


@dataclass(eq=False, slots=True)
class NamedLink:
    """A link or a street as its file gives it: by the names of its ends, by its course on the map, or both."""

    origin: FileOrigin
    names: tuple[str, str] | None
    fields: dict[str, Any]  # The other arguments of Link or Street that are stated.
    lines: list[Line] = field(default_factory=list)
    key: str | None = None  # What a graph file calls the edge. It serves as an id where one is needed.
    is_directed: bool | None = None

    @property
    def points(self) -> list[Point]:
        return [point for line in (*self.lines, self.fields.get("route", ())) for point in line]


@dataclass(eq=False, slots=True)
class DraftLink:
    origin: FileOrigin
    source: DraftNode
    target: DraftNode
    fields: dict[str, Any]
    key: str | None = None
    is_directed: bool | None = None


@dataclass
class Part:
    """The nodes, links or streets of one table, or of one whole network file."""

    file: str
    title: str
    nodes: list[DraftNode] = field(default_factory=list)
    links: list[NamedLink] = field(default_factory=list)
    streets: list[NamedLink] = field(default_factory=list)
    coordinates: Coordinates | None = None  # None where plain x and y leave it open.
    crs: str | None = None  # Its coordinate system, if that is known and is not plain longitude and latitude.
    is_complete: bool = False
    units: dict[str, str] = field(default_factory=dict)  # The unit of length of each field whose column names one.
    table: Table | None = None
    are_streets_chosen: bool = False

    @property
    def points(self) -> list[Point]:
        of_nodes = [point for node in self.nodes if (point := node.point)]
        return of_nodes + [point for link in self.links + self.streets for point in link.points]

    def move_to(self, points: Sequence[Point]) -> None:
        """Replaces each of `self.points` by the one at its position in `points`."""
        moved = iter(points)
        for node in self.nodes:
            if node.point:
                node.fields["x"], node.fields["y"] = next(moved)
        for link in self.links + self.streets:
            link.lines = [list(islice(moved, len(line))) for line in link.lines]
            if "route" in link.fields:
                link.fields["route"] = tuple(islice(moved, len(link.fields["route"])))

    def origin_of(self, point: Point) -> FileOrigin:
        origins = [node.origin for node in self.nodes if node.point == point]
        return (origins or [link.origin for link in self.links + self.streets if point in link.points])[0]


@dataclass
class Draft:
    nodes: list[DraftNode]
    links: list[DraftLink]
    settings: dict[str, Any]  # The arguments of Network that are settled.
    notes: list[str]

    @property
    def is_geographic(self) -> bool:
        return self.settings.get("coordinates") == Coordinates.GEOGRAPHIC

    @property
    def coordinates(self) -> Coordinates:
        return Coordinates.GEOGRAPHIC if self.is_geographic else Coordinates.GRID

    @property
    def has_listed_links(self) -> bool:
        return self.settings.get("candidate_links") == CandidateLinks.LISTED

    @property
    def linked(self) -> set[DraftNode]:
        return {end for link in self.links for end in (link.source, link.target)}

    def of_kind(self, kind: str | None) -> list[DraftNode]:
        return [node for node in self.nodes if node.fields.get("kind") == kind]


class FreshIds:
    """Hands out 'name (1)', 'name (2)' and so on, passing over ids in use."""

    def __init__(self, taken: Container[str | None]) -> None:
        self._taken = taken
        self._counters: dict[str, count[int]] = {}

    def numbered(self, name: str, first: int = 1) -> str:
        numbers = self._counters.setdefault(name, count(first))
        return next(fresh for number in numbers if (fresh := f"{name} ({number})") not in self._taken)

    def like(self, name: str) -> str:
        return self.numbered(name, first=2) if name in self._taken else name
