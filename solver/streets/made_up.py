"""The streets of a made-up town on a river, in metres."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from itertools import product

from solver.model.geometry import Point
from solver.model.street import Street

BLOCK = 70.0  # in the middle of the town. Blocks grow towards its edge.
RIVER_WIDTH = 240.0
MAIN_ROAD_EVERY = 5
STREETS_PER_CORNER = 1.42

_FIRST_WORDS = (
    "Mill Church Market Castle Station Orchard Meadow Abbey Forge Garden Tanners Linden Quarry Chapel Willow Brewery "
    "School Vine Weavers Spring Oak Tower Millers Elm Granary Heath Park Kiln Beacon Ferry"
)
_SECOND_WORDS = ("Street", "Lane", "Row", "Way", "Walk", "Close", "Rise", "Gate")

Corner = tuple[int, int]  # along the river, and away from it. The banks are 0 and -1.


def town_streets(rng: random.Random, count: int) -> list[Street]:
    """About `count` connected streets: a bent grid on both banks, thinner at the edge, with main roads and bridges."""
    radius = math.sqrt(count / STREETS_PER_CORNER / math.pi)
    ground, waves = _Ground(rng, radius), [rng.uniform(0, math.tau) for _ in range(3)]

    def remoteness(corner: Corner) -> float:
        """From 0 in the middle to 1 at the town's uneven edge."""
        along, away = corner[0] / 1.3, (corner[1] + 0.5 - 0.2 * radius) * 1.3
        angle = math.atan2(away, along)
        return (
            math.hypot(along, away) / radius / (1 + sum(0.08 * math.sin(k * angle + waves[k - 2]) for k in (2, 3, 4)))
        )

    reach = range(-math.ceil(1.7 * radius) - 1, math.ceil(1.7 * radius) + 2)
    corners = {corner for corner in product(reach, reach) if remoteness(corner) <= 1}
    spacing = MAIN_ROAD_EVERY * max(1, round(radius / 9)) if radius > 5 else 2
    kept: list[tuple[Corner, Corner]] = []
    spare: list[tuple[Corner, Corner]] = []
    for start in sorted(corners):
        for end in ((start[0] + 1, start[1]), (start[0], start[1] + 1)):
            is_bridge = (start[1], end[1]) == (-1, 0)
            if end not in corners or (is_bridge and start[0] % spacing):
                continue
            is_kept = is_bridge or _is_main(start, end) or rng.random() > 0.14 + 0.36 * remoteness(start)
            (kept if is_kept else spare).append((start, end))
    names = _Names(rng)
    return [Street(ground.course(*block), names.of(*block)) for block in _connected(rng, kept, spare)]


def _is_main(start: Corner, end: Corner) -> bool:
    if start[0] == end[0]:
        return start[0] % MAIN_ROAD_EVERY == 0
    return (start[1] if start[1] >= 0 else -1 - start[1]) % MAIN_ROAD_EVERY == 0


def _connected(
    rng: random.Random, kept: list[tuple[Corner, Corner]], spare: list[tuple[Corner, Corner]]
) -> list[tuple[Corner, Corner]]:
    """The kept blocks, with those spare ones that connect them, less any that still lie apart."""
    leaders: dict[Corner, Corner] = {}

    def leader(corner: Corner) -> Corner:
        while (above := leaders.setdefault(corner, corner)) != corner:
            leaders[corner] = leaders[above]
            corner = leaders[corner]
        return corner

    blocks = []
    for number, (start, end) in enumerate(kept + rng.sample(spare, len(spare))):
        if number < len(kept) or leader(start) != leader(end):
            first, second = leader(start), leader(end)
            leaders[first] = second
            blocks.append((start, end))
    return sorted(block for block in blocks if leader(block[0]) == leader((0, 0)))


class _Ground:
    """Where the corners of the grid lie, once the river and the land have bent it."""

    def __init__(self, rng: random.Random, radius: float) -> None:
        self._radius, self._rng = radius, rng
        self._phases = [rng.uniform(0, math.tau) for _ in range(6)]
        self._shifts: defaultdict[Corner, Point] = defaultdict(lambda: (rng.gauss(0, 8), rng.gauss(0, 8)))

    def course(self, start: Corner, end: Corner) -> tuple[Point, ...]:
        spread = 0.25 if _is_main(start, end) else 1.0
        bend = [] if (start[1], end[1]) == (-1, 0) else [self._rng.gauss(0, 3 * spread) for _ in range(2)]
        (x1, y1), (x2, y2) = self._corner(start), self._corner(end)
        middle = [((x1 + x2) / 2 + bend[0], (y1 + y2) / 2 + bend[1])] if bend else []
        return tuple((round(x), round(y)) for x, y in ((x1, y1), *middle, (x2, y2)))

    def _corner(self, corner: Corner) -> Point:
        (along, away), phases, size = corner, self._phases, self._radius * BLOCK
        side, depth = (1, away) if away >= 0 else (-1, -1 - away)
        x = BLOCK * along * (1 + 0.25 * (along / self._radius) ** 2)
        y = side * (RIVER_WIDTH / 2 + BLOCK * depth * (1 + 0.3 * depth / self._radius))
        # The streets by the river follow its bends, and those farther off follow the land.
        inland = 1 - math.exp(-abs(y) / size)
        meander = 0.26 * size * math.sin(1.9 * x / size + phases[0]) * (1 - 0.8 * inland)
        lean = 0.3 * size * inland * math.sin(1.3 * y / size + 1.1 * x / size + phases[1 + (side > 0)])
        ripple = [18 * math.sin(x / 210 + phases[3]) * math.sin(y / 170 + phase) for phase in phases[4:]]
        is_on_main_road = along % MAIN_ROAD_EVERY == 0 or depth % MAIN_ROAD_EVERY == 0
        shift = (0.0, 0.0) if is_on_main_road else self._shifts[corner]
        return x + lean + ripple[0] + shift[0], y + meander + ripple[1] + shift[1]


class _Names:
    def __init__(self, rng: random.Random) -> None:
        self._words = rng.sample(words := _FIRST_WORDS.split(), len(words))
        self._numbers: dict[tuple[int, ...], int] = {}

    def of(self, start: Corner, end: Corner) -> str:
        """The blocks in one line of the grid share a name on each bank. A large town repeats its names."""
        if start[1] == end[1] in (0, -1):
            return "North Quay" if start[1] == 0 else "South Quay"
        line = (start[0], start[1] >= 0) if start[0] == end[0] else (start[1],)
        turn, index = divmod(self._numbers.setdefault(line, len(self._numbers)), len(self._words))
        if (start[1], end[1]) == (-1, 0):
            return f"{self._words[index]} Bridge"
        kind = "Road" if _is_main(start, end) else _SECOND_WORDS[(turn + index) % len(_SECOND_WORDS)]
        return f"{self._words[index]} {kind}"
