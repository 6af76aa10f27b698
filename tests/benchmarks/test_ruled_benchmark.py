import math
from concurrent.futures import ThreadPoolExecutor

import pytest

import solver
from benchmarks import highs_mcf, ruled_networks, rules
from benchmarks.settings import Settings
from solver.problem.conversion import to_problem
from tests.ruled_brute_force import optimum, ruled_network


def solved_by_highs(network):
    # HiGHS fixes its number of threads once for each calling thread, and other tests use this one.
    with ThreadPoolExecutor() as fresh:
        is_proved, cost, _ = fresh.submit(highs_mcf.solve, highs_mcf.build(to_problem(network)[0]), math.inf).result()
    assert is_proved
    return cost


@pytest.mark.slow
def test_the_highs_baseline_keeps_every_rule():
    for seed in range(60):
        network = ruled_network(seed)
        assert solved_by_highs(network) == pytest.approx(optimum(network), abs=1e-5), f"seed {seed}"


@pytest.mark.slow
@pytest.mark.parametrize("rule", ruled_networks.RULES)
def test_auto_agrees_with_highs_beyond_brute_force(rule):
    network = ruled_networks.region(9, [rule], seed=2)
    assert network.rules
    assert solver.solve(network, time_limit=None).cost.total == pytest.approx(solved_by_highs(network))


@pytest.mark.slow
def test_a_wrong_optimum_in_a_folder_is_reported(tmp_path):
    solver.write(ruled_networks.region(6, ["sites"], seed=0), tmp_path / "town.json")
    (tmp_path / "expected.csv").write_text("file,cost\ntown.json,1e9\n", encoding="utf-8")
    (row,) = rules.measure(Settings(folder=tmp_path))
    assert (row["auto ended"], row["HiGHS ended"], row["Agree"]) == ("proved", "proved", "NO")
    assert "`auto` proved 1 of 1" in rules.summarise([row])
