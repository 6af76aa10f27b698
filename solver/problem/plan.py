"""A plan as engines hand it over: in numbers, not names."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from solver.numeric.arrays import Ints

# For each open facility, its paths from a root. Each is a list of site numbers, or of link numbers.
PathsByFacility = dict[int, list[list[int]]]


class EarlierPaths(dict[int, list[list[int]]]):
    """What still holds of a warm start's paths, as link numbers, and under a street rule of its routes."""

    def __init__(self) -> None:
        self.routes: dict[int, list[int]] = {}


@dataclass(frozen=True, eq=False)
class Plan:
    """The paths of each open facility, and each client's server. `Problem.plan_over_links` and its twin make one."""

    paths: PathsByFacility  # as sites
    path_links: PathsByFacility  # as rows of `Problem.links`
    assignment: Ints  # for each client: its server, or UNSERVED
    levels: dict[int, int] | None = None  # the solved w of an engine that has them
    routes: dict[int, list[int]] | None = None  # under a street rule: the stretches that each built link passes

    @cached_property
    def links(self) -> list[int]:
        """The built links, as rows of `Problem.links`."""
        return sorted({link for paths in self.path_links.values() for path in paths for link in path})
