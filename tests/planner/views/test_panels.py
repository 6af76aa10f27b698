"""What the panels say, without a browser."""

import json
from dataclasses import replace

import pytest

from planner.views.callbacks import OUTPUTS
from planner.views.context import Context
from planner.views.open_pages import OpenPage, PageView
from planner.views.palette import search
from planner.views.sweep_values import parse_values
from planner.workspace import Result, Solving, Sweep, Workspace
from solver import Link, Network, Node, Solution, Status, Street
from solver.analysis.sweep_axes import AXES
from solver.diagnose import Diagnosis, Remedy
from solver.model.fields import declared
from solver.model.network import SETTINGS
from solver.model.solution import Cost

NETWORK = Network(
    [
        Node("hub", "root", 0, 0),
        Node("f1", "facility", 30, 40, label="Taupō", capacity=12, note="behind the school"),
        Node("c1", "client", 30, 41, label="Mill", demand=9),
        Node("c2", "client", 90, 90, label="Farm", demand=3, penalty=1200.5),
    ],
    [Link("hub", "f1", id="east", risks=["bridge"]), Link("hub", "f1", id="west")],
    currency="EUR",
    length_unit="m",
)
PLAN = Solution(
    Status.OPTIMAL,
    "auto",
    3,
    2,
    cost=Cost(1309.5, 0, 9, 100, penalty=1200.5),
    lower_bound=1309.5,
    open=["f1"],
    assignment={"c1": "f1"},
    unserved=["c2"],
    links=[("hub", "f1", "east"), ("hub", "f1", "west")],
    levels={"hub": 0, "f1": 1},
    paths={"f1": [["hub", "f1"], ["hub", "f1"]]},
    path_links={"f1": [[0], [1]]},
)
EVERYTHING = {"all_fields": "yes", "all_columns": "yes"}


@pytest.fixture(scope="module")
def context_of(tmp_path_factory):
    with Workspace(tmp_path_factory.mktemp("panels"), NETWORK) as workspace:

        def make(state=None, **view):
            context = Context(workspace, OpenPage("a"), PageView(**view))
            solved = {"result": Result(NETWORK, PLAN), "is_result_current": True}
            context.state = replace(workspace.state(), **solved | (state or {}))
            return context

        yield make


def shown(context, name, prop="content"):
    (output,) = (output for output in OUTPUTS if (output.name, output.prop) == (name, prop))
    return json.dumps(output.render(context), default=lambda part: part.to_plotly_json(), ensure_ascii=False)


def test_every_declared_field_can_be_set_somewhere(context_of):
    streets = {"network": replace(NETWORK, streets=[Street([(0, 0), (30, 40)])]), "result": None}
    context = context_of(streets, shows_rules=True)
    settings = shown(context, "solve-bar") + shown(context, "rules")
    assert [name for name in SETTINGS if settings.count(f'"field": "{name}"') != 1] == ["name"]

    nodes = "".join(shown(context_of(selection=[node], inputs=EVERYTHING), "inspector") for node in NETWORK.by_id)
    link = shown(context_of(link=["hub", "f1", "east"], inputs=EVERYTHING), "inspector")
    columns = [shown(context_of(inputs=EVERYTHING), f"{table}-table", "columnDefs") for table in ("node", "link")]
    for text in (nodes, columns[0]):
        assert {name for name in declared(Node) if f'"field": "{name}"' not in text} == {"id", "label", "access_costs"}
    for text in (link, columns[1]):
        assert {name for name in declared(Link) if f'"field": "{name}"' not in text} <= {"source", "target"}


def test_rules_stay_out_of_sight_until_they_are_used(context_of):
    plain = {"network": Network([Node("f1", "facility", 0, 0)]), "result": None}
    context = context_of(plain, selection=["f1"])
    assert shown(context, "rules") == "[]"
    assert "Capacity" not in shown(context, "inspector") + shown(context, "node-table", "columnDefs")
    assert "Diverse streets" not in shown(context_of(plain, shows_rules=True), "rules")
    assert "Capacity" in shown(context_of(selection=["hub"]), "inspector")


def test_the_result_has_loads_the_unserved_and_the_currency(context_of):
    summary, lists = shown(context_of(), "summary"), shown(context_of(), "facilities")
    for text in ("Penalty", "1,200.50 EUR", "leaves 1 client unserved; it serves 75% of the demand"):
        assert text in summary
    for text in ("Taupō", "1 client; load 9 of 12; hops 1, 1", "Unserved clients", "Farm"):
        assert text in lists
    assert "unserved, at a penalty of 1,200.50 EUR" in shown(context_of(selection=["c2"]), "inspector")
    assert "Length 50 m" in shown(context_of(link=["f1", "hub", "west"]), "inspector")


def test_a_run_says_that_the_solver_is_compiling_and_how_far_it_is(context_of):
    compiling = {"solving": Solving("manual", 0.0), "is_compiling": True, "compile_progress": 0.4}
    for result in (None, Result(NETWORK, PLAN)):
        assert "Compiling the solver: 40%" in shown(context_of(compiling | {"result": result}), "summary")
    waiting = compiling | {"solving": None, "sweep": Sweep(NETWORK, (2, 3), (1, 2))}
    assert "Compiling the solver: 40%" in shown(context_of(waiting), "sweep-form")


def test_an_infeasible_network_shows_one_diagnosis_and_folds_what_would_hide_its_remedy(context_of):
    refusal = Solution(Status.INFEASIBLE, "auto", 3, 2, reasons=["A plan exists if you raise H to 9."])
    reasons = [*(f"Cause {number}." for number in range(5)), "A plan exists if you raise H to 4."]
    state = {"result": Result(NETWORK, refusal)}
    assert "raise H to 9" in shown(context_of(state), "summary")
    summary = shown(
        context_of(state | {"diagnosis": Diagnosis(reasons, [], [Remedy(4, 2, "Raise H to 4")])}), "summary"
    )
    assert "A plan exists" not in summary
    assert summary.index("Cause 1") < summary.index("3 more reasons") < summary.index("Cause 2")
    assert "Raise H to 4" in summary


def test_a_map_calls_its_coordinates_by_their_names(context_of):
    on_a_map = {"network": Network([Node("a", "core", 10, 50)], coordinates="geographic"), "result": None}
    context = context_of(on_a_map, selection=["a"], inputs=EVERYTHING)
    for text in (shown(context, "inspector"), shown(context, "node-table", "columnDefs")):
        assert "Longitude" in text and "Latitude" in text


@pytest.mark.parametrize(
    ("axis", "expected"),
    [
        ("facility_capacity", "6, 9, 12, 18, 24"),
        ("client_penalty", "600, 900, 1200.5, 1800, 2400"),
        ("max_link_length", "25, 38, 50, 75, 100"),
        ("link_fixed", "25, 38, 50, 75, 100"),
    ],
)
def test_a_sweep_suggests_values_around_the_networks_own_or_its_plans(context_of, axis, expected):
    assert f'"value": "{expected}"' in shown(context_of(inputs={"sweep_first": axis}), "sweep-form")


@pytest.mark.parametrize(
    ("text", "values"),
    [("2-4, 6, none", [2, 3, 4, 6, None]), ("10,20;30", [10, 20, 30]), ("1,500.5, 2,000,000", [1500.5, 2e6])],
)
def test_a_sweeps_values_are_read_as_people_list_them(text, values):
    assert parse_values(AXES["max_path_length"], text) == values


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("taupo", "Taupō"),
        ("f1", "Taupō"),
        ("school", "Taupō"),
        ("bridge", "bridge"),
        ("hub taupo west", "hub – Taupō (west)"),
        ("hub t", "hub – Taupō (east)"),
        ("all facil", "Select all facilities"),
        ("dual", "Rule: Dual homing"),
        ("export svg", "Export the picture: SVG"),
        ("solve", "Solve"),
    ],
)
def test_the_search_finds_names_ids_notes_and_commands(context_of, text, label):
    assert search(context_of(), text)[0].label == label
