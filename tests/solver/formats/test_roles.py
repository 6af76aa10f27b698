from dataclasses import replace

import pytest

import solver
from solver.formats import encode
from tests.solver.formats.support import network_of, notes_of, pairs, refusal

TOWNS = "name,lat,lon,population\nAda,50,8,90000\nBel,51,8,200000\nCor,51,9,4000\nDun,50,9,70000\n"
RING_OF_FOUR = ("ring.csv", "from,to\nAda,Bel\nBel,Cor\nCor,Dun\nDun,Ada\n")
RING = ("ring.csv", RING_OF_FOUR[1] + "Dun,Far\n")


def test_without_a_root_each_place_is_one_client():
    assert [node.kind for node in network_of(TOWNS).nodes] == ["client"] * 4
    assert "--root" in notes_of(TOWNS)


def test_the_largest_places_get_facilities_and_no_demand_is_lost():
    network = network_of(TOWNS, root="ádA", facilities=2, opening_cost=50)

    assert network.root.id == "Ada"
    assert [(site.id, site.opening_cost) for site in network.facilities] == [("Bel", 50), ("Dun", 50)]
    assert {client.name: (client.y, client.demand) for client in network.clients} == {
        "Ada": (50, 90000),
        "Bel": (51, 200000),
        "Cor": (51, 4000),
        "Dun": (50, 70000),
    }


@pytest.mark.parametrize("suffix", [".json", ".csv", ".geojson", ".graphml"])
def test_roles_can_be_given_after_converting(suffix):
    converted = encode(network_of(TOWNS, RING_OF_FOUR), suffix)

    assert network_of(converted, name="n", root="Ada") == network_of(TOWNS, RING_OF_FOUR, root="Ada")


def test_populations_are_scaled_to_weigh_like_links_unless_a_price_is_given():
    assert network_of(TOWNS, root="Ada").pricing.access_per_distance == 1e-5
    assert "--access-price" in notes_of(TOWNS, root="Ada")
    assert network_of(TOWNS, root="Ada", access_price=1).pricing.access_per_distance == 1


def test_a_file_with_roles_is_taken_at_its_word():
    network = network_of("id,kind,x,y,demand,cost\nr,root,0,0,,\nf,facility,1,1,,5\nc,client,2,2,9000,\n")

    assert [node.kind for node in network.nodes] == ["root", "facility", "client"]
    assert (network.by_id["f"].opening_cost, network.pricing.access_per_distance) == (5, 1)


def test_an_opening_cost_leaves_stated_ones_alone():
    network = network_of("id,kind,x,y,cost\nf,facility,1,1,5\ng,facility,2,2,\n", opening_cost=8)

    assert [site.opening_cost for site in network.facilities] == [5, 8]


def test_an_unknown_root_gets_the_nearest_name():
    assert refusal(TOWNS, root="Bell") == "data.csv: --root: there is no node 'Bell'; did you mean 'Bel'?"


@pytest.mark.parametrize("root", ["Ada", "Far"])
def test_a_graph_with_an_unplaced_node_can_be_solved(root):
    network = network_of(TOWNS + "Far,,,\n", RING, root=root)

    assert 70 <= pairs(network)["Dun-Far"].cost <= 112
    assert solver.solve(replace(network, disjoint_paths=1)).status == "optimal"


def test_without_any_coordinates_access_runs_along_the_links():
    network = network_of(RING, root="Ada")

    assert network.by_id["Far (demand)"].access_costs == {"Ada": 2, "Bel": 3, "Cor": 2, "Dun": 1, "Far": 0}


def test_unplaced_places_are_kept_unless_asked_otherwise():
    text = TOWNS + "Far,,,10\n"

    assert "Far" in network_of(text).by_id
    assert "--drop-unplaced" in notes_of(text)
    assert "Far" not in network_of(text, drop_unplaced=True).by_id


def test_another_root_keeps_the_former_one_in_a_steiner_tree():
    network = network_of("id,kind,state,x,y\na,root,,0,0\nb,facility,open,1,1\n", root="b")

    assert (network.root.id, network.by_id["a"].kind, network.by_id["a"].state) == ("b", "facility", "open")
