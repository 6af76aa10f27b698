import json
from dataclasses import replace

import pytest

from planner.workspace import clipboard
from planner.workspace.calls import call
from planner.workspace.edits import EDITS
from planner.workspace.edits.street_edits import whole_road
from solver import InputError, Kind, Link, Network, Node, Pricing, Street
from tests.planner.workspace.support import valley


def edit(network, name, /, **arguments):
    return call(EDITS[name], json.loads(json.dumps(arguments)), network)


def wired():
    farm = Node("farm", "client", access_costs={"hub": 9, "north": 4})
    return replace(valley(), nodes=(*valley().nodes, farm), links=[Link("hub", "north", 3), Link("hub", "relay")])


def test_placed_nodes_get_free_ids():
    network, ids = Network([Node("client-2", "client", 9, 9)]), []
    for x, kind in enumerate(["root", "client", "client", "core", "facility"]):
        network, created = edit(network, "place", kind=kind, x=x, y=0)
        ids += created
    assert ids == ["root", "client-1", "client-3", "core-1", "facility-1"]


def test_a_new_facility_costs_what_the_last_one_does():
    network, (new,) = edit(valley(), "place", kind="facility", x=1, y=1)
    assert network.by_id[new].opening_cost == 50


def test_a_second_root_moves_the_first():
    network, created = edit(wired(), "place", kind="root", x=7, y=7)
    assert created == ("hub",)
    assert network.root == Node("hub", "root", 7, 7)
    assert network.links == wired().links


def test_a_new_root_turns_the_old_one_into_a_core_node():
    network = edit(valley(), "update", ids=["relay"], fields={"kind": "root"}).network
    assert (network.root.id, network.by_id["hub"].kind) == ("relay", Kind.CORE)


def test_a_selection_may_move_onto_cells_that_it_leaves():
    network = edit(valley(), "move", positions={"north": [0, 9], "mill": [0, 10]}).network
    assert [network.by_id[node].y for node in ("north", "mill")] == [9, 10]


def test_a_rename_reaches_links_and_access_costs():
    network, created = edit(wired(), "update", ids=["north"], fields={"id": "peak"})
    assert created == ("peak",)
    assert network.links == (Link("hub", "peak", 3), Link("hub", "relay"))
    assert network.by_id["farm"].access_costs == {"hub": 9, "peak": 4}


@pytest.mark.parametrize("name, more", [("delete", {}), ("update", {"fields": {"kind": "client"}})])
def test_a_site_that_goes_takes_its_links_and_access_costs(name, more):
    network = edit(wired(), name, ids=["north"], **more).network
    assert network.links == (Link("hub", "relay"),)
    assert network.by_id["farm"].access_costs == {"hub": 9}


def test_a_link_is_listed_changed_and_unlisted_by_its_ends_in_any_order():
    network = edit(valley(), "set_link", source="hub", target="north", fields={"cost": 3}).network
    network = edit(network, "set_link", source="north", target="hub", fields={"state": "existing"}).network
    assert network.links == (Link("hub", "north", 3, "existing"),)
    assert edit(network, "delete", links=[["north", "hub"]]).network == valley()


def test_a_copy_keeps_inner_links_and_finds_room():
    network, created = edit(wired(), "copy", ids=["hub", "north", "farm"], dx=3, dy=4)
    assert created == ("hub-2", "north-2", "farm-2")
    assert network.by_id["hub-2"] == Node("hub-2", "core", 6, 8)
    assert network.links[2:] == (Link("hub-2", "north-2", 3),)
    assert network.by_id["farm-2"].access_costs == {"hub-2": 9, "north-2": 4}


def test_a_paste_into_another_network_drops_what_is_not_there():
    network = edit(Network(), "paste", **clipboard(wired(), ["hub", "farm"]), dx=0, dy=0).network
    assert network.nodes == (Node("hub", "root", 0, 0), Node("farm", "client", access_costs={"hub": 9}))


def test_scattered_clients_lie_apart_in_their_box_even_when_its_grid_is_full():
    network, created = edit(valley(), "scatter", count=200, box=[0, 0, 9, 9], step=1, demand=2, seed=1)
    clients = [network.by_id[node] for node in created]
    assert len({(node.x, node.y) for node in network.nodes}) == 205
    assert all(0 <= node.x <= 9 and 0 <= node.y <= 9 and node.demand == 2 for node in clients)
    assert clients[0].x.is_integer()


def test_requirements_and_prices_are_set_by_name():
    fields = {"hop_limit": None, "disjoint_paths": 3, "candidate_links": "listed", "link_per_distance": 7}
    expected = valley(hop_limit=None, disjoint_paths=3, candidate_links="listed", pricing=Pricing(7))
    assert edit(valley(), "set_network", fields=fields).network == expected


def test_a_network_can_have_several_roots():
    network = edit(valley(), "place", kind="root", x=7, y=7, keep_roots=True).network
    network = edit(network, "update", ids=["relay"], fields={"kind": "root"}).network
    assert [root.id for root in network.roots] == ["hub", "relay", "root"]


def test_parallel_links_get_ids_and_are_changed_and_deleted_one_by_one():
    network = edit(wired(), "add_parallel_link", source="north", target="hub", fields={"risks": ["bridge"]}).network
    network = edit(network, "set_link", source="north", target="hub", id="link-1", fields={"length": 9}).network
    first, second = network.links_between[frozenset(("hub", "north"))]
    assert first == Link("hub", "north", 3, id="link-1", length=9)
    assert second == Link("north", "hub", id="link-2", risks=["bridge"])
    with pytest.raises(InputError, match="2 links between hub and north"):
        edit(network, "set_link", source="hub", target="north", fields={"cost": 1})
    assert edit(network, "delete", links=[["hub", "north", "link-1"]]).network.links == (Link("hub", "relay"), second)
    assert edit(network, "delete", links=[["hub", "north"]]).network.links == (Link("hub", "relay"),)
    assert len(edit(network, "copy", ids=["hub", "north"]).network.links) == 5


def test_a_link_beside_an_unlisted_candidate_makes_two():
    assert len(edit(valley(), "add_parallel_link", source="north", target="hub").network.links) == 2


def test_a_route_follows_its_sites():
    routed = valley(links=[Link("hub", "north", route=[(0, 0), (-2, 4), (0, 8)])])

    def route_after(name, **arguments):
        return edit(routed, name, **arguments).network.links[-1].route

    assert route_after("move", positions={"north": [1, 7]}) == ((0, 0), (-2, 4), (1, 7))
    assert route_after("update", ids=["hub"], fields={"x": 1}) == ((1, 0), (-2, 4), (0, 8))
    assert route_after("move", positions={"hub": [1, 0], "north": [1, 8]}) == ((1, 0), (-1, 4), (1, 8))
    assert route_after("copy", ids=["hub", "north"], dx=1, dy=0) == ((1, 0), (-1, 4), (1, 8))


def test_a_place_takes_its_demand_along_and_gives_it_its_name():
    demand = Node("north (demand)", "client", 0, 8, label="north", demand=7)
    network = replace(valley(), nodes=(*valley().nodes, demand))
    network = edit(network, "update", ids=["north"], fields={"id": "peak"}).network
    network = edit(network, "move", positions={"peak": [5, 5]}).network
    network = edit(network, "update", ids=["peak"], fields={"x": 6}).network
    assert network.by_id[demand.id] == replace(demand, x=6, y=5, label="peak")
    assert edit(network, "move", positions={demand.id: [9, 9]}).network.by_id["peak"].x == 6


def test_streets_are_set_and_marked():
    network = edit(
        valley(), "set_streets", streets=[{"points": [[0, 0], [0, 8]]}, {"points": [[0, 8], [3, 4]]}]
    ).network
    network = edit(network, "update_streets", streets=[1], fields={"state": "duct"}).network
    assert network.streets == (Street([(0, 0), (0, 8)]), Street([(0, 8), (3, 4)], state="duct"))


def test_a_merge_joins_the_same_nodes_and_renames_the_others():
    nodes = [
        Node("hub", "root", 0, 0, capacity=5),
        Node("north", "facility", 9, 9),
        Node("relay", "core"),
        Node("barn", "client", access_costs={"north": 1}),
    ]
    added = Network(nodes, [Link("north", "hub"), Link("relay", "hub", 8)], hop_limit=9)
    network, created = EDITS["merge_network"](wired(), added)
    assert created == ("north-2", "barn")
    assert (network.hop_limit, network.by_id["hub"].capacity, network.by_id["relay"].x) == (2, 5, 3)
    assert network.by_id["barn"].access_costs == {"north-2": 1}
    assert network.links == (Link("hub", "north", 3), Link("hub", "relay", 8), Link("north-2", "hub"))
    assert EDITS["merge_network"](wired(), wired()).network == wired()
    with pytest.raises(InputError, match="on the map, and the open network on a grid"):
        EDITS["merge_network"](wired(), replace(added, coordinates="geographic"))


@pytest.mark.parametrize(
    "name, arguments, cause",
    [
        ("place", {"kind": "core", "x": 3 + 1e-12, "y": 4}, "'relay' is there already"),
        ("place", {"kind": "core", "x": 3}, "'y' is missing"),
        ("place", {"kind": "core", "x": None, "y": 1}, "x must be a number"),
        ("move", {"positions": {"mill": [0, 0]}}, "'hub' is there already"),
        ("move", {"positions": {"nobody": [1, 1]}}, "no node 'nobody'"),
        ("update", {"ids": ["north"], "fields": {"id": "hub"}}, "called 'hub' already"),
        ("update", {"ids": ["north"], "fields": {"opening_cost": -1}}, "Opening cost must not be"),
        ("update", {"ids": ["north"], "fields": {"demnad": 1}}, "did you mean 'demand'"),
        ("set_link", {"source": "hub", "target": "mill"}, "links join sites only"),
        ("set_link", {"source": "hub", "target": "hub"}, "two different sites"),
        ("set_network", {"fields": {"hop_limit": 0}}, "Hop limit H must be a whole number of at least 1"),
        ("set_network", {"fields": {"min_coverage": 2}}, "Coverage target is a share"),
        ("set_link", {"source": "hub", "target": "north", "fields": {"length": -1}}, "Length must not be"),
        ("set_link", {"source": "hub", "target": "north", "id": "a"}, "no link 'a' between hub and north"),
        ("update_streets", {"streets": [0], "fields": {}}, "no street 0"),
        ("set_network", {"fields": {"name": "  "}}, "must not be empty"),
        ("scatter", {"count": 10**9}, "the limit"),
        ("scatter", {"count": 2, "box": [1, 1, 1, 1]}, "no room"),
    ],
)
def test_a_bad_edit_is_refused_with_its_cause(name, arguments, cause):
    with pytest.raises(InputError, match=cause):
        edit(valley(), name, **arguments)


def test_a_road_is_the_streets_that_continue_one_another_under_one_name():
    lines = [((0, 1), "High"), ((5, 6), "High"), ((2, 1), "High"), ((2, 3), "Low"), ((3, 4), None), ((4, 5), None)]
    network = Network(streets=[Street([(x, 0) for x in ends], name) for ends, name in lines])
    assert [whole_road(network, position) for position in range(6)] == [[0, 2], [1], [0, 2], [3], [4], [5]]
