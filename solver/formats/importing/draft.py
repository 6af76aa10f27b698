"""A network while it is being put together. Unlike a Network, it knows what is not stated, and where each part was."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from solver.formats.importing.table import Line, Origin, Point
from solver.model.choices import CandidateLinks, Coordinates


@dataclass(eq=False, slots=True)
class DraftNode:
    id: str
    origin: Origin
    fields: dict[str, Any]  # The arguments of Node that are stated.
    key: str | None = None  # What its own file's links call it, if not by its id.
    home: DraftNode | None = None  # The site whose demand it stands for.

    @property
    def kind(self) -> str | None:
        return self.fields.get("kind")

    @property
    def point(self) -> Point | None:
        return (self.fields["x"], self.fields["y"]) if "x" in self.fields else None


@dataclass(eq=False, slots=True)
class NamedLink:
    """A link as its file gives it: by the names of its ends, by its course on the map, or both."""

    origin: Origin
    names: tuple[str, str] | None
    fields: dict[str, Any]  # The cost and the state, where stated.
    length: float | None = None
    lines: list[Line] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class DraftLink:
    origin: Origin
    source: DraftNode
    target: DraftNode
    fields: dict[str, Any]
    length: float | None = None


@dataclass
class Part:
    """The nodes or links of one table, or of one whole network file."""

    file: str
    title: str
    nodes: list[DraftNode] = field(default_factory=list)
    links: list[NamedLink] = field(default_factory=list)
    coordinates: Coordinates | None = None  # None where plain x and y leave it open.
    is_complete: bool = False

    @property
    def points(self) -> list[Point]:
        of_nodes = [point for node in self.nodes if (point := node.point)]
        return of_nodes + [point for link in self.links for line in link.lines for point in line]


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
