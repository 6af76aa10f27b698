"""A sheet measured in the scene's pixels, from its top left corner, and the part of the plane that lies on it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import TextToPath
from numpy.typing import ArrayLike

from planner.drawing.elements import Scene
from planner.drawing.figure.fonts import families_for, printable
from solver.numeric.arrays import Floats

_LINE_HEIGHT = 1.4


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def holds(self, points: Floats) -> np.ndarray:
        return np.asarray(((points >= self[:2]) & (points <= self[2:])).all(axis=-1))


class Viewport:
    """Fits bounds of the plane into a frame, at one scale for both directions."""

    def __init__(self, frame: Box, bounds: Sequence[float], padding: float) -> None:
        low, high = np.array(bounds[:2]), np.array(bounds[2:])
        size = np.array([frame.right - frame.left, frame.bottom - frame.top])
        self.frame = frame
        self.scale = float(((size - 2 * padding) / (high - low)).min())
        self._centre, self._middle = (low + high) / 2, np.array(frame[:2]) + size / 2

    def to_sheet(self, points: ArrayLike) -> Floats:
        return self._middle + (np.reshape(points, (-1, 2)) - self._centre) * (self.scale, -self.scale)

    def to_plane(self, points: ArrayLike) -> Floats:
        return self._centre + (np.reshape(points, (-1, 2)) - self._middle) / (self.scale, -self.scale)

    @property
    def window(self) -> list[float]:
        """The left, bottom, right and top of the plane that the frame shows."""
        (left, top), (right, bottom) = self.to_plane(self.frame).tolist()
        return [left, bottom, right, top]


class Sheet:
    """One pixel is one point, so that line widths and font sizes need no conversion. Later things lie on top."""

    def __init__(self, scene: Scene) -> None:
        self.theme = scene["theme"]
        self.figure = Figure(facecolor=self.theme["background"])
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self.clip: Rectangle | None = None  # what is added is cut to this
        texts = [scene["title"], scene["subtitle"], scene["length_unit"], *(each["label"] for each in scene["legend"])]
        self._families = families_for([*texts, *(node["label"] for node in scene["nodes"])])
        self._ruler = TextToPath()
        self._depth = 0

    def add(self, collection: Any) -> None:
        self._depth += 1
        collection.set_zorder(self._depth)
        self.axes.add_artist(collection)
        if self.clip:
            collection.set_clip_path(self.clip)

    def width(self, text: str, size: float, *, is_bold: bool = False) -> float:
        return self._ruler.get_text_width_height_descent(printable(text), self._font(size, is_bold), ismath=False)[0]

    def text(
        self, x: float, y: float, text: str, size: float, colour: str, *, is_bold: bool = False, **style: Any
    ) -> None:
        """`y` is the middle of the line."""
        self._depth += 1
        font = self._font(size, is_bold)
        self.axes.text(x, y + 0.35 * size, printable(text), font=font, color=colour, zorder=self._depth, **style)

    def paragraph(
        self,
        x: float,
        top: float,
        text: str,
        width: float,
        size: float,
        colour: str,
        *,
        is_bold: bool = False,
        most_lines: int = 2,
    ) -> float:
        """Write wrapped text, and return its bottom."""
        lines = self._wrap(printable(text), width, size, is_bold, most_lines)
        for number, line in enumerate(lines):
            self.text(x, top + (number + 0.5) * size * _LINE_HEIGHT, line, size, colour, is_bold=is_bold)
        return top + len(lines) * size * _LINE_HEIGHT

    def _wrap(self, text: str, width: float, size: float, is_bold: bool, most_lines: int) -> list[str]:
        lines: list[str] = []
        while text and len(lines) < most_lines:
            end = min(len(text), int(3 * width / size))
            while end > 1 and (taken := self.width(text[:end], size, is_bold=is_bold)) > width:
                end = max(1, min(end - 1, int(end * width / taken) + 1))
            if end < len(text) and (space := text.rfind(" ", 0, end + 1)) > end // 3:
                end = space
            if end < len(text) and (aside := text.rfind(" (", 0, end)) > max(text.rfind(")", 0, end), end // 3):
                end = aside
            lines.append(text[:end])
            text = text[end:].lstrip()
        return [*lines[:-1], lines[-1][:-1] + "…"] if text else lines

    def finish(self, width: float, height: float) -> Figure:
        self.figure.set_size_inches(round(width) / 72, round(height) / 72)
        self.axes.set(xlim=(0, round(width)), ylim=(round(height), 0))
        return self.figure

    def _font(self, size: float, is_bold: bool) -> FontProperties:
        return FontProperties(family=self._families, size=size, weight="bold" if is_bold else "normal")
