"""Ties lines on a map to nodes. Drawn cables seldom end exactly on a town's point."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from solver.formats import limits
from solver.formats.importing.draft import Draft, DraftLink, DraftNode, FreshIds, NamedLink
from solver.formats.importing.table import Origin, Point
from solver.model.geometry import EARTH_RADIUS_KM
from solver.model.phrases import counted

_FARTHEST_KM = 5.0
_TOUCHING = 0.01  # As a share of the reach: a line that merely passes a town is not tied to it.


def attach_lines(links: Sequence[NamedLink], reach: float | None, draft: Draft) -> None:
    """A line's ends go to the nearest node within reach, or become junctions. It is cut at each node on its way."""
    lines = [(link, line) for link in links for line in link.lines]
    limits.check(len(lines), limits.LINKS, "lines")
    courses = [_in_space(line, draft) for _, line in lines]
    distances = [np.append(0, np.linalg.norm(np.diff(course, axis=0), axis=1).cumsum()) for course in courses]
    nodes = [node for node in draft.nodes if node.point and node.kind != "client"]
    if reach is None:
        reach = _usual_reach(nodes, [along[-1] for along in distances], draft)
    tips = [(link.origin, line[end]) for link, line in lines for end in (0, -1)]
    ends = _tie_ends(tips, nodes, reach, draft)
    stops = list(dict.fromkeys(nodes + ends))
    gaps, nearest = _tree(stops, draft).query(np.concatenate(courses))
    totals = dict.fromkeys(links, 0.0)
    for (link, _), along in zip(lines, distances, strict=True):
        totals[link] += along[-1]
    start = cuts = 0
    for number, ((link, line), along) in enumerate(zip(lines, distances, strict=True)):
        first, last = ends[2 * number], ends[2 * number + 1]
        route = [(first, 0.0)]
        for vertex in np.flatnonzero(gaps[start + 1 : start + len(line) - 1] <= reach * _TOUCHING) + 1:
            if (stop := stops[nearest[start + vertex]]) not in (route[-1][0], last):
                route.append((stop, along[vertex]))
        start, cuts = start + len(line), cuts + len(route) - 1
        for (source, behind), (target, ahead) in pairwise([*route, (last, along[-1])]):
            fields = dict(link.fields)
            if "cost" in fields and totals[link]:
                fields["cost"] *= float((ahead - behind) / totals[link])
            draft.links.append(DraftLink(link.origin, source, target, fields))
    if cuts:
        draft.notes.append(f"Cut lines at {counted(cuts, 'node')} on their way, sharing any cost by length.")


def _in_space(points: Sequence[Point], draft: Draft) -> np.ndarray:
    """Points between which straight distances are the network's, near enough."""
    flat = np.array(points, dtype=float).reshape(-1, 2)
    if not draft.is_geographic:
        return flat
    east, north = np.radians(flat).T
    return EARTH_RADIUS_KM * np.column_stack(
        (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))
    )


def _tree(nodes: Sequence[DraftNode], draft: Draft) -> KDTree:
    return KDTree(_in_space([point for node in nodes if (point := node.point)], draft))


def _usual_reach(nodes: list[DraftNode], lengths: list[float], draft: Draft) -> float:
    """A quarter of the usual distance between neighbouring nodes."""
    spots = np.unique(_tree(nodes, draft).data, axis=0)
    spacing = KDTree(spots).query(spots, k=2)[0][:, 1] if len(spots) > 1 else lengths
    reach = float(np.median(spacing)) / 4
    return min(reach, _FARTHEST_KM) if draft.is_geographic else reach


def _tie_ends(tips: list[tuple[Origin, Point]], nodes: list[DraftNode], reach: float, draft: Draft) -> list[DraftNode]:
    spots = _in_space([point for _, point in tips], draft)
    gaps, nearest = _tree(nodes, draft).query(spots)
    ends = {int(tip): nodes[nearest[tip]] for tip in np.flatnonzero(gaps <= reach)}
    unit = " km" if draft.is_geographic else ""
    if moved := int(np.sum((gaps > 0) & (gaps <= reach))):
        farthest = f"{gaps[gaps <= reach].max():.3g}{unit}"
        draft.notes.append(f"Tied {counted(moved, 'line end')} to the nearest node, at most {farthest} away (--snap).")
    fresh, neighbours, num_junctions = FreshIds({node.id for node in draft.nodes}), KDTree(spots), 0
    for tip, (origin, (x, y)) in enumerate(tips):
        if tip not in ends:
            junction = DraftNode(fresh.numbered("junction"), origin, {"kind": "core", "x": x, "y": y, "demand": 0})
            draft.nodes.append(junction)
            num_junctions += 1
            for other in (tip, *neighbours.query_ball_point(spots[tip], reach * _TOUCHING)):
                ends.setdefault(other, junction)
    if num_junctions:
        note = f"Added {counted(num_junctions, 'core node')} where lines end"
        if nodes:
            closest = f"{gaps[gaps > reach].min():.3g}{unit}"
            note += f" over {reach:.3g}{unit} from any node (the closest is {closest} away; --snap sets the reach)"
        draft.notes.append(note + ".")
    return [ends[tip] for tip in range(len(tips))]
