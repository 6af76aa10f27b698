import io

import networkx as nx
import pytest

from solver import Kind, Link, Node
from solver.formats import encode
from tests.solver.formats.support import network_of, notes_of, pairs, refusal

GML = """# A comment
Creator "someone"
graph [
  label "Rhine"
  node [ id 0 label "Köln" Latitude 50.9 Longitude 6.9 type "Pop" ]
  node [ id 1 label "D&#252;ren" Latitude 50.8 Longitude 6.5 ]
  node [ id 2 label "None" ]
  node [ id 3 label "None" ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 0 ]
  edge [ source 2 target 2 ]
  edge [ source 1 target 3 ]
]
"""
GRAPHML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
<key id="k" for="node" attr.name="kind"><default>facility</default></key>
<graph edgedefault="directed">
<node id="n0"><data key="k">root</data><data key="g"><y:Geometry x="1" y="2"/>
<y:NodeLabel>Köln<y:LabelModel/></y:NodeLabel></data></node>
<node id="n1"><data key="g"><y:Geometry x="3" y="-4"/><y:NodeLabel>Bonn</y:NodeLabel></data></node>
<edge source="n0" target="n1"/>
</graph>
</graphml>
"""
STEINER = """33D32945 STP File, STP Format Version 1.0
SECTION Graph
Nodes 3
Edges 2
E 1 2 4
E 2 3 5
END
SECTION Terminals
Terminals 2
T 3
T 1
END
EOF
"""
FACILITY_LOCATION = " 2 3\n 10 7500.\n capacity 20.5\n 9\n 1.5 2.5\n 9\n 3\n 4\n 9 5 6\n"


def test_untidy_gml_loses_no_node():
    network = network_of(GML, name="unnamed")

    assert (network.name, list(network.by_id)) == ("Rhine", ["Köln", "Düren", "None (1)", "None (2)"])
    assert list(pairs(network)) == ["Düren-Köln", "Düren-None (2)"]
    assert "Kept 2 nodes without coordinates" in notes_of(GML)


def test_graphml_from_a_drawing_program_keeps_labels_positions_and_defaults():
    network = network_of(GRAPHML.encode("latin-1"), name="unnamed")

    assert network.nodes == (Node("Köln", Kind.ROOT, 1, -2), Node("Bonn", Kind.FACILITY, 3, 4))
    assert network.links == (Link("Köln", "Bonn"),)


@pytest.mark.parametrize("save", [nx.write_gml, nx.write_graphml])
def test_files_from_networkx_open(save):
    graph, output = nx.les_miserables_graph(), io.BytesIO()
    save(graph, output)

    network = network_of(output.getvalue())

    assert set(network.by_id) == set(graph)
    assert {link.ends: link.cost for link in network.links} == {
        frozenset((source, target)): weight for source, target, weight in graph.edges(data="weight")
    }


def test_networkx_opens_our_graphml():
    graph = nx.read_graphml(io.BytesIO(encode(network_of(GML), ".graphml")))

    assert graph.nodes["Köln"] == {"kind": "core", "longitude": 6.9, "latitude": 50.9}
    assert (graph.graph["hop_limit"], graph.number_of_edges()) == (3, 3)


def test_a_steiner_file_has_a_terminal_as_root_and_the_others_locked_open():
    network = network_of(STEINER, name="unnamed")

    assert network.nodes == (Node("1", Kind.FACILITY, state="open"), Node("2", Kind.CORE), Node("3", Kind.ROOT))
    assert network.links == (Link("1", "2", 4), Link("2", "3", 5))
    assert (network.hop_limit, network.disjoint_paths, network.candidate_links) == (None, 1, "listed")


@pytest.mark.parametrize("text", [FACILITY_LOCATION, "FILE: small\n2 3 0\n1 7500 1.5 3 5\n2 20.5 2.5 4 6\n"])
def test_a_facility_location_file_gets_a_root_that_serves_nobody(text):
    network = network_of(text, name="cap.txt")

    assert [site.opening_cost for site in network.facilities] == [7500, 20.5]
    assert [list(client.access_costs.values()) for client in network.clients] == [[1.5, 2.5], [3, 4], [5, 6]]
    assert network.links == (Link("root", "f1", 0), Link("root", "f2", 0))
    assert (network.root.serves_clients, network.hop_limit, network.disjoint_paths) == (False, 1, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML[:-3], "line 12: it ends in the middle of the graph"),
        (GML.replace("id 3", "id 2"), "line 8: the id '2' is repeated from line 7"),
        (GML.replace("target 3", "target 9"), "line 12: there is no node '9'"),
        (GML.replace("50.8", "NAN"), "line 6, column 'Latitude': latitude must be a number"),
        (GRAPHML[:-20], "cut off"),
        (GRAPHML.replace('target="n1"', 'target="n7"'), "line 8: there is no node 'n7'"),
        (GRAPHML.replace('<node id="n1"', "<node"), "line 7: this node has no id"),
        ('<?xml version="1.0"?>\n<list>\n</list>', "not GraphML"),
        (STEINER[:80], "cut off"),
        (STEINER.replace("E 2 3 5\n", ""), "it declares 2 edges, and lists 1"),
        (STEINER.replace("E 2 3 5", "E 2 4 5"), "line 6: there is no node 4"),
        (STEINER.replace("E 2 3 5", "E 2 3 -5"), "line 6, column 'cost': link cost must not be negative"),
        (STEINER.replace("E 2 3 5", "A 2 3 5"), "line 6: 'A' is not part of an undirected Steiner tree problem"),
        (FACILITY_LOCATION[:-3], "needs 13 numbers, and this has only 12; it may be cut off"),
        (FACILITY_LOCATION.replace("2.5", "nan"), "line 5: a value must be a finite number"),
    ],
    ids=lambda text: text[-25:],
)
def test_a_damaged_file_is_refused_with_its_place_and_cause(text, message):
    assert message in refusal(text, name="unnamed")
