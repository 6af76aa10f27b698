import pytest

from planner.views.field_inputs import field_text, parse_field
from solver import InputError, Link, Node
from solver.model.fields import declared
from solver.model.network import SETTINGS

FIELDS = {**declared(Node), **declared(Link), **SETTINGS}


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        *(("hop_limit", text, None) for text in ("", "none", "∞")),
        ("capacity", "1 200,5", 1200.5),
        ("capacity", "", None),
        ("link_fixed", "", 0),
        ("min_coverage", "95", 0.95),
        ("min_coverage", "0.95", 0.95),
        ("min_coverage", "0.5 %", 0.005),
        ("min_coverage", "1", 0.01),
        ("risks", "bridge, duct ,", ("bridge", "duct")),
        ("risks", "Main St, north; duct", ("Main St, north", "duct")),
        ("risks", "", ()),
        ("route", "LINESTRING (0 0, 3 -4.5)", ((0, 0), (3, -4.5))),
        ("serves_clients", "no", False),
        ("currency", " ", None),
    ],
)
def test_typed_text_becomes_the_fields_value(name, text, value):
    assert parse_field(FIELDS[name], text) == value


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("min_coverage", 0.07),
        ("min_coverage", 0.005),
        ("min_coverage", 1),
        ("risks", ("Main St, north",)),
        ("route", ((15.6012345, 48.4), (15.7, 48.5))),
    ],
)
def test_what_a_field_shows_reads_back_the_same(name, value):
    assert parse_field(FIELDS[name], field_text(FIELDS[name], value)) == value


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("opening_cost", "-1", "Opening cost must not be negative"),
        ("disjoint_paths", "", "Disjoint paths λ needs a number"),
        ("min_coverage", "120", "Coverage target must be from 0 to 100%"),
        ("route", "1 2, 3", "Route needs two or more points"),
    ],
)
def test_a_refusal_calls_the_field_by_its_label(name, text, message):
    with pytest.raises(InputError, match=message):
        parse_field(FIELDS[name], text)
