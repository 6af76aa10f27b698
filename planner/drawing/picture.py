"""Draws a `Scene` as PNG, SVG or PDF, with its title, notes and legend. Needs no browser and no display."""

from __future__ import annotations

import io
import threading
import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from planner.drawing.elements import Scene
from planner.drawing.figure.background import draw_background, draw_margins
from planner.drawing.figure.labels import draw_labels
from planner.drawing.figure.legend import LEGEND_WIDTH, draw_legend
from planner.drawing.figure.lines import access_bundles, draw_bundles, draw_signs, line_bundles, street_bundles
from planner.drawing.figure.markers import draw_nodes
from planner.drawing.figure.sheet import Box, Sheet, Viewport
from planner.drawing.scene import build_scene
from planner.drawing.theme import THEMES
from solver.check import check
from solver.formats.files import write_atomically
from solver.model import validate
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.solution import Solution

__all__ = ["FORMATS", "draw", "render"]

FORMATS = ("png", "svg", "pdf")

_MARGIN, _GUTTER = 32.0, 24.0
_PADDING = 52.0  # between the outermost nodes and the frame
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "hopplan", "pdf.fonttype": 42, "text.parse_math": False}
_NO_DATE = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}  # The same scene gives the same bytes.
_LOCK = threading.Lock()  # Matplotlib's settings and fonts are shared by all threads.


def draw(
    network: Network, solution: Solution | None, path: str | PathLike[str], *, theme: str = "light", **options: Any
) -> None:
    """Write a picture of a network and its plan, which is checked first. The path ends in .png, .svg or .pdf.

    Args:
        network: What to draw.
        solution: Its plan, or None for the network alone.
        path: The file to write.
        theme: "light" or "dark".
        **options: Those of `build_scene`, such as `paths_of="north"` or `title="Option B"`.
    """
    if theme not in THEMES:
        raise InputError(f"a theme is one of {', '.join(THEMES)}, not {theme!r}")
    if solution is not None and solution.has_plan and not options.get("is_stale"):
        check(network, solution)
    scene = build_scene(network, solution, theme=THEMES[theme], **options)
    write_atomically(path, render(scene, Path(path).suffix))


def render(scene: Scene, format: str, *, has_heading: bool = True, window: Sequence[float] | None = None) -> bytes:
    """The content of a picture's file.

    Args:
        scene: From `build_scene`.
        format: "png", "svg" or "pdf", with or without a dot.
        has_heading: Whether the title, the cost and the notes stand above the picture.
        window: The left, bottom, right and top of the part of the scene's plane to show; by default, all of it.
    """
    if window is not None and not _is_window(window):
        raise InputError("a window is four numbers: left, bottom, right and top, in that order")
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
        _compose(scene, has_heading, window).savefig(data, format=format, dpi=144, metadata=_NO_DATE[format])
    return data.getvalue()


def _is_window(window: Sequence[float]) -> bool:
    is_numbers = len(window) == 4 and all(isinstance(edge, int | float) and np.isfinite(edge) for edge in window)
    return is_numbers and window[0] < window[2] and window[1] < window[3]


def _compose(scene: Scene, has_heading: bool, window: Sequence[float] | None) -> Figure:
    sheet = Sheet(scene)
    frame_width, frame_height = _window_size(window) if window else _frame_size(scene)
    text_width = frame_width + (_GUTTER + LEGEND_WIDTH if scene["legend"] else 0)
    margin = _MARGIN if has_heading else 1.0
    top = _draw_heading(sheet, scene, text_width) + 14 if has_heading else 18.0
    frame = Box(margin, top, margin + frame_width, top + frame_height)
    meanings = _draw_frame(sheet, Viewport(frame, window or scene["bounds"], 0 if window else _PADDING), scene)
    bottom = max(frame.bottom, draw_legend(sheet, scene, meanings, frame.right + _GUTTER, frame.top))
    return sheet.finish(text_width + 2 * margin, bottom + _MARGIN)


def _draw_frame(sheet: Sheet, viewport: Viewport, scene: Scene) -> set[str]:
    """All that lies within the frame, back to front. Return its meanings, for the legend."""
    frame = viewport.frame
    size = frame.right - frame.left, frame.bottom - frame.top
    border = Rectangle(frame[:2], *size, fill=False, edgecolor=sheet.theme["faint"], linewidth=0.8, zorder=1e9)
    sheet.axes.add_artist(border)
    sheet.clip = border
    points = viewport.to_sheet([(node["x"], node["y"]) for node in scene["nodes"]])
    spots = {node["id"]: point for node, point in zip(scene["nodes"], points, strict=True)}
    lower = [*street_bundles(viewport, scene), *access_bundles(viewport, scene, spots)]
    upper = line_bundles(viewport, scene, spots)
    draw_background(sheet, viewport, scene)
    draw_bundles(sheet, lower)
    meanings = set()
    for roles, chosen in _tiers(scene):
        draw_bundles(sheet, (bundle for bundle in upper if bundle.role in roles))
        meanings |= draw_nodes(sheet, frame, scene, points, chosen)
    taken = [box for _, style, tracks in lower + upper for box in draw_signs(sheet, tracks, style, frame)]
    sheet.clip = None
    taken += draw_margins(sheet, viewport, scene)
    if scene["has_names"]:
        draw_labels(sheet, frame, scene, points, upper, taken)
    return meanings.union(*(bundle.style["meanings"] for bundle in lower + upper))


def _tiers(scene: Scene) -> list[tuple[tuple[str, ...], list[int]]]:
    """Back to front: roles of lines, and the nodes where those lines end. Lines pass over all other nodes."""
    tier_of: dict[str, int] = {}
    for tier, role in ((1, "link"), (2, "path")):
        tier_of |= {
            end: tier for line in scene["lines"] if line["role"] == role for end in (line["source"], line["target"])
        }
    tiers: list[tuple[tuple[str, ...], list[int]]] = [
        (("assignment", "candidate"), []),
        (("link",), []),
        (("path",), []),
    ]
    for index, node in enumerate(scene["nodes"]):
        tiers[tier_of.get(node["id"], 0)][1].append(index)
    return tiers


def _draw_heading(sheet: Sheet, scene: Scene, width: float) -> float:
    """Return its bottom."""
    y = sheet.paragraph(_MARGIN, _MARGIN - 6, scene["title"], width, 22, sheet.theme["ink"], is_bold=True)
    y = sheet.paragraph(_MARGIN, y + 2, scene["subtitle"], width, 14, sheet.theme["ink"]) + 3
    for note in scene["notes"]:
        y = sheet.paragraph(_MARGIN, y, note, width, 12, sheet.theme["muted"], most_lines=4)
    return y


def _frame_size(scene: Scene) -> tuple[float, float]:
    """Shaped like the network, and larger for one of many sites."""
    left, bottom, right, top = scene["bounds"]
    num_sites = sum(node["kind"] != "client" for node in scene["nodes"])
    shape = (top - bottom) / (right - left)
    longest = 1200.0 if num_sites > 60 or (num_sites > 24 and shape < 0.6) else 900.0
    height = min(max(100 + (longest - 100) * shape, 420.0), 0.9 * longest)
    return min(max(100 + (height - 100) / shape, 640.0), longest), height


def _window_size(window: Sequence[float]) -> tuple[float, float]:
    shape = (window[3] - window[1]) / (window[2] - window[0])
    return max(1000.0 / max(shape, 1), 200.0), max(1000.0 * min(shape, 1), 200.0)
