import pytest

import solver
from planner import samples
from planner.resources import SAMPLE_DATA
from solver import InputError, Status


def cost(name, **requirements):
    return solver.solve(samples.load(name), **requirements).cost.total


def test_every_shipped_network_is_offered():
    assert {sample.name for sample in samples.SAMPLES} == {path.stem for path in SAMPLE_DATA.glob("*.json")}


@pytest.mark.parametrize("sample", samples.SAMPLES, ids=lambda sample: sample.name)
@pytest.mark.slow
def test_each_sample_is_solved_to_proof(sample):
    network = samples.load(sample.name)
    solution = solver.solve(network, time_limit=300)
    assert network.name == sample.title
    assert solution.status is Status.OPTIMAL
    assert solution.open


def test_the_first_start_shows_the_plan_that_solving_gives():
    network, stored = samples.first_start()
    assert stored.status is Status.OPTIMAL
    assert stored.cost.total == solver.solve(network).cost.total
    assert (stored.hop_limit, stored.disjoint_paths) == (network.hop_limit, network.disjoint_paths)


def test_the_samples_show_what_they_say():
    assert cost("fjord", hop_limit=2) > cost("fjord", hop_limit=3) > cost("fjord", hop_limit=4)
    assert cost("islands", disjoint_paths=2) > 1.2 * cost("islands", disjoint_paths=1)


def test_only_a_samples_name_opens_a_file():
    with pytest.raises(InputError, match="there is no sample"):
        samples.load("plans/valley")
