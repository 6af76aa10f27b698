"""Whatever a parser is given, the outcome is a network or our own error."""

import contextlib
import io
import json
import re
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import InputError
from solver.formats import encode, solution_json
from solver.formats.loading import read_outlines
from tests.solver.formats import test_geojson, test_graph_files, test_map_files, test_research_files, test_saved_forms
from tests.solver.formats.support import network_of, workbook

VERSION_1 = Path(__file__).parent / "version_1"
MAP = test_geojson.layer(
    test_geojson.feature("Point", [8, 50], name="Ada", population=5),
    test_geojson.feature("Point", [9, 50], name="Bel"),
    test_geojson.feature("LineString", [[8, 50], [9, 50], [9.5, 51]], cost=3),
    test_geojson.feature("Polygon", [test_geojson.SQUARE]),
    crs="EPSG:4326",
)[1]
SEEDS = {
    **{path.name: path.read_text(encoding="utf-8") for path in sorted(VERSION_1.glob("network.*"))},
    "towns.csv": test_saved_forms.FORMS["hemispheres"] + "\nfrom,to,km\n007,012,3\n",
    "orte.csv": test_saved_forms.FORMS["points for thousands"],
    "map.geojson": MAP,
    "graph.gml": test_graph_files.GML,
    "graph.graphml": test_graph_files.GRAPHML,
    "tree.stp": test_graph_files.STEINER,
    "cap.txt": test_graph_files.FACILITY_LOCATION,
    "survey.kml": test_map_files.KML,
    "fibre.json": json.dumps({"networks": [test_map_files.fibre_network("Coast")]}),
    "graph.json": '{"graph": {"crs": "EPSG:4326"}, "nodes": [{"id": 1, "pos": [1, 2]}, {"id": 2}], "links": '
    '[{"source": 1, "target": 2, "weight": 3, "risks": ["a"], "route": [[1, 2], [3, 4]]}]}',
    "tiny.tsp": test_research_files.TSP,
    "native.txt": test_research_files.NATIVE,
    "sndlib.xml": test_research_files.SNDLIB_XML,
    "edges.txt": "1 2 5\n2 3 5\n3 1 5\n",
    "matrix.csv": ",a,b,c\na,0,4,1\nb,4,0,5\nc,1,5,0\n",
    "cables.csv": 'id,km,WKT\na,3,"LINESTRING (0 0, 0 2, 2 2)"\nb,4,"MULTILINESTRING ((0 1, 1 1), (1 1, 2 2))"\n',
}
WORKBOOK = workbook(Towns=[["name", "x", "y"], ["a", 1, 2.5], ["b", "=1", True]], Links=[["from", "to"], ["a", "b"]])

TOKENS = [*"\"'[]{}<>,;\t\n -.0#", "", "-1", "1e999", "1e30", "nan", "null", "true", "9" * 5000, "²", "\\ud800", "root"]
TOKENS += ["id", "x", "kind", "link", "source", "target", "graph", "node", "END", "hopplan_version", "&#0;", "1,234"]
edits = st.lists(
    st.tuples(st.integers(0, 10_000), st.sampled_from(TOKENS) | st.text(max_size=3)), min_size=1, max_size=3
)
values = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from([*TOKENS, "\ud800", 10**400]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(TOKENS), inner, max_size=3),
    max_leaves=4,
)
options = st.sampled_from([{}, {"facilities": 2}, {"root": "Ada"}, {"links": "existing", "drop_unplaced": True}])


def edited(text, changes):
    words = re.findall(r"\w+|\W", text)
    for position, word in changes:
        words[position % len(words)] = word
    return "".join(words)


def with_value_replaced(text, position, value):
    document = [json.loads(text)]
    slots = [(document, 0)]
    for holder, key in slots:
        if isinstance(inner := holder[key], list | dict):
            slots += [(inner, key) for key in (inner if isinstance(inner, dict) else range(len(inner)))]
    holder, key = slots[position % len(slots)]
    holder[key] = value
    return json.dumps(document[0])


def assert_read_or_refused(content, name, **options):
    try:
        network = network_of(content, name=name, **options)
    except InputError as error:
        assert error.file.startswith(name)
    else:
        assert network_of(encode(network, ".json")) == network


@pytest.mark.parametrize("name", SEEDS)
@settings(max_examples=50)
@given(edits, st.none() | st.integers(0, 1500), options)
@pytest.mark.slow
def test_edited_and_cut_off_text(name, changes, length, options):
    assert_read_or_refused(edited(SEEDS[name], changes).encode()[:length], name, **options)


@pytest.mark.parametrize("name", ["network.json", "network.geojson", "map.geojson", "fibre.json", "graph.json"])
@settings(max_examples=100)
@given(st.integers(0, 10_000), values, options)
@pytest.mark.slow
def test_json_with_any_value_anywhere(name, position, value, options):
    assert_read_or_refused(with_value_replaced(SEEDS[name], position, value), name, **options)


@given(st.integers(0, 10_000), values)
def test_solutions_and_outlines_with_any_value_anywhere(position, value):
    text = with_value_replaced((VERSION_1 / "solution.json").read_text(encoding="utf-8"), position, value)
    with contextlib.suppress(InputError):
        solution = solution_json.from_dict(json.loads(text))
        assert solution_json.from_dict(json.loads(encode(solution, ".json"))) == solution
    with contextlib.suppress(InputError):
        assert read_outlines([("map", with_value_replaced(MAP, position, value).encode())])


@settings(max_examples=100)
@given(st.sampled_from(zipfile.ZipFile(io.BytesIO(WORKBOOK)).namelist()), edits)
def test_a_workbook_with_an_edited_part(part, changes):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as old, zipfile.ZipFile(output, "w") as new:
        for name in old.namelist():
            new.writestr(name, edited(old.read(name).decode(), changes) if name == part else old.read(name))
    assert_read_or_refused(output.getvalue(), "book.xlsx")


@given(st.integers(0, len(WORKBOOK)), st.binary(min_size=1, max_size=4))
def test_a_workbook_with_damaged_bytes(position, noise):
    assert_read_or_refused(WORKBOOK[:position] + noise + WORKBOOK[position + len(noise) :], "book.xlsx")


@pytest.fixture(scope="module")
def map_files():
    network = network_of(test_map_files.KML)
    with zipfile.ZipFile(io.BytesIO(encode(network, ".zip"))) as parts:
        shapefile = {name: parts.read(name) for name in parts.namelist() if name.startswith("links")}
    return [shapefile, {"links.gpkg": encode(network, ".gpkg")}]


@pytest.mark.slow
@settings(max_examples=60)
@given(st.data())
def test_a_map_file_with_damaged_bytes(map_files, data):
    files = dict(data.draw(st.sampled_from(map_files)))
    name = data.draw(st.sampled_from(sorted(files)))
    position, noise = data.draw(st.integers(0, len(files[name]))), data.draw(st.binary(min_size=1, max_size=4))
    files[name] = files[name][:position] + noise + files[name][position + len(noise) :]
    with contextlib.suppress(InputError):
        network = network_of(*files.items())
        assert network_of(encode(network, ".json")) == network


@settings(max_examples=200)
@given(st.binary(max_size=60), st.sampled_from(list(SEEDS)))
def test_any_bytes(data, name):
    assert_read_or_refused(data, name)
