"""Coordinate systems. Each table is in its own, until all are brought to degrees, or to one flat grid."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING

from solver.formats.importing.draft import Draft, Part
from solver.formats.importing.headings import METRES
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Line
from solver.formats.quoting import quoted, some
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.geometry import Point, is_on_globe
from solver.model.phrases import counted

if TYPE_CHECKING:
    from pyproj import CRS

WGS84 = "EPSG:4326"

# The usual names of plain longitude and latitude, which are known without loading pyproj.
_IS_WGS84 = re.compile(r"(?i)(?:.*\bEPSG\W[\d.:/]*?)?\b4326|.*\bCRS:?84|WGS\W?84")
_NAMES_A_FILE = re.compile(r'(?i)(?:grids|file|init)\s*=\s*+(?!epsg:|esri:|@null\b)|PARAMETERFILE\s*\[|_grids"')
_SLACK_DEGREES = 10


def with_system(part: Part, coordinates: Coordinates | None, crs: str | None, options: ImportOptions) -> Part:
    """Gives the part its system: the one that its file names, else that of `--crs`, else the format's own."""
    if crs and _IS_WGS84.fullmatch(crs):
        coordinates, crs = Coordinates.GEOGRAPHIC, WGS84
    if options.crs and crs in (None, WGS84):
        is_given_in_degrees = _system(options.crs, "--crs").is_geographic
        is_in_degrees = coordinates is Coordinates.GEOGRAPHIC and _could_be_degrees(part.points)
        if not is_in_degrees or (is_given_in_degrees and crs is None):
            crs = options.crs
    part.coordinates, part.crs = coordinates, None if crs == WGS84 else crs
    if part.crs is None and (options.coordinates or coordinates) == Coordinates.GEOGRAPHIC:
        _check_on_globe(part)
    return part


def settle_coordinates(parts: Sequence[Part], options: ImportOptions, draft: Draft) -> None:
    """Moves every part into the network's coordinates, and settles which those are."""
    placed = [part for part in parts if part.points]
    if options.coordinates == Coordinates.GRID:
        _flatten(placed, draft)
    else:
        for part in placed:
            if part.crs:
                _transform(part, WGS84, draft.notes)
                part.coordinates = Coordinates.GEOGRAPHIC
    if options.coordinates is not None:
        draft.settings["coordinates"] = Coordinates(options.coordinates)
    elif placed:
        draft.settings["coordinates"] = _common_coordinates(placed, draft.notes)
    for part in placed if draft.is_geographic else ():
        if not part.is_complete and (lost := [node.id for node in part.nodes if node.point == (0, 0)]):
            where = "at longitude 0, latitude 0, which often stands for no position"
            draft.notes.append(f"{part.title}: it has {counted(len(lost), 'node')} {where}: {some(lost)}.")


def _common_coordinates(parts: list[Part], notes: list[str]) -> Coordinates:
    if all(part.coordinates is None for part in parts):
        for part in parts:
            if part.table and part.table.is_layer and _look_like_degrees(part.points):
                part.coordinates = Coordinates.GEOGRAPHIC
                notes.append(f"{part.title}: it names no coordinate system, and was taken for degrees (--crs).")
    on_globe = next((part for part in parts if part.coordinates is Coordinates.GEOGRAPHIC), None)
    for part in parts:
        if on_globe and part.coordinates is not Coordinates.GEOGRAPHIC:
            if part.coordinates is Coordinates.GRID or not _could_be_degrees(part.points):
                cause = f"its coordinates are on a grid, and those of {on_globe.title} are on the globe"
                remedy = "name its coordinate system with --crs, or pass --coordinates grid if all lie on one grid"
                raise InputError(f"{cause}; {remedy}", file=part.title)
            notes.append(f"{part.title}: took x and y for longitude and latitude, as in {on_globe.title}.")
        elif part.coordinates is None:
            notes.append(f"{part.title}: x and y are on a flat grid, and distances are in their unit.{_hint(part)}")
    return Coordinates.GEOGRAPHIC if on_globe else Coordinates.GRID


def _hint(part: Part) -> str:
    if _look_like_degrees(part.points):
        return " If they are longitude and latitude, pass --coordinates geographic."
    is_far_out = min(max(map(abs, point)) for point in part.points) > 10_000
    return " To put them on a map, name their coordinate system with --crs." if is_far_out else ""


def _flatten(parts: list[Part], draft: Draft) -> None:
    """The first projection is the grid, and the other systems are transformed into it."""
    first = next((part for part in parts if part.crs and _system(part.crs, file=part.title).is_projected), None)
    if first is None or first.crs is None:
        return
    grid = _system(first.crs)
    for part in parts:
        if part.crs is None and part.coordinates is Coordinates.GEOGRAPHIC and _could_be_degrees(part.points):
            part.crs = WGS84
        if part.crs not in (None, first.crs):
            _transform(part, first.crs, draft.notes)
    axis = grid.axis_info[0]
    for unit, metres in METRES.items():
        if math.isclose(axis.unit_conversion_factor, metres, rel_tol=1e-5) and not draft.settings.get("length_unit"):
            draft.settings["length_unit"] = unit
    draft.notes.append(f"Kept {grid.name} as a flat grid, whose unit of length is the {axis.unit_name}.")


def transformed(points: Sequence[Point], source: str, target: str = WGS84) -> list[Point]:
    """The points in another system, with the eastward coordinate first in both. One that has no place is infinite."""
    if source == target or (target == WGS84 and _IS_WGS84.fullmatch(source)):
        return list(points)
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(_system(source), _system(target), always_xy=True)
    except ProjError:
        cause = f"its coordinate system, {_system(source).name}, is not tied to the earth; pass --coordinates grid"
        raise InputError(cause) from None
    xs, ys = transformer.transform([x for x, _ in points], [y for _, y in points])
    return list(zip(xs, ys, strict=True))


def lines_in_degrees(lines: list[Line], crs: str | None) -> list[Line]:
    if crs is None:
        return lines
    points = transformed([point for line in lines for point in line], crs)
    if not all(is_on_globe(x, y) for x, y in points):
        raise InputError(f"its coordinates are no places in {_system(crs).name}")
    moved = iter(points)
    return [list(islice(moved, len(line))) for line in lines]


def _transform(part: Part, target: str, notes: list[str]) -> None:
    assert part.crs is not None
    source, before = _system(part.crs, file=part.title), part.points
    try:
        after = transformed(before, part.crs, target)
    except InputError as error:
        raise error.within(file=part.title) from None
    for old, (x, y) in zip(before, after, strict=True):
        if not math.isfinite(x + y) or (target == WGS84 and not is_on_globe(x, y)):
            raise part.origin_of(old).error(f"x {old[0]:.10g}, y {old[1]:.10g} is no place in {source.name}")
    part.move_to(after)
    goal = "longitude and latitude" if target == WGS84 else _system(target).name
    hint = " (--coordinates grid keeps it flat)" if target == WGS84 and source.is_projected else ""
    if after != before:
        notes.append(f"{part.title}: transformed {source.name} to {goal}{hint}.")
    if target == WGS84 and source.is_projected and (_could_be_degrees(before) or _is_outside(after[0], source)):
        place = f"longitude {after[0][0]:.4g}, latitude {after[0][1]:.4g}"
        notes.append(f"{part.title}: its coordinates do not look like {source.name}, and put it at {place}; check it.")


def _is_outside(point: Point, system: CRS) -> bool:
    if (area := system.area_of_use) is None or area.west > area.east:
        return False
    return (
        max(area.west - point[0], point[0] - area.east, area.south - point[1], point[1] - area.north) > _SLACK_DEGREES
    )


def _system(name: str, place: str | None = None, file: str | None = None) -> CRS:
    try:
        return _look_up(name)
    except InputError as error:
        raise error.within(place=place, file=file) from None


@lru_cache(maxsize=32)
def _look_up(name: str) -> CRS:
    from pyproj import CRS
    from pyproj.exceptions import ProjError

    if _NAMES_A_FILE.search(name):
        raise InputError("its coordinate system refers to another file, which is not followed; name it by EPSG code")
    try:
        return CRS.from_user_input(re.sub(r"(?i)^\s*\+init=(\w+:\d+).*", r"\1", name))
    except (ProjError, ValueError):
        raise InputError(f"there is no coordinate system {quoted(name)}; name one as in EPSG:25832") from None


def _could_be_degrees(points: Sequence[Point]) -> bool:
    return all(is_on_globe(x, y) for x, y in points)


def _look_like_degrees(points: Sequence[Point]) -> bool:
    return _could_be_degrees(points) and any(value % 1 for point in points for value in point)


def _check_on_globe(part: Part) -> None:
    points = part.points
    for x, y in points:
        if not is_on_globe(x, y):
            if _could_be_degrees([(y, x) for x, y in points]):
                remedy = "if latitude and longitude are swapped, pass --swap-coordinates"
            else:
                remedy = (
                    "correct it, or if these are not degrees, name their system with --crs or pass --coordinates grid"
                )
            cause = f"longitude {x:.10g}, latitude {y:.10g} is not on the globe"
            raise part.origin_of((x, y)).error(f"{cause}; {remedy}")
