"""Streets and buildings from an OpenStreetMap extract: .osm, .osm.gz, .osm.bz2 or .osm.pbf."""

from __future__ import annotations

import bz2
import gzip
import io
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from solver.formats import limits
from solver.model import validate
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.geometry import Point
from solver.model.phrases import counted
from solver.model.street import Street

SUFFIXES = (".osm", ".osm.gz", ".osm.bz2", ".osm.pbf", ".pbf")
# Values of the tag `highway`. Each takes its slip roads with it, such as `primary_link`.
DEFAULT_CLASSES = (
    *("primary", "secondary", "tertiary", "unclassified", "residential"),
    *("living_street", "service", "pedestrian", "road"),
)
OTHER_CLASSES = ("motorway", "trunk", "track", "cycleway", "footway", "path", "steps", "bridleway", "busway")
OTHER_KEYS = ("railway", "waterway")  # Each is a class, and so is each of its values, such as `rail` or `canal`.
NO_HOMES = {"no", "garage", "garages", "carport", "shed", "roof", "hut", "greenhouse", "ruins", "transformer_tower"}
SCRAP_KM = 0.3  # Less street than this with no connection, such as a car park's aisles, would only strand its nodes.


@dataclass(frozen=True)
class Extract:
    streets: list[Street]  # from junction to junction
    buildings: list[Point]  # their middles


def is_extract(name: str, data: bytes) -> bool:
    start = data[:1000]
    is_xml = start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and (b"<osm " in start or b"<osm>" in start)
    return name.lower().endswith(SUFFIXES) or is_xml or _is_pbf(data)


def _is_pbf(data: bytes) -> bool:
    return data[6:15] == b"OSMHeader"


def keeps(tags: Mapping[str, str], classes: Sequence[str] | None = None) -> bool:
    """Whether a line with these tags is a street. The class `default` stands for the usual ones, `all` for any road."""
    chosen = ("default",) if classes is None else classes
    if road := tags.get("highway") or tags.get("fclass"):
        kind = road.removesuffix("_link").partition("_grade")[0]
        if road in chosen or kind in chosen or ("default" in chosen and kind in DEFAULT_CLASSES):
            return True
        if "all" in chosen and kind in (*DEFAULT_CLASSES, *OTHER_CLASSES):
            return True
    return any(tags.get(key) and (key in chosen or tags.get(key) in chosen) for key in OTHER_KEYS)


def read_extract(name: str, data: bytes, classes: Sequence[str] | None, notes: list[str]) -> Extract:
    """Ways join where they share a node, as the map says, so a bridge joins nothing below it."""
    lines: list[tuple[list[Point], str | None]] = []
    buildings: list[Point] = []
    left_out: Counter[str] = Counter()
    present, num_clipped = {"default", "all", *DEFAULT_CLASSES, *OTHER_CLASSES, *OTHER_KEYS}, 0
    try:
        for tags, points in _ways(data):
            kinds = [tags[key] for key in ("highway", *OTHER_KEYS) if key in tags]
            present.update(kinds)
            if kinds and keeps(tags, classes):
                runs = [list(run) for is_known, run in groupby(points, bool) if is_known]
                lines += [(run, tags.get("name") or tags.get("ref")) for run in runs]
                num_clipped += None in points
            elif kinds:
                left_out[kinds[0].removesuffix("_link") if "highway" in tags else min(tags.keys() & OTHER_KEYS)] += 1
            elif tags.get("building", "no") not in NO_HOMES and (corners := set(filter(None, points))):
                x, y = (round(sum(values) / len(corners), 7) for values in zip(*corners, strict=True))
                buildings.append((x, y))
        for unknown in sorted(set(classes or ()) - present):
            raise InputError(f"there is no street class {unknown!r}{validate.suggestion(unknown, present)}")
        others = ", ".join(f"{kind} ({count:,})" for kind, count in left_out.most_common(8))
        if not (streets := _between_junctions(lines)):
            raise InputError(_why_empty(others, num_clipped))
    except InputError as error:
        raise error.within(file=name) from None
    notes += [f"Left out the ways of the classes {others}; --street-classes chooses them."] if others else []
    notes += [f"Kept only part of {counted(num_clipped, 'way')} whose nodes the extract lacks."] if num_clipped else []
    return Extract(_without_scraps(streets, notes), buildings)


def _why_empty(others: str, num_clipped: int) -> str:
    if num_clipped:
        return "the extract lacks the nodes of its streets; export it again with its nodes"
    if others:
        return f"it has no street of the chosen classes, only {others}; --street-classes chooses them"
    return "the extract has no streets; it may be truncated, or cover an empty area"


def _ways(data: bytes) -> Iterator[tuple[dict[str, str], list[Any]]]:
    """The tags and points of each way of interest. A point is None if the extract lacks its node."""
    import osmium

    try:
        source = osmium.io.FileBuffer(*_unpacked(data))
        # Nodes are read in a pass of their own, since a query's result may list them after the ways.
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        with osmium.io.Reader(source, osmium.osm.NODE) as reader:
            osmium.apply(reader, locations)
        drawn: dict[int, Point] | None = None
        ways = osmium.FileProcessor(source, osmium.osm.WAY)
        for way in ways.with_filter(osmium.filter.KeyFilter("highway", "building", *OTHER_KEYS)).with_filter(locations):
            assert isinstance(way, osmium.osm.Way)
            points = [_point(node.location) for node in way.nodes]
            if None in points and any(node.ref < 0 for node in way.nodes):
                # An editor gives new nodes negative ids, which osmium's index does not hold.
                nodes: Any = osmium.FileProcessor(source, osmium.osm.NODE) if drawn is None else ()
                drawn = drawn or {node.id: _point(node.location) for node in nodes if node.id < 0}
                points = [point or drawn.get(node.ref) for point, node in zip(points, way.nodes, strict=True)]
            if way.visible:
                yield dict(way.tags), points
    except InputError:
        raise
    except (RuntimeError, ValueError, OSError, EOFError, IndexError, zlib.error, osmium.InvalidLocationError) as error:
        raise InputError(f"the extract is truncated or damaged ({error}); download it again") from None


def _point(location: Any) -> Any:
    return (location.x / 1e7, location.y / 1e7) if location.valid() else None


def _unpacked(data: bytes) -> tuple[bytes, str]:
    """The bytes, and osmium's name for their format."""
    if data.startswith((b"\x1f\x8b", b"BZh")):
        with bz2.open(io.BytesIO(data)) if data.startswith(b"BZh") else gzip.open(io.BytesIO(data)) as packed:
            data = packed.read(limits.UNPACKED_BYTES + 1)
        limits.check(len(data), limits.UNPACKED_BYTES, "bytes when unpacked")
    if not data:
        raise InputError("the extract is empty; download it again")
    return data, "pbf" if data.startswith(b"\0\0\0") else "osm"


def _between_junctions(lines: list[tuple[list[Point], str | None]]) -> list[Street]:
    """Cut there, so that a single block can be forbidden or given a duct."""
    uses = Counter(point for points, _ in lines for point in points)
    streets = []
    for points, name in lines:
        start = 0
        for index in range(1, len(points)):
            if uses[points[index]] > 1 or index == len(points) - 1:
                if len(set(block := points[start : index + 1])) > 1:
                    streets.append(Street(tuple(block), name))
                start = index
    return streets


def _without_scraps(streets: list[Street], notes: list[str]) -> list[Street]:
    import numpy as np

    from solver.streets.graph import StreetGraph

    graph = StreetGraph(streets, Coordinates.GEOGRAPHIC)
    district = graph.district[graph.ends[:, 0]]
    lengths = np.bincount(district, graph.length)
    is_scrap = lengths[district] < min(SCRAP_KM, lengths.max() / 10)
    scraps = set(graph.pieces.street[graph.bounds[:-1][is_scrap]].tolist())
    notes += [f"Left out {counted(len(scraps), 'short street')} with no connection to the others."] if scraps else []
    return [street for number, street in enumerate(streets) if number not in scraps]
