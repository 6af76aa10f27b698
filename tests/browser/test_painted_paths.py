"""A facility's paths, as the pixels show them."""

import json

import pytest

from planner.drawing.theme import THEMES
from tests.browser.driver import PROJECT
from tests.browser.painted import evaluate, screenshot, show, to_pixels
from tests.planner.drawing.pixels import decoded, path_gaps, placed
from tests.reference import reference_file


def scene_of(planner):
    return planner.scene("({ ...scene, nodes: [...scene.nodes.values()], lines: [...scene.lines.values()] })")


def assert_whole(found, least):
    assert {step: gaps for step, (_, gaps) in found.items() if gaps} == {}
    assert sum(count for count, _ in found.values()) >= least


def gaps_on_canvas(planner, paths):
    pixels, box = screenshot(planner), planner.page.locator("#canvas").bounding_box()
    edges = box["x"], box["y"], box["x"] + box["width"], box["y"] + box["height"]
    return path_gaps(pixels, scene_of(planner), paths, to_pixels(planner), edges)


def gaps_in_png(planner, paths):
    scene = scene_of(planner)
    png = planner.download("Export", "PNG")[1]
    pixels, frame, place = placed(decoded(png), scene["bounds"], THEMES[scene["theme"]["name"]])
    return path_gaps(pixels, scene, paths, place, frame, scale=2)


def paths_of_plan(planner):
    return json.loads(planner.download("Export", "Solution file")[1])["paths"]


@pytest.mark.parametrize("source", ["our own towns", "German cities"])
def test_places_are_imported_and_solved_and_every_path_is_whole(planner, source):
    is_ours = source == "our own towns"
    planner.open_files(
        PROJECT / "sample_data/towns.csv" if is_ours else reference_file("data/places/de_cities_gdp.csv")
    )
    planner.enter("Facilities", 5 if is_ours else 8)
    planner.press("Import")
    planner.enter("Disjoint paths λ", 2)
    planner.solve()
    paths = paths_of_plan(planner)
    assert len(paths) >= 3
    for facility, both in paths.items():
        assert len(both) == 2
        show(planner, selection=[facility])
        assert_whole(gaps_on_canvas(planner, both), 10)
        assert_whole(gaps_in_png(planner, both), 10)


def test_every_path_of_a_country_is_whole_in_turns_of_theme_and_zoom(planner):
    planner.open_files(reference_file("bench/germany.json"))
    planner.find_a_plan()
    for turn, (facility, both) in enumerate(paths_of_plan(planner).items()):
        show(planner, selection=[facility], theme=list(THEMES)[turn % 2])
        planner.page.evaluate(
            "hopplan.run([{ do: 'fit' }, { do: 'reveal' }])" if turn % 3 else "hopplan.run({ do: 'fit' })"
        )
        evaluate(planner, "viewport", f"it.zoomBy({(1, 1.5, 6)[turn % 3]})")
        assert_whole(gaps_on_canvas(planner, both), 10)


@pytest.mark.parametrize("theme", THEMES)
def test_short_links_stay_whole_at_every_zoom(planner, theme):
    planner.open_sample("Valley")
    paths = paths_of_plan(planner)["market"]
    show(planner, theme=theme)
    planner.open_tab("Runs")
    show(planner, selection=["market"])
    found = gaps_on_canvas(planner, paths)
    assert all(count for count, _ in found.values())
    assert_whole(found, 100)
    for factor in (0.5, 5, 8):
        evaluate(planner, "viewport", f"it.zoomBy({factor})")
        if factor > 1:
            planner.page.evaluate("hopplan.run({ do: 'reveal' })")
        assert_whole(gaps_on_canvas(planner, paths), 20)
    assert_whole(gaps_in_png(planner, paths), 100)
