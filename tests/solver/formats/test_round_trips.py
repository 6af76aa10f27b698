import csv
import io
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Kind, Link, Network, Node, Pricing
from solver.formats import encode, writable_suffixes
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


@st.composite
def networks(draw):
    is_geographic = draw(st.booleans())
    points = st.tuples(*(st.floats(-most, most) for most in ((360, 90) if is_geographic else (1e9, 1e9))))
    ids = draw(st.lists(texts, unique=True, max_size=6))
    nodes = [
        Node(
            name,
            draw(st.sampled_from(list(Kind)[bool(number) :])),
            *draw(st.just((None, None)) | points),
            label=draw(st.none() | st.just("") | st.just(name) | texts),
            opening_cost=draw(amounts),
            state=draw(st.sampled_from([None, "open", "closed"])),
            serves_clients=draw(st.booleans()),
            demand=draw(amounts),
            access_costs=draw(st.none() | st.dictionaries(st.sampled_from(ids), amounts, max_size=2)),
        )
        for number, name in enumerate(ids)
    ]
    states = st.sampled_from([None, "existing", "forbidden"])
    links = [
        Link(*draw(st.permutations(ends)), draw(st.none() | amounts), draw(states))
        for ends in combinations([node.id for node in nodes if node.is_site], 2)
        if draw(st.booleans())
    ]
    return Network(
        nodes,
        draw(st.permutations(links)),
        name=draw(st.just("") | texts),
        hop_limit=draw(st.none() | st.integers(1, 2000)),
        disjoint_paths=draw(st.integers(1, 5)),
        coordinates="geographic" if is_geographic else "grid",
        pricing=Pricing(draw(amounts), draw(amounts), draw(st.booleans()), draw(st.none() | amounts)),
        candidate_links=draw(st.sampled_from(["all", "listed"])),
    )


@settings(max_examples=150)
@given(networks())
def test_every_writable_format_is_reread_with_nothing_changed(network):
    for suffix in writable_suffixes():
        assert network_of(encode(network, suffix), name=f"other{suffix}") == network, suffix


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
