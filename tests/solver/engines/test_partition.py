"""The partition inequalities, each against every plan on seven sites. Tiny networks have too few parts to test them."""

import numpy as np
import pytest

from solver.engines.tree.cuts.partition_rows import partition_rows
from solver.engines.tree.cuts.partition_search import partition_cuts
from solver.engines.tree.cuts.support_graph import support_graph
from tests.solver.engines.all_plans import LINKS, NUM_SITES, minimal_plans
from tests.solver.engines.networks import as_matrix

DEMANDS = [[site] for site in range(NUM_SITES)] + [[1, 2], [3, 4], [2, 5, 6]]
ENDS = np.array(LINKS)
IS_AT_ROOT = ENDS[:, 0] == 0


def cuts_at_a_random_point(rng, hop_limit, num_paths):
    """Both those that the heuristics find, and those of random partitions."""
    built = rng.random(len(LINKS)) ** rng.uniform(1, 3) * (rng.random(len(LINKS)) < 0.7)
    built[IS_AT_ROOT] *= rng.choice([0.2, 1])
    point = np.append(rng.choice([0, 0.6, 1], len(DEMANDS), p=[0.05, 0.1, 0.85]), built)
    demands = np.flatnonzero(point[: len(DEMANDS)])
    demands = demands[demands > 0]
    members = [DEMANDS[demand] for demand in demands]
    sites = np.cumsum([0, *map(len, members)]), np.concatenate(members)
    graph = support_graph(NUM_SITES, hop_limit, num_paths, ENDS, rng.random(len(LINKS)), point, demands, sites)
    nodes = np.arange(len(graph.to_root))
    parts = np.where(rng.random((6, len(nodes))) < 0.2, rng.choice(nodes, (6, len(nodes))), nodes) * (nodes > 0)
    return partition_cuts(graph, ENDS, point, 1e-3, rng), partition_rows(graph, parts, ENDS, point, 1e-3), point


@pytest.mark.slow
@pytest.mark.parametrize(("hop_limit", "num_paths"), [(2, 2), (3, 2), (4, 2), (5, 2), (3, 3)])
def test_every_cut_removes_the_point_and_no_plan(hop_limit, num_paths):
    is_served, is_built = minimal_plans(hop_limit, num_paths)
    is_open = np.column_stack([is_served[:, members].any(axis=1) for members in DEMANDS])
    plans, rng, num_hub_cuts, num_tight = np.hstack([is_open, is_built]).astype(float), np.random.default_rng(0), 0, 0
    for _ in range(60):
        *found, point = cuts_at_a_random_point(rng, hop_limit, num_paths)
        for rows in found:
            matrix = as_matrix(rows, len(DEMANDS), len(LINKS))
            assert (matrix @ point < rows.rhs).all()
            # A demand's term is negative, so the worst plan opens all that it can.
            assert (matrix[:, : len(DEMANDS)] <= 0).all()
            slack = plans @ matrix.T - rows.rhs
            assert (slack >= -1e-9).all()
            num_tight += (slack[1:] < 1e-9).any(axis=0).sum()
            num_hub_cuts += (matrix[:, len(DEMANDS) :][:, ~IS_AT_ROOT] % 1 != 0).any(axis=1).sum()
    assert num_tight > 50
    assert (num_hub_cuts > 10) == (num_paths == 2 and hop_limit > 2)
