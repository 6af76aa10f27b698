"""Conflict-based search (Sharon, Stern, Felner and Sturtevant, 2015), for graphs that are too dense to enumerate.

Each path is found by itself. Where two share something that they may not, one of them must avoid it in any answer, so
the search tries both. A few risks are thus settled in a few steps, however many links have them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cache

import numpy as np

from solver.graph.enumeration import FOUND, IMPOSSIBLE, UNDECIDED
from solver.graph.integer_flow import spread
from solver.graph.request import Paths, Request
from solver.numeric.arrays import ROOT, Ints

Element = tuple[str, int]  # "risk", "site", "link" or "root", and its number


def resolve_conflicts(
    request: Request, search: Callable[[Request], Paths | None], budget: int, should_stop: Callable[[], bool]
) -> tuple[int, Paths]:
    """`search` decides a request for a single path exactly. At most `budget` choices are tried."""
    single = request._replace(count=1, most_per_root=1)

    @cache
    def path_without(avoided: tuple[Element, ...]) -> list[int]:
        is_kept = np.ones(len(request.ends), bool)
        for element in avoided:
            is_kept[_links_of(request, element)] = False
        kept = np.flatnonzero(is_kept)
        found = search(single.over(kept))
        return kept[found[0]].tolist() if found else []

    # A choice holds what each path avoids. Paths are interchangeable, so it is sorted.
    waiting: list[tuple[tuple[Element, ...], ...]] = [((),) * request.count]
    seen = set(waiting)
    while waiting and len(seen) < budget and not should_stop():
        choice = waiting.pop()
        if not all(paths := [path_without(avoided) for avoided in choice]):
            continue
        if (conflict := _first_conflict(request, paths)) is None:
            return FOUND, paths
        element, rivals = conflict
        for rival in rivals:
            child = tuple(sorted([*choice[:rival], tuple(sorted([*choice[rival], element])), *choice[rival + 1 :]]))
            if child not in seen:
                seen.add(child)
                waiting.append(child)
    return UNDECIDED if waiting else IMPOSSIBLE, []


def _first_conflict(request: Request, paths: Paths) -> tuple[Element, list[int]] | None:
    """Something that too many paths use, and one more of those paths than may. Risks come first, as they are scarce."""
    used = [_elements_on(request, path) for path in paths]
    counts = Counter(element for own in used for element in own)
    for element in sorted(counts, key=lambda element: (("risk", "root", "site", "link").index(element[0]), element)):
        most = request.most_per_root if element[0] == "root" else 1
        if counts[element] > most:
            return element, [number for number, own in enumerate(used) if element in own][: most + 1]
    return None


def _elements_on(request: Request, path: list[int]) -> set[Element]:
    sites = set(request.ends[path].ravel().tolist()) - {ROOT, request.target} if request.is_site_disjoint else set()
    return {
        ("root", int(request.home[path[0]])),
        *(("link", link) for link in path),
        *(("site", site) for site in sites),
        *(("risk", risk) for link in path for risk in request.risks_of(link)),
    }


def _links_of(request: Request, element: Element) -> Ints:
    kind, number = element
    if kind == "risk":
        link, entry = spread(request.risk_span[:, 0], np.diff(request.risk_span).ravel())
        return link[request.risks[entry] == number]
    if kind == "link":
        return np.array([number])
    return np.flatnonzero(request.home == number if kind == "root" else (request.ends == number).any(axis=1))
