"""The one exact answer to "has this facility its paths in these links?", under every path rule.

Links are rows of `Problem.links`, and a path lists its links from a root. A search that is told to stop raises
`Stopped`, so an answer is always a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solver.graph.exact_paths import exact_paths
from solver.graph.request import Paths, Request
from solver.numeric.arrays import ROOT, Ints
from solver.numeric.stopped import Stopped
from solver.problem.path_choices import try_every_choice
from solver.problem.problem import Problem

__all__ = ["Answer", "PathOracle", "Paths", "Stopped"]

MAX_CUT_TRIALS = 200
SITES_PER_LINK = 8  # With more, numbering the links' own sites is quicker than searching arrays over all sites.

Links = Ints | Sequence[int]


class Answer(NamedTuple):
    """Either the facility's paths, or a cut: other links, of which every plan that opens the facility builds one."""

    paths: Paths | None
    cut: Ints | None


class PathOracle:
    """Keep one for many questions about a problem. It holds no state between them, so threads may share it."""

    def __init__(self, problem: Problem, should_stop: Callable[[], bool] | None = None) -> None:
        self._rule, self._should_stop, self._num_sites = problem.path_rule, should_stop, problem.num_sites
        self._problem = problem
        is_root = problem.links < problem.num_roots
        self._ends = np.where(is_root, ROOT, problem.links) if problem.num_roots > 1 else problem.links
        self._home = np.where(is_root[:, 0], problem.links[:, 0], -1)
        self._risk_span = np.column_stack([self._rule.risk_start[:-1], self._rule.risk_start[1:]])

    def paths(self, facility: int, links: Links | None = None, count: int | None = None) -> Paths | None:
        """Its λ paths, or `count` paths, over these distinct links or over all. None proves that there are none."""
        found, condition = self._fast_paths(facility, links, count), self._rule.condition
        if found and condition and not condition(facility, found):
            among = range(len(self._ends)) if links is None else map(int, links)
            return try_every_choice(self._problem, facility, among, len(found), self._should_stop or bool)
        return found

    def _fast_paths(self, facility: int, links: Links | None, count: int | None) -> Paths | None:
        """Under all but the rule's `condition`."""
        if links is None:
            return exact_paths(self.request(facility, count), self._should_stop)
        numbers = np.asarray(links, np.int64)
        request = self.request(facility, count).over(numbers)
        if self._num_sites > SITES_PER_LINK * len(numbers) + 500:
            sites, ends = np.unique(np.append(request.ends, [ROOT, facility]), return_inverse=True)
            request = request._replace(num_sites=len(sites), ends=ends[:-2].reshape(-1, 2), target=int(ends[-1]))
        found = exact_paths(request, self._should_stop)
        return found and [numbers[path].tolist() for path in found]

    def ask(self, facility: int, links: Links, order: Ints | None = None) -> Answer:
        """The paths over these links, or else a cut."""
        paths = self.paths(facility, links)
        return Answer(paths, None if paths else self.cut(facility, links, order))

    def cut(self, facility: int, links: Links, order: Ints | None = None, max_trials: int = MAX_CUT_TRIALS) -> Ints:
        """For links that do not carry the facility's paths: other links, of which every plan that opens it builds one.

        Links are added for as long as the paths still do not exist, and the rest are the cut. It is minimal unless the
        trials run out. `order` lists all links that a plan may use, first those that had best stay out of the cut.
        """
        useless = np.asarray(links, np.int64)
        others = np.arange(len(self._ends)) if order is None else order
        waiting, cut = [others[~np.isin(others, useless)]], []
        for _ in range(max_trials):
            if not waiting or (self._should_stop is not None and self._should_stop()):
                break
            group = waiting.pop()
            if self.paths(facility, larger := np.concatenate([useless, group])) is None:
                useless = larger
            elif len(group) == 1:
                cut.append(group)
            else:
                waiting += [group[len(group) // 2 :], group[: len(group) // 2]]
        return np.sort(np.concatenate([useless[:0], *cut, *waiting]))

    def request(self, facility: int, count: int | None = None) -> Request:
        """The facility's rules over all links, as the searches of `solver.graph` take them."""
        rule = self._rule
        count = int(rule.num_paths[facility] if count is None else count)
        return Request(
            self._num_sites,
            self._ends,
            self._home,
            rule.link_length,
            self._risk_span,
            rule.risks,
            len(rule.risk_names),
            rule.num_roots,
            int(facility),
            count,
            int(rule.hop_limit[facility]),
            float(rule.length_limit[facility]),
            rule.is_site_disjoint,
            count - 1 if rule.is_dual_homed and count > 1 else count,
        )
