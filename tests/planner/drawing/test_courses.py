from itertools import combinations

import numpy as np
import pytest

import solver
from planner.drawing.courses import corners_at
from planner.drawing.figure.lines import set_aside
from planner.drawing.scene import build_scene
from solver import Network, Node, generate
from tests.planner.drawing.pixels import samples


def courses(scene, role, scale=1):
    """Each line as points on a screen with this many pixels to a unit."""
    spots = {node["id"]: (node["x"], node["y"]) for node in scene["nodes"]}
    corners = lambda line: corners_at(line, spots[line["source"]], spots[line["target"]], scale)  # noqa: E731
    return [
        (line, samples(set_aside(corners(line) * (scale, -scale), line["offset"]), 0.5))
        for line in scene["lines"]
        if line["role"] == role
    ]


def nearest(points, others):
    return np.linalg.norm(points[:, None] - np.reshape(others, (-1, 2)), axis=2).min(axis=1)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
@pytest.mark.parametrize("direction", [(1, 0), (0, 1), (-1, 1)])
def test_paths_along_one_row_of_sites_stay_apart(count, direction):
    kinds = ["core", "root", *["core"] * (count - 2), "facility"]
    nodes = [Node(str(i), kind, i * direction[0], i * direction[1], state="open") for i, kind in enumerate(kinds)]
    network = Network(nodes, disjoint_paths=count)
    scene = build_scene(network, solver.solve(network, engine="heuristic", iterations=10), paths_of=str(count))
    colour = lambda line: scene["line_styles"][line["style"]]["colour"]  # noqa: E731
    drawn = courses(scene, "path", 600 / count)
    assert len({colour(line) for line, _ in drawn}) == count
    for (first, points), (second, others) in combinations(drawn, 2):
        if colour(first) != colour(second):
            assert (nearest(points[::8], others[::2]) > 2.5).mean() > 0.6


def test_a_link_curves_round_a_site_in_its_way_on_the_side_that_is_free():
    nodes = [Node("hub", "root", 0, 0), Node("end", "facility", 100, 0, state="open")]
    nodes += [Node("in the way", "core", 50, 0.2), Node("beside", "core", 50, -3)]
    network = Network(nodes, disjoint_paths=1, hop_limit=1)
    ((_, points),) = courses(build_scene(network, solver.solve(network)), "link")
    assert nearest(points, [(50, -0.2), (50, 3)]).min() > 1.6
    assert -5 < points[:, 1].min() < points[:, 1].max() <= 0


@pytest.mark.parametrize("aside", [0, 0.5])
def test_an_enlarged_curve_still_clears_its_site_but_is_no_detour(aside):
    nodes = [Node("hub", "root", 0, 0), Node("end", "facility", 100, 0, state="open"), Node("by", "core", 50, aside)]
    network = Network(nodes, disjoint_paths=1, hop_limit=1)
    scene = build_scene(network, solver.solve(network))
    for scale in (6, 12, 20, 30, 100):
        ((_, points),) = courses(scene, "link", scale)
        assert nearest(points, [(50 * scale, -aside * scale)]).min() > 10
        assert abs(points[:, 1]).max() <= (0 if aside * scale > 12 else 24)


def test_no_curve_comes_close_to_a_site_that_the_straight_link_kept_clear_of():
    curved = 0
    for seed in range(4):
        network = generate.region(40, clients=80, seed=seed)
        scene = build_scene(network, solver.solve(network, engine="heuristic", iterations=20))
        sites = np.array([(node["x"], -node["y"]) for node in scene["nodes"] if node["kind"] != "client"])
        scale = 600 / np.ptp(sites, axis=0).max()
        for line, points in courses(scene, "link", scale):
            curved += bool(line["route"])
            straight = samples([points[0], points[-1]], 0.5)
            assert nearest(points, straight).max() < 17
            assert (nearest(sites * scale, points) > np.minimum(nearest(sites * scale, straight) - 1, 5)).all()
    assert curved > 1


def test_a_line_that_is_set_aside_keeps_its_ends_and_its_distance():
    corners = np.array([(0, 0), (100, 0), (100, 0.5), (100, 80), (20, 160)], dtype=float)
    aside = set_aside(corners, 6)
    assert aside[[0, -1]].tolist() == corners[[0, -1]].tolist()
    assert aside[1].tolist() == [14, 6]  # y grows downwards, so this is to the right
    assert nearest(samples(aside[1:-1], 1), samples(corners, 0.1)) == pytest.approx(6, abs=0.1)
