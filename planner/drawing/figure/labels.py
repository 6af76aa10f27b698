"""Names beside nodes. Each takes the clearest spot round its node, and one that finds no room is left out."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.collections import LineCollection

from planner.drawing.elements import NodeStyle, Scene
from planner.drawing.figure.page import Box, Page
from planner.drawing.theme import blend
from solver.numeric.arrays import Floats

_MOST_LABELLED_CLIENTS = 80
_MOST_LABELS = 400
_LONGEST = 28  # characters
_ELBOW_ROOM = 10.0  # A label this near another site would seem to name that one.
_GAPS = (2, 16, 30)  # from a node to its label; all but the first need a pointer
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.8), (0.8, -0.8), (-0.8, 0.8), (-0.8, -0.8))

# What it costs a label to cover one pixel, and the most that a client's label may cost in all.
_DOT, _LINE, _BARRED = 1.0, 6.0, 1e5
_CLIENT_BUDGET = 90.0


def draw_labels(
    page: Page, frame: Box, scene: Scene, points: Floats, tracks: Sequence[Floats], taken: Sequence[Box]
) -> None:
    styles = [scene["node_styles"][node["style"]] for node in scene["nodes"]]
    crowding = _Crowding(frame, list(zip(points, styles, strict=True)), tracks, taken)
    has_few_clients = sum(style["label_rank"] == 0 for style in styles) <= _MOST_LABELLED_CLIENTS
    is_crowded = sum(style["label_rank"] > 0 for style in styles) > 60
    written = set()  # A town may be both a site and a client.
    for index in sorted(range(len(styles)), key=lambda index: -styles[index]["label_rank"])[:_MOST_LABELS]:
        style, rank, name = styles[index], styles[index]["label_rank"], scene["nodes"][index]["label"]
        is_wanted = has_few_clients and style["opacity"] > 0.5 if rank == 0 else rank > 1 or not is_crowded
        if is_wanted and (name, *points[index]) not in written:
            written.add((name, *points[index]))
            size = 8.5 if rank == 0 else 10.0 if rank < 3 or is_crowded else 12.0
            _write(page, crowding, points[index], style, name, size)


def _write(page: Page, crowding: _Crowding, point: Floats, style: NodeStyle, name: str, size: float) -> None:
    name = name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"
    background, is_bold = page.theme["background"], style["label_rank"] >= 4
    half = np.array([page.width(name, size, is_bold=is_bold) / 2 + 2, size * 0.62])
    if box := crowding.claim(point, style, half):
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        colour = blend(background, style["label_colour"], max(style["opacity"], 0.6))
        towards = point.clip(box[:2], box[2:]) - point
        if (length := np.hypot(*towards)) > _reach(style) + _GAPS[1] / 2:
            pointer = [point + towards * _reach(style) / length, point + towards]
            page.add(LineCollection([pointer], colors=colour, linewidths=0.7))
        # A plate and not an outline, which would turn an SVG's text into shapes.
        plate = {"boxstyle": "round,pad=0.12", "facecolor": background, "linewidth": 0, "alpha": 0.75}
        page.text(x, y, name, size, colour, is_bold=is_bold, ha="center", bbox=plate if style["label_rank"] else None)


class _Crowding:
    """How much it would hide to write on each pixel of the frame."""

    def __init__(
        self, frame: Box, nodes: list[tuple[Floats, NodeStyle]], tracks: Sequence[Floats], taken: Sequence[Box]
    ) -> None:
        self._frame = frame
        self._sites = np.reshape([(*at, _reach(style)) for at, style in nodes if style["label_rank"] > 1], (-1, 3))
        self._costs = np.zeros((int(frame.bottom) + 1, int(frame.right) + 1))
        for start, end in (step for track in tracks for step in pairwise(track)):
            x, y = np.linspace(start, end, int(np.hypot(*(end - start))) + 2).astype(int).T
            self._costs[y.clip(0, int(frame.bottom)), x.clip(0, int(frame.right))] = _LINE
        for box in taken:
            self._under(box)[:] += _BARRED
        for point, style in nodes:
            self._add_node(point, style)

    def _add_node(self, point: Floats, style: NodeStyle, times: int = 1) -> None:
        x, y = point.tolist()
        is_prominent = style["label_rank"] > 1
        for margin, cost in ((0, _BARRED), (_ELBOW_ROOM, _DOT)) if is_prominent else ((0, _DOT),):
            reach = _reach(style) + margin
            self._under(Box(x - reach, y - reach, x + reach, y + reach))[:] += times * cost

    def claim(self, point: Floats, style: NodeStyle, half: Floats) -> Box | None:
        """Take the cheapest spot round a node for a label of half-size `half`."""
        self._add_node(point, style, times=-1)
        options = []
        others = self._sites[(self._sites[:, :2] != point).any(axis=1)]
        for gap in _GAPS if style["label_rank"] >= 3 else _GAPS[:1]:
            for preference, side in enumerate(_SIDES):
                centre = point + np.sign(side) * half + np.array(side) * (_reach(style) + gap)
                if (centre - half > self._frame[:2]).all() and (centre + half < self._frame[2:]).all():
                    box = Box(*(centre - half), *(centre + half))
                    spaces = np.hypot(*(abs(others[:, :2] - centre) - half).clip(0).T) - others[:, 2]
                    if not style["label_rank"] or spaces.min(initial=np.inf) > _GAPS[0] + 2:
                        options.append((self._under(box).sum() + preference + 25 * (gap - _GAPS[0]), box))
        self._add_node(point, style)
        cost, best = min(options, default=(_BARRED, None))
        if best is None or cost >= (_BARRED if style["label_rank"] else _CLIENT_BUDGET):
            return None
        self._under(best)[:] += _BARRED
        return best

    def _under(self, box: Box) -> Floats:
        return self._costs[round(box.top) : round(box.bottom), round(box.left) : round(box.right)]


def _reach(style: NodeStyle) -> float:
    return (style["size"] + style["border_width"]) / 2
