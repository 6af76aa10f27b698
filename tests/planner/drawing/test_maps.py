import math
from itertools import combinations

import numpy as np
import pytest

from planner.drawing.map_layer import outlines, scale_bar
from planner.drawing.projection import Projection
from planner.drawing.scene import build_scene
from solver import Network, Node
from solver.pricing.costs import distance

REGIONS = {
    "a town": [(13.40, 52.52), (13.41, 52.525), (13.39, 52.515)],
    "across the 180th meridian": [(178.4, -18.1), (-171.8, -13.8), (174.8, -36.9), (-175.2, -21.1)],
    "longitudes to 360": [(178.4, -18.1), (188.2, -13.8), (174.8, -36.9)],
    "round the pole": [(0, 85), (120, 80), (-120, 82), (0, 90)],
    "a continent": [(-122.3, 47.6), (-80.2, 25.8), (-71.1, 42.4), (-118.2, 34.1)],
}
WORLD = [(-123, 49), (-58, -34), (0, 51), (18, -34), (140, 36), (175, -41), (-172, -14)]


def on_map(points):
    return Network([Node(str(index), "core", *point) for index, point in enumerate(points)], coordinates="geographic")


@pytest.mark.parametrize("points", REGIONS.values(), ids=REGIONS)
def test_a_region_is_drawn_in_one_piece_at_true_distances(points):
    network = on_map(points)
    scene = build_scene(network)
    for first, second in combinations(scene["nodes"], 2):
        drawn = math.dist((first["x"], first["y"]), (second["x"], second["y"]))
        assert drawn == pytest.approx(distance(network, *(network.by_id[it["id"]] for it in (first, second))), rel=0.03)
    assert {line["is_meridian"] for line in scene["graticule"]} == {True, False}


@pytest.mark.parametrize("points", [*REGIONS.values(), WORLD])
def test_a_click_on_a_node_gives_back_its_coordinates(points):
    projection = Projection.fit(on_map(points))
    for longitude, latitude in points:
        x, y = projection.to_network(*map(float, projection.forward(longitude, latitude)))
        assert y == pytest.approx(latitude, abs=1e-5)
        assert latitude == 90 or math.remainder(x - longitude, 360) == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("kind", ["region", "world", "mercator"])
def test_a_click_off_the_map_lands_on_the_globe(kind):
    x, y = Projection(kind, 170, 40).inverse(*np.random.default_rng(0).uniform(-1e5, 1e5, (2, 500)))
    assert (abs(x) <= 180).all()
    assert (abs(y) <= 90).all()


def test_north_is_up_and_east_is_right():
    x, y = Projection("region", 179, -20).forward([-179, 179], [-20, -18])
    assert x[0] > 200
    assert y[1] > 200


def test_the_world_is_cut_in_its_widest_gap():
    projection = Projection.fit(on_map([(longitude, 0) for longitude in range(-20, 280, 20)]))
    assert (projection.kind, projection.longitude) == ("world", 120)


def test_a_kept_projection_holds_nodes_still():
    before = build_scene(on_map(REGIONS["a town"]))
    after = build_scene(on_map([*REGIONS["a town"], (20, 40)]), projection=Projection(**before["projection"]))
    assert after["nodes"][:3] == before["nodes"]


def test_an_area_across_the_seam_shows_at_both_edges():
    square = [(170, 0), (-170, 0), (-170, 10), (170, 10), (170, 0)]
    pieces = [np.array(piece["points"])[:, 0] for piece in outlines(Projection("world"), [square])]
    assert sorted(np.sign(piece[0]) for piece in pieces) == [-1, 1]
    assert all(np.ptp(piece) < 1500 for piece in pieces)
    assert len(outlines(Projection("region", 180, 5), [square])) == 1


def test_an_empty_map_fits_its_backdrop():
    scene = build_scene(on_map([]), backdrop=[[(5, 45), (7, 45), (7, 47), (5, 45)]])
    assert scene["backdrop"][0]["is_closed"]
    assert scene["bounds"][3] - scene["bounds"][1] == pytest.approx(222, abs=3)


@pytest.mark.parametrize(
    ("longest", "expected"), [(730, (500, "500 km")), (0.3, (0.2, "200 m")), (1000, (1000, "1,000 km"))]
)
def test_a_scale_bar_has_a_round_length(longest, expected):
    assert scale_bar(Projection("region"), longest) == expected
