from itertools import product

import numpy as np
from scipy.optimize import linprog

from solver.engines.tree.cuts.zero_half import zero_half_cuts
from solver.lp.bit_rows import make_rows, pack

OTHERS, LINKS, ROWS = 3, 9, 14
CORNERS = np.array(list(product([0, 1], repeat=OTHERS + LINKS)))


def test_every_cut_removes_the_lp_point_and_no_whole_point():
    num_cuts = 0
    for seed in range(600):
        rng = np.random.default_rng(seed)
        links = rng.random((ROWS, LINKS)) < 0.35
        others = rng.choice([0, 0, 0, 0, 0, -1, -2, -3, 1, -1.5], (ROWS, OTHERS))
        rhs = rng.choice([0, 1, 1, 2], ROWS)
        matrix = np.hstack([others, links])
        point = linprog(
            rng.uniform(1, 9, OTHERS + LINKS) * [*[-1] * OTHERS, *[1] * LINKS], -matrix, -rhs, bounds=(0, 1)
        ).x
        if point is None:
            continue
        rows = make_rows(pack(links), [{c: v for c, v in enumerate(row) if v} for row in others], rhs.tolist())
        cuts = zero_half_cuts(rows, np.arange(ROWS), point, np.ones(len(point), bool), OTHERS, 10)
        whole_points = CORNERS[(rhs <= CORNERS @ matrix.T).all(axis=1)]
        for cut, least in enumerate(cuts.rhs):
            line = np.array([0.0] * OTHERS + [int(cuts.links[cut, 0]) >> link & 1 for link in range(LINKS)])
            terms = slice(cuts.start[cut], cuts.start[cut + 1])
            line[cuts.column[terms]] += cuts.value[terms]
            assert line @ point < least
            assert (whole_points @ line >= least).all()
            num_cuts += 1
    assert num_cuts > 100
