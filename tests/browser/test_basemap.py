import io
import math
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from planner.drawing.projection import Projection
from planner.drawing.theme import LIGHT
from solver import Network, Node
from tests.browser.painted import evaluate, rest, screenshot
from tests.planner.drawing.pixels import coloured

TOWNS = {"Emden": (7.21, 53.37), "Kiel": (10.13, 54.32), "Kassel": (9.5, 51.31)}
COAST = Network([Node(name, "core", *place) for name, place in TOWNS.items()], coordinates="geographic")


class Tiles(BaseHTTPRequestHandler):
    """White tiles with a red disc on Kassel, placed by the usual formulas for XYZ tiles."""

    def do_GET(self):
        z, x, y = map(int, self.path.removesuffix(".png").split("/")[1:])
        longitude, latitude = TOWNS["Kassel"]
        across = (longitude + 180) / 360 * 2**z - x
        down = (1 - math.asinh(math.tan(math.radians(latitude))) / math.pi) / 2 * 2**z - y
        tile, png = Image.new("RGB", (256, 256), "white"), io.BytesIO()
        if abs(across) < 2 and abs(down) < 2:
            ImageDraw.Draw(tile).circle((round(256 * across - 0.5), round(256 * down - 0.5)), 24, fill="red")
        tile.save(png, "png")
        self.send_response(200)
        self.end_headers()
        self.wfile.write(png.getvalue())

    def log_message(self, *_):
        pass


@pytest.fixture
def tile_server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


def colour_at(planner, pixels, longitude, latitude):
    point = Projection(**planner.scene("scene.projection")).forward(longitude, latitude)
    x, y = map(round, planner.pixel(list(map(float, point))))
    return "#" + bytes(pixels[y, x].astype(np.uint8)).hex()


def middle_of(mask):
    return np.array([(axis.min() + axis.max()) / 2 for axis in np.nonzero(mask)])


def test_a_map_lies_on_the_coast_offline(planner):
    planner.open_network(COAST)
    pixels = screenshot(planner)
    assert colour_at(planner, pixels, 7.7, 54.1) == LIGHT.water
    assert colour_at(planner, pixels, 9.2, 52.7) == LIGHT.background
    expect(planner.page.locator("#credit")).to_have_text("Made with Natural Earth")
    bar = planner.page.locator("#scale-bar")
    pixels_apart = math.dist(planner.pixel("Emden"), planner.pixel("Kassel"))
    km_apart = pixels_apart / bar.bounding_box()["width"] * float(bar.inner_text().removesuffix(" km"))
    assert km_apart == pytest.approx(277, rel=0.02)

    planner.press("Layers")
    planner.field("Show coasts and borders").uncheck()
    planner.keys("Escape")
    assert colour_at(planner, screenshot(planner), 7.7, 54.1) == LIGHT.background


def test_tiles_are_off_until_asked_for_and_markers_sit_on_them(planner, tile_server):
    host = f"http://127.0.0.1:{tile_server.server_port}/"
    planner.open_network(COAST)
    before = planner.pixel("Emden")
    planner.press("Layers")
    planner.choose("Map tiles", "Another address…")
    planner.enter("Tile address", "nonsense/{z}")
    expect(planner.toast).to_contain_text("starts with http")
    assert all(url.startswith((planner.url, "data:", "blob:")) for url in planner.requests)
    planner.enter("Tile address", host + "{z}/{x}/{y}.png")
    planner.enter("Tile attribution", "© <b>Our</b> survey")
    planner.field("Show names").uncheck()
    planner.keys("Escape")
    expect(planner.page.locator("#credit")).to_have_text("© <b>Our</b> survey")
    assert planner.pixel("Emden") == pytest.approx(before, abs=15)

    for factor in (1, 0.2, 37, 90):
        evaluate(planner, "viewport", f"it.zoomBy({factor})")
        (x, y), size = planner.pixel("Kassel"), planner.page.viewport_size
        evaluate(planner, "viewport", f"it.panBy({size['width'] / 2 - x}, {size['height'] / 2 - y})")
        area = screenshot(planner)[size["height"] // 2 - 50 :, size["width"] // 2 - 50 :][:100, :100]
        disc, marker = area[..., 0] - area[..., 1] > 100, coloured(area, LIGHT.muted)
        assert disc.sum() > 500
        assert abs(middle_of(disc) - middle_of(marker)).max() <= 2

    tile_server.shutdown()
    tile_server.server_close()
    evaluate(planner, "viewport", "it.zoomBy(1 / 25)")
    expect(planner.page.locator("#credit")).to_contain_text("The tiles did not load")
    planner.click("Kassel")
    expect(planner.field("Name")).to_have_value("Kassel")
    rest(planner)
    planner.page.close()
    planner.requests[:] = [url for url in planner.requests if not url.startswith(host)]
    planner.errors[:] = [error for error in planner.errors if "ERR_CONNECTION" not in error]
