from itertools import combinations, pairwise

import numpy as np
import pytest

from planner.drawing.paths import path_look
from planner.drawing.theme import DARK, LIGHT, hop_colour

# Linear RGB as it is seen without the red or without the green cones (Viénot, Brettel and Mollon, 1999).
PROTANOPIA = np.array([[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]])
DEUTERANOPIA = np.array([[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]])


def linear(colour):
    values = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def luminance(colour):
    return linear(colour) @ [0.2126, 0.7152, 0.0722]


def contrast(first, second):
    darker, lighter = sorted([luminance(first), luminance(second)])
    return (lighter + 0.05) / (darker + 0.05)


def scale(deepest):
    return [hop_colour(level, deepest) for level in range(1, deepest + 1)]


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_colours_stand_out_from_the_background(theme):
    for colour in (*scale(40), *theme.paths, theme.warning, theme.risk, theme.danger, theme.added, theme.dropped):
        assert contrast(colour, theme.background) >= 3, colour
    for colour in (theme.ink, theme.muted):
        assert contrast(colour, theme.background) >= 4.5


@pytest.mark.parametrize("deepest", range(1, 9))
def test_deeper_levels_are_lighter(deepest):
    lightness = [luminance(colour) for colour in scale(deepest)]
    assert lightness == sorted(set(lightness))


@pytest.mark.parametrize("sight", [PROTANOPIA, DEUTERANOPIA])
def test_levels_keep_their_order_for_the_colour_blind(sight):
    seen = [(sight @ linear(colour)).clip(0) ** (1 / 2.2) for colour in scale(4)]
    assert all(nearer[2] - nearer[0] > further[2] - further[0] + 0.15 for nearer, further in pairwise(seen))


def test_paths_differ_in_colour_and_in_number():
    for first, second in combinations([path_look(number, LIGHT) for number in range(6)], 2):
        assert first.colour != second.colour
    assert [path_look(number, LIGHT).tag for number in range(12)] == [str(number) for number in range(1, 13)]
