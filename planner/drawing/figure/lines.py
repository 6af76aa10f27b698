"""Links, paths and streets, drawn from their styles. A track is a line's corners on the sheet."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from planner.drawing.courses import corners_at
from planner.drawing.elements import CASING, TAPER, LineStyle, Scene
from planner.drawing.figure.markers import stamp
from planner.drawing.figure.sheet import Box, Sheet, Viewport
from solver.numeric.arrays import Floats

TAG_SIZE = 15.0

_CROSS = np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]])
_LEAST_STEP = 3.0  # Corners closer than this would make loops in a line that is set aside.


class Bundle(NamedTuple):
    """The tracks in view that share a role and a style."""

    role: str
    style: LineStyle
    tracks: list[Floats]


def street_bundles(viewport: Viewport, scene: Scene) -> list[Bundle]:
    streets = [viewport.to_sheet(street) for street in scene["streets"]] if scene["street_style"] else []
    tracks = [("street", scene["street_style"], street) for street in streets]
    tracks += (("street", group["style"], streets[at]) for group in scene["street_groups"] for at in group["streets"])
    tracks += (("stretch", each["style"], viewport.to_sheet(each["points"])) for each in scene["stretches"])
    bundles = _bundles(viewport.frame, scene, tracks)
    if streets:  # Zoomed out, streets are thin, as on the canvas: they would merge otherwise.
        plain = scene["line_styles"][scene["street_style"] or ""]
        usual_length = np.mean([np.hypot(*(street[-1] - street[0])) for street in streets])
        thin = plain.copy()
        thin["width"] *= float(np.clip(usual_length / 30, 0.5, 2))
        bundles = [bundle._replace(style=thin) if bundle.style is plain else bundle for bundle in bundles]
    return bundles


def access_bundles(viewport: Viewport, scene: Scene, spots: dict[str, Floats]) -> list[Bundle]:
    styles = scene["access_styles"]
    served = ((node["id"], node["server"] or "") for node in scene["nodes"] if node["server"] in styles)
    tracks = (("assignment", styles[server], np.array([spots[name], spots[server]])) for name, server in served)
    return _bundles(viewport.frame, scene, tracks)


def line_bundles(viewport: Viewport, scene: Scene, spots: dict[str, Floats]) -> list[Bundle]:
    tracks = []
    for line in scene["lines"]:
        start, end = viewport.to_plane([spots[line["source"]], spots[line["target"]]])
        corners = viewport.to_sheet(corners_at(line, start, end, viewport.scale))
        tracks.append((line["role"], line["style"], set_aside(corners, line["offset"])))
    return _bundles(viewport.frame, scene, tracks)


def _bundles(frame: Box, scene: Scene, tracks: Iterable[tuple[str, str | None, Floats]]) -> list[Bundle]:
    groups = defaultdict(list)
    for role, style, track in tracks:
        if style and _meets(frame, track):
            groups[role, style].append(track)
    return [Bundle(role, scene["line_styles"][style], members) for (role, style), members in groups.items()]


def _meets(frame: Box, track: Floats) -> bool:
    (left, top), (right, bottom) = track.min(axis=0).tolist(), track.max(axis=0).tolist()
    if right < frame.left or left > frame.right or bottom < frame.top or top > frame.bottom:
        return False
    if left >= frame.left and right <= frame.right and top >= frame.top and bottom <= frame.bottom:
        return True
    return Path(track).intersects_bbox(Bbox.from_extents(*frame), filled=False)


def set_aside(corners: Floats, offset: float) -> Floats:
    """The track that runs `offset` to the right of these corners, between the same ends. As in canvas/course.js."""
    if not offset:
        return corners
    spots = corners @ (1, 1j)
    kept = [spots[0]]
    for spot in spots[1:-1]:
        if min(abs(spot - kept[-1]), abs(spot - spots[-1])) >= _LEAST_STEP:
            kept.append(spot)
    spots = np.array([*kept, spots[-1]])
    lengths = abs(np.diff(spots))
    if not lengths.all():
        return corners
    ways = np.diff(spots) / lengths
    before, after = np.append(ways[0], ways), np.append(ways, ways[-1])
    # Each corner moves along its bisector, and at most twice the offset where the turn is sharp.
    aside = spots + 1j * offset * (before + after) / np.maximum(1 + (before * after.conjugate()).real, 0.5)
    aside[[0, -1]] += ways[[0, -1]] * np.minimum(TAPER, lengths[[0, -1]] / 3) * (1, -1)
    spots = np.array([spots[0], *aside, spots[-1]])
    return np.column_stack([spots.real, spots.imag])


def draw_bundles(sheet: Sheet, bundles: Iterable[Bundle]) -> None:
    """All the casings of a role go under all its lines, so that lines that cross do not cut each other."""
    for _, group in groupby(bundles, key=lambda bundle: bundle.role):
        alike = list(group)
        for _, style, tracks in alike:
            if style["is_cased"]:
                _stroke(sheet, tracks, sheet.theme["background"], style["width"] + CASING)
        for _, style, tracks in alike:
            draw_tracks(sheet, tracks, style)


def draw_tracks(sheet: Sheet, tracks: Sequence[Floats], style: LineStyle) -> None:
    _stroke(sheet, tracks, style["colour"], style["width"], style["opacity"], style["dash"])
    if style["is_hollow"]:
        _stroke(sheet, tracks, sheet.theme["background"], style["width"] * 0.45)


def _stroke(
    sheet: Sheet, tracks: Sequence[Floats], colour: str, width: float, opacity: float = 1, dash: Sequence[float] = ()
) -> None:
    pattern = (0, [length / width for length in dash]) if dash else "solid"
    paint: dict[str, Any] = {"alpha": opacity, "joinstyle": "round", "capstyle": "butt" if dash else "round"}
    sheet.add(LineCollection(tracks, colors=colour, linewidths=width, linestyles=[pattern], **paint))


def draw_signs(sheet: Sheet, tracks: Sequence[Floats], style: LineStyle, frame: Box | None = None) -> list[Box]:
    """The cross or the number in the middle of each track. Return the boxes that they take."""
    if not (style["is_crossed"] or style["tag"]):
        return []
    # A number must not hide a short path.
    middles = np.reshape([_middle(track) for track in tracks if style["is_crossed"] or _is_long(track)], (-1, 2))
    middles = middles[frame.holds(middles)] if frame else middles
    background, width = sheet.theme["background"], min(style["width"], 3.5)
    if style["is_crossed"]:
        arms = [middle + arm * (3 + width) for middle in middles for arm in _CROSS]
        opacity = 1.0 if style["opacity"] > 0.5 else style["opacity"]
        _stroke(sheet, arms, background, width + 3.5, opacity)
        _stroke(sheet, arms, style["colour"], 0.8 + width * 0.7, opacity)
    else:
        stamp(sheet, middles, None, TAG_SIZE, facecolors=style["colour"], linewidths=0)
        for x, y in middles:
            sheet.text(x, y, style["tag"], 9.5, background, is_bold=True, ha="center")
    return [Box(*(middle - TAG_SIZE / 2), *(middle + TAG_SIZE / 2)) for middle in middles]


def _is_long(track: Floats) -> bool:
    return bool(np.hypot(*np.diff(track, axis=0).T).sum() > 2 * TAG_SIZE)


def _middle(track: Floats) -> Floats:
    along = np.append(0, np.cumsum(np.hypot(*np.diff(track, axis=0).T)))
    return np.array([np.interp(along[-1] / 2, along, axis) for axis in track.T])
