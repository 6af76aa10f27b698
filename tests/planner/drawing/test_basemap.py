from importlib.resources import files

import numpy as np
import pyproj
import pytest
from flask import Flask

from planner.drawing.basemap import DATA_FILE, basemap
from planner.drawing.basemap.tile_sources import OFFERED, tile_source
from planner.drawing.map_layer import scale_bar
from planner.drawing.projection import Projection
from planner.drawing.scene import build_scene
from planner.drawing.theme import DARK, LIGHT
from planner.views import canvas
from solver import InputError, Network, Node
from tests.planner.drawing.pixels import coloured, picture_of

# Longitudes and latitudes, from an atlas.
LAND = {"Kassel": (9.5, 51.3), "Suva's hills": (178.0, -17.8), "Chukotka": (-175, 67), "Sahara": (10, 23)}
LAND |= {"Mongolia": (103, 46), "Amazon": (-60, -6), "Greenland": (-42, 75), "South Pole": (30, -89)}
WATER = {"North Sea": (4, 55), "Lake Victoria": (33, -1), "Caspian": (51, 42), "Pacific": (179.9, 5)}
WATER |= {"Lake Superior": (-87.5, 47.6), "North Pole": (-100, 89), "Koro Sea": (179.9, -17.6)}


def is_water(found, x, y):
    """By the winding number, as the canvas fills them."""
    turns = 0.0
    for ring in found["water"]:
        spots = np.reshape(ring, (-1, 2)) @ (1, 1j) - complex(x, y)
        turns += np.angle(np.roll(spots, -1) / spots).sum()
    return round(turns / (2 * np.pi)) != 0


@pytest.mark.parametrize("name", [*LAND, *WATER])
@pytest.mark.slow
def test_land_and_water_are_where_they_belong(name):
    longitude, latitude = (LAND | WATER)[name]
    views = [(Projection("region", longitude + 1, 0.98 * latitude), reach) for reach in (400, 9000)]
    views += [(Projection("world", 150), 3000), (Projection("mercator", longitude - 20, 40), 300)]
    for projection, reach in views[: 2 if "Pole" in name else 4]:
        x, y = map(float, projection.forward(longitude, latitude))
        found = basemap(projection, (x - reach, y - reach, x + reach, y + reach), reach / 500)
        assert is_water(found, x, y) == (name in WATER), (projection, reach)


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_a_picture_shows_the_sea_a_lake_and_a_border(theme):
    towns = [Node("Basel", "root", 7.59, 47.56), Node("Genoa", "core", 8.93, 44.41), Node("Linz", "core", 14.29, 48.3)]
    scene = build_scene(Network(towns, coordinates="geographic"), theme=theme)
    pixels, _, place = picture_of(scene, theme)

    def around(longitude, latitude, reach):
        x, y = place(np.array(Projection(**scene["projection"]).forward(longitude, latitude))).round().astype(int)
        return pixels[y - reach : y + reach + 1, x - reach : x + reach + 1]

    for water in ((13.2, 44.8), (9.4, 47.62)):  # the Adriatic, and Lake Constance
        assert coloured(around(*water, 1), theme.water, 6).all()
    assert coloured(around(10.5, 45.15, 3), theme.background, 6).all()
    assert not coloured(around(11.51, 47.0, 5), theme.background, 100).all()  # the Brenner pass


def test_the_data_is_small_and_left_out_at_a_scale_where_it_would_mislead():
    assert len((files("planner.drawing.basemap") / DATA_FILE).read_bytes()) < 5e6
    assert basemap(Projection("region", 8.93, 44.41), (-1, -1, 1, 1), 0.002) == {"water": [], "borders": []}


def test_the_tiles_projection_is_web_mercator_and_its_scale_bar_is_true():
    projection, points = Projection("mercator", 10, 50), np.array([(10, 0), (12, 50), (-30, -70.5)])
    theirs = np.array(
        pyproj.Transformer.from_crs(4326, 3857, always_xy=True).transform(points[:, 0] - 10, points[:, 1])
    )
    ours = np.array(projection.forward(*points.T))
    assert ours / ours[1, 1] == pytest.approx(theirs / theirs[1, 1], abs=1e-9)
    y = float(projection.forward(10, 65)[1])
    length, label = scale_bar(projection, 20, y=y)
    longitude = float(projection.inverse(length, y)[0])
    assert label == "10 km"
    assert pyproj.Geod(ellps="sphere").inv(10, 65, longitude, 65)[2] == pytest.approx(10_000, rel=1e-3)


def test_the_route_serves_a_window_and_refuses_nonsense():
    server = Flask(__name__)
    canvas.add_routes(server)
    good = {"kind": "region", "longitude": 8, "latitude": 54, "scale": 1, "window": "-200,-200,200,200"}
    assert server.test_client().get("/api/basemap", query_string=good).json["borders"]
    for bad in (
        {"kind": "x"},
        {"scale": "nan"},
        {"scale": 0},
        {"window": "1,2"},
        {"window": "0,0,1e9,1"},
        {"latitude": 99},
    ):
        assert server.test_client().get("/api/basemap", query_string=good | bad).status_code == 400


def test_tiles_come_with_their_providers_attribution():
    assert all(tile_source(name)["attribution"] for name in OFFERED)
    assert tile_source("https://tile.openstreetmap.org/{z}/{x}/{y}.png") == tile_source("openstreetmap.mapnik")
    assert tile_source("http://127.0.0.1:9/{z}/{x}/{-y}")["attribution"] == "Tiles from 127.0.0.1"
    assert tile_source("http://127.0.0.1:9/{z}/{x}/{y}", "Our survey")["attribution"] == "Our survey"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("file:///{z}/{x}/{y}", "starts with http"),
        ("http://127.0.0.1:9/{z}/{x}", "holds"),
        ("http://[/{z}/{x}/{y}", "starts with http"),
        ("OpenTopoMaps", "did you mean 'OpenTopoMap'"),
        ("MapBox", "needs a key"),
    ],
)
def test_a_wrong_tile_address_is_refused_with_the_reason(text, message):
    with pytest.raises(InputError, match=message):
        tile_source(text)
