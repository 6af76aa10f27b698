"""Files that were once misread, and real map files, with their right readings."""

import pytest

import solver
from tests.reference import reference_file

COSTS = {
    **{f"sites.csv ends_{name}.csv": 42 for name in ("bus", "node_a_z", "tx_rx")},
    "sites.csv stated_length.csv": 93,
    "sites.csv cost_per_km.csv": 14_500,
    "sites.csv cost_per_km_plain.csv": 14_500,
    "crs_4326.graphml": 43.876,
    "ewkt.csv": 43.876,
    "crs_6706.geojson": 46.538,
    "utm_32.geojson utm_33.geojson": 28.59,
    "stated_optimum.stp": 7,
    "sites.csv winding_line.geojson": 76.759,
    "sites.csv touching_parts.geojson": 44.045,
    "sites.csv tee.geojson": 49.740,
    "sites.csv shared_vertex.geojson": 43.876,
    "sites.csv square.csv": 35,
    "sites.csv wkt_lines.csv": 61.948,
}
COUNTS = {
    "faults/nested_nodes.geojson faults/nested_spans.geojson": (3, 2),
    "faults/yed_group.graphml": (3, 2),
    "faults/two_integers.txt": (4, 4),
    "faults/four_points.tsp": (4, 0),
    "faults/native.txt": (3, 2),
    "faults/node_link.json": (3, 2),
    "data/gis/demand.shp": (457, 0),
    "data/gis/meshTopologyExampleV2.xls": (11, 12),
    "data/gis/network-package.json": (2, 1),
    "data/gis/nodes.geojson data/gis/spans.geojson": (2, 1),
    "data/gis/test_raw_square_topology.kml": (12, 8),  # Each of its links is drawn in both directions.
    "data/gouveia/TC40-1.TXT": (41, 820),
}


@pytest.mark.parametrize("names", COSTS)
def test_the_optimum_is_the_known_one(names):
    network = solver.read(*(reference_file(f"faults/{name}") for name in names.split()))

    plan = solver.solve(network.with_settings(hop_limit=None, disjoint_paths=1))

    assert plan.cost.total == pytest.approx(COSTS[names], abs=1e-3)


def test_two_cables_make_two_paths():
    network = solver.read(reference_file("faults/sites.csv"), reference_file("faults/parallel.csv"))

    assert solver.solve(network, disjoint_paths=2).cost.total == 95


@pytest.mark.parametrize("names", COUNTS)
def test_the_nodes_and_links_are_all_there(names):
    network = solver.read(*map(reference_file, names.split()))

    assert (len(network.nodes), len(network.links)) == COUNTS[names]


READINGS = {
    "json_point.csv": (lambda nodes: (nodes[0].id, nodes[0].x, nodes[0].y), ("Arnvale", 10, 50)),
    "merged_kinds.xlsx": (lambda nodes: [node.kind for node in nodes], ["root", *["facility"] * 3, *["client"] * 2]),
    "two_row_header.xlsx": (lambda nodes: [node.demand for node in nodes if node.is_placed], [120, 80, 45]),
    "hungarian.csv": (lambda nodes: [node.id for node in nodes], ["Kőbércfalu", "Fűzlápos", "Öregszőlőd"]),
    "yed_group.graphml": (lambda nodes: [node.name for node in nodes], ["Arnvale", "Belmarrow", "Corwick"]),
}


@pytest.mark.parametrize("name", READINGS)
def test_the_nodes_have_their_values(name):
    values, expected = READINGS[name]

    assert values(solver.read(reference_file(f"faults/{name}")).nodes) == expected


def test_node_weights_are_refused_by_name():
    with pytest.raises(solver.InputError, match="NodeWeights"):
        solver.read(reference_file("faults/node_weights.stp"))
