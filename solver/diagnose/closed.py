"""Why facilities cannot open, in a network that may well have a plan."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from solver.diagnose.diagnosis import Diagnosis
from solver.diagnose.feasibility import Feasibility
from solver.diagnose.obstacles import explain, explain_all
from solver.diagnose.remedies import RemedySearch, offer
from solver.model.choices import FacilityState
from solver.model.network import Network
from solver.model.phrases import counted, find, listed
from solver.streets.fit import street_notes


def why_closed(network: Network, facility: str, should_stop: Callable[[], bool] | None = None) -> str | None:
    """Why the facility cannot have its paths, whatever its lock. None if it can, or if stopped first."""
    return why_all_closed(network, [facility], should_stop).get(facility)


def why_all_closed(
    network: Network, facilities: Iterable[str], should_stop: Callable[[], bool] | None = None
) -> dict[str, str]:
    """`why_closed` for many facilities at little more than the price of one. Those without a reason are left out."""
    known = {facility.id for facility in network.facilities}
    ids = [name if name in known else find(network.facilities, name, "facility").id for name in facilities]
    facts = Feasibility.of_sites(network, should_stop)
    return {name: explain(facts, facts.number[name]).sentence for name in ids if facts.is_barred(facts.number[name])}


def why_nothing_opens(network: Network, should_stop: Callable[[], bool] | None = None) -> Diagnosis:
    """Why no facility can open, and the smallest changes that let one. Empty if one can, or if there is none."""
    ids = [facility.id for facility in network.facilities if facility.state is not FacilityState.CLOSED]
    if not ids:
        locked = [facility.id for facility in network.facilities]
        return Diagnosis(["No facility can open: each is locked closed."] if locked else [], locked)
    facts = Feasibility(network, should_stop)
    if not all(map(facts.is_barred, facts.problem.facilities)):
        return Diagnosis()
    causes, marked = explain_all(facts, list(facts.problem.facilities))
    remedies = RemedySearch(facts, lambda changed: changed.any_has_paths(changed.problem.facilities)).run()
    reasons = [f"No facility can open: {_lack_of_paths(network, ids)}.", *causes, *street_notes(network)]
    return Diagnosis(reasons + offer(network, remedies, "One can open"), list(dict.fromkeys(marked)), remedies)


def _lack_of_paths(network: Network, ids: list[str]) -> str:
    names = [network.by_id[name].name for name in ids[:2]]
    counts = {network.by_id[name].disjoint_paths or network.disjoint_paths for name in ids}
    paths = "the paths that it needs"
    if len(counts) == 1 and (count := counts.pop()):
        paths = f"the {counted(count, 'disjoint path')} that it needs" if count > 1 else "a path to a root"
    if len(ids) == 1:
        return f"{names[0]} cannot have {paths}"
    subject = f"neither {names[0]} nor {names[1]}" if len(ids) == 2 else f"none of {listed(network, ids)}"
    return f"{subject} can have {paths}"
