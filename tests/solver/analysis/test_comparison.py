from solver import Cost, Solution, Status
from solver.analysis import compare


def plan(cost, **parts):
    return Solution(Status.FEASIBLE, "auto", 3, 1, cost=Cost(sum(cost), *cost), **parts)


BEFORE = plan((10, 60, 30), open=["a", "b"], links=[("r", "a"), ("a", "b")], assignment={"1": "a", "2": "b", "3": "b"})
AFTER = plan((15, 40, 30), open=["a", "c"], links=[("a", "r"), ("r", "c")], assignment={"1": "a", "2": "c", "4": "c"})


def test_changes_are_found_whichever_way_a_link_is_written():
    change = compare(BEFORE, AFTER)
    assert (change.links_added, change.links_dropped) == ([("r", "c")], [("a", "b")])
    assert (change.opened, change.closed, change.moved) == (["c"], ["b"], {"2": ("b", "c")})
    assert change.cost_change == Cost(-15, 5, -20, 0)
    assert change.summary().splitlines() == [
        "Cost −15 (−15.0%): opening +5, access −20, core ±0.",
        "1 link added, 1 link dropped, 1 facility opened, 1 facility closed, 1 client moved.",
    ]


def test_rounding_noise_is_no_change():
    assert compare(plan((0.1 + 0.2, 0, 0)), plan((0.3, 0, 0))).cost_change == Cost(0, 0, 0, 0)


def test_a_run_without_a_plan_builds_nothing_and_has_no_cost():
    change = compare(BEFORE, Solution(Status.INFEASIBLE, "auto", 1, 3))
    assert change.cost_change is None
    assert change.closed == ["a", "b"]
    assert "cannot be compared" in change.summary()
