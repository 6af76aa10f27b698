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
