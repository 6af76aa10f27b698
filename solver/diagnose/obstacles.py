"""What stands in the way of a facility that cannot have its paths."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.diagnose.bottleneck import bottleneck
from solver.diagnose.diagnosis import MOST_SENTENCES
from solver.diagnose.feasibility import Feasibility
from solver.graph.exact_paths import exact_paths
from solver.graph.request import Request
from solver.model.phrases import counted, listed
from solver.model.units import format_length
from solver.numeric.arrays import ROOT
from solver.numeric.stopped import Stopped


@dataclass(frozen=True)
class Obstacle:
    sentence: str
    sites: Sequence[str] = ()  # besides the facility, those that the sentence blames


def explain_all(facts: Feasibility, facilities: list[int]) -> tuple[list[str], list[str]]:
    """A few sentences on barred facilities, and the ids of the sites at fault."""
    causes = [explain(facts, facility) for facility in facilities[:MOST_SENTENCES]]
    ids = [facts.ids[facility] for facility in facilities]
    reasons = list(dict.fromkeys(cause.sentence for cause in causes))
    if rest := ids[MOST_SENTENCES:]:
        reasons.append(f"{listed(facts.network, rest)} cannot open either.")
    return reasons, [*ids, *(site for cause in causes for site in cause.sites)]


def explain(facts: Feasibility, facility: int) -> Obstacle:
    """The plainest cause, for a facility that is barred."""
    case = _Case(facts, facility)
    return case.too_few_links() or case.too_far() or case.narrow_pass() or case.conflict()


class _Case:
    def __init__(self, facts: Feasibility, facility: int) -> None:
        self.facts, self.site, self.request = facts, facility, facts.oracle.request(facility)
        self.network, self.node = facts.network, facts.network.by_id[facts.ids[facility]]
        self.root_ids = facts.ids[: facts.problem.num_roots]
        self.root = self.network.by_id[self.root_ids[0]].name if len(self.root_ids) == 1 else "a root"
        self.paths = f"{'its own ' if self.node.disjoint_paths else ''}λ is {self.wanted}"
        self.hop_name, self.hop_limit = f"{'its own ' if self.node.hop_limit else ''}H", self.own("hop_limit")

    def own(self, limit: str) -> int:
        stated = getattr(self.node, limit)
        return getattr(self.network, limit) if stated is None else stated

    @property
    def wanted(self) -> int:
        return self.own("disjoint_paths")

    def name(self, site: int) -> str:
        return self.network.by_id[self.facts.ids[site]].name

    def too_few_links(self) -> Obstacle | None:
        roots = listed(self.network, self.root_ids)
        of_roots = f"The root {roots} has" if len(self.root_ids) == 1 else f"The roots {roots} have"
        for end, subject, ids in ((self.site, f"{self.node.name} has", []), (ROOT, of_roots, self.root_ids)):
            degree = len(self.facts.links_at(end))
            if degree < self.wanted:
                paths = f"λ of {self.node.name} is {self.wanted}" if ids and self.node.disjoint_paths else self.paths
                links = f"only {counted(degree, 'candidate link')}, and {paths}" if degree else "no candidate link"
                return Obstacle(f"{subject} {links}.", ids)
        if self.request.most_per_root < self.wanted and len(self.root_ids) == 1:
            return Obstacle(f"Dual homing needs two roots, and {self.root} is the only one.", self.root_ids)
        return None

    def too_far(self) -> Obstacle | None:
        name, hops, length = self.node.name, self.facts.hops[self.site], self.facts.lengths[self.site]
        if hops == np.inf:
            return Obstacle(f"No chain of candidate links joins {name} to {self.root}.")
        if hops > self.request.hop_limit:
            return Obstacle(
                f"{name} is at least {hops:.0f} hops from {self.root}, and {self.hop_name} is {self.hop_limit}."
            )
        if length > self.request.max_length:
            shortest, longest = (format_length(self.network, each) for each in (length, self.own("max_path_length")))
            way = f"The shortest way from {self.root} to {name} is {shortest} long"
            return Obstacle(f"{way}, and no path may be longer than {longest}.")
        return None

    def narrow_pass(self) -> Obstacle | None:
        found = bottleneck(self.request, by_sites=False)
        if found is None and self.request.is_site_disjoint:
            found = bottleneck(self.request, by_sites=True)
        if found is None:
            return None
        ends = [sorted(pair, key=self.facts.hops.__getitem__) for pair in self.facts.problem.links[found[0]].tolist()]
        ways = ["passes through " + " or ".join(map(self.name, found[1]))] if found[1] else []
        ways += ["uses the link " + " or ".join(f"{self.name(u)} – {self.name(v)}" for u, v in ends)] if ends else []
        rule = f"its {self.wanted} paths may share no site" if found[1] else self.paths
        sentence = f"Every path from {self.root} to {self.node.name} {' or '.join(ways)}, and {rule}."
        return Obstacle(
            sentence, [self.facts.ids[site] for site in (*found[1], *(end for pair in ends for end in pair))]
        )

    def conflict(self) -> Obstacle:
        """Lift each rule without which the paths still do not exist, and name those that remain."""
        request = self.request
        for lifted in (
            _with_risks(request, [])._asdict(),
            {"most_per_root": request.count},
            {"is_site_disjoint": False},
            {"max_length": np.inf},
            {"hop_limit": request.num_sites},
        ):
            if self._has_paths(looser := request._replace(**lifted)) is False:
                request = looser
        risks = self._risks_at_fault(request) if request.num_risks else []
        limits = [f"within {self.hop_name} = {self.hop_limit}"] if request.hop_limit < request.num_sites else []
        if request.max_length < np.inf:
            limits.append(f"no longer than {format_length(self.network, self.own('max_path_length'))}")
        noun = "site-disjoint path" if request.is_site_disjoint else "link-disjoint path"
        within = f" {' and '.join(limits)}" if limits else ""
        names = [self.facts.problem.path_rule.risk_names[risk] for risk in risks]
        shared = f"the risk {' or '.join(names)}" if 0 < len(names) <= MOST_SENTENCES else "a risk"
        any_paths = f"Any {counted(self.wanted, noun)} to {self.node.name}{within}"
        if request.most_per_root < request.count:
            either = f" or share {shared}" if request.num_risks else ""
            return Obstacle(f"{any_paths} start at one root{either}, and dual homing needs two.", self.root_ids)
        if request.num_risks:
            return Obstacle(f"{any_paths} share {shared}, and paths may share no risk.", self._ends_of(risks))
        answers = ((n, self._has_paths(request._replace(count=n))) for n in range(request.count - 1, 0, -1))
        most, is_sure = next((answer for answer in answers if answer[1] is not False), (0, True))
        if not most:
            return Obstacle(f"{self.node.name} has no path to {self.root}{within}.")
        paths = f"{'only' if is_sure else 'at most'} {counted(most, noun)}"
        return Obstacle(f"{self.node.name} has {paths} to {self.root}{within}, and {self.paths}.")

    def _has_paths(self, request: Request) -> bool | None:
        try:
            return exact_paths(request, self.facts.should_stop) is not None
        except Stopped:
            return None

    def _risks_at_fault(self, request: Request) -> list[int]:
        """Add the risks that found paths share until there are no paths, then drop the needless. Empty if stopped."""
        risks: list[int] = []
        try:
            while paths := exact_paths(_with_risks(request, risks), self.facts.should_stop):
                met = Counter(risk for path in paths for risk in {r for link in path for r in request.risks_of(link)})
                if self.facts.should_stop() or max(met.values(), default=0) < 2:
                    return []
                risks += [risk for risk, count in met.items() if count > 1]
        except Stopped:
            return []
        for risk in list(risks):
            if self._has_paths(_with_risks(request, [other for other in risks if other != risk])) is False:
                risks.remove(risk)
        return risks

    def _ends_of(self, risks: list[int]) -> list[str]:
        problem = self.facts.problem
        link = np.repeat(np.arange(len(problem.links)), np.diff(problem.path_rule.risk_start))
        return [self.facts.ids[site] for site in np.unique(problem.links[link[np.isin(self.request.risks, risks)]])]


def _with_risks(request: Request, risks: list[int]) -> Request:
    """The request without all other risks."""
    is_kept = np.isin(request.risks, risks)
    return request._replace(
        risk_span=np.append(0, np.cumsum(is_kept))[request.risk_span],
        risks=request.risks[is_kept],
        num_risks=request.num_risks if risks else 0,
    )
