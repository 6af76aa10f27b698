"""The exact answer to "has this facility its paths over these routed links?", by trying all paths."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from solver.engines.streets.sections import Sections
from solver.numeric.stopped import Stopped


class _Path(NamedTuple):
    links: list[int]  # from its root
    root: int
    held: set[Hashable]  # what no other path of the facility may use
    sections: set[int]  # those that the paths may not all pass


def diverse_paths(
    streets: Sections, routes: Mapping[int, Sequence[int]], facility: int, should_stop: Callable[[], bool]
) -> list[list[int]] | None:
    """None proves that there are none. A search that is told to stop raises `Stopped`."""
    rule = streets.problem.path_rule
    paths, count = list(_all_paths(streets, routes, facility, should_stop)), int(rule.num_paths[facility])

    def extend(chosen: list[_Path], others: list[_Path]) -> list[_Path] | None:
        if should_stop():
            raise Stopped
        if len(chosen) == count:
            is_exposed = streets.is_diverse[facility] and set.intersection(*(path.sections for path in chosen))
            is_single_homed = rule.is_dual_homed and count > 1 and len({path.root for path in chosen}) == 1
            return None if is_exposed or is_single_homed else chosen
        for index, path in enumerate(others):
            if found := extend([*chosen, path], [each for each in others[index + 1 :] if not each.held & path.held]):
                return found
        return None

    found = extend([], paths)
    return [path.links for path in found] if found else None


def _all_paths(
    streets: Sections, routes: Mapping[int, Sequence[int]], facility: int, should_stop: Callable[[], bool]
) -> Iterator[_Path]:
    """Those that keep to the facility's limits on hops and length, fewest hops first."""
    problem, rule = streets.problem, streets.problem.path_rule
    neighbours = defaultdict(list)
    for link, route in routes.items():
        (u, v), length = problem.links[link].tolist(), streets.route_length(link, route)
        neighbours[u].append((v, link, length))
        neighbours[v].append((u, link, length))
    walks: list[tuple[list[int], list[int], float]] = [([facility], [], 0.0)]
    for sites, links, so_far in walks:
        if should_stop():
            raise Stopped
        if sites[0] < problem.num_roots:
            held: set[Hashable] = {*links, *(("site", site) for site in sites[1:-1] if rule.is_site_disjoint)}
            for link in links:
                held.update(("risk", risk) for risk in rule.risks[slice(*rule.risk_start[link : link + 2])].tolist())
            passed = {each for link in links for each in routes[link] if not streets.may_share[facility, each]}
            yield _Path(links, sites[0], held, passed)
        elif len(links) < rule.hop_limit[facility]:
            for site, link, length in neighbours[sites[0]]:
                if site not in sites and so_far + length <= rule.length_limit[facility]:
                    walks.append(([site, *sites], [link, *links], so_far + length))
