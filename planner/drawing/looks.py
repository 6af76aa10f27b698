"""How a node or a line looks while a scene is put together, and the named styles that these looks become.

Each device has one meaning, which docs/maps.md lists. In short: dashed is a link within one hop level, hollow is not
in use, a cross is out of service, a pale band is there already, a halo is what the question is about.
"""

from __future__ import annotations

import math
import zlib
from typing import NamedTuple

from planner.drawing.elements import Badge, LineStyle, NodeStyle, Shape


def _star() -> list[float]:
    corners = ((1 if step % 2 == 0 else 0.5, step * math.pi / 5) for step in range(10))
    return [round(value, 3) for reach, turn in corners for value in (reach * math.sin(turn), -reach * math.cos(turn))]


def _cross() -> list[float]:
    arm, points = [(0.0, -0.4), (0.6, -1.0), (1.0, -0.6)], []
    for _ in range(4):
        points += [value for point in arm for value in point]
        arm = [(-y, x) for x, y in arm]
    return points


_POLYGONS: dict[Shape, list[float] | None] = {
    "star": _star(),
    "square": [-1, -1, 1, -1, 1, 1, -1, 1],
    "diamond": [0, -1, 1, 0, 0, 1, -1, 0],
    "circle": None,
    "cross": _cross(),
}


class NodeLook(NamedTuple):
    shape: Shape
    size: float
    fill: str
    border: str
    label_colour: str
    label_rank: int
    border_width: float = 2.0
    halo: str | None = None
    badges: tuple[Badge, ...] = ()
    opacity: float = 1.0
    meanings: tuple[str, ...] = ()

    def style(self) -> NodeStyle:
        lists = {"polygon": _POLYGONS[self.shape], "badges": list(self.badges), "meanings": list(self.meanings)}
        return self._asdict() | lists  # type: ignore[return-value]


class LineLook(NamedTuple):
    colour: str
    width: float
    dash: tuple[float, ...] = ()
    opacity: float = 1.0
    is_crossed: bool = False
    is_hollow: bool = False
    is_cased: bool = False
    tag: str = ""
    meanings: tuple[str, ...] = ()

    def style(self) -> LineStyle:
        return self._asdict() | {"dash": list(self.dash), "meanings": list(self.meanings)}  # type: ignore[return-value]


class StyleNames(dict[NodeLook | LineLook, str]):
    """Names each look on first use, by its content."""

    def __missing__(self, look: NodeLook | LineLook) -> str:
        self[look] = f"s{zlib.crc32(repr(look).encode()):08x}"
        return self[look]
