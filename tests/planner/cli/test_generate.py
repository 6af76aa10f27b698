import json

import solver
from planner.cli import main
from solver import generate


def test_writes_the_network_of_the_library(tmp_path):
    output = tmp_path / "region.json"
    assert main(["generate", "region", "--sites", "12", "-H", "none", "--seed", "7", "-o", str(output)]) == 0
    assert solver.read(output) == generate.region(12, hop_limit=None, seed=7)


def test_prints_the_network_without_an_output(capsys):
    assert main(["generate", "paper", "--facilities", "5", "--clients", "10"]) == 0
    assert len(json.loads(capsys.readouterr().out)["nodes"]) == 70


def test_takes_costs_from_a_ufllib_file(tmp_path):
    costs, output = tmp_path / "costs.txt", tmp_path / "paper.json"
    costs.write_text("2 1\n0 30\n0 30\n1\n4 6\n", encoding="utf-8")
    assert main(["generate", "paper", "--facilities", "2", "--costs", str(costs), "-o", str(output)]) == 0
    network = solver.read(output)
    assert network.facilities[0].opening_cost == 30
    assert sorted(network.clients[0].access_costs.values()) == [4, 6]


def test_refuses_more_facilities_than_sites(capsys):
    assert main(["generate", "region", "--sites", "4", "--facilities", "9"]) == 2
    assert "facilities must be at most 3" in capsys.readouterr().err
