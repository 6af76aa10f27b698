"""The path rule in plain Python: a test of given paths, and a search that tries them all."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from solver.graph.request import Paths
from solver.numeric.stopped import Stopped
from solver.problem.problem import Problem


def may_go_together(problem: Problem, facility: int, paths: Paths, count: int) -> bool:
    """Whether these simple paths could be among the facility's `count`."""
    rule, taken = problem.path_rule, set[tuple[str, int]]()
    for path in paths:
        if len(path) > rule.hop_limit[facility] or rule.link_length[path].sum() > rule.length_limit[facility]:
            return False
        used = {("link", link) for link in path} | {("risk", risk) for link in path for risk in rule.risks_of(link)}
        used |= {("site", site) for site in problem.sites_on(path)[1:-1] if rule.is_site_disjoint}
        if not taken.isdisjoint(used):
            return False
        taken |= used
    if rule.is_dual_homed and len(paths) == count > 1 and len({problem.links[path[0], 0] for path in paths}) == 1:
        return False
    return len(paths) <= count and (rule.condition is None or rule.condition(facility, paths))


def try_every_choice(
    problem: Problem, facility: int, links: Iterable[int], count: int, should_stop: Callable[[], bool]
) -> Paths | None:
    """The first choice of paths over these links that obeys the rule. None proves that there is none."""
    leaving = defaultdict(list)  # for each site: (link, other end), but never into a root
    for link in links:
        first, second = problem.links[link].tolist()
        for tail, head in ((first, second), (second, first)):
            if head >= problem.num_roots:
                leaving[tail].append((link, head))
    starts = [step for root in range(problem.num_roots) for step in leaving[root]]

    def completions(path: list[int], sites: list[int]) -> Iterator[list[int]]:
        if should_stop():
            raise Stopped
        if sites[-1] == facility:
            yield path
        elif len(path) < problem.path_rule.hop_limit[facility]:
            for link, head in sorted(leaving[sites[-1]], key=lambda step: step[1] != facility):
                if head not in sites:
                    yield from completions([*path, link], [*sites, head])

    def choices(chosen: Paths, first_start: int) -> Iterator[Paths]:
        """Paths are interchangeable, so each leaves a root by a later link than the one before."""
        if len(chosen) == count:
            yield chosen
            return
        for index, (link, head) in enumerate(starts[first_start:], first_start):
            for path in completions([link], [head]):
                if may_go_together(problem, facility, [*chosen, path], count):
                    yield from choices([*chosen, path], index + 1)

    return next(choices([], 0), None)
