import numpy as np

from solver.lp.bit_rows import make_rows, pack
from solver.lp.row_pool import RowPool


def test_rows_copied_from_another_pool_arrive_whole():
    terms = [dict.fromkeys(range(200), float(row)) for row in range(20)]
    rows = make_rows(pack(np.eye(20, dtype=bool)), terms, list(range(20)))
    small = RowPool(make_rows(pack(np.zeros((1, 20), bool)), [{}], [0]))
    numbers = small.add(RowPool(rows).rows, np.arange(20))
    assert small.rows.value[: small.rows.start[small.size]].tolist() == rows.value.tolist()
    assert small.rows.rhs[numbers].tolist() == list(range(20))
