"""Nodes, drawn from their styles. The legend's samples use the same code."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from planner.drawing.elements import HALO, Badge, NodeStyle, Scene
from planner.drawing.figure.sheet import Box, Sheet
from solver.numeric.arrays import Floats

GAUGE_WIDTH, GAUGE_GAP = 22.0, 5.0

_BADGE_SIZE = 11.0
_PADLOCK_BODY = [-1, -0.2, 1, -0.2, 1, 1, -1, 1]
_PADLOCK_SHACKLE = np.array([(-1.6, -0.4), (-1.6, -2.2), (-0.8, -3.1), (0.8, -3.1), (1.6, -2.2), (1.6, -0.4)])


def node_sizes(scene: Scene) -> Floats:
    return np.array([scene["node_styles"][node["style"]]["size"] * node["scale"] for node in scene["nodes"]])


def draw_nodes(sheet: Sheet, frame: Box, scene: Scene, points: Floats, chosen: Iterable[int]) -> set[str]:
    """Draw those of the chosen nodes that are in view. Return their meanings."""
    sizes, is_in_view, groups, meanings = node_sizes(scene), frame.holds(points), defaultdict(list), set()
    for index in chosen:
        if is_in_view[index] and scene["node_styles"][scene["nodes"][index]["style"]]["opacity"]:
            groups[scene["nodes"][index]["style"]].append(index)
    for name, members in groups.items():
        style = scene["node_styles"][name]
        if (
            style["opacity"] < 1 and style["polygon"]
        ):  # A dimmed site is see-through, and what lies under it would show.
            backing = {"facecolors": sheet.theme["background"], "linewidths": 0}
            stamp(sheet, points[members], style["polygon"], sizes[members] + style["border_width"], **backing)
        draw_markers(sheet, points[members], sizes[members], style)
        meanings.update(style["meanings"])
        for index in members:
            if gauge := scene["gauges"].get(scene["nodes"][index]["id"]):
                spot = points[index] + (0, sizes[index] / 2 + GAUGE_GAP)
                draw_gauge(sheet, spot, gauge["share"], style["opacity"])
    return meanings


def draw_markers(sheet: Sheet, spots: Floats, sizes: Floats, style: NodeStyle) -> None:
    opacity = style["opacity"]
    if style["halo"]:
        stamp(sheet, spots, None, sizes.clip(8) * HALO, facecolors=style["halo"], linewidths=0, alpha=0.25 * opacity)
    paint = {"facecolors": style["fill"], "edgecolors": style["border"], "linewidths": style["border_width"]}
    stamp(sheet, spots, style["polygon"], sizes, **paint, alpha=opacity, joinstyle="round")
    for badge, side in zip(style["badges"], (1, -1), strict=False):
        _draw_badges(sheet, spots + np.outer(sizes / 2 + 2, (side, -1)), badge, opacity)


def _draw_badges(sheet: Sheet, spots: Floats, badge: Badge, opacity: float) -> None:
    ink, background = sheet.theme["ink"], sheet.theme["background"]
    stamp(sheet, spots, None, _BADGE_SIZE, facecolors=background, edgecolors=ink, linewidths=0.7, alpha=opacity)
    if badge == "lock":
        stamp(sheet, spots, _PADLOCK_BODY, 5.5, facecolors=ink, linewidths=0, alpha=opacity)
        shackles = [spot + _PADLOCK_SHACKLE for spot in spots]
        sheet.add(LineCollection(shackles, colors=ink, linewidths=0.9, alpha=opacity))
    else:
        for x, y in spots:
            sheet.text(x, y, "?", 8, ink, is_bold=True, ha="center", alpha=opacity)


def draw_gauge(sheet: Sheet, middle: Floats, share: float, opacity: float = 1.0) -> None:
    left = middle - (GAUGE_WIDTH / 2, 0)
    for colour, part in ((sheet.theme["faint"], 1.0), (sheet.theme["ink"], share)):
        bar = np.array([left, left + np.array([part * GAUGE_WIDTH, 0])])
        sheet.add(LineCollection([bar], colors=colour, linewidths=3.5, alpha=opacity, capstyle="butt"))


def stamp(sheet: Sheet, spots: Floats, polygon: list[float] | None, sizes: Floats | float, **paint: Any) -> None:
    """A polygon of a `NodeStyle`, or else a disc, on each spot."""
    outline = Path.unit_circle()
    if polygon is not None:
        outline = Path(np.reshape([*polygon, *polygon[:2]], (-1, 2)) * (1, -1), closed=True)
    areas = (np.atleast_1d(sizes) / 2) ** 2
    stamps = PathCollection([outline], areas, offsets=spots, offset_transform=sheet.axes.transData, **paint)
    stamps.set_transform(IdentityTransform())
    sheet.add(stamps)
