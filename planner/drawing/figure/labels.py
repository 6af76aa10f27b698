"""Names beside nodes. Each takes the clearest spot round its node, and one that finds no room is left out."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from planner.drawing.elements import Scene
from planner.drawing.figure.page import Box, Page
from planner.drawing.theme import blend
from solver.problem import Floats

_MOST_LABELLED_CLIENTS = 80
_MOST_LABELS = 400
_LONGEST = 28  # characters
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.8), (0.8, -0.8), (-0.8, 0.8), (-0.8, -0.8))

# What it costs a label to cover one pixel.
_DOT, _LINE, _BARRED = 1.0, 2.0, 1e5


def draw_labels(
    page: Page, frame: Box, scene: Scene, points: Floats, tracks: Sequence[Floats], taken: Sequence[Box]
) -> None:
    styles = [scene["node_styles"][node["style"]] for node in scene["nodes"]]
    crowding = _Crowding(frame, tracks)
    for box in taken:
        crowding.add(box, _BARRED)
    for (x, y), style in zip(points.tolist(), styles, strict=True):
        reach = (style["size"] + style["border_width"]) / 2
        crowding.add(Box(x - reach, y - reach, x + reach, y + reach), _BARRED if style["label_rank"] > 1 else _DOT)
    has_few_clients = sum(style["label_rank"] == 0 for style in styles) <= _MOST_LABELLED_CLIENTS
    is_crowded = sum(style["label_rank"] > 0 for style in styles) > 60
    written = set()
    for index in sorted(range(len(styles)), key=lambda index: -styles[index]["label_rank"])[:_MOST_LABELS]:
        style, rank, name = styles[index], styles[index]["label_rank"], scene["nodes"][index]["label"]
        if (rank == 0 and (style["opacity"] < 0.5 or not has_few_clients)) or (rank == 1 and is_crowded):
            continue
        if (name, *points[index]) in written:  # A town that is both a site and a client.
            continue
        written.add((name, *points[index]))
        name = name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"
        size, is_bold = (8.5 if rank == 0 else 10.0 if rank < 3 or is_crowded else 12.0), rank >= 4
        half = np.array([page.width(name, size, is_bold=is_bold) / 2 + 2, size * 0.62])
        reach = (style["size"] + style["border_width"]) / 2 + 2
        if box := crowding.claim(points[index], half, reach, is_optional=rank < 3):
            x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
            colour = blend(page.theme["background"], style["label_colour"], max(style["opacity"], 0.6))
            # A plate and not an outline, which would turn an SVG's text into shapes.
            plate = {"boxstyle": "round,pad=0.12", "facecolor": page.theme["background"], "linewidth": 0, "alpha": 0.75}
            page.text(x, y, name, size, colour, is_bold=is_bold, ha="center", bbox=plate if rank else None)


class _Crowding:
    """How much it would hide to write on each pixel of the frame."""

    def __init__(self, frame: Box, tracks: Sequence[Floats]) -> None:
        self._frame = frame
        self._costs = np.zeros((int(frame.bottom) + 1, int(frame.right) + 1))
        for start, end in (step for track in tracks for step in pairwise(track)):
            x, y = np.linspace(start, end, int(np.hypot(*(end - start))) + 2).astype(int).T
            self._costs[y, x] = 3 * _LINE

    def add(self, box: Box, cost: float) -> None:
        self._under(box)[:] += cost

    def claim(self, point: Floats, half: Floats, reach: float, *, is_optional: bool) -> Box | None:
        """Take the cheapest spot for a label of half-size `half`. An optional label takes only a clear one."""
        options = []
        for gap in (0,) if is_optional else (0, 7):
            for preference, side in enumerate(_SIDES):
                centre = point + np.sign(side) * half + np.array(side) * (reach + gap)
                box = Box(*(centre - half), *(centre + half))
                if min(np.subtract(box[:2], self._frame[:2]).min(), np.subtract(self._frame[2:], box[2:]).min()) > 2:
                    options.append((self._under(box).sum() + preference + 6 * gap, box))
        cost, best = min(options, default=(_BARRED, None))
        if best is None or cost >= (60 if is_optional and reach < 8 else _BARRED):
            return None
        self.add(best, _BARRED)
        return best

    def _under(self, box: Box) -> Floats:
        return self._costs[round(box.top) : round(box.bottom), round(box.left) : round(box.right)]
