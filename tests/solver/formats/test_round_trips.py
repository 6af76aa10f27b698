import csv
import io
from dataclasses import asdict
from itertools import combinations

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from solver import InputError, Kind, Link, Network, Node, Pricing
from solver.formats import encode, writable_suffixes
from solver.model.fields import REQUIRED, declared
from solver.model.street import Street
from tests.solver.formats.support import network_of

AWKWARD = [
    *("=SUM(A1)", "+1", "-", "@a", "'=b", "'s-Hertogenbosch", '="7"', '""', '"a"', '" a"', "<script>", "$x$", "../a"),
    *(
        "007",
        "1,234",
        "0",
        "1",
        "NA",
        "none",
        "Total",
        "link",
        "id",
        "source",
        "target",
        "a;b\tc",
        " a",
        "a\r\n",
        "\x00",
    ),
]
texts = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6)
amounts = st.floats(0, 1e30) | st.sampled_from([1, 1.234, 1234, 1e-7])


NO_SHRINKING = [Phase.generate]  # Shrinking a whole network through every format takes minutes.
GLOBE_ONLY = (".kml", ".kmz", ".ofds.json")


def values_of(field, points, amounts, ids):
    """Any value of a field, going by its declaration alone. So a new field is tried without a change here."""
    by_type = {
        "id": texts,
        "text": st.just("") | texts,
        "amount": amounts,
        "count": st.integers(1, 2000),
        "share": st.floats(0, 1),
        "flag": st.booleans(),
        "choice": st.sampled_from(list(field.choices or [None])),
        "names": st.lists(texts, max_size=2),
        "points": st.lists(points, min_size=2, max_size=3),
        "costs": st.dictionaries(st.sampled_from(ids or [None]), amounts, max_size=2),
    }
    if field.default is REQUIRED:
        return by_type[field.holds]
    return st.just(None if field.may_be_none else field.default) | by_type[field.holds]


@st.composite
def networks(draw, amounts=amounts):
    is_geographic = draw(st.booleans())
    points = st.tuples(*(st.floats(-most, most) for most in ((360, 90) if is_geographic else (1e9, 1e9))))
    ids = draw(st.lists(texts, unique=True, max_size=4))

    def record(of_type, **given):
        others = {name: field for name, field in declared(of_type).items() if name not in given}
        return of_type(
            **given, **{name: draw(values_of(field, points, amounts, ids)) for name, field in others.items()}
        )

    nodes = [
        record(Node, id=name, **dict(zip("xy", draw(st.just((None, None)) | points), strict=True))) for name in ids
    ]
    links = []
    for ends in combinations([node.id for node in nodes if node.is_site], 2):
        for suffix in draw(st.sampled_from([[], [None], ["a"], ["b", "c"]])):
            source, target = draw(st.permutations(ends))
            links.append(record(Link, source=source, target=target, id=suffix and f"{len(links)} {draw(texts)}"))
    return record(
        Network,
        nodes=nodes,
        links=draw(st.permutations(links)),
        streets=[record(Street) for _ in range(draw(st.integers(0, 2)))],
        coordinates="geographic" if is_geographic else "grid",
        pricing=record(Pricing),
    )


def assert_reread(network, suffix):
    reread = network_of(encode(network, suffix), name=f"other{suffix}")
    for name in ("nodes", "links", "streets"):
        for found, written in zip(getattr(reread, name), getattr(network, name), strict=True):
            assert asdict(found) == asdict(written), suffix
    assert reread == network, suffix


@pytest.mark.slow
@settings(max_examples=100, phases=NO_SHRINKING)
@given(networks())
def test_every_field_is_reread_from_every_text_format(network):
    for suffix in sorted(set(writable_suffixes()) - {".gpkg", ".zip", ".kmz"}):
        if network.coordinates == "geographic" or suffix not in GLOBE_ONLY:
            assert_reread(network, suffix)


@pytest.mark.slow
@settings(max_examples=20, phases=NO_SHRINKING)
@given(networks(amounts=st.integers(0, 10**9).map(lambda cents: cents / 100)))
def test_every_field_is_reread_from_a_geopackage_and_a_shapefile(network):
    assert_reread(network, ".gpkg")
    assert_reread(network, ".zip")


@pytest.mark.parametrize("suffix", GLOBE_ONLY)
def test_a_format_of_degrees_refuses_a_grid(suffix):
    with pytest.raises(InputError, match="this network lies on a grid"):
        encode(Network((Node("a", Kind.ROOT, 1, 2),)), suffix)


@pytest.mark.parametrize("name", ["=SUM(A1)", "+1", "-2+3", "@cmd", "\t=1", "\r=1", " =1"])
def test_no_csv_cell_can_be_run_as_a_formula(name):
    network = Network((Node(name, Kind.ROOT, label=name), Node("b", Kind.CORE)), (Link(name, "b"),), name=name)

    cells = [cell for row in csv.reader(io.StringIO(encode(network, ".csv").decode())) for cell in row]

    assert not [cell for cell in cells if cell.strip().startswith(("=", "+", "-", "@"))]


def test_a_written_csv_survives_sorting_and_a_german_spreadsheet():
    nodes = (Node("a", Kind.ROOT, 1.5, 2), Node("b", Kind.CLIENT, 3, 4, demand=1.234))
    header, *rows = encode(Network(nodes, pricing=Pricing(0.125)), ".csv").decode().splitlines()
    resaved = "\n".join([header, *reversed(rows)]).replace(",", ";").replace(".", ",").replace("false", "FALSCH")

    assert network_of(resaved) == Network(nodes[::-1], pricing=Pricing(0.125))
