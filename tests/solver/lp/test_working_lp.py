import numpy as np
import pytest
from scipy.optimize import linprog

from solver.lp.bit_rows import certify, make_rows, pack
from solver.lp.row_pool import RowPool
from solver.lp.working_lp import WorkingLp

OTHERS, LINKS, ROWS = 6, 90, 70
CUTOFF = 1e5


def random_lp(seed):
    rng = np.random.default_rng(seed)
    links = rng.random((ROWS, LINKS)) < rng.uniform(0.05, 0.3)
    others = rng.integers(-3, 3, (ROWS, OTHERS)) * (rng.random((ROWS, OTHERS)) < 0.3)
    rhs = rng.integers(-1, 3, ROWS)
    rows = make_rows(pack(links), [{c: float(v) for c, v in enumerate(row) if v} for row in others], rhs.tolist())
    cost = np.concatenate([rng.integers(-40, 20, OTHERS), rng.integers(0, 20, LINKS)]).astype(float)
    return rng, rows, np.hstack([others, links]), cost


def by_highs(matrix, rhs, cost, lower, upper):
    return linprog(cost, A_ub=-matrix, b_ub=-rhs, bounds=np.column_stack([lower, upper])).fun


@pytest.mark.parametrize("seed", range(25))
def test_agrees_with_highs_as_rows_columns_and_bounds_change(seed):
    rng, rows, matrix, cost = random_lp(seed)
    lp = WorkingLp(RowPool(rows), cost, OTHERS, np.arange(len(cost)) < OTHERS + 5)
    snapshot = None
    for _ in range(10):
        lower = (rng.random(len(cost)) < 0.03).astype(float)
        upper = np.maximum(lower, rng.random(len(cost)) < 0.8)
        if snapshot and rng.random() < 0.3:
            lp.restore(snapshot)
        lp.set_bounds(lower, upper)
        lp.add_rows(rng.permutation(np.setdiff1d(np.arange(ROWS), lp.rows))[:25])
        bound, is_solved = lp.solve(CUTOFF, bool)
        expected = by_highs(matrix[lp.rows], rows.rhs[lp.rows], cost, lower, upper)
        if expected is None:
            assert bound >= CUTOFF
            continue
        assert is_solved
        assert expected - 1e-4 <= bound <= expected + 1e-9
        assert (matrix[lp.rows] @ lp.point >= rows.rhs[lp.rows] - 1e-7).all()
        snapshot = lp.snapshot()
        lp.drop_idle_rows(0)
        lp.drop_dear_columns(10)


@pytest.mark.parametrize("seed", range(10))
def test_no_duals_however_wrong_certify_too_much(seed):
    rng, rows, matrix, cost = random_lp(seed)
    rows = rows._replace(rhs=np.minimum(rows.rhs, matrix.sum(axis=1)))
    lower, upper = np.zeros(len(cost)), np.ones(len(cost))
    expected = by_highs(matrix, rows.rhs, cost, lower, upper)
    for scale in (0.1, 1, 10, 1e12, 1e300):
        duals = rng.normal(size=ROWS) * scale
        assert certify(rows, np.arange(ROWS), duals, cost, lower, upper, OTHERS)[0] <= expected + 1e-9
