"""One facility's λ paths, each in its own colour and with its number, while the rest is dimmed."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from planner.drawing.looks import LineLook
from planner.drawing.sketch import Sketch, Stroke
from planner.drawing.theme import Theme
from solver.model.link import link_key
from solver.model.network import Network
from solver.model.phrases import route
from solver.model.solution import Solution

URGENT = 6  # a label rank above every site's own

_SPACING = 5.5  # pixels between paths that run side by side


def path_look(number: int, theme: Theme) -> LineLook:
    """The look of a facility's path, counted from 0."""
    return LineLook(theme.paths[number % len(theme.paths)], 3.5, is_cased=True, tag=str(number + 1))


def draw_paths(sketch: Sketch, network: Network, plan: Solution, facility: str) -> None:
    paths = plan.paths[facility]
    names = [[plan.links[position] for position in path] for path in plan.links_on_paths(facility)]
    links = sketch.take_links(name for path in names for name in path)
    sketch.dim(spared={site for path in paths for site in path}, servers={facility})
    sketch.looks[facility] = sketch.looks[facility]._replace(halo=sketch.theme.muted, label_rank=URGENT)
    walks = [
        [links[link_key(*name)].starting_at(site) for name, site in zip(steps, path, strict=False)]
        for steps, path in zip(names, paths, strict=True)
    ]
    group = f"Paths of {network.by_id[facility].name}"
    for number, (path, walk, offset) in enumerate(zip(paths, walks, _offsets(sketch, walks), strict=True)):
        look = sketch.explained(path_look(number, sketch.theme), group, f"{number + 1}. {route(network, path)}")
        longest = max(walk, key=lambda stroke: _length(sketch, stroke))
        sketch.strokes += (
            stroke._replace(role="path", look=look if stroke is longest else look._replace(tag=""), offset=offset)
            for stroke in walk
        )


def _length(sketch: Sketch, stroke: Stroke) -> float:
    points = [sketch.positions[stroke.source], *stroke.route, sketch.positions[stroke.target]]
    return sum(math.dist(*step) for step in pairwise(points))


def _offsets(sketch: Sketch, walks: list[list[Stroke]]) -> list[float]:
    """How far each path keeps to the right of its way from the root."""
    if any(stroke.route for walk in walks for stroke in walk):
        # Two paths may pass through one street in the same direction or in opposite ones. Offsets that differ and are
        # not negative part them in both cases.
        return [number * _SPACING for number in range(len(walks))]
    spots = [
        np.array([complex(*sketch.positions[site]) for site in (walk[0].source, *(step.target for step in walk))])
        for walk in walks
    ]
    if len(walks) < 2 or not _run_close(spots):
        return [0.0] * len(walks)
    # In the order in which the paths lie, so that the offsets widen the gaps between them.
    ahead = spots[0][-1] - spots[0][0]
    leanings = [-np.mean((path - spots[0][0]) * ahead.conjugate()).imag for path in spots]
    places = np.argsort(np.argsort(leanings, kind="stable"))
    return ((places - (len(walks) - 1) / 2) * _SPACING).tolist()


def _run_close(paths: list[np.ndarray]) -> bool:
    """Whether two steps of different paths meet at so sharp an angle that they would merge."""
    ways = [
        (number, start, (end - start) / abs(end - start))
        for number, path in enumerate(paths)
        for step in pairwise(path)
        for start, end in (step, step[::-1])
        if start != end
    ]
    return any(
        number < other and start == also and abs(way - second) < 0.15
        for number, start, way in ways
        for other, also, second in ways
    )
