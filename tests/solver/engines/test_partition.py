"""The partition inequalities, each against every plan on seven sites. Tiny networks have too few parts to test them."""

import numpy as np
import pytest

from solver.engines.tree.cuts.link_graph import LinkGraph
from solver.engines.tree.cuts.partition_search import draw_noise, partition_cuts
from tests.solver.engines.all_plans import LINKS, NUM_SITES, minimal_plans
from tests.solver.engines.networks import as_matrix

DEMANDS = [[site] for site in range(NUM_SITES)] + [[1, 2], [3, 4], [2, 5, 6]]
ENDS = np.array(LINKS)
IS_AT_ROOT = ENDS[:, 0] == 0


def cuts_at_a_random_point(rng, hop_limit, num_paths):
    built = rng.random(len(LINKS)) ** rng.uniform(1, 3) * (rng.random(len(LINKS)) < 0.7)
    built[IS_AT_ROOT] *= rng.choice([0.2, 1])
    point = np.append(rng.choice([0, 0.6, 1], len(DEMANDS), p=[0.05, 0.1, 0.85]), built)
    demands = 1 + np.flatnonzero(point[1 : len(DEMANDS)])
    members = np.cumsum([0, *map(len, DEMANDS)]), np.concatenate(DEMANDS)
    links = LinkGraph(ENDS, rng.random(len(LINKS)), *members, NUM_SITES, 1, False)
    return partition_cuts(links, point, demands, hop_limit, num_paths, 1e-3, draw_noise(rng, 4)), point


@pytest.mark.slow
@pytest.mark.parametrize(("hop_limit", "num_paths"), [(2, 2), (3, 2), (4, 2), (5, 2), (3, 3)])
def test_every_cut_removes_the_point_and_no_plan(hop_limit, num_paths):
    is_served, is_built = minimal_plans(hop_limit, num_paths)
    is_open = np.column_stack([is_served[:, members].any(axis=1) for members in DEMANDS])
    plans, rng, num_hub_cuts, num_tight = np.hstack([is_open, is_built]).astype(float), np.random.default_rng(0), 0, 0
    for _ in range(60):
        rows, point = cuts_at_a_random_point(rng, hop_limit, num_paths)
        matrix = as_matrix(rows, len(DEMANDS), len(LINKS))
        assert (matrix @ point < rows.rhs).all()
        # With these signs the worst plans are those that open all they can, and have no link to spare.
        assert (matrix[:, : len(DEMANDS)] <= 0).all()
        assert (matrix[:, len(DEMANDS) :] >= 0).all()
        slack = matrix @ plans.T - rows.rhs[:, None]
        assert (slack >= -1e-9).all()
        num_tight += (slack[:, 1:] < 1e-9).any(axis=1).sum()
        num_hub_cuts += (matrix[:, len(DEMANDS) :][:, ~IS_AT_ROOT] % 1 != 0).any(axis=1).sum()
    assert num_tight > 50
    assert (num_hub_cuts > 10) == (num_paths == 2 and hop_limit > 2)
