"""The column beside the picture that says what each shape and line means."""

from __future__ import annotations

from collections.abc import Container
from itertools import groupby

import numpy as np

from planner.drawing.elements import LegendEntry, Scene
from planner.drawing.figure.lines import draw_signs, draw_tracks
from planner.drawing.figure.markers import draw_gauge, draw_markers
from planner.drawing.figure.sheet import Sheet

LEGEND_WIDTH = 230.0

_SAMPLE_WIDTH, _INDENT, _SIZE = 34.0, 44.0, 11.5


def draw_legend(sheet: Sheet, scene: Scene, meanings: Container[str], left: float, top: float) -> float:
    """Only the entries with these labels. Return its bottom."""
    y, shown = top, [entry for entry in scene["legend"] if entry["label"] in meanings]
    for group, entries in groupby(shown, key=lambda entry: entry["group"]):
        y = sheet.paragraph(left, y, group, LEGEND_WIDTH, _SIZE, sheet.theme["muted"], is_bold=True) + 6
        for entry in entries:
            _draw_sample(sheet, scene, entry, left, y + 0.7 * _SIZE)
            width = LEGEND_WIDTH - _INDENT
            y = sheet.paragraph(left + _INDENT, y, entry["label"], width, _SIZE, sheet.theme["ink"], most_lines=6) + 7
        y += 12
    return y - 19


def _draw_sample(sheet: Sheet, scene: Scene, entry: LegendEntry, left: float, y: float) -> None:
    middle = np.array([(left + _SAMPLE_WIDTH / 2, y)])
    if entry["sample"] == "line":
        cap = scene["line_styles"][entry["style"]]["width"] / 2
        tracks = [np.array([(left + cap, y), (left + _SAMPLE_WIDTH - cap, y)])]
        draw_tracks(sheet, tracks, scene["line_styles"][entry["style"]])
        draw_signs(sheet, tracks, scene["line_styles"][entry["style"]])
    elif entry["sample"] == "gauge":
        draw_gauge(sheet, middle[0] - (0, 2), 0.7)
    else:
        style = scene["node_styles"][entry["style"]]
        size = style["size"] if style["size"] <= 10 else max(10.0, style["size"] * 0.72)
        draw_markers(sheet, middle, np.array([size]), style)
