"""A layer of cables becomes a graph. Lines join where they share a vertex or one ends on another, and keep their route.

Lines that only cross are not joined, and neither is a line to a town that it merely passes.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from solver.formats import limits
from solver.formats.importing.draft import Draft, DraftLink, DraftNode, FreshIds, NamedLink
from solver.formats.importing.line_parts import join_parts, spot
from solver.formats.importing.snapping import Snapper
from solver.formats.importing.table import Line
from solver.model.geometry import Point, line_length
from solver.model.phrases import counted

_SHARED_BY_LENGTH = ("cost", "length")


def attach_lines(links: Sequence[NamedLink], snap: float | None, draft: Draft) -> None:
    """Adds a link for each piece of line between two nodes, and a core node wherever else lines end or fork."""
    owned = [(link, line) for link in links for line in join_parts(link.lines, draft)]
    limits.check(len(owned), limits.LINKS, "lines")
    lines = [line for _, line in owned]
    snapper = Snapper(lines, snap, draft)
    stops = snapper.snap()
    junctions = _junction_spots(lines, draft) - stops.keys()
    fresh = FreshIds({node.id for node in draft.nodes})
    pieces: dict[NamedLink, list[tuple[DraftNode, DraftNode, Line]]] = defaultdict(list)
    for link, line in owned:
        cuts: list[tuple[int, DraftNode]] = []
        for index, (x, y) in enumerate(line):
            here = spot((x, y), draft)
            if here not in stops and here in junctions:
                fields = {"kind": "core", "x": x, "y": y, "demand": 0}
                stops[here] = DraftNode(fresh.numbered("junction"), link.origin, fields)
                draft.nodes.append(stops[here])
            if here in stops and not (cuts and cuts[-1][1] is stops[here] and index < len(line) - 1):
                cuts.append((index, stops[here]))
        if len(cuts) > 2 and cuts[-1][1] is cuts[-2][1]:
            del cuts[-2]
        pieces[link] += [(source, target, line[a : b + 1]) for (a, source), (b, target) in pairwise(cuts)]
    for link, found in pieces.items():
        _add_links(link, found, draft)
    if junctions:
        where = "where lines end or meet" + snapper.reach_in_words()
        draft.notes.append(f"Added {counted(len(junctions), 'core node')} {where}.")
    if (num_cuts := sum(map(len, pieces.values())) - len(lines)) > 0:
        draft.notes.append(f"Cut lines at {counted(num_cuts, 'node')} on their way, sharing any cost by length.")


def _junction_spots(lines: list[Line], draft: Draft) -> set[Point]:
    """Where a line ends, or three ways meet. Lines that run together join only where they come together and part."""
    spots = [[spot(point, draft) for point in line] for line in lines]
    steps = {frozenset(step) for line in spots for step in pairwise(line) if step[0] != step[1]}
    ways = Counter(here for step in steps for here in step)
    return {line[end] for line in spots for end in (0, -1)} | {here for here, count in ways.items() if count > 2}


def _add_links(link: NamedLink, pieces: list[tuple[DraftNode, DraftNode, Line]], draft: Draft) -> None:
    lengths = [line_length(draft.coordinates, line) for _, _, line in pieces]
    total = sum(lengths)
    for number, ((source, target, line), length) in enumerate(zip(pieces, lengths, strict=True), start=1):
        fields = dict(link.fields)
        if len(pieces) > 1:
            fields |= {name: fields[name] * length / total for name in _SHARED_BY_LENGTH if name in fields and total}
            fields |= {"id": f"{fields['id']} ({number})"} if "id" in fields else {}
        if len(line) > 2:
            fields["route"] = (source.point, *line[1:-1], target.point)
        draft.links.append(DraftLink(link.origin, source, target, fields, link.key, link.is_directed))
