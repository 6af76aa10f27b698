"""A scene in the making. Each layer adds to it, or restyles what the layers before it drew."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeVar

from planner.drawing.elements import Role
from planner.drawing.looks import LineLook, NodeLook
from planner.drawing.theme import Theme
from solver.model.node import Node

Look = TypeVar("Look", NodeLook, LineLook)

_DIMMED = 0.25


class Stroke(NamedTuple):
    role: Role
    source: str
    target: str
    look: LineLook
    level: int | None = None
    offset: float = 0.0

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.source, self.target))


@dataclass
class Sketch:
    theme: Theme
    nodes: dict[str, Node]
    positions: dict[str, tuple[float, float]]
    looks: dict[str, NodeLook] = field(default_factory=dict)
    strokes: list[Stroke] = field(default_factory=list)
    legend: dict[str, dict[str, NodeLook | LineLook]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def extent(self) -> float:
        """The longer side of the box round the nodes, and never 0."""
        return max((max(axis) - min(axis) for axis in zip(*self.positions.values(), strict=True)), default=0.0) or 1.0

    def explain(self, group: str, label: str, look: NodeLook | LineLook) -> None:
        """Add a legend entry, unless it is there already."""
        self.legend.setdefault(group, {}).setdefault(label, look)

    def dim(self, spared: Container[str] = ()) -> None:
        """Fade all that is drawn so far, but for the spared nodes and the lines from spared clients."""
        self.looks = {name: look if name in spared else _dimmed(look) for name, look in self.looks.items()}
        self.strokes = [
            stroke
            if stroke.role == "assignment" and stroke.source in spared
            else Stroke(stroke.role, stroke.source, stroke.target, _dimmed(stroke.look), stroke.level, stroke.offset)
            for stroke in self.strokes
        ]


@cache
def _dimmed(look: Look) -> Look:
    if isinstance(look, NodeLook):
        return look._replace(opacity=look.opacity * _DIMMED, label_rank=min(look.label_rank, 1))
    return look._replace(opacity=look.opacity * _DIMMED)
