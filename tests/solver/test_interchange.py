from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

import solver
from solver import InputError, Kind, Link, Network, Node, Pricing

VERSION_1 = Path(__file__).parent / "formats" / "version_1"


def test_a_network_comes_back_from_networkx_unchanged_but_for_the_order_of_links():
    network = solver.read(VERSION_1 / "network.json")

    back = Network.from_networkx(network.to_networkx())

    assert replace(back, links=()) == replace(network, links=())
    assert {link.ends: (link.cost, link.state) for link in back.links} == {
        link.ends: (link.cost, link.state) for link in network.links
    }


def test_a_plain_graph_is_read_by_the_customs_of_networkx():
    graph = nx.MultiDiGraph([(0, 1, {"weight": 5}), (1, 0, {"weight": 3, "colour": "red"}), (1, 1)])
    graph.nodes[0].update(kind="root", pos=(1, 2))

    network = Network.from_networkx(graph, hop_limit=None, pricing=Pricing(2))

    assert network.nodes == (Node("0", Kind.ROOT, 1, 2), Node("1", Kind.CORE))
    assert network.links == (Link("1", "0", 3),)
    assert (network.candidate_links, network.hop_limit, network.pricing) == ("listed", None, Pricing(2))


def test_a_misspelt_setting_is_refused():
    with pytest.raises(InputError, match="did you mean 'hop_limit'"):
        Network.from_networkx(nx.Graph(), hoplimit=2)


def test_a_plan_as_a_graph_has_its_levels_and_paths():
    graph = solver.read(VERSION_1 / "solution.json").to_networkx()

    assert graph.nodes["quay"] == {"level": 1, "open": True}
    assert nx.edge_connectivity(graph, "exchange", "quay") == 2
    assert graph.edges["yard", "quay"]["kind"] == "access"
