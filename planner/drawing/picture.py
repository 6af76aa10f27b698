"""Draws a `Scene` as PNG, SVG or PDF, with its title, notes and legend. Needs no browser and no display."""

from __future__ import annotations

import io
import threading
import warnings

import matplotlib
from matplotlib.figure import Figure

from planner.drawing.elements import Scene
from planner.drawing.figure.background import draw_background
from planner.drawing.figure.labels import draw_labels
from planner.drawing.figure.legend import LEGEND_WIDTH, draw_legend
from planner.drawing.figure.marks import draw_lines, draw_nodes
from planner.drawing.figure.page import Box, Page, View
from solver.model import validate
from solver.model.errors import InputError

__all__ = ["FORMATS", "render"]

FORMATS = ("png", "svg", "pdf")

_MARGIN, _GUTTER = 32.0, 24.0
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "hopplan", "pdf.fonttype": 42, "text.parse_math": False}
_NO_DATE = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}  # The same scene gives the same bytes.
_LOCK = threading.Lock()  # Matplotlib's settings and fonts are shared by all threads.


def render(scene: Scene, format: str, *, has_heading: bool = True) -> bytes:
    """The picture's file. `format` is one of `FORMATS`, with or without a dot."""
    format = format.lower().removeprefix(".")
    if format not in FORMATS:
        raise InputError(
            f"a picture is one of {', '.join(FORMATS)}, not {format!r}{validate.suggestion(format, FORMATS)}"
        )
    data = io.BytesIO()
    with _LOCK, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        _compose(scene, has_heading).savefig(data, format=format, dpi=144, metadata=_NO_DATE[format])
    return data.getvalue()


def _compose(scene: Scene, has_heading: bool) -> Figure:
    page = Page(scene)
    frame_width, frame_height = _frame_size(scene)
    text_width = frame_width + (_GUTTER + LEGEND_WIDTH if scene["legend"] else 0)
    margin = _MARGIN if has_heading else 1.0
    top = _draw_heading(page, scene, text_width) + 12 if has_heading else 18.0
    frame = Box(margin, top, margin + frame_width, top + frame_height)
    view = View(frame, scene["bounds"])
    taken = draw_background(page, view, scene)
    points = view.to_page([(node["x"], node["y"]) for node in scene["nodes"]])
    tracks = draw_lines(page, scene, points)
    draw_nodes(page, points, [scene["node_styles"][node["style"]] for node in scene["nodes"]])
    draw_labels(page, frame, scene, points, tracks, taken)
    bottom = max(frame.bottom, draw_legend(page, scene, frame.right + _GUTTER, frame.top))
    return page.finish(text_width + 2 * margin, bottom + _MARGIN)


def _draw_heading(page: Page, scene: Scene, width: float) -> float:
    """Return its bottom."""
    y = page.paragraph(_MARGIN, _MARGIN - 6, scene["title"], width, 22, page.theme["ink"], is_bold=True)
    y = page.paragraph(_MARGIN, y + 2, scene["subtitle"], width, 14, page.theme["ink"]) + 3
    for note in scene["notes"]:
        y = page.paragraph(_MARGIN, y, note, width, 12, page.theme["muted"], most_lines=4)
    return y


def _frame_size(scene: Scene) -> tuple[float, float]:
    """Shaped like the network, and larger for one of many sites."""
    left, bottom, right, top = scene["bounds"]
    num_sites = sum(node["kind"] != "client" for node in scene["nodes"])
    shape = (top - bottom) / (right - left)
    longest = 1200.0 if num_sites > 60 or (num_sites > 24 and shape < 0.6) else 900.0
    height = min(max(100 + (longest - 100) * shape, 420.0), 0.9 * longest)
    return min(max(100 + (height - 100) / shape, 640.0), longest), height
