"""Why a network has no plan."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from solver.diagnose.diagnosis import MOST_SENTENCES, Diagnosis
from solver.diagnose.feasibility import Feasibility
from solver.diagnose.obstacles import explain_all
from solver.diagnose.remedies import RemedySearch, offer
from solver.diagnose.shortage import Shortage
from solver.diagnose.stranded import stranded_reasons
from solver.model.choices import FacilityState
from solver.model.network import Network
from solver.model.phrases import counted, listed
from solver.streets.fit import street_notes


def diagnose(network: Network, should_stop: Callable[[], bool] | None = None) -> Diagnosis:
    """Explain the network under its own rules. If told to stop, give only the causes that need no search."""
    facts = Feasibility(network, should_stop)
    reasons, marked = _path_reasons(facts)
    if not reasons and not facts.are_clients_independent:
        reasons, marked = _service_reasons(facts)
    if not reasons:
        return Diagnosis([_unfinished(network)] if facts.was_stopped else [])
    reasons += street_notes(network)
    is_hopeless = () in facts.choices and not network.rules
    remedies = [] if is_hopeless else RemedySearch(facts, Feasibility.has_plan).run(with_service=True)
    return Diagnosis(reasons + offer(network, remedies, "A plan exists"), list(dict.fromkeys(marked)), remedies)


def _path_reasons(facts: Feasibility) -> tuple[list[str], list[str]]:
    """Locked facilities that cannot open, and clients that have no server which can."""
    network = facts.network
    choices = {servers: [network.clients[j].id for j in clients] for servers, clients in facts.choices.items()}
    stranded = choices.pop((), [])
    barred = list(filter(facts.is_barred, facts.locked))
    unserved = {servers: clients for servers, clients in choices.items() if all(map(facts.is_barred, servers))}
    reasons = stranded_reasons(network, stranded)
    if barred:
        names = listed(network, [facts.ids[facility] for facility in barred])
        reasons.append(f"{names} {'is' if len(barred) == 1 else 'are'} locked open, but cannot open.")
    groups = sorted(unserved.items(), key=lambda group: -len(group[1]))
    for servers, clients in groups[:MOST_SENTENCES]:
        names = listed(network, [facts.ids[server] for server in servers])
        verdict = "which cannot open" if len(servers) == 1 else "none of which can open"
        reasons.append(f"{listed(network, clients)} can be served only by {names}, {verdict}.")
    if rest := [client for _, clients in groups[MOST_SENTENCES:] for client in clients]:
        reasons.append(f"Nor can any server of {listed(network, rest)} open.")
    causes, sites = explain_all(facts, list(dict.fromkeys([*barred, *(each for group in unserved for each in group)])))
    return reasons + causes, [*sites, *stranded, *(client for group in unserved.values() for client in group)]


def _service_reasons(facts: Feasibility) -> tuple[list[str], list[str]]:
    problem, network = facts.problem, facts.network
    usable = [facility for facility in problem.facilities if not facts.is_barred(facility)]
    if facts.can_serve(usable) is not False:
        return [], []
    shortage = Shortage(facts, np.array([*range(problem.num_roots), *usable]))
    reasons, marked = shortage.reasons, [facts.ids[server] for server in shortage.servers]
    if len(shortage.clients) < problem.num_clients or not marked:
        marked += [network.clients[client].id for client in shortage.clients]
    could_help = np.isfinite(problem.access_cost[shortage.clients]).sum(axis=0) > 0
    if barred := [facility for facility in problem.facilities if could_help[facility] and facts.is_barred(facility)]:
        causes, sites = explain_all(facts, barred)
        names = listed(network, [facts.ids[facility] for facility in barred])
        reasons, marked = [*reasons, f"{names} could serve more, but cannot open.", *causes], marked + sites
    if closed := [site.id for site in network.facilities if site.state is FacilityState.CLOSED]:
        reasons.append(f"{listed(network, closed)} {'is' if len(closed) == 1 else 'are'} locked closed.")
    return reasons, marked


def _unfinished(network: Network) -> str:
    if network.rules:
        rules = ", ".join(sorted(network.rules))
        return f"A plan must keep H, λ and these rules: {rules}. The search for one that cannot be kept was stopped."
    within = "" if network.hop_limit is None else f" of at most {counted(network.hop_limit, 'link')}"
    return (
        f"A plan needs {counted(network.disjoint_paths, 'link-disjoint path')}{within} to each facility that is locked "
        "open, and to a server of each client. The search for one that lacks them was stopped."
    )
