import io
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imread

import solver
from planner import drawing, samples
from planner.drawing.figure import labels
from planner.drawing.picture import render
from planner.drawing.scene import build_scene
from planner.drawing.theme import DARK, LIGHT, hop_colour
from solver import CheckError, InputError, Network, Node, generate
from tests.planner.drawing.pixels import path_gaps, picture_of

VALLEY, PLAN = samples.first_start()


def svg_texts(scene):
    return [element.text for element in ElementTree.fromstring(render(scene, "svg")).findall(".//{*}text")]


@pytest.mark.parametrize(("format", "start"), [("png", b"\x89PNG"), (".SVG", b"<?xml"), ("pdf", b"%PDF")])
@pytest.mark.slow
def test_each_format_gives_the_same_file_every_time(format, start):
    scene = build_scene(VALLEY, PLAN)
    data = render(scene, format)
    assert data.startswith(start)
    assert render(scene, format) == data


def test_a_picture_has_its_title_figures_legend_names_and_paths():
    texts = set(svg_texts(build_scene(VALLEY, PLAN, paths_of="millbrook")))
    assert {"Valley", "H 4, λ 2 · cost 1,413 (optimal)", "Hop level", "1. hub → millbrook (1 hop)"} <= texts
    assert set(PLAN.levels) <= texts
    assert {site.id for site in VALLEY.sites} <= set(svg_texts(build_scene(VALLEY, PLAN)))


@pytest.mark.parametrize("theme", [LIGHT, DARK])
@pytest.mark.slow
def test_the_plan_itself_is_painted_in_the_scenes_colours(theme):
    scene = build_scene(VALLEY, PLAN, theme=theme) | {"legend": []}
    pixels = np.rint(imread(io.BytesIO(render(scene, "png")))[..., :3] * 255)
    assert bytes(pixels[0, 0].astype(np.uint8)).hex() == theme.background[1:]
    for level in (1, 2, 3):
        assert (pixels == list(bytes.fromhex(hop_colour(level, 3)[1:]))).all(axis=2).sum() > 3000


@pytest.mark.parametrize(
    ("theme", "facility", "window"), [(LIGHT, "market", None), (DARK, "lakeside", (40, 5, 80, 45))]
)
@pytest.mark.slow
def test_every_link_of_every_path_is_whole_in_the_pixels(theme, facility, window):
    scene = build_scene(VALLEY, PLAN, paths_of=facility, theme=theme)
    pixels, frame, place = picture_of(scene, theme, window)
    found = path_gaps(pixels, scene, PLAN.paths[facility], place, frame, scale=2)
    assert sum(count for count, _ in found.values()) > 100
    assert {step: gaps for step, (_, gaps) in found.items() if gaps} == {}

    step = max(found, key=lambda step: found[step][0])  # Rubbed out, this link is missed.
    ends = place(np.array([(VALLEY.by_id[site].x, VALLEY.by_id[site].y) for site in step]))
    for x, y in np.linspace(*ends.clip(30, max(pixels.shape)), 200)[40:160].astype(int):
        pixels[y - 25 : y + 25, x - 25 : x + 25] = pixels[0, 0]
    found = path_gaps(pixels, scene, PLAN.paths[facility], place, frame, scale=2)
    assert step in [each for each, (_, gaps) in found.items() if gaps]


def test_a_picture_of_a_window_names_and_explains_only_what_is_in_it():
    hub = VALLEY.by_id["hub"]
    svg = render(build_scene(VALLEY, PLAN), "svg", window=(hub.x - 4, hub.y - 3, hub.x + 4, hub.y + 3))
    texts = {element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")}
    assert {"hub", "Root", "1"} <= texts
    assert not texts & {"north", "Facility, open, sized by load", "3", "Within one level"}
    with pytest.raises(InputError, match="a window is four numbers"):
        render(build_scene(VALLEY), "png", window=(5, 0, 1, 1))


def test_one_call_draws_a_checked_plan(tmp_path):
    drawing.draw(VALLEY, PLAN, tmp_path / "plan.svg", theme="dark", paths_of="north")
    assert (tmp_path / "plan.svg").read_bytes() == render(
        build_scene(VALLEY, PLAN, theme=DARK, paths_of="north"), "svg"
    )
    with pytest.raises(CheckError):
        drawing.draw(VALLEY, replace(PLAN, links=PLAN.links[1:]), tmp_path / "wrong.svg")
    assert all(getattr(drawing, name) for name in drawing.__all__)


def test_a_label_without_a_pointer_is_nearest_to_its_own_site(monkeypatch):
    written, claim = [], labels._Room.claim

    def watched(room, index, half, **options):
        if (found := claim(room, index, half, **options)) and found.pointer is None:
            written.append((room._points, index, np.reshape(found.box, (2, 2))))
        return found

    monkeypatch.setattr(labels._Room, "claim", watched)
    spots = np.random.default_rng(1).normal(0, 1, (45, 2)).tolist()
    render(build_scene(Network([Node(f"Long name {at}", "facility", *spot) for at, spot in enumerate(spots)])), "svg")
    assert len(written) > 15
    for points, own, box in written:
        for to_box in (points - points.clip(*box), points - box.mean(axis=0)):
            assert np.hypot(*to_box.T).argmin() == own


def test_a_map_has_a_graticule_and_a_scale_bar():
    assert {"8°W", "53°N", "50 km", "Made with Natural Earth"} <= set(svg_texts(build_scene(samples.load("ireland"))))


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_names_stay_text():
    names = ["$x$", r"$\frac{", "<script>alert(1)</script>", "=SUM(A1)", "\"a\" & 'b'", "東京", "Αθήνα", "القاهرة", "🛰"]
    nodes = [Node(name, "core", 0, 10 * index) for index, name in enumerate([*names, "a\x00\nb", "long " * 2000])]
    scene = build_scene(Network(nodes, name="$a$ <b>"))
    assert {*names, "$a$ <b>", "a  b"} <= set(svg_texts(scene))
    assert render(scene, "png") and render(scene, "pdf")


def test_labels_neither_overlap_nor_leave_the_page(monkeypatch):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    network = replace(generate.region(120, clients=60), name="A very long title " * 40)
    plan = solver.solve(network, engine="heuristic", iterations=50)
    render(build_scene(network, plan), "png")
    figure = figures[0]
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer).padded(-1) for text in figure.axes[0].texts]
    assert len(boxes) > 80
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)


@pytest.mark.parametrize("coordinates", ["grid", "geographic"])
@pytest.mark.parametrize("points", [[], [(0, 90)], [(0, 0), (1e-9, 0)]])
def test_the_smallest_networks_can_be_drawn(coordinates, points):
    nodes = [Node(str(index), "core", *point) for index, point in enumerate(points)]
    assert "Untitled" in svg_texts(build_scene(Network(nodes, coordinates=coordinates)))


def test_an_unknown_format_is_refused():
    with pytest.raises(InputError, match="png, svg, pdf"):
        render(build_scene(VALLEY), "jpg")
