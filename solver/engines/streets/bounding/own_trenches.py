"""A share of the trench cost for each facility, which no other facility is charged. It holds under every rule.

Measure the streets by trench cost, where a link with a fixed route is free. Around each server draw a disc that reaches
half way to the nearest other server. No two discs overlap, and an open facility's paths must leave its disc for a root.
So they dig its radius at least. With diverse streets they cross each circle within it in two sections, unless in one
that they may share. So they dig twice the radius, less those sections.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solver.engines.streets.sections import Sections
from solver.numeric.arrays import Floats, Ints


def own_trenches(streets: Sections) -> Floats:
    """For each server. Roots are charged nothing."""
    problem, fixed = streets.problem, list(streets.fixed_routes)
    ends = np.vstack((streets.ends[streets.is_allowed], streets.junction[problem.links[fixed]]))
    cost = np.append(streets.trench_cost[streets.is_allowed], np.zeros(len(fixed)))
    radius = _to_nearest_other(streets.num_junctions, ends, cost, streets.junction[: problem.num_servers]) / 2
    radius[: problem.num_roots] = radius[np.isinf(radius)] = 0.0
    return radius + streets.is_diverse * np.maximum(0.0, radius - streets.may_share @ streets.trench_cost)


def _to_nearest_other(num_junctions: int, ends: Ints, cost: Floats, sources: Ints) -> Floats:
    """The way from a source to its nearest other crosses one edge between the regions that are nearest to each."""
    by_cost = np.argsort(cost, kind="stable")
    cheapest = by_cost[np.unique(ends[by_cost], axis=0, return_index=True)[1]]  # A matrix would add up parallel edges.
    matrix = csr_array((cost[cheapest], tuple(ends[cheapest].T)), (num_junctions, num_junctions))
    distance, _, region = dijkstra(matrix, False, np.unique(sources), return_predecessors=True, min_only=True)
    is_border = region[ends[:, 0]] != region[ends[:, 1]]
    nearest = np.where(np.bincount(sources, minlength=num_junctions) > 1, 0.0, np.inf)
    across = distance[ends[is_border]].sum(axis=1) + cost[is_border]
    for side in ends[is_border].T:
        np.minimum.at(nearest, region[side], across)
    return nearest[sources]
