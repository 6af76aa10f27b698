"""TSPLIB, SNDlib, node-link JSON, bare lists of numbers, and formats that are only recognised."""

import json

import networkx as nx
import pytest

from solver import Link, Network, Node
from tests.solver.formats.gis_support import zipped
from tests.solver.formats.support import network_of, notes_of, pairs, refusal
from tests.solver.formats.test_graph_files import GML, STEINER

TSP = """NAME: tiny
TYPE: TSP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3.0e1 0
3 30 40
EOF
"""
NATIVE = """?SNDlib native format; type: network; version: 1.0
# a comment
NODES (
  Ulm ( 9.99 48.40 )
  Hof ( 11.92 50.31 )
)
LINKS (
  L1 ( Ulm Hof ) 0.00 0.00 0.00 0.00 ( 40.00 700.00 10.00 300.00 )
)
DEMANDS (
  D1 ( Ulm Hof ) 1 6.00 UNLIMITED
  D2 ( Hof Ulm ) 1 2.00 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 )
  )
)
"""
SNDLIB_XML = """<?xml version="1.0"?><network xmlns="http://sndlib.zib.de/network"><networkStructure>
<nodes coordinatesType="geographical"><node id="Ulm"><coordinates><x>9.99</x><y>48.4</y></coordinates></node>
<node id="Hof"><coordinates><x>11.92</x><y>50.31</y></coordinates></node></nodes>
<links><link id="L1"><source>Ulm</source><target>Hof</target><preInstalledModule><cost>1</cost></preInstalledModule>
<additionalModules><addModule><capacity>10</capacity><cost>300</cost></addModule></additionalModules></link></links>
</networkStructure><demands>
<demand id="D1"><source>Ulm</source><target>Hof</target><demandValue>8</demandValue></demand>
</demands></network>"""
YED = """<graphml xmlns:y="y"><graph>
<node id="n0"><y:Geometry x="0" y="0" width="30" height="10"/><y:NodeLabel>a</y:NodeLabel></node>
<node id="n1" yfiles.foldertype="group"><y:Geometry x="5" y="5"/><y:NodeLabel>East</y:NodeLabel>
<graph><node id="n1::n0"><y:Geometry x="90" y="20" width="60" height="20"/><y:NodeLabel>b</y:NodeLabel></node>
</graph></node>
<edge source="n0" target="n1::n0"/><edge source="n0" target="n1"/></graph></graphml>"""


def test_tsplib_gives_places_on_a_grid_with_rounded_distances():
    network = network_of(TSP)

    assert [(node.id, node.x, node.y) for node in network.nodes] == [("1", 0, 0), ("2", 30, 0), ("3", 30, 40)]
    assert (network.name, network.coordinates, network.pricing.round_distances) == ("tiny", "grid", True)
    assert "lists 2 nodes; it may be cut off" in refusal(TSP[:-12])


def test_tsplib_s_geo_is_latitude_first_in_degrees_and_minutes():
    node = network_of(TSP.replace("EUC_2D", "GEO").replace("1 0 0", "1 38.30 -20.45")).nodes[0]

    assert (node.x, node.y) == pytest.approx((-20.75, 38.5))


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 3 5\n3 0 4\n5 4 0"),
        ("UPPER_ROW", "3 5 4"),
        ("LOWER_DIAG_ROW", "0 3\n0 5 4 0"),
        ("LOWER_COL", "3 5 4"),
    ],
)
def test_tsplib_s_matrices_give_lengths(layout, numbers):
    text = (
        f"DIMENSION : 3\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n"
    )

    assert {name: link.length for name, link in pairs(network_of(text)).items()} == {"1-2": 3, "1-3": 5, "2-3": 4}


def test_a_depot_is_the_root_and_an_unused_section_is_noted():
    text = TSP.replace("EOF", "DEMAND_SECTION\n1 0\n2 7\n3 9\nDEPOT_SECTION\n1\n-1\nFIXED_EDGES_SECTION\n1 2\n-1\nEOF")

    assert (network_of(text).root.id, sorted(client.demand for client in network_of(text).clients)) == ("1", [7, 9])
    assert "Passed over 'FIXED_EDGES_SECTION'" in notes_of(text)


@pytest.mark.parametrize("text", [NATIVE, SNDLIB_XML], ids=["native", "XML"])
def test_sndlib_gives_a_geographic_graph_and_says_what_became_of_costs_and_demands(text):
    network = network_of(text)

    assert network.nodes == (Node("Ulm", "core", 9.99, 48.4, demand=8), Node("Hof", "core", 11.92, 50.31, demand=8))
    assert (network.links, network.coordinates) == ((Link("Ulm", "Hof", 300),), "geographic")
    assert "its cheapest module" in notes_of(text)
    assert "sum of the demands" in notes_of(text)


@pytest.mark.parametrize(
    "save", [nx.node_link_data, lambda graph: nx.node_link_data(graph, edges="links"), nx.adjacency_data]
)
def test_json_from_networkx_opens(save):
    graph = nx.les_miserables_graph()

    network = network_of(json.dumps(save(graph)))

    assert list(network.by_id) == list(graph)
    assert sorted((sorted(link.ends), link.cost) for link in network.links) == sorted(
        (sorted(ends), weight) for *ends, weight in graph.edges(data="weight")
    )


def test_our_own_graph_comes_back_from_node_link_json():
    network = network_of(GML, root="Köln", link_price=3)

    reread = network_of(json.dumps(nx.node_link_data(network.to_networkx())))

    assert {link.key: link.cost for link in reread.links} == {link.key: link.cost for link in network.links}
    assert (reread.pricing, reread.root) == (network.pricing, network.root)


def test_d3_s_links_may_count_their_nodes():
    assert network_of('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}').links[
        0
    ].ends == {"a", "b"}


def test_a_json_list_of_objects_is_a_table():
    assert network_of('[{"city": "Ulm", "lat": 48.4, "lng": "9.99"}]') == Network(
        (Node("Ulm", "client", 9.99, 48.4),), name="data", coordinates="geographic"
    )


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("1 2\n2 3\n3 1\n", 1),
        ("# made by hand\n1\t2\t5\n2\t3\t5\n3\t1\t5\n", 5),
        ("3 3\n1 2 5\n2 3 5\n3 1 5\n", 5),
        ("a b {'weight': 5}\nb c {'weight': 5}\nc a {'weight': 5}\n", 5),
    ],
)
def test_a_bare_list_of_edges_is_no_facility_location_file(text, cost):
    network = network_of(text, name="a.txt")

    assert (len(network.nodes), [link.cost for link in network.links]) == (3, [cost] * 3)


@pytest.mark.parametrize("text", ["0 3 5\n3 0 4\n5 4 0\n", "0,3,5\n3,0,4\n5,4,0\n", " 2\n99 3 5 3\n99 4 5 4 99\n"])
def test_a_bare_matrix_gives_lengths(text):
    assert [link.length for link in network_of(text).links] == [3, 5, 4]


def test_a_yed_group_is_no_node_and_a_node_lies_at_its_centre():
    network = network_of(YED)

    assert [(node.id, node.x, node.y) for node in network.nodes] == [("a", 15, -5), ("b", 120, -30)]
    assert "Left out 1 group and 1 edge to them" in notes_of(YED)


def test_a_harmless_line_of_a_steiner_file_is_noted_and_another_problem_is_refused():
    extra = STEINER.replace("Edges 2", "Edges 2\nBest 9").replace("EOF", "SECTION Presolve\nLower 3\nEND")

    assert network_of(extra) == network_of(STEINER)
    assert "Passed over 'Best 9', 'SECTION Presolve'" in notes_of(extra)
    assert "section MaximumDegrees" in refusal(STEINER.replace("EOF", "SECTION MaximumDegrees\nMD 1\nEND"))
    assert "'HopLimit'" in refusal(STEINER.replace("Edges 2", "Edges 2\nHopLimit 1"))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"PAR1\x15\x04", "Parquet"),
        (b"fgb\x03fgb\x00", "FlatGeobuf"),
        (b"SQLite format 3\x00" + bytes(99), "SQLite"),
        (b"\x1f\x8b\x08\x00", "gzip"),
        (b"AC1032\x00\x00", "DWG"),
        ("  0\nSECTION\n  2\nHEADER\n", "DXF"),
        ('<?xml version="1.0"?>\n<gpx version="1.1"></gpx>', "GPX"),
        ('<?xml version="1.0"?>\n<ogr:FeatureCollection xmlns:gml="x">', "Geography Markup Language"),
        ("<!DOCTYPE html>\n<html><body>", "HTML"),
        ('{"type": "Topology", "arcs": []}', "TopoJSON"),
        ('{"geometryType": "esriGeometryPoint", "features": []}', "Esri JSON"),
        ('{"a": 1}\n{"a": 2}\n', "JSON Lines"),
        ('Version 300\nCharset "Neutral"\n', "MapInfo"),
        ("*Vertices 2\n1 a\n2 b\n", "Pajek"),
        ("graph G {\n a -- b\n}", "Graphviz"),
        ("c a comment\np edge 2 1\ne 1 2\n", "DIMACS"),
        (zipped([("a.gdb/a00000001.gdbtable", "")]), "File Geodatabase"),
        (zipped([("_rels/.rels", ""), ("word/document.xml", "")]), "Word"),
    ],
    ids=lambda each: each if isinstance(each, str) and each.isalpha() else "",
)
def test_a_format_that_is_not_read_is_refused_by_its_name(content, name):
    for file_name in ("data.csv", "data.json", "data.gml"):
        assert name in refusal(content, name=file_name)
