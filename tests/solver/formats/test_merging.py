from solver.formats import import_files
from solver.pricing.costs import link_cost
from tests.solver.formats.support import network_of, notes_of, pairs, refusal

TOWNS = ("towns.csv", "name,lat,lon\nAda,50,8\nBel,51,8\nCor,51,9\n")


def links(*rows, header="from,to,cost"):
    return "links.csv", "\n".join((header, *rows)) + "\n"


def test_links_find_their_nodes_in_any_order_of_files_and_any_letter_case():
    network = network_of(links("ada,BEL,5", "Bel,Cor,"), TOWNS)

    assert {name: link.cost for name, link in pairs(network).items()} == {"Ada-Bel": 5, "Bel-Cor": None}
    assert network.candidate_links == "listed"


def test_existing_links_are_free_and_leave_other_pairs_open():
    network = network_of(TOWNS, links("Ada,Bel,5"), links="existing")

    assert (network.links[0].state, network.candidate_links) == ("existing", "all")


def test_a_status_column_gives_each_link_its_state():
    network = network_of(TOWNS, links("Ada,Bel,In service", "Bel,Cor,planned", header="A end,B end,Status"))

    assert [link.state for link in network.links] == ["existing", None]


def test_a_self_loop_is_left_out_and_counted():
    files = TOWNS, links("Ada,Bel,5", "Cor,Cor,1")

    assert list(pairs(network_of(*files))) == ["Ada-Bel"]
    assert "Left out 1 self-loop." in notes_of(*files)


def test_a_link_to_an_unknown_or_doubtful_node_is_refused():
    twins = ("towns.csv", TOWNS[1] + "Ada,40,8\n")

    assert refusal(TOWNS, links("Ada,Bell,5")) == "links.csv: line 2: there is no node 'Bell'; did you mean 'Bel'?"
    assert "'Ada (1)' from line 2; 'Ada (2)' from line 5" in refusal(twins, links("Ada,Bel,5"))


def test_a_fault_of_the_whole_network_names_its_row():
    client = ("nodes.csv", "name,kind,x,y\na,root,1,2\nb,client,3,4\n")

    assert refusal(client, links("a,b,1")).startswith("links.csv: line 2, link 'a' to 'b': 'b' is a client")


def test_a_list_of_links_alone_makes_its_nodes():
    network = network_of(links("a,b,12", "b,c,30", header="source,target,km"), link_price=2)

    assert list(network.by_id) == ["a", "b", "c"]
    assert [link_cost(network, link.source, link.target) for link in network.links] == [24, 60]


def test_a_second_table_adds_values_to_the_same_nodes():
    network = network_of(TOWNS, ("people.csv", "name,population\nBel,900\n"))

    assert [(node.id, node.demand) for node in network.nodes] == [("Ada", 1), ("Bel", 900), ("Cor", 1)]


def test_namesakes_in_two_files_stay_apart():
    files = TOWNS, ("more.csv", "name,lat,lon\nAda,40,-83\n")

    assert [(node.id, node.name, node.y) for node in network_of(*files).nodes[::3]] == [
        ("Ada", "Ada", 50),
        ("Ada (2)", "Ada", 40),
    ]
    assert "more.csv: kept 1 node apart" in notes_of(*files)


def test_files_named_for_a_kind_need_no_kind_column():
    network = network_of(("facilities.csv", "name,x,y\na,1,2\n"), ("Clients.csv", "name,x,y\nb,1,2\n"))

    assert [node.kind for node in network.nodes] == ["facility", "client"]


def test_metres_are_not_merged_with_degrees():
    assert "name its coordinate system with --crs" in refusal(TOWNS, ("utm.csv", "name,x,y\nDun,391000,5820000\n"))
    assert network_of(TOWNS, ("gis.csv", "name,X,Y\nDun,8.5,50.5\n")).coordinates == "geographic"


def test_an_added_table_without_positions_updates_the_nodes():
    base = network_of("name,kind,x,y,demand\nhub,root,0,0,\nmill,client,1,1,5\n")

    added = import_files([("new.csv", b"name,demand\nmill,9\n")], base=base)

    assert [(node.id, node.x, node.demand) for node in added.network.nodes] == [("hub", 0, 1), ("mill", 1, 9)]
    assert "new.csv: gave new values to 1 node: 'mill'." in added.notes
