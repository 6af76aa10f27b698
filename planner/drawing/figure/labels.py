"""Names beside nodes. Each takes the clearest spot where it cannot be read as another node's, or gets a pointer.

One that finds no room is left out. assets/js/canvas/labels.js follows the same rules.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.collections import LineCollection

from planner.drawing.elements import NodeStyle, Scene
from planner.drawing.figure.lines import Bundle
from planner.drawing.figure.markers import GAUGE_GAP, GAUGE_WIDTH, node_sizes
from planner.drawing.figure.sheet import Box, Sheet
from planner.drawing.theme import blend
from solver.numeric.arrays import Floats

_MOST_LABELLED_CLIENTS = 80
_MOST_LABELS = 400
_LONGEST = 28  # characters
_GAPS = (2, 16, 30)  # from a node to its label; all but the first need a pointer
_LEAD = 6.0  # A label lies at least this much farther from every other node than from its own.
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.8), (0.8, -0.8), (-0.8, 0.8), (-0.8, -0.8))

# What it costs a label to cover one pixel, and the most that a client's label may cost in all.
_DOT, _LINE, _BARRED = 1.0, 6.0, 1e5
_CLIENT_BUDGET = 90.0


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
    for index in np.argsort(-ranks, kind="stable")[:_MOST_LABELS].tolist():
        style, rank, name = styles[index], ranks[index], nodes[index]["label"]
        if has_few_clients and style["opacity"] > 0.5 if rank == 0 else rank > 1 or not is_crowded:
            name = name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"
            gauge = scene["gauges"].get(nodes[index]["id"])
            size = 8.5 if rank == 0 else 10.0 if rank < 3 or is_crowded else 12.0
            _write(sheet, room, index, style, f"{name} · {gauge['text']}" if gauge else name, size)


def _write(sheet: Sheet, room: _Room, index: int, style: NodeStyle, name: str, size: float) -> None:
    background, is_bold = sheet.theme["background"], style["label_rank"] >= 4
    half = np.array([sheet.width(name, size, is_bold=is_bold) / 2 + 2, size * 0.62])
    if found := room.claim(index, half):
        box, pointer = found
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        colour = blend(background, style["label_colour"], max(style["opacity"], 0.6))
        if pointer is not None:
            sheet.add(LineCollection([pointer], colors=colour, linewidths=0.7))
        # A plate and not an outline, which would turn an SVG's text into shapes.
        plate = {"boxstyle": "round,pad=0.12", "facecolor": background, "linewidth": 0, "alpha": 0.75}
        sheet.text(x, y, name, size, colour, is_bold=is_bold, ha="center", bbox=plate if style["label_rank"] else None)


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
        self._costs = np.zeros((int(frame.bottom) + 1, int(frame.right) + 1))
        for role, style, tracks in bundles:
            if role in ("link", "path") and style["opacity"] > 0.5:
                for start, end in (step for track in tracks for step in pairwise(track)):
                    self._cover(start, end, *((_BARRED, 2) if role == "path" else (_LINE, 0)))
        for box in taken:
            self._under(box)[:] += _BARRED
        for point, reach in zip(points[ranks == 0], reaches[ranks == 0], strict=True):
            self._under(Box(*(point - reach), *(point + reach)))[:] += _DOT

    def _cover(self, start: Floats, end: Floats, cost: float, spread: int) -> None:
        spots = np.linspace(start, end, min(int(np.hypot(*(end - start))), 20_000) + 2)
        for shift in {(0, 0), (spread, 0), (-spread, 0), (0, spread), (0, -spread)}:
            x, y = (spots + shift)[self._frame.holds(spots + shift)].astype(int).T
            self._costs[y, x] = np.maximum(self._costs[y, x], cost)

    def claim(self, index: int, half: Floats) -> tuple[Box, Floats | None] | None:
        """Take the cheapest spot round a node for a label of half-size `half`. Return it, and its pointer if any."""
        point, reach, rank = self._points[index], self._reaches[index], self._ranks[index]
        distances = np.hypot(*(self._points - point).T)
        if ((distances < self._reaches) & (self._ranks > rank)).any():
            return None  # It lies under another node, and its name would be read as that one's.
        is_hidden = (distances < 1) | ((distances < reach) & (self._ranks < rank))
        is_rival = ~is_hidden & ((self._ranks > 0) | (rank == 0))
        berths = np.minimum(self._reaches + 3, distances)[is_rival]  # A pointer keeps this far from each.
        rivals, radii = self._points[is_rival], self._reaches[is_rival]
        options = []
        for gap in _GAPS if rank >= 2 else _GAPS[:1]:
            for preference, side in enumerate(_SIDES):
                centre = point + np.sign(side) * half + np.array(side) * (reach + gap)
                box = Box(*(centre - half), *(centre + half))
                towards = point.clip(box[:2], box[2:]) - point
                length = float(np.hypot(*towards))
                space = (np.hypot(*(abs(rivals - centre) - half).clip(0).T) - radii).min(initial=np.inf)
                pointer = point + np.outer([reach / length, 1], towards) if gap > _GAPS[0] else None
                is_clear = space >= min(length - reach, _GAPS[0] + 2) + _LEAD and not _crosses(pointer, rivals, berths)
                if pointer is None and (np.hypot(*(rivals - centre).T) < np.hypot(*(point - centre))).any():
                    continue
                if is_clear and self._frame.holds(np.reshape(box, (2, 2))).all():
                    options.append((self._under(box).sum() + preference + 25 * (gap - _GAPS[0]), box, pointer))
        if not options:
            return None
        cost, box, pointer = min(options, key=lambda option: option[0])
        if cost >= (_BARRED if rank else _CLIENT_BUDGET):
            return None
        self._under(box)[:] += _BARRED
        if pointer is not None:
            self._cover(pointer[0], pointer[1], _BARRED, 0)
        return box, pointer

    def _under(self, box: Box) -> Floats:
        return self._costs[max(0, round(box.top)) : round(box.bottom), max(0, round(box.left)) : round(box.right)]


def _crosses(pointer: Floats | None, points: Floats, radii: Floats) -> bool:
    if pointer is None:
        return False
    spots = np.linspace(pointer[0], pointer[1], 8)
    return bool((np.linalg.norm(spots[:, None] - points, axis=2) < radii).any())
