"""What lies behind the network in a picture: the map, the grid or graticule, and what is written round the edge."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from planner.drawing.basemap import CREDIT, LEAST_KM_PER_PIXEL, basemap
from planner.drawing.elements import Scene
from planner.drawing.figure.sheet import Box, Sheet, Viewport
from planner.drawing.map_layer import round_length, scale_bar
from planner.drawing.projection import Projection
from solver.numeric.arrays import Floats

_SIZE = 9.0


def draw_background(sheet: Sheet, viewport: Viewport, scene: Scene) -> None:
    theme, projection = sheet.theme, Projection(**scene["projection"])
    if scene["has_basemap"]:
        _draw_basemap(sheet, viewport, projection)
    outlines = [viewport.to_sheet(outline["points"]) for outline in scene["backdrop"]]
    land = [points for points, outline in zip(outlines, scene["backdrop"], strict=True) if outline["is_closed"]]
    sheet.add(PolyCollection(land, facecolors=theme["land"], linewidths=0))
    if scene["has_positions"] and not scene["street_style"]:
        rules = _graticule(viewport, scene) if projection.is_map else _grid(viewport)
        sheet.add(LineCollection(rules, colors=theme["grid"], linewidths=0.8))
    sheet.add(LineCollection(outlines, colors=theme["faint"], linewidths=0.7))


def draw_margins(sheet: Sheet, viewport: Viewport, scene: Scene) -> list[Box]:
    """The degrees, the scale bar, the caption and the credit. Return the boxes that labels must keep off."""
    frame, muted = viewport.frame, sheet.theme["muted"]
    if scene["caption"]:
        sheet.text(frame.right, frame.top - 9, scene["caption"], 10, muted, ha="right")
    taken = [] if scene["street_style"] else _label_graticule(sheet, frame, scene, _graticule(viewport, scene))
    if scene["length_unit"]:
        taken.append(_draw_scale_bar(sheet, viewport, scene))
    if scene["has_basemap"] and 1 / viewport.scale >= LEAST_KM_PER_PIXEL:
        sheet.text(frame.right - 6, frame.bottom - 10, CREDIT, 8, muted, ha="right")
        taken.append(Box(frame.right - 8 - sheet.width(CREDIT, 8), frame.bottom - 16, frame.right, frame.bottom))
    return taken


def _draw_basemap(sheet: Sheet, viewport: Viewport, projection: Projection) -> None:
    found = basemap(projection, viewport.window, 1 / viewport.scale)
    if found["water"]:
        rings = (Path(viewport.to_sheet([*ring, *ring[:2]]), closed=True) for ring in found["water"])
        sheet.add(PathPatch(Path.make_compound_path(*rings), facecolor=sheet.theme["water"], linewidth=0))
    borders = [viewport.to_sheet(line) for line in found["borders"]]
    sheet.add(LineCollection(borders, colors=sheet.theme["faint"], linewidths=0.8, alpha=0.7))


def _graticule(viewport: Viewport, scene: Scene) -> list[Floats]:
    return [viewport.to_sheet(line["points"]) for line in scene["graticule"]]


def _grid(viewport: Viewport) -> list[Floats]:
    left, bottom, right, top = viewport.window
    step = round_length(100 / viewport.scale)
    across, up = (
        range(math.ceil(low / step), math.floor(high / step) + 1) for low, high in ((left, right), (bottom, top))
    )
    verticals = [[(count * step, bottom), (count * step, top)] for count in across]
    return [
        viewport.to_sheet(line) for line in verticals + [[(left, count * step), (right, count * step)] for count in up]
    ]


def _label_graticule(sheet: Sheet, frame: Box, scene: Scene, rules: list[Floats]) -> list[Box]:
    """Meridians are named under the frame, and parallels just inside its left edge."""
    boxes: list[Box] = []
    for line, points in zip(scene["graticule"], rules, strict=True):
        x, y = points.T
        width = sheet.width(line["label"], _SIZE)
        if line["is_meridian"]:
            at = _crossing(y, x, frame.bottom, (frame.left + frame.right) / 2)
            box = Box(at - width / 2, frame.bottom + 4, at + width / 2, frame.bottom + 16)
            is_shown = frame.left < box.left and box.right < frame.right
        else:
            at = _crossing(x, y, frame.left, (frame.top + frame.bottom) / 2)
            box = Box(frame.left + 4, at - 13, frame.left + 4 + width, at - 1)
            is_shown = frame.top < box.top and box.bottom < frame.bottom - 44
        if is_shown and not any(_is_near(box, other) for other in boxes):
            sheet.text(box.left, (box.top + box.bottom) / 2, line["label"], _SIZE, sheet.theme["muted"])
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


def _draw_scale_bar(sheet: Sheet, viewport: Viewport, scene: Scene) -> Box:
    middle = (viewport.window[1] + viewport.window[3]) / 2
    length, label = scale_bar(Projection(**scene["projection"]), 160 / viewport.scale, scene["length_unit"], middle)
    left, y = viewport.frame.left + 14, viewport.frame.bottom - 14
    right = left + length * viewport.scale
    bar = [(left, y - 5), (left, y), (right, y), (right, y - 5)]
    sheet.add(LineCollection([bar], colors=sheet.theme["ink"], linewidths=1.2))
    sheet.text(left + 5, y - 10, label, 10, sheet.theme["ink"])
    return Box(left, y - 18, max(right, left + 5 + sheet.width(label, 10)), y + 2)
