"""Tables of links: their ends, lengths, prices, rules and parallel cables."""

import json

import pytest

from solver import Link
from solver.model.node import Node
from solver.pricing.costs import link_cost
from tests.solver.formats.support import network_of, notes_of, pairs, refusal, workbook

TOWNS = ("towns.csv", "name,lat,lon\nAda,50,8\nBel,51,8\nCor,51,9\n")
DEGREE_KM = 111.195  # From Ada to Bel.


def links(*rows):
    return "links.csv", "\n".join(rows) + "\n"


def costs(*files, **options):
    network = network_of(*files, **options)
    return [link_cost(network, link.source, link.target, link.id) for link in network.links]


@pytest.mark.parametrize("header", ["upstream,downstream,cost", "site,parent,cost", "Ort 1,Ort 2,Kosten", "A,B,cost"])
def test_two_columns_of_node_names_are_ends_whatever_they_are_called(header):
    network = network_of(TOWNS, links(header, "Ada,Bel,12", "bel,Cor,30"))

    assert (len(network.nodes), network.links) == (3, (Link("Ada", "Bel", 12), Link("Bel", "Cor", 30)))


def test_such_ends_are_found_in_a_sheet_in_a_second_block_and_without_a_header():
    rows = [["name", "x", "y"], ["a", 1, 2], ["b", 3, 4]]

    assert network_of(workbook(One=rows, Two=[["p", "q", "cost"], ["a", "b", 7]])).links == (Link("a", "b", 7),)
    assert network_of("name,x,y\na,1,2\nb,3,4\n\np,q,cost\na,b,7\n").links == (Link("a", "b", 7),)
    assert list(pairs(network_of(TOWNS, links("Ada,Bel", "Bel,Cor")))) == ["Ada-Bel", "Bel-Cor"]


def test_a_misspelt_name_under_an_unknown_heading_is_reported():
    assert "did you mean 'Cor'?" in refusal(TOWNS, links("p,q", "Ada,Bel", "Bel,Cor", "Ada,Corr"))


def test_more_about_the_nodes_is_not_taken_for_links():
    numbered = ("sites.csv", "id,x,y\n1,0,0\n2,0,1\n3,1,1\n")

    assert not network_of(TOWNS, links("name,exchange,population", "Bel,Ada,9", "Cor,Ada,8")).links
    assert not network_of(numbered, links("id,floors,doors", "1,2,3", "2,3,1", "3,1,2")).links


@pytest.mark.parametrize(
    ("heading", "cell", "km"),
    [
        ("length (km)", "140", 140),
        ("Length_m", "140000", 140),
        ("distance [miles]", "100", 160.9344),
        ("length", "140000 m", 140),
        ("length", "140000", 140),
    ],
)
def test_a_surveyed_length_prices_the_link_in_km(heading, cell, km):
    assert costs(TOWNS, links(f"from,to,{heading}", f"Ada,Bel,{cell}"), link_price=2) == [2 * km]


def test_a_row_of_units_under_the_header_counts():
    assert costs(TOWNS, links("from,to,length", ",,mi", "Ada,Bel,100")) == [160.9344]


@pytest.mark.parametrize(
    ("heading", "rate"),
    [("cost (per km)", 100), ("cost per km", 100), ("Price/km", 100), ("EUR/m", 0.1), ("cost_per_metre", 0.1)],
)
def test_a_price_for_each_km_is_no_total(heading, rate):
    assert costs(TOWNS, links(f"from,to,km,{heading}", f"Ada,Bel,140,{rate}")) == [14_000]
    assert costs(TOWNS, links(f"from,to,{heading}", f"Ada,Bel,{rate}")) == [pytest.approx(100 * DEGREE_KM, rel=1e-5)]


def test_two_cables_between_the_same_sites_stay_two():
    file = links("from,to,cost", "Ada,Bel,40", "Bel,Ada,55", "Ada,Bel,40")

    assert costs(TOWNS, file) == [40, 55, 40]
    assert "Kept 3 parallel links" in notes_of(TOWNS, file)
    assert [link.id for link in network_of(TOWNS, links("id,from,to", "n,Ada,Bel", "s,Bel,Ada")).links] == ["n", "s"]


def test_the_way_back_is_no_second_cable():
    edges = [{"source": "a", "target": "b", "weight": 5}, {"source": "b", "target": "a", "weight": 4}]
    graph = {"directed": True, "nodes": [{"id": "a"}, {"id": "b"}], "links": edges}

    assert costs(TOWNS, links("from,to,cost", "Ada,Bel,40", "Bel,Ada,40")) == [40]
    assert costs(json.dumps(graph)) == [4]
    assert costs(json.dumps(graph | {"directed": False})) == [5, 4]


def test_a_second_file_adds_to_the_same_links():
    network = network_of(TOWNS, links("from,to,cost", "Ada,Bel,5"), ("more.csv", "from,to,risks\nBel,Ada,bridge\n"))

    assert network.links == (Link("Ada", "Bel", 5, risks=("bridge",)),)


def test_every_rule_can_be_a_column():
    nodes = (
        "name,kind,x,y,Capacity,Lost revenue,Max hops,λ,Optical reach\n"
        "r,root,0,0,50,,,,\ns,root,9,0,unlimited,,,,\nf,facility,4,4,20,,2,3,80\nc,client,5,5,,7.5,,,\n"
    )
    cables = links("Cable ID,from,to,SRLG,route", 'k1,r,f,bridge; duct 7,"[[0, 0], [0, 4], [4, 4]]"')

    network = network_of(nodes, cables)

    assert [(root.id, root.capacity) for root in network.roots] == [("r", 50), ("s", None)]
    assert network.by_id["f"] == Node(
        "f", "facility", 4, 4, capacity=20, hop_limit=2, disjoint_paths=3, max_path_length=80
    )
    assert network.by_id["c"].penalty == 7.5
    assert network.links == (Link("r", "f", id="k1", route=((0, 0), (0, 4), (4, 4)), risks=("bridge", "duct 7")),)


def test_a_column_that_only_shares_a_rule_s_name_is_passed_over():
    files = "name,x,y,capacity\na,0,0,10G\nb,1,1,100G\n", links("from,to,risk,route", "a,b,high,A7")

    assert not network_of(*files).rules
    assert "did not use 'capacity'" in notes_of(*files)
    assert "did not use 'risk', 'route'" in notes_of(*files)


def test_a_place_that_gets_a_site_hands_all_of_a_client_s_fields_to_its_client():
    network = network_of("name,x,y,demand,penalty\na,0,0,5,9\nb,1,1,6,8\n", root=("a", "b"))

    assert [root.id for root in network.roots] == ["a", "b"]
    assert [(client.demand, client.penalty) for client in network.clients] == [(5, 9), (6, 8)]
    assert network.root.penalty is None


MATRICES = {
    "whole": ",Ada,Bel,Cor\nAda,0,120,350\nBel,120,0,300\nCor,350,300,0\n",
    "a triangle under a title": "Distances\nkm;Ada;Bel;Cor\nAda;-;120;350\nBel;;-;300\nCor;;;-\n",
    "without its first row": "to,Ada,Bel,Cor\nBel,120,,\nCor,350,300,\n",
    "without a corner": "Ada,Bel,Cor\nAda,0,120,350\nBel,120,0,300\nCor,350,300,0\n",
    "uneven": ",Ada,Bel,Cor\nAda,0,125,350\nBel,120,0,300\nCor,350,300,0\n",
    "a sheet": workbook(
        About=[["Made in March"]], D=[[None, "Ada", "Bel", "Cor"], ["Ada", 0, 120, 350], ["Bel", 120, 0, 300]]
    ),
}


@pytest.mark.parametrize("form", MATRICES)
def test_a_distance_matrix_gives_a_link_for_each_pair(form):
    network = network_of(TOWNS, ("matrix", MATRICES[form]))

    assert {name: link.length for name, link in pairs(network).items()} == {
        "Ada-Bel": 120,
        "Ada-Cor": 350,
        "Bel-Cor": 300,
    }
    assert len(network.links) == 3


def test_a_matrix_of_costs_with_zeros_for_no_link():
    network = network_of("cost,a,b,c\na,0,4,0\nb,4,0,5\nc,0,5,0\n")

    assert network.links == (Link("a", "b", 4), Link("b", "c", 5))


@pytest.mark.parametrize(
    "header", ["from_lat,from_lon,to_lat,to_lon", "Lat A,Lon A,Lat B,Lon B", "latitude1,lng1,latitude2,lng2"]
)
def test_a_table_of_links_may_place_their_ends(header):
    file = links(f"from,to,{header}", "Ada,Bel,50,8,51,8", "Cor,Bel,51,9,51,8", "Total,,,,,")

    network = network_of(file)

    assert {node.id: (node.x, node.y) for node in network.nodes} == {"Ada": (8, 50), "Bel": (8, 51), "Cor": (9, 51)}
    assert costs(file)[0] == pytest.approx(DEGREE_KM, abs=1e-3)
    assert "did not use" not in notes_of(file)


def test_links_that_only_place_their_ends_find_the_nodes_there():
    assert network_of(TOWNS, links("lat1,lon1,lat2,lon2,cost", "50,8,51,8,7")).links == (Link("Ada", "Bel", 7),)


@pytest.mark.parametrize(
    "rows",
    [
        (",ADA,BEL,COR", "Ada,0,120,140", "Bel,120,0,80", "Cor,140,80,0"),
        (",Ada,Bel,Cor,Total", "Ada,0,120,140,260", "Bel,120,0,80,200", "Cor,140,80,0,220", "Total,260,200,220,680"),
        (",Ada,Bel,Cor,Remarks", "Ada,0,120,140,checked", "Bel,120,0,80,", "Cor,140,80,0,"),
    ],
)
def test_a_matrix_may_have_other_letter_case_totals_and_remarks(rows):
    network = network_of(links(*rows))

    assert {name: link.length for name, link in pairs(network).items()} == {
        "Ada-Bel": 120,
        "Ada-Cor": 140,
        "Bel-Cor": 80,
    }


def test_a_matrix_of_ones_or_of_traffic_gives_no_lengths():
    ones = links(",Ada,Bel,Cor", "Ada,0,1,0", "Bel,1,0,0", "Cor,0,0,0")
    traffic = ("traffic.csv", ",Ada,Bel,Cor\nAda,0,4,1\nBel,4,0,5\nCor,1,5,0\n")

    assert network_of(TOWNS, ones).links == (Link("Ada", "Bel"),)
    assert (network_of(TOWNS, traffic).links, "matrix of traffic" in notes_of(TOWNS, traffic)) == ((), True)


@pytest.mark.parametrize("heading", ["cost (k€)", "cost [EUR million]", "cost ($000)"])
def test_a_column_in_thousands_is_pointed_out(heading):
    assert "taken as they stand" in notes_of(TOWNS, links(f"from,to,{heading}", "Ada,Bel,12"))
    assert "taken as they stand" not in notes_of(TOWNS, links("from,to,cost (€/km)", "Ada,Bel,12"))
