"""What the loss of one link or one site does to a plan.

Traffic takes a shortest route over the built links that are left. Clients stay with their facility.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.phrases import counted, find, listed
from solver.model.solution import Solution
from solver.model.units import format_number

Part = tuple[str, ...]


@dataclass(frozen=True)
class Reroute:
    """An open facility whose usual route is broken, and the shortest one that is left."""

    facility: str
    path: list[str]
    hops_before: int
    exceeds_hop_limit: bool

    @property
    def hops(self) -> int:
        return len(self.path) - 1


@dataclass(frozen=True)
class Failure:
    part: Part  # a site's id, or the two ends of a link
    name: str  # the part, for people
    rerouted: list[Reroute]
    cut_off: list[str]  # open facilities without a route; a failed facility is one of them
    weakened: list[str]  # open facilities that keep their route and lose a spare path
    lost_clients: list[str]
    demand_lost: float
    summary: str

    @property
    def is_link(self) -> bool:
        return len(self.part) == 2

    @property
    def hops_added(self) -> int:
        """Summed over the rerouted facilities."""
        return sum(reroute.hops - reroute.hops_before for reroute in self.rerouted)

    @property
    def is_single_point_of_failure(self) -> bool:
        """Whether this is a site that all routes of some other facility pass through."""
        return not self.is_link and any(facility not in self.part for facility in self.cut_off)


def fail(network: Network, solution: Solution, *part: str) -> Failure:
    """Fail a site, as in `fail(network, solution, "relay")`, or a link, by giving both of its ends."""
    if len(part) not in (1, 2) or len(set(part)) < len(part):
        raise InputError("give one site, or the two ends of one link")
    for name in part:
        find(network.sites, name, "site")
    return _Routing(network, solution).without(part)


def rank_failures(network: Network, solution: Solution) -> list[Failure]:
    """Each built link and each site in use but the root, worst first: by demand lost, then by hops added."""
    routing = _Routing(network, solution)
    parts: list[Part] = [(site,) for site, level in solution.levels.items() if level > 0]
    failures = [routing.without(tuple(part)) for part in [*parts, *solution.links]]
    return sorted(failures, key=lambda it: (-it.demand_lost, -it.hops_added, -len(it.cut_off), -len(it.rerouted)))


class _Routing:
    """A plan's links and usual routes, prepared once for many failures."""

    def __init__(self, network: Network, solution: Solution) -> None:
        if network.root is None or not solution.has_plan:
            raise InputError("there is no plan to fail a part of; solve the network first")
        self.network, self.solution, self.root = network, solution, network.root.id
        self.neighbours, self.clients = defaultdict(list), defaultdict(list)
        for source, target in solution.links:
            self.neighbours[source].append(target)
            self.neighbours[target].append(source)
        for client, server in solution.assignment.items():
            self.clients[server].append(client)
        shortest = self._routes(())
        # Other facilities' links may offer a shorter way than any of a facility's own paths.
        self.usual = {name: min([*solution.paths[name], shortest[name]], key=len) for name in solution.open}
        self.usual_parts = {name: _parts([path]) for name, path in self.usual.items()}
        self.planned_parts = {name: _parts(solution.paths[name]) for name in solution.open}

    def _routes(self, part: Part) -> dict[str, list[str]]:
        """A shortest route to every site that can be reached without the part."""
        barred = {part, part[::-1]}
        routes = {} if (self.root,) in barred else {self.root: [self.root]}
        queue = list(routes)
        for site in queue:
            for neighbour in self.neighbours[site]:
                if neighbour not in routes and (neighbour,) not in barred and (site, neighbour) not in barred:
                    routes[neighbour] = [*routes[site], neighbour]
                    queue.append(neighbour)
        return routes

    def without(self, part: Part) -> Failure:
        routes, lost, limit = self._routes(part), frozenset(part), self.solution.hop_limit or math.inf
        rerouted, cut_off, weakened = [], [], []
        for name, usual in self.usual.items():
            if name not in routes:
                cut_off.append(name)
            elif lost in self.usual_parts[name]:
                rerouted.append(Reroute(name, routes[name], len(usual) - 1, len(routes[name]) - 1 > limit))
            elif lost in self.planned_parts[name]:
                weakened.append(name)
        clients = [
            client for server in (self.root, *cut_off) if server not in routes for client in self.clients[server]
        ]
        demand = math.fsum(self.network.by_id[client].demand for client in clients)
        name = " – ".join(self.network.by_id[site].name for site in part)
        effects = self._effects(part, rerouted, cut_off, weakened)
        if clients:
            verb = "loses" if len(clients) == 1 else "lose"
            effects.append(f"{counted(len(clients), 'client')} {verb} service (demand {format_number(demand)})")
        subject = f"the link {name}" if len(part) == 2 else name
        summary = f"If {subject} fails, {'; '.join(effects) or 'nothing changes'}."
        return Failure(part, name, rerouted, cut_off, weakened, clients, demand, summary)

    def _effects(self, part: Part, rerouted: list[Reroute], cut_off: list[str], weakened: list[str]) -> list[str]:
        def who(names: list[str], one: str, many: str) -> str:
            return f"{listed(self.network, names)} {one if len(names) == 1 else many}"

        others = [name for name in cut_off if (name,) != part]
        effects = [f"{who(others, 'is', 'are')} cut off"] if others else []
        for hops in sorted({reroute.hops for reroute in rerouted}):
            group = [reroute for reroute in rerouted if reroute.hops == hops]
            subject = who([reroute.facility for reroute in group], "is", "are")
            warning = ", more than H" if group[0].exceeds_hop_limit else ""
            effects.append(f"{subject} rerouted over {counted(hops, 'hop')}{warning}")
        return effects + ([f"{who(weakened, 'loses', 'lose')} a spare path"] if weakened else [])


def _parts(paths: list[list[str]]) -> set[frozenset[str]]:
    """The sites and links that the paths use."""
    return {frozenset(part) for path in paths for part in (*zip(path), *pairwise(path))}
