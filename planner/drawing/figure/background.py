"""What lies behind the network in a picture: the frame, the backdrop, the grid or graticule, and the scale bar."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle

from planner.drawing.elements import Scene
from planner.drawing.figure.page import Box, Page, View
from planner.drawing.map_layer import round_length, scale_bar
from planner.drawing.projection import Projection
from solver.numeric.arrays import Floats

_SIZE = 9.0


def draw_background(page: Page, view: View, scene: Scene) -> list[Box]:
    """Return the boxes that labels must keep off."""
    theme, frame, projection = page.theme, view.frame, Projection(**scene["projection"])
    has_positions = any(node["is_placed"] for node in scene["nodes"]) or not scene["nodes"]
    outlines = [view.to_page(outline["points"]) for outline in scene["backdrop"]]
    land = [points for points, outline in zip(outlines, scene["backdrop"], strict=True) if outline["is_closed"]]
    rules = [view.to_page(line["points"]) for line in scene["graticule"]] if projection.is_map else _grid(view)
    size = frame.right - frame.left, frame.bottom - frame.top
    border = Rectangle(frame[:2], *size, fill=False, edgecolor=theme["faint"], linewidth=0.8, zorder=4)
    page.axes.add_artist(border)
    for layer in (
        PolyCollection(land, facecolors=theme["land"], linewidths=0),
        LineCollection(rules if has_positions else [], colors=theme["grid"], linewidths=0.8),
        LineCollection(outlines, colors=theme["faint"], linewidths=0.7),
    ):
        page.add(layer).set_clip_path(border)
    if num_unplaced := sum(not node["is_placed"] for node in scene["nodes"]):
        note = f"Nodes without coordinates ({num_unplaced:,}) are placed for display only."
        page.text(frame.right, frame.top - 9, note, _SIZE, theme["muted"], ha="right")
    if not (projection.is_map and has_positions):
        return []
    return [*_label_graticule(page, frame, scene, rules), _draw_scale_bar(page, view, projection)]


def _grid(view: View) -> list[Floats]:
    (left, top), (right, bottom) = view.to_plane(view.frame)
    step = round_length(100 / view.scale)
    across, up = (
        range(math.ceil(low / step), math.floor(high / step) + 1) for low, high in ((left, right), (bottom, top))
    )
    verticals = [[(count * step, bottom), (count * step, top)] for count in across]
    return [view.to_page(line) for line in verticals + [[(left, count * step), (right, count * step)] for count in up]]


def _label_graticule(page: Page, frame: Box, scene: Scene, rules: list[Floats]) -> list[Box]:
    """Meridians are named under the frame, and parallels just inside its left edge."""
    boxes: list[Box] = []
    for line, points in zip(scene["graticule"], rules, strict=True):
        x, y = points.T
        width = page.width(line["label"], _SIZE)
        if line["is_meridian"]:
            at = _crossing(y, x, frame.bottom, (frame.left + frame.right) / 2)
            box = Box(at - width / 2, frame.bottom + 4, at + width / 2, frame.bottom + 16)
            is_shown = frame.left < box.left and box.right < frame.right
        else:
            at = _crossing(x, y, frame.left, (frame.top + frame.bottom) / 2)
            box = Box(frame.left + 4, at - 13, frame.left + 4 + width, at - 1)
            is_shown = frame.top < box.top and box.bottom < frame.bottom - 44
        if is_shown and not any(_is_near(box, other) for other in boxes):
            page.text(box.left, (box.top + box.bottom) / 2, line["label"], _SIZE, page.theme["muted"])
            boxes.append(box)
    return boxes


def _crossing(across: Floats, along: Floats, edge: float, middle: float) -> float:
    """Where a line meets an edge, nearest the edge's middle; or where it ends close by. NaN if it does neither."""
    steps = np.flatnonzero(np.diff(across > edge))
    if not len(steps):
        nearest = abs(across - edge).argmin()
        return float(along[nearest]) if abs(across[nearest] - edge) < 60 else math.nan
    meetings = along[steps] + np.diff(along)[steps] * (edge - across[steps]) / np.diff(across)[steps]
    return float(meetings[abs(meetings - middle).argmin()])


def _is_near(first: Box, second: Box) -> bool:
    is_level = first.top < second.bottom and second.top < first.bottom
    return is_level and first.left < second.right + 6 and second.left < first.right + 6


def _draw_scale_bar(page: Page, view: View, projection: Projection) -> Box:
    length, label = scale_bar(projection, 160 / view.scale)
    left, y = view.frame.left + 14, view.frame.bottom - 14
    right = left + length * view.scale
    bar = [(left, y - 5), (left, y), (right, y), (right, y - 5)]
    page.add(LineCollection([bar], colors=page.theme["ink"], linewidths=1.2))
    page.text(left + 5, y - 10, label, 10, page.theme["ink"])
    return Box(left, y - 18, max(right, left + 5 + page.width(label, 10)), y + 2)
