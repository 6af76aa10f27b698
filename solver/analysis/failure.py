"""What one failure does to a plan, as data and as a sentence."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from solver.model.geometry import Point
from solver.model.link import LinkName
from solver.model.network import Network
from solver.model.phrases import counted, listed
from solver.model.units import format_number


class FailureKind(StrEnum):
    """What fails."""

    SITE = "site"
    ROOT = "root"
    LINK = "link"
    RISK = "risk"  # every link that has it
    STREET = "street"  # one stretch, and every link that follows it


@dataclass(frozen=True)
class Reroute:
    """An open facility whose usual route is broken, and the best one that is left."""

    facility: str
    path: list[str]
    hops_before: int
    exceeds_hop_limit: bool
    exceeds_path_length: bool = False
    links: list[LinkName] = field(default_factory=list)  # one for each step of the path

    @property
    def hops(self) -> int:
        return len(self.path) - 1


@dataclass(frozen=True)
class Failure:
    """The loss of one part of a plan."""

    part: tuple[str, ...]  # a site's id, a link's name, or the name of a risk or a street
    name: str  # the part, for people
    rerouted: list[Reroute]
    cut_off: list[str]  # open facilities that still stand, and have no route
    weakened: list[str]  # open facilities that keep their route and lose a spare path
    lost_clients: list[str]  # of the facilities that are cut off, and of a failed facility or root
    demand_lost: float
    summary: str
    kind: FailureKind = FailureKind.SITE
    sites: list[str] = field(default_factory=list)  # that have failed
    links: list[LinkName] = field(default_factory=list)  # the built links that are broken
    street: tuple[int, ...] | None = None  # as `fail` takes it
    dig: list[Point] = field(default_factory=list)  # the stretch of street that is dug up
    no_way_around: list[str] = field(default_factory=list)  # open facilities that no plan could route past the dig

    @property
    def is_unavoidable(self) -> bool:
        return bool(self.no_way_around)

    @property
    def is_link(self) -> bool:
        return len(self.part) > 1

    @property
    def hops_added(self) -> int:
        """Summed over the rerouted facilities."""
        return sum(reroute.hops - reroute.hops_before for reroute in self.rerouted)

    @property
    def is_single_point_of_failure(self) -> bool:
        """Whether this is a site, a risk or a street on every route of some other facility."""
        return not self.is_link and bool(self.cut_off)


def describe_failure(network: Network, failure: Failure) -> str:
    """Such as "If relay fails, north is cut off; 1 client loses service (demand 3)."."""

    def who(names: list[str], one: str, many: str) -> str:
        return f"{listed(network, names)} {one if len(names) == 1 else many}"

    def outcome(reroute: Reroute) -> tuple[int, str]:
        limits = {"more than H": reroute.exceeds_hop_limit, "beyond the longest path": reroute.exceeds_path_length}
        return reroute.hops, "".join(f", {words}" for words, is_exceeded in limits.items() if is_exceeded)

    effects = [f"{who(failure.cut_off, 'is', 'are')} cut off"] if failure.cut_off else []
    for hops, warning in sorted(set(map(outcome, failure.rerouted))):
        group = [reroute.facility for reroute in failure.rerouted if outcome(reroute) == (hops, warning)]
        effects.append(f"{who(group, 'is', 'are')} rerouted over {counted(hops, 'hop')}{warning}")
    if failure.weakened:
        effects.append(f"{who(failure.weakened, 'loses', 'lose')} a spare path")
    if count := len(failure.lost_clients):
        verb = "loses" if count == 1 else "lose"
        effects.append(f"{counted(count, 'client')} {verb} service (demand {format_number(failure.demand_lost)})")
    elif failure.kind is FailureKind.STREET and not failure.cut_off:
        effects.insert(0, "nobody is cut off")
    event = {
        FailureKind.LINK: f"the link {failure.name} fails",
        FailureKind.RISK: f"{failure.name} fails with its {counted(len(failure.links), 'built link')}",
        FailureKind.STREET: f"{failure.name} is dug up",
    }.get(failure.kind, f"{failure.name} fails")
    ending = (
        f" The streets offer {listed(network, failure.no_way_around)} no way around it."
        if failure.is_unavoidable
        else ""
    )
    return f"If {event}, {'; '.join(effects) or 'nothing changes'}.{ending}"
