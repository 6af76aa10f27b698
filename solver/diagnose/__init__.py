"""Why a network has no plan, in the user's own names, and the least change of H or λ that gives it one.

Facilities may share links, so a plan exists exactly if every facility that is locked open can have its paths, and every
client has a server that can.
"""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from solver.diagnose.obstacles import Obstacles
from solver.model.choices import FacilityState
from solver.model.network import Network
from solver.model.node import Node
from solver.model.phrases import counted, find, listed, requirement
from solver.model.units import format_number
from solver.numeric.arrays import ROOT
from solver.pricing.costs import access_cost, distance
from solver.problem.conversion import to_problem

__all__ = ["Diagnosis", "Remedy", "diagnose", "why_all_closed", "why_closed"]

_MOST_SENTENCES = 4  # of each kind
_REMEDY_SECONDS = 5.0  # Deciding whether short disjoint paths exist is NP-hard, and remedies are only an offer.


@dataclass(frozen=True)
class Remedy:
    """An H and a λ with which the network is proved to have a plan."""

    hop_limit: int | None
    disjoint_paths: int
    label: str  # such as "Raise H to 4"


@dataclass(frozen=True)
class Diagnosis:
    """Empty if the network has a plan. The last of the `reasons` states the remedies, if there are any."""

    reasons: list[str] = field(default_factory=list)
    marked: list[str] = field(default_factory=list)
    remedies: list[Remedy] = field(default_factory=list)


def diagnose(network: Network, should_stop: Callable[[], bool] | None = None) -> Diagnosis:
    """Explain the network at its own H and λ. If told to stop, give only the causes that need no search."""
    problem, numbering = to_problem(network)
    site_ids = numbering.site_ids
    deadline = float("inf")

    def is_over() -> bool:
        return time.monotonic() > deadline or (should_stop is not None and should_stop())

    obstacles = Obstacles(network, problem.cost_matrix, site_ids, is_over)
    locked = [site_ids[site] for site in problem.facilities if problem.must_open[site]]
    choices = _choices(network, np.isfinite(problem.access_cost), site_ids)
    stranded = choices.pop((), [])
    barred = [facility for facility in locked if obstacles.bars(facility)]
    unserved = {servers: clients for servers, clients in choices.items() if all(map(obstacles.bars, servers))}
    if not (stranded or barred or unserved):
        return Diagnosis([_unfinished(network)] if obstacles.was_stopped else [])

    culprits = list(dict.fromkeys([*barred, *(facility for servers in unserved for facility in servers)]))
    causes = [obstacles.explain(facility) for facility in culprits[:_MOST_SENTENCES]]
    reasons = _stranded_reasons(network, stranded) + _need_reasons(network, barred, unserved)
    reasons += dict.fromkeys(cause.sentence for cause in causes)
    if rest := culprits[_MOST_SENTENCES:]:
        reasons.append(f"{listed(network, rest)} cannot open either.")
    deadline = time.monotonic() + _REMEDY_SECONDS
    needs = [(facility,) for facility in locked] + list(choices)
    remedies = [] if stranded else _remedies(network, obstacles, needs)
    if remedies:
        options = (requirement(remedy.hop_limit, remedy.disjoint_paths) for remedy in remedies)
        reasons.append(f"A plan exists with {', or with '.join(options)}.")
    clients = [client for group in unserved.values() for client in group]
    marked = [*culprits, *(site for cause in causes for site in cause.sites), *stranded, *clients]
    return Diagnosis(reasons, list(dict.fromkeys(marked)), remedies)


def why_closed(network: Network, facility: str, should_stop: Callable[[], bool] | None = None) -> str | None:
    """Why the facility cannot have λ paths within H, whatever its lock. None if it can, or if stopped first."""
    return why_all_closed(network, [facility], should_stop).get(facility)


def why_all_closed(
    network: Network, facilities: Iterable[str], should_stop: Callable[[], bool] | None = None
) -> dict[str, str]:
    """`why_closed` for many facilities at little more than the price of one. Those without a reason are left out."""
    ids = [find(network.facilities, facility, "facility").id for facility in facilities]
    obstacles = Obstacles.of(network, should_stop)
    return {facility: obstacles.explain(facility).sentence for facility in ids if obstacles.bars(facility)}


def _choices(network: Network, may_serve: np.ndarray, site_ids: list[str]) -> dict[tuple[str, ...], list[str]]:
    """The clients that the root cannot serve, grouped by the facilities that can."""
    groups = defaultdict(list)
    for client in np.flatnonzero(~may_serve[:, ROOT]):
        groups[may_serve[client].tobytes()].append(network.clients[client].id)
    ids = np.array(site_ids[: may_serve.shape[1]], dtype=object)
    return {tuple(ids[np.frombuffer(row, dtype=bool)]): clients for row, clients in groups.items()}


def _need_reasons(network: Network, barred: list[str], unserved: dict[tuple[str, ...], list[str]]) -> list[str]:
    reasons = []
    if barred:
        reasons.append(f"{listed(network, barred)} {'is' if len(barred) == 1 else 'are'} locked open, but cannot open.")
    groups = sorted(unserved.items(), key=lambda group: -len(group[1]))
    for servers, clients in groups[:_MOST_SENTENCES]:
        verdict = "which cannot open" if len(servers) == 1 else "none of which can open"
        reasons.append(f"{listed(network, clients)} can be served only by {listed(network, servers)}, {verdict}.")
    if rest := [client for _, clients in groups[_MOST_SENTENCES:] for client in clients]:
        reasons.append(f"Nor can any server of {listed(network, rest)} open.")
    return reasons


def _stranded_reasons(network: Network, stranded: list[str]) -> list[str]:
    if stranded and network.root and not network.facilities and not network.root.serves_clients:
        cause = f"The root {network.root.name} does not serve clients, and there is no facility"
        return [f"{cause}: add one, or let the root serve them."]
    reasons = [_why_stranded(network, network.by_id[client]) for client in stranded[:_MOST_SENTENCES]]
    rest = stranded[_MOST_SENTENCES:]
    return reasons + ([f"Nothing may serve {listed(network, rest)} either."] if rest else [])


def _why_stranded(network: Network, client: Node) -> str:
    locked = [site.id for site in network.facilities if access_cost(network, client.id, site.id) is not None]
    if locked:
        verb = "is" if len(locked) == 1 else "are"
        return f"{client.name} can be served only by {listed(network, locked)}, which {verb} locked closed."
    if client.access_costs is not None:
        return f"The access costs of {client.name} name no facility, nor a root that serves clients."
    servers = [site for site in network.facilities if site.state is not FacilityState.CLOSED]
    servers += [network.root] if network.root and network.root.serves_clients else []
    nearest = min(servers or network.facilities, key=lambda server: distance(network, client, server))
    length, reach = distance(network, client, nearest), network.pricing.max_access_distance or 0.0
    return (
        f"{client.name} is {format_number(length)} from its nearest server, {nearest.name}, "
        f"and the maximum access distance is {format_number(reach)}."
    )


def _unfinished(network: Network) -> str:
    within = "" if network.hop_limit is None else f" of at most {counted(network.hop_limit, 'link')}"
    return (
        f"A plan needs {counted(network.disjoint_paths, 'link-disjoint path')}{within} to each facility that is locked "
        "open, and to a server of each client. The search for one that lacks them was stopped."
    )


def _remedies(network: Network, obstacles: Obstacles, needs: list[tuple[str, ...]]) -> list[Remedy]:
    """The least rise of H alone, and the least fall of λ alone; both together only if neither helps by itself."""
    hops, paths = network.hop_limit, network.disjoint_paths

    def has_plan(hop_limit: int | None, count: int) -> bool:
        return all(obstacles.admits_any(servers, hop_limit, count) for servers in needs)

    def most_paths(hop_limit: int | None) -> int | None:
        counts = range(min(paths - 1, obstacles.root_degree), 0, -1)
        return next((count for count in counts if has_plan(hop_limit, count)), None)

    def least_hops(count: int) -> int | None:
        if hops is None or not has_plan(None, count):
            return None
        return next((limit for limit in range(hops + 1, len(network.sites)) if has_plan(limit, count)), None)

    fewer, longer = most_paths(hops), least_hops(paths)
    remedies = [Remedy(longer, paths, f"Raise H to {longer}")] if longer else []
    remedies += [Remedy(hops, fewer, f"Lower λ to {fewer}")] if fewer else []
    if not remedies and (fewer := most_paths(None)) and (longer := least_hops(fewer)):
        remedies.append(Remedy(longer, fewer, f"Raise H to {longer} and lower λ to {fewer}"))
    return remedies
