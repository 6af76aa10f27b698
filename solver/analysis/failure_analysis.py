"""What the loss of one site, root, link, risk or street does to a plan.

Traffic takes the best route over the built links that are left. Clients stay with their server.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from solver.analysis.belonging import require_plan_of
from solver.analysis.detours import BuiltLinks, Detour
from solver.analysis.failure import Failure, FailureKind, Reroute, describe_failure
from solver.model import validate
from solver.model.choices import Kind
from solver.model.errors import InputError
from solver.model.link import link_key
from solver.model.network import Network
from solver.model.phrases import find
from solver.model.solution import Solution

if TYPE_CHECKING:
    from solver.analysis.digs import Dig, Digs


def fail(
    network: Network, solution: Solution, *part: str, risk: str | None = None, street: Sequence[int] | None = None
) -> Failure:
    """Fail one part of a plan.

    Args:
        part: A site or a root, as in `fail(network, solution, "relay")`. Or a link: its two ends, and its id if
            parallel links are built there.
        risk: Fails every link that has this risk.
        street: Digs up the stretch between two junctions: a position in `network.streets`, and a step of that
            street's points, from 0. Where sites divide the step, a third number picks a part; by default the worst.
    """
    return FailureAnalysis(network, solution).fail(*part, risk=risk, street=street)


def rank_failures(network: Network, solution: Solution) -> list[Failure]:
    """Each site, link, risk and street in use, worst first: by demand lost, then by hops added.

    Roots are among them if there are several.
    """
    return FailureAnalysis(network, solution).ranked()


class FailureAnalysis:
    """A plan's usual routes, prepared once for many failures."""

    def __init__(self, network: Network, solution: Solution) -> None:
        require_plan_of(network, solution)
        self._network, self._solution = network, solution
        self._built = BuiltLinks(network, solution)
        self._clients = defaultdict(list)
        for client, server in solution.assignment.items():
            self._clients[server].append(client)
        self._usual: dict[str, list[int]] = {}
        self._planned: dict[str, set[int]] = {}
        nearest = self._built.fewest_hops(frozenset())
        for name in solution.open:
            paths = solution.links_on_paths(name)
            # Other facilities' links may offer a shorter way than any of a facility's own paths.
            best = self._built.allowed(name, frozenset(), nearest[name])
            self._usual[name] = min([*paths, best.links] if best else paths, key=len)
            self._planned[name] = {link for path in paths for link in path}
        self._links_at_risk = defaultdict(list)
        for position, link in enumerate(solution.links):
            listed = network.by_key.get(link_key(*link))
            for risk in listed.risks if listed else ():
                self._links_at_risk[risk].append(position)

    def fail(self, *part: str, risk: str | None = None, street: Sequence[int] | None = None) -> Failure:
        if bool(part) + (risk is not None) + (street is not None) != 1 or len(part) > 3:
            raise InputError("give one site, the two ends of one link, one risk or one street")
        if risk is not None:
            return self._risk(risk)
        if street is not None:
            return min(map(self._street, self._digs.at(street)), key=_worst_first)
        for name in part[:2]:
            find(self._network.sites, name, "site")
        return self._site(part[0]) if len(part) == 1 else self._link(part)

    def ranked(self) -> list[Failure]:
        has_spare_root = len(self._network.roots) > 1
        failures = [self._site(site) for site, level in self._solution.levels.items() if level > 0 or has_spare_root]
        failures += [self._link(link) for link in self._solution.links]
        failures += map(self._risk, self._links_at_risk)
        failures += map(self._street, self._digs.in_use()) if self._network.streets else ()
        return sorted(failures, key=_worst_first)

    @cached_property
    def _digs(self) -> Digs:
        if not self._network.streets:
            raise InputError("the network has no streets to dig up")
        from solver.analysis.digs import Digs

        return Digs(self._network, self._solution)

    def _street(self, dig: Dig) -> Failure:
        more = {"street": dig.street, "dig": dig.points, "no_way_around": dig.no_way_around}
        return self._without(dig.links, FailureKind.STREET, (dig.name,), dig.name, **more)

    def _site(self, site: str) -> Failure:
        node = self._network.by_id[site]
        kind = FailureKind.ROOT if node.kind is Kind.ROOT else FailureKind.SITE
        return self._without(self._built.touching(site), kind, (site,), node.name, sites=[site])

    def _link(self, part: Sequence[str]) -> Failure:
        source, target, *link_id = part
        if source == target:
            raise InputError("a link joins two different sites")
        name = " – ".join(self._network.by_id[site].name for site in (source, target))
        links = self._solution.links
        broken = [position for position in self._built.touching(source) if target in links[position][:2]]
        if link_id:
            if link_key(*part) not in self._network.by_key:
                raise InputError(f"there is no link {name} with the id {link_id[0]!r}")
            broken = [position for position in broken if list(links[position][2:]) == link_id]
            is_parallel = len(self._network.links_between[frozenset((source, target))]) > 1
            name += f" ({link_id[0]})" if is_parallel else ""
        elif len(broken) > 1:
            ids = ", ".join(links[position][2] for position in broken)
            raise InputError(f"{len(broken)} links {name} are built; add the id of one: {ids}")
        return self._without(broken, FailureKind.LINK, tuple(part), name)

    def _risk(self, risk: str) -> Failure:
        if risk not in self._links_at_risk:
            known = {name for link in self._network.links for name in link.risks}
            if risk not in known:
                raise InputError(f"no link has the risk {risk!r}{validate.suggestion(risk, known)}")
        return self._without(self._links_at_risk.get(risk, ()), FailureKind.RISK, (risk,), risk)

    def _without(
        self, links: Iterable[int], kind: FailureKind, part: tuple[str, ...], name: str, **more: Any
    ) -> Failure:
        broken, failed_sites = frozenset(links), more.get("sites", ())
        routes = self._built.fewest_hops(broken)
        rerouted, cut_off, weakened = [], [], []
        for facility, usual in self._usual.items():
            if facility in failed_sites:
                continue
            if facility not in routes:
                cut_off.append(facility)
            elif not broken.isdisjoint(usual):
                rerouted.append(self._reroute(facility, broken, routes[facility]))
            elif not broken.isdisjoint(self._planned[facility]):
                weakened.append(facility)
        clients = [client for server in (*failed_sites, *cut_off) for client in self._clients[server]]
        demand = math.fsum(self._network.by_id[client].demand for client in clients)
        names = [self._solution.links[position] for position in sorted(broken)]
        failure = Failure(part, name, rerouted, cut_off, weakened, clients, demand, "", kind, links=names, **more)
        return replace(failure, summary=describe_failure(self._network, failure))

    def _reroute(self, facility: str, broken: frozenset[int], nearest: Detour) -> Reroute:
        allowed = self._built.allowed(facility, broken, nearest)
        route = allowed or nearest
        return Reroute(
            facility,
            route.sites,
            hops_before=len(self._usual[facility]),
            exceeds_hop_limit=self._built.exceeds_hop_limit(facility, route),
            exceeds_path_length=allowed is None and self._built.exceeds_path_length(facility, route),
            links=[self._solution.links[position] for position in route.links],
        )


def _worst_first(failure: Failure) -> tuple[float, ...]:
    return -failure.demand_lost, -failure.hops_added, -len(failure.cut_off), -len(failure.rerouted)
