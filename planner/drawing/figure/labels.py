"""Names beside nodes. Each takes the clearest spot where it cannot be read as another node's, or gets a pointer.

One that finds no room is left out. assets/js/canvas/labels.js follows the same rules.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from planner.drawing.elements import NodeStyle, Scene, SceneNode
from planner.drawing.figure.lines import Bundle
from planner.drawing.figure.markers import GAUGE_GAP, GAUGE_WIDTH, node_sizes
from planner.drawing.figure.sheet import Box, Sheet
from planner.drawing.theme import blend
from solver.numeric.arrays import Floats

_MOST_LABELLED_CLIENTS = 80
_MOST_LABELS = 400
_MOST_LONG_POINTERS = 30
_LONGEST = 28  # characters
_GAPS = (2, 16, 30, 46, 64)  # from a node to its label; all but the first need a pointer
_LEAD = 6.0  # A label lies at least this much farther from every other node than from its own.
_ROW = 26.0  # A node this near the end of a label, and level with it, seems to be the one named.
_UNNAMED_LEAD = 22.0  # A label with a pointer keeps this far from a site of the plan that has no label yet.
_OF_THE_PLAN = 3  # the least rank of a site that built links reach
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.8), (0.8, -0.8), (-0.8, 0.8), (-0.8, -0.8))

# What it costs a label to cover one pixel, and the most that a client's label may cost in all.
_DOT, _LINE, _BARRED = 1.0, 30.0, 1e5
_CLIENT_BUDGET = 90.0
_POINTER, _ASTRAY = 25.0, 750.0  # for each pixel of a pointer, and for lying nearer to another site of the plan


def draw_labels(
    sheet: Sheet, frame: Box, scene: Scene, points: Floats, bundles: Sequence[Bundle], taken: Sequence[Box]
) -> None:
    styles = [scene["node_styles"][node["style"]] for node in scene["nodes"]]
    shown = [at for at in np.flatnonzero(frame.holds(points)).tolist() if styles[at]["opacity"]]
    nodes, styles = [scene["nodes"][at] for at in shown], [styles[at] for at in shown]
    reaches = (node_sizes(scene)[shown] + [style["border_width"] for style in styles]) / 2
    ranks, points = np.array([style["label_rank"] for style in styles]), points[shown]
    has_few_clients, is_crowded = (ranks == 0).sum() <= _MOST_LABELLED_CLIENTS, (ranks > 0).sum() > 60
    gauges = [
        Box(x - GAUGE_WIDTH / 2, y + reach, x + GAUGE_WIDTH / 2, y + reach + GAUGE_GAP + 1)
        for node, (x, y), reach in zip(nodes, points, reaches, strict=True)
        if node["id"] in scene["gauges"]
    ]
    room = _Room(frame, points, reaches, ranks, bundles, [*taken, *gauges])
    named = [
        index
        for index in np.argsort(-ranks, kind="stable")[:_MOST_LABELS].tolist()
        if ranks[index] > 1
        or (styles[index]["opacity"] > 0.5 and (not is_crowded if ranks[index] else has_few_clients))
    ]
    # A pointer must not take the spot right beside another site, so those spots are given out first.
    for is_of_the_plan, may_point in product((True, False), (False, True)):
        for index in named:
            rank = ranks[index]
            if (rank >= _OF_THE_PLAN) == is_of_the_plan and not room.is_named[index] and (rank > 1 or not may_point):
                size = (
                    8.5
                    if rank == 0
                    else 12.0
                    if is_of_the_plan and not is_crowded and styles[index]["opacity"] == 1
                    else 10.0
                )
                text, style = _text(scene, nodes[index]), styles[index]
                half = np.array([sheet.width(text, size, is_bold=_is_bold(style)) / 2 + 2, size * 0.62])
                if spot := room.claim(index, half, may_point=may_point):
                    _write(sheet, spot, style, text, size)


class _Spot(NamedTuple):
    centre: Floats
    half: Floats  # of the width and the height
    pointer: Floats | None

    @property
    def box(self) -> Box:
        return Box(*(self.centre - self.half), *(self.centre + self.half))


def _text(scene: Scene, node: SceneNode) -> str:
    name = node["label"] if len(node["label"]) <= _LONGEST else node["label"][: _LONGEST - 1] + "…"
    gauge = scene["gauges"].get(node["id"])
    return f"{name} · {gauge['text']}" if gauge else name


def _is_bold(style: NodeStyle) -> bool:
    return style["label_rank"] > _OF_THE_PLAN


def _write(sheet: Sheet, spot: _Spot, style: NodeStyle, text: str, size: float) -> None:
    background, (x, y) = sheet.theme["background"], spot.centre
    colour = blend(background, style["label_colour"], max(style["opacity"], 0.6))
    if spot.pointer is not None:
        sheet.add(LineCollection([spot.pointer], colors=colour, linewidths=0.7))
    # A plate and not an outline, which would turn an SVG's text into shapes.
    plate = {"boxstyle": "round,pad=0.12", "facecolor": background, "linewidth": 0, "alpha": 0.75}
    sheet.text(
        x, y, text, size, colour, is_bold=_is_bold(style), ha="center", bbox=plate if style["label_rank"] else None
    )


class _Room:
    """How much it would hide to write on each pixel of the frame."""

    def __init__(
        self,
        frame: Box,
        points: Floats,
        reaches: Floats,
        ranks: Floats,
        bundles: Sequence[Bundle],
        taken: Sequence[Box],
    ) -> None:
        self._frame, self._points, self._reaches, self._ranks = frame, points, reaches, ranks
        # Long pointers find room for every site of a small plan, but would be a thicket round a large one.
        self._is_small = (ranks >= _OF_THE_PLAN).sum() <= _MOST_LONG_POINTERS
        self.is_named = np.zeros(len(points), dtype=bool)
        self._boxes, self._pointers = list(taken), list[Floats]()
        self._costs = np.zeros((int(frame.bottom) + 1, int(frame.right) + 1))
        for role, style, tracks in bundles:
            if role in ("link", "path") and style["opacity"] > 0.5:
                for start, end in (step for track in tracks for step in pairwise(track)):
                    self._cover(start, end, *((_BARRED, 2) if role == "path" else (_LINE, 1)))
        for box in taken:
            self._under(box)[:] += _BARRED
        for point, reach in zip(points[ranks == 0], reaches[ranks == 0], strict=True):
            self._under(Box(*(point - reach), *(point + reach)))[:] += _DOT

    def _cover(self, start: Floats, end: Floats, cost: float, spread: int) -> None:
        spots = np.linspace(start, end, min(int(np.hypot(*(end - start))), 20_000) + 2)
        for shift in {(0, 0), (spread, 0), (-spread, 0), (0, spread), (0, -spread)}:
            x, y = (spots + shift)[self._frame.holds(spots + shift)].astype(int).T
            self._costs[y, x] = np.maximum(self._costs[y, x], cost)

    def claim(self, index: int, half: Floats, *, may_point: bool) -> _Spot | None:
        """Take the cheapest spot round a node for a label of half-size `half`."""
        point, reach, rank = self._points[index], self._reaches[index], self._ranks[index]
        distances = np.hypot(*(self._points - point).T)
        if ((distances < self._reaches) & (self._ranks > rank)).any():
            return None  # It lies under another node, and its name would be read as that one's.
        is_hidden = (distances < 1) | ((distances < reach) & (self._ranks < rank))
        rivals = np.flatnonzero(~is_hidden & ((self._ranks > 0) | (rank == 0)))
        of_the_plan = self._points[rivals[self._ranks[rivals] >= _OF_THE_PLAN]]
        may_cover = may_point and rank >= _OF_THE_PLAN
        best, budget = None, _BARRED if rank else _CLIENT_BUDGET
        for gap in _GAPS if may_cover and self._is_small else _GAPS[: 3 if may_point else 1]:
            for preference, side in enumerate(_SIDES):
                spot = _spot_at(point, reach, half, side, gap)
                under = self._under(spot.box)
                is_astray = (np.hypot(*(of_the_plan - spot.centre).T) < np.hypot(*(point - spot.centre))).any()
                cost = under.sum() + preference + _POINTER * (gap - _GAPS[0]) + _ASTRAY * is_astray
                is_free = cost < budget and (may_cover or under.max(initial=0) < _LINE) and self._fits(spot)
                if is_free and not self._is_misleading(index, rivals, spot):
                    best, budget = spot, cost
        if best:
            self.is_named[index] = True
            self._under(best.box)[:] += _BARRED
            self._boxes.append(best.box)
            if best.pointer is not None:
                self._pointers.append(best.pointer)
                self._cover(best.pointer[0], best.pointer[1], _BARRED, 0)
        return best

    def _fits(self, spot: _Spot) -> bool:
        """Whether it lies within the frame, and its pointer crosses nothing that is written, and no other pointer."""
        if not self._frame.holds(np.reshape(spot.box, (2, 2))).all():
            return False
        if spot.pointer is None:
            return True
        track = Path(spot.pointer)
        is_barred = any(track.intersects_bbox(Bbox.from_extents(*box), filled=False) for box in self._boxes)
        return not is_barred and not any(track.intersects_path(Path(other), filled=False) for other in self._pointers)

    def _is_misleading(self, index: int, rivals: np.ndarray, spot: _Spot) -> bool:
        """Whether a label there could be read as one of the rivals'."""
        nodes = np.append(index, rivals)
        points, reaches, is_unnamed = self._points[nodes], self._reaches[nodes], ~self.is_named[rivals]
        offsets = abs(points - spot.centre)
        spaces = np.hypot(*(offsets - spot.half).clip(0).T) - reaches
        if (spaces[1:] < min(spaces[0], _GAPS[0] + 2) + _LEAD).any():
            return True
        if spot.pointer is not None:
            track = np.linspace(spot.pointer[0], spot.pointer[1], 16)
            berths = np.minimum(reaches + 3, np.hypot(*(points - points[0]).T))[1:]
            is_in_the_way = (np.linalg.norm(track[:, None] - points[1:], axis=2) < berths).any(axis=0)
            is_too_near = (self._ranks[rivals] >= _OF_THE_PLAN) & is_unnamed & (spaces[1:] < _UNNAMED_LEAD)
            return bool((is_in_the_way | is_too_near).any())
        is_level = offsets[:, 1] < spot.half[1]
        is_in_its_row = is_level[1:] & ~is_level[0] & is_unnamed & (spaces[1:] < _ROW)
        return bool(is_in_its_row.any() or np.hypot(*offsets.T).argmin())

    def _under(self, box: Box) -> Floats:
        return self._costs[max(0, round(box.top)) : round(box.bottom), max(0, round(box.left)) : round(box.right)]


def _spot_at(point: Floats, reach: float, half: Floats, side: tuple[float, float], gap: float) -> _Spot:
    centre = point + np.sign(side) * half + np.array(side) * (reach + gap)
    towards = point.clip(centre - half, centre + half) - point
    pointer = point + np.outer([reach / np.hypot(*towards), 1], towards)
    return _Spot(centre, half, pointer if gap > _GAPS[0] else None)
