"""Nodes and lines, drawn from their styles. The legend's samples use the same code."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from planner.drawing.elements import BENDS, HALO, LineStyle, NodeStyle, Scene
from planner.drawing.figure.page import Page
from solver.numeric.arrays import Floats

_CROSS = np.array([[(-4, -4), (4, 4)], [(-4, 4), (4, -4)]])


def draw_lines(page: Page, scene: Scene, points: Floats) -> list[Floats]:
    """Draw the scene's lines between the nodes' points. Return the tracks that labels should keep off."""
    number = {node["id"]: index for index, node in enumerate(scene["nodes"])}
    prominent: list[Floats] = []
    for role, lines in groupby(scene["lines"], key=lambda line: line["role"]):
        by_style: dict[str, list[Floats]] = {}
        for line in lines:
            track = _track(points[number[line["source"]]], points[number[line["target"]]], line["offset"])
            by_style.setdefault(line["style"], []).append(track)
        for name, tracks in by_style.items():
            draw_tracks(page, tracks, scene["line_styles"][name])
            if role in ("link", "lane") and scene["line_styles"][name]["opacity"] > 0.5:
                prominent += tracks
    return prominent


def _track(start: Floats, end: Floats, offset: float) -> Floats:
    if not offset or (start == end).all():
        return np.array([start, end])
    ahead = end - start
    right = np.array([-ahead[1], ahead[0]]) / np.hypot(*ahead)
    return np.array([start, *(start + share * ahead + offset * right for share in BENDS), end])


def draw_tracks(page: Page, tracks: Sequence[Floats], style: LineStyle) -> None:
    colour, width = style["colour"], style["width"]
    dashes = (0, [length / width for length in style["dash"]]) if style["dash"] else "solid"
    page.add(
        LineCollection(
            tracks, colors=colour, linewidths=width, linestyles=[dashes], alpha=style["opacity"], joinstyle="round"
        )
    )
    if style["is_crossed"]:
        middles = [(track[(len(track) - 1) // 2] + track[len(track) // 2]) / 2 for track in tracks]
        arms = [middle + arm * (1 + width / 4) for middle in middles for arm in _CROSS]
        page.add(
            LineCollection(arms, colors=colour, linewidths=0.8 + width * 0.7, alpha=style["opacity"], capstyle="round")
        )


def draw_nodes(page: Page, points: Floats, styles: Sequence[NodeStyle]) -> None:
    """Nodes of one style are drawn together, in the order in which the styles first appear."""
    groups: dict[int, list[int]] = {}
    for index, style in enumerate(styles):
        groups.setdefault(id(style), []).append(index)
    for members in groups.values():
        style, spots = styles[members[0]], points[members]
        if style["halo"]:
            size = style["size"] * HALO
            _stamp(page, spots, None, size, facecolors=style["halo"], linewidths=0, alpha=0.25 * style["opacity"])
        _stamp(
            page,
            spots,
            style["polygon"],
            style["size"],
            facecolors=style["fill"],
            edgecolors=style["border"],
            linewidths=style["border_width"],
            linestyles=[(0, (1.6, 1.0)) if style["is_border_dashed"] else "solid"],
            alpha=style["opacity"],
            joinstyle="round",
        )


def _stamp(page: Page, spots: Floats, polygon: list[float] | None, size: float, **paint: Any) -> None:
    outline = Path.unit_circle()
    if polygon is not None:
        outline = Path(np.reshape([*polygon, *polygon[:2]], (-1, 2)) * (1, -1), closed=True)
    stamps = PathCollection([outline], [(size / 2) ** 2], offsets=spots, offset_transform=page.axes.transData, **paint)
    stamps.set_transform(IdentityTransform())
    page.add(stamps)
