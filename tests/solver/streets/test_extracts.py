import bz2
import gzip
from dataclasses import replace

import osmium
import pytest

import solver
from solver import InputError, Kind, Network, Node
from solver.formats.maps import osm
from solver.pricing.costs import distance
from solver.streets.fit import check_streets
from solver.streets.proposals import clients_of, propose_facilities
from tests.reference import reference_file

NODES = {
    1: (0, 0),
    2: (5, 0),
    3: (10, 0),
    4: (5, 5),
    5: (2, -3),
    6: (2, 3),
    7: (6, 1),
    8: (7, 1),
    9: (7, 2),
    10: (6, 2),
}
WAYS = [
    ([1, 2, 3], {"highway": "residential", "name": "Main Street"}),
    ([2, 4], {"highway": "primary_link"}),
    ([4, 6, 5], {"highway": "service", "bridge": "yes"}),
    ([1, 4], {"highway": "motorway"}),
    ([3, 4], {"railway": "rail"}),
    ([3, 5], {"waterway": "river"}),
    ([7, 8, 9, 10, 7], {"building": "house"}),
    ([7, 8, 9, 7], {"building": "garage"}),
]


def extract(nodes=NODES, ways=WAYS, sign=1, ways_first=False):
    parts = [
        "".join(f'<node id="{sign * k}" lon="{10 + x / 1000}" lat="{50 + y / 1000}"/>' for k, (x, y) in nodes.items()),
        "".join(
            f'<way id="{number}">'
            + "".join(f'<nd ref="{sign * ref}"/>' for ref in refs)
            + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
            + "</way>"
            for number, (refs, tags) in enumerate(ways, 1)
        ),
    ]
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(parts[:: -1 if ways_first else 1])}</osm>'.encode()


@pytest.fixture
def forms(tmp_path):
    with osmium.SimpleWriter(tmp_path / "town.osm.pbf") as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(extract(), "osm")):
            writer.add(item)
    return {
        "town.osm": extract(),
        "town.osm.gz": gzip.compress(extract()),
        "town.osm.bz2": bz2.compress(extract()),
        "town.osm.pbf": (tmp_path / "town.osm.pbf").read_bytes(),
    }


def test_every_form_gives_the_same_streets_and_buildings(forms):
    for name, data in [*forms.items(), ("drawn.osm", extract(sign=-1)), ("query.xml", extract(ways_first=True))]:
        notes = []
        assert osm.is_extract(name, data)
        read = osm.read_extract(name, data, None, notes)
        assert [(len(each.points), each.name) for each in read.streets] == [
            *[(2, "Main Street")] * 2,
            (2, None),
            (3, None),
        ]
        assert read.streets[0].points == ((10, 50), (10.005, 50))
        assert read.buildings == [(10.0065, 50.0015)]
        assert "motorway (1), railway (1), waterway (1)" in notes[0]


def test_a_truncated_extract_is_named_as_such(forms):
    for name, data in forms.items():
        for size in (0, 10, len(data) // 2, len(data) - 9):
            with pytest.raises(InputError, match=f"{name}: the extract is (truncated|empty)"):
                osm.read_extract(name, data[:size], None, [])


def test_classes_can_be_chosen():
    count = lambda *classes: len(osm.read_extract("town.osm", extract(), classes, []).streets)  # noqa: E731
    assert (count("motorway"), count("default", "railway"), count("all"), count("river", "rail")) == (1, 5, 5, 2)
    with pytest.raises(InputError, match=r"no street class 'residental'.*residential"):
        count("residental")
    with pytest.raises(InputError, match="no street of the chosen classes"):
        count("track")


def test_a_way_is_not_drawn_across_its_missing_nodes():
    notes, nodes = [], {key: value for key, value in NODES.items() if key != 6}
    assert len(osm.read_extract("town.osm", extract(nodes), None, notes).streets) == 3
    assert "only part of 1 way" in notes[1]
    with pytest.raises(InputError, match="lacks the nodes"):
        osm.read_extract("town.osm", extract({}), None, [])


def test_krems_is_read_whole_and_gives_a_network_that_needs_only_a_root():
    path, notes = reference_file("towns/krems.osm.gz"), []
    read = osm.read_extract(path.name, path.read_bytes(), None, notes)
    network = replace(solver.read(reference_file("towns/krems.json")), streets=read.streets)
    assert check_streets(network) == []
    assert distance(network, *network.sites[:2]) == pytest.approx(3.5, abs=0.5)
    clients = clients_of(read.buildings, notes, read.streets)
    network = Network(clients, coordinates="geographic", streets=read.streets)
    facilities = propose_facilities(network, 20)
    assert (len(clients), len({(node.x, node.y) for node in facilities})) == (400, 20)
    root = Node("root", Kind.ROOT, 15.6163678, 48.4103286)
    assert check_streets(replace(network, nodes=[root, *facilities, *clients])) == []
