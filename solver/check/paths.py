"""Checks each open facility's paths against every path rule."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise, repeat

from solver.model.choices import Disjoint
from solver.model.errors import CheckError
from solver.model.link import describe_link, link_key
from solver.model.network import Network
from solver.model.node import Node
from solver.model.solution import Solution

LENGTH_TOLERANCE = 1e-9


def check_paths(network: Network, solution: Solution, length_of: Callable[[int], float]) -> None:
    """`length_of` gives the length of the link at a position in `solution.links`."""
    if strays := sorted((solution.paths.keys() | solution.path_links.keys()) - set(solution.open)):
        raise CheckError(f"{strays[0]!r} has paths, but is not open")
    built = defaultdict(list)
    for position, link in enumerate(solution.links):
        built[link[0], link[1]].append(position)
        built[link[1], link[0]].append(position)
    listed = (network.by_key.get(link_key(*link)) for link in solution.links)
    risks = {position: link.risks for position, link in enumerate(listed) if link and link.risks}
    for facility in (network.by_id[name] for name in solution.open):
        paths = solution.paths.get(facility.id, [])
        wanted = facility.disjoint_paths or solution.disjoint_paths
        if len(paths) != wanted:
            raise CheckError(f"{facility.id!r} needs {wanted} paths, and has {len(paths)}")
        for index, path in enumerate(paths):
            _check_sites(network, facility, _called(facility, index), path, facility.hop_limit or solution.hop_limit)
        steps = _links_taken(solution, facility, built)
        _check_nothing_shared(network, solution, facility, steps, risks)
        _check_lengths(network, facility, steps, length_of)
        if network.dual_homing and wanted > 1 and len({path[0] for path in paths}) == 1:
            raise CheckError(f"all paths of {facility.id!r} start at {paths[0][0]!r}, and dual homing needs two roots")


def _called(facility: Node, index: int) -> str:
    return f"path {index + 1} of {facility.id!r}"


def _check_sites(network: Network, facility: Node, name: str, path: list[str], hop_limit: int | None) -> None:
    roots = {root.id for root in network.roots}
    is_root = [site in roots for site in path]
    if not path or not is_root[0] or path[-1] != facility.id:
        raise CheckError(f"{name} does not run from the root to the facility")
    if len(set(path)) < len(path):
        raise CheckError(f"{name} visits a site twice")
    if any(is_root[1:]):
        raise CheckError(f"{name} passes through the root {path[is_root.index(True, 1)]!r}")
    if hop_limit is not None and len(path) - 1 > hop_limit:
        raise CheckError(f"{name} has {len(path) - 1} links, and H is {hop_limit}")


def _links_taken(solution: Solution, facility: Node, built: dict[tuple[str, str], list[int]]) -> list[list[int]]:
    """For each path, the positions of its links in `solution.links`."""
    paths, stated = solution.paths[facility.id], solution.path_links.get(facility.id)
    if stated is not None and [len(steps) + 1 for steps in stated] != list(map(len, paths)):
        raise CheckError(f"path_links of {facility.id!r} must give one link for each step of its paths")
    taken: list[list[int]] = []
    for index, path in enumerate(paths):
        taken.append([])
        for number, step in enumerate(pairwise(path)):
            fits = built.get(step, [])
            if stated is not None:
                fits = [each for each in fits if each == stated[index][number]]
            if len(fits) != 1:
                fault = "and path_links must say which of the parallel ones" if fits else "which is not built"
                raise CheckError(f"{_called(facility, index)} uses the {describe_link(*step)}, {fault}")
            taken[-1] += fits
    return taken


def _check_nothing_shared(
    network: Network, solution: Solution, facility: Node, steps: list[list[int]], risks: dict[int, tuple[str, ...]]
) -> None:
    def parts_of(path: list[str], positions: list[int]) -> Iterable[tuple[str, str | int]]:
        yield from zip(repeat("link"), positions)
        yield from (("risk", risk) for position in positions if position in risks for risk in risks[position])
        if network.disjoint is Disjoint.SITES:
            yield from (("site", site) for site in path[1:-1])

    first_user: dict[tuple[str, str | int], int] = {}
    for index, (path, positions) in enumerate(zip(solution.paths[facility.id], steps, strict=True)):
        for noun, part in parts_of(path, positions):
            if first_user.setdefault((noun, part), index) != index:
                what = describe_link(*solution.links[part]) if isinstance(part, int) else f"{noun} {part!r}"
                raise CheckError(f"{_called(facility, index)} shares the {what} with an earlier path")


def _check_lengths(network: Network, facility: Node, steps: list[list[int]], length_of: Callable[[int], float]) -> None:
    longest = network.max_path_length if facility.max_path_length is None else facility.max_path_length
    if longest is None:
        return
    for index, positions in enumerate(steps):
        length = math.fsum(map(length_of, positions))
        if length > longest + max(LENGTH_TOLERANCE, 1e-14 * longest):
            raise CheckError(
                f"{_called(facility, index)} is {length:.12g} long, and the longest path is {longest:.12g}"
            )
