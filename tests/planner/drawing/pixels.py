"""Looks for lines in the pixels of a picture or a screenshot. It knows nothing of how they were drawn."""

import io
from itertools import pairwise

import numpy as np
from PIL import Image

from planner.drawing.courses import corners_at
from planner.drawing.picture import render


def decoded(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=np.int16)


def coloured(pixels, colour, tolerance=45):
    return sum(abs(pixels[..., at] - value) for at, value in enumerate(bytes.fromhex(colour[1:]))) <= tolerance


def samples(corners, step):
    """Points along a line, about `step` apart."""
    counts = [
        (start, end, max(1, round(np.hypot(*(end - start)) / step))) for start, end in pairwise(np.array(corners))
    ]
    return np.vstack([np.linspace(start, end, count, endpoint=False) for start, end, count in counts])


def gaps(pixels, colour, corners, markers, box, scale=1):
    """How many points of a line were looked at, and those of them with no pixel of its colour near.

    Points outside the box, or under one of the markers, are not looked at. `scale` is pixels to a screen pixel.
    """
    reach, points = round(8 * scale), samples(corners, 3 * scale)
    points = points[((points > np.add(box[:2], reach)) & (points < np.subtract(box[2:], reach))).all(axis=1)]
    points = points[np.linalg.norm(points[:, None] - np.array(markers), axis=2).min(axis=1) > 14 * scale]
    near = [pixels[y - reach : y + reach + 1, x - reach : x + reach + 1] for x, y in points.round().astype(int)]
    return len(points), [
        point.tolist() for point, area in zip(points, near, strict=True) if not coloured(area, colour).any()
    ]


def frame_of(pixels, theme):
    """The left, top, right and bottom of a picture's frame: its outermost long straight lines."""
    is_inked = ~coloured(pixels, theme.background, 20)
    columns, rows = (np.flatnonzero(is_inked.mean(axis=axis) > 0.55) for axis in (0, 1))
    return columns[0] + 0.5, rows[0] + 0.5, columns[-1] + 0.5, rows[-1] + 0.5


def picture_of(scene, theme, window=None):
    """A scene's PNG as pixels, its frame, and a function from the plane to those pixels."""
    return placed(decoded(render(scene, "png", window=window)), scene["bounds"], theme, window)


def placed(pixels, bounds, theme, window=None):
    frame = frame_of(pixels, theme)
    low, high = np.reshape(window or bounds, (2, 2))
    size = np.subtract(frame[2:], frame[:2])
    scale = ((size - (0 if window else 4 * 52)) / (high - low)).min()  # A picture has 2 pixels to a screen pixel.
    return pixels, frame, lambda points: frame[:2] + size / 2 + (points - (low + high) / 2) * (scale, -scale)


def path_gaps(pixels, scene, paths, to_pixels, box, scale=1):
    """For each step of each of a plan's paths: how many points were looked at, and where its colour is missing."""
    spots = {node["id"]: np.array([node["x"], node["y"]]) for node in scene["nodes"]}
    markers = to_pixels(np.array([spots[node["id"]] for node in scene["nodes"] if node["kind"] != "client"]))
    lines = {(line["source"], line["target"]): line for line in scene["lines"] if line["role"] == "path"}
    per_unit = np.ptp(to_pixels(np.array([(0, 0), (1, 0)]))[:, 0]) / scale

    def corners(source, target):
        return to_pixels(corners_at(lines[source, target], spots[source], spots[target], per_unit))

    return {
        step: gaps(pixels, colour, corners(*step), markers, box, scale)
        for colour, path in zip(scene["theme"]["paths"], paths, strict=False)
        for step in pairwise(path)
    }
