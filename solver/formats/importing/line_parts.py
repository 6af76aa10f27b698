"""The course of one link on the map: its parts put together, and turned to run from its source to its target."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from solver.formats.importing.draft import Draft, DraftNode, NamedLink
from solver.formats.importing.table import Line
from solver.model.geometry import Point, line_length, straight_distance

_DECIMALS = 7  # Of a degree, about a centimetre.
_NEGLIGIBLE_SHARE = 0.01


def spot(point: Point, draft: Draft) -> Point:
    """Equal for points that are one place, such as those on either side of the 180th meridian."""
    x = round(point[0], _DECIMALS)
    return round(x % 360, _DECIMALS) if draft.is_geographic else x, round(point[1], _DECIMALS)


def join_parts(parts: Sequence[Line], draft: Draft) -> list[Line]:
    """Parts that meet end to end, with no third one there, are one line, whatever their order and direction."""
    if len(parts) == 1:
        return [list(parts[0])]
    ending_at = defaultdict(list)
    for number, part in enumerate(parts):
        for tip in (part[0], part[-1]):
            ending_at[spot(tip, draft)].append(number)
    used: set[int] = set()
    lines = []
    for first in (number for number in range(len(parts)) if number not in used):
        used.add(first)
        line = list(parts[first])
        for _ in range(2):  # Grow it at one end, and then at the other.
            while len(met := ending_at[spot(line[-1], draft)]) == 2 and (fresh := set(met) - used):
                used |= fresh
                part = parts[fresh.pop()]
                line += (part if spot(part[0], draft) == spot(line[-1], draft) else part[::-1])[1:]
            line.reverse()
        lines.append(line)
    return lines


def route_between(
    link: NamedLink, source: DraftNode, target: DraftNode, is_ours: bool, draft: Draft
) -> tuple[Point, ...] | None:
    """The route of a link that names its ends. A straight line is none, so that the link follows its ends."""
    if all(len(part) == 2 for part in link.lines) and (is_ours or len(link.lines) == 1):
        return None
    route = _in_one_line(join_parts(link.lines, draft), draft)
    if is_ours or not (source.point and target.point):
        return tuple(route)

    def gaps(line: Line) -> list[float]:
        ends = zip((source.point, target.point), (line[0], line[-1]), strict=True)
        return [straight_distance(draft.coordinates, end, tip) for end, tip in ends if end]

    route = min(route, route[::-1], key=lambda line: sum(gaps(line)))
    negligible = _NEGLIGIBLE_SHARE * line_length(draft.coordinates, route)
    is_short_of_source, is_short_of_target = (gap > negligible for gap in gaps(route))
    return (*[source.point] * is_short_of_source, *route, *[target.point] * is_short_of_target)


def _in_one_line(lines: list[Line], draft: Draft) -> Line:
    """Bridges the gaps between parts, each time to the nearest end of another."""
    whole, *rest = lines
    while rest:
        _, number, is_ahead, step = min(
            (straight_distance(draft.coordinates, whole[-is_ahead], part[::step][0]), number, is_ahead, step)
            for number, part in enumerate(rest[:100])
            for is_ahead in (True, False)
            for step in (1, -1)
        )
        part = rest.pop(number)[::step]
        whole = whole + part if is_ahead else part[::-1] + whole
    return whole
