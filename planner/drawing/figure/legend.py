"""The column beside the picture that says what each shape and line means."""

from __future__ import annotations

from itertools import groupby

import numpy as np

from planner.drawing.elements import LegendEntry, Scene
from planner.drawing.figure.marks import draw_nodes, draw_tracks
from planner.drawing.figure.page import Page

LEGEND_WIDTH = 230.0

_SAMPLE_WIDTH, _INDENT, _SIZE = 34.0, 44.0, 11.5


def draw_legend(page: Page, scene: Scene, left: float, top: float) -> float:
    """Return its bottom."""
    y = top
    for group, entries in groupby(scene["legend"], key=lambda entry: entry["group"]):
        y = page.paragraph(left, y, group, LEGEND_WIDTH, _SIZE, page.theme["muted"], is_bold=True) + 6
        for entry in entries:
            _draw_sample(page, scene, entry, left, y + 0.7 * _SIZE)
            width = LEGEND_WIDTH - _INDENT
            y = page.paragraph(left + _INDENT, y, entry["label"], width, _SIZE, page.theme["ink"], most_lines=6) + 7
        y += 12
    return y - 19


def _draw_sample(page: Page, scene: Scene, entry: LegendEntry, left: float, y: float) -> None:
    if entry["sample"] == "line":
        draw_tracks(page, [np.array([(left, y), (left + _SAMPLE_WIDTH, y)])], scene["line_styles"][entry["style"]])
    else:
        style = scene["node_styles"][entry["style"]].copy()
        style["size"] = style["size"] if style["size"] <= 10 else max(10.0, style["size"] * 0.72)
        draw_nodes(page, np.array([(left + _SAMPLE_WIDTH / 2, y)]), [style])
