import pytest

from benchmarks import rings, simplex
from benchmarks.settings import Settings


@pytest.mark.slow
def test_auto_and_highs_prove_the_same_ring():
    (row,) = rings.measure(Settings(quick=True, cases=1, time_limit=[("*", 600)], baseline_limit=600))
    assert row["Cost"] == pytest.approx(row["HiGHS cost"])
    assert (row["Gap %"], row["HiGHS gap %"]) == pytest.approx((0, 0), abs=1e-3)


@pytest.mark.slow
def test_the_tree_proves_the_same_on_either_simplex():
    rows = list(simplex.measure(Settings(quick=True, baseline_limit=600)))
    assert {(row["Gap %"], row["HiGHS ended"], row["Agree"]) for row in rows} == {(0, "there", "yes")}
    assert any(row["Inside HiGHS s"] > 0 for row in rows)
