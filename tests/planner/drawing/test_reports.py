import base64
import io
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pytest

import solver
from planner import samples
from planner.drawing.report import html_report
from planner.drawing.workbook import workbook
from solver import CheckError, Cost, Link, Network, Node, Pricing, Solution, Status

VALLEY, PLAN = samples.first_start()


class Document(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(data.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def sheets(network, plan):
    book = openpyxl.load_workbook(io.BytesIO(workbook(network, plan)))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    rows = {sheet.title: list(sheet.values) for sheet in book}
    return {title: [dict(zip(head, row, strict=True)) for row in body] for title, (head, *body) in rows.items()}


def test_the_report_needs_no_other_file_and_tells_the_whole_plan():
    document = Document(html_report(VALLEY, PLAN))
    (picture,) = document.addresses
    assert b">north<" in base64.b64decode(picture.removeprefix("data:image/svg+xml;base64,"))
    for phrase in ("1,413", "proved optimal", "hub → millbrook → north", "hub – riverside", "No site but the root"):
        assert phrase in document.text


def test_the_report_warns_of_weak_points_and_of_an_open_gap():
    plan = solver.solve(VALLEY, disjoint_paths=1, engine="heuristic", iterations=100)
    text = Document(html_report(VALLEY, replace(plan, status=solver.Status.FEASIBLE, lower_bound=0))).text
    assert f"any one of {len(plan.links)} links cuts off" in text
    assert "Single points of failure" in text
    assert "proved optimal" not in text


def test_the_workbooks_rows_add_up_to_the_plans_costs():
    network = samples.load("islands")
    plan = solver.solve(network, engine="heuristic", iterations=100)
    book = sheets(network, plan)
    assert sum(row["Cost"] for row in book["Links"]) == plan.cost.core
    assert {(row["Work"], row["Cost"] == 0) for row in book["Links"]} == {("existing", True), ("build", False)}
    assert sum(row["Cost"] for row in book["Assignments"]) == plan.cost.access
    assert {row["Client"]: row["Server"] for row in book["Assignments"]} == plan.assignment
    assert sum(row["Opening cost"] for row in book["Facilities"]) == plan.cost.opening
    assert [row["Route"].split(" → ") for row in book["Paths"]] == [it for own in plan.paths.values() for it in own]


def test_names_stay_text_and_repeated_labels_stay_apart():
    nodes = [Node("=SUM(A1)", "root", 0, 0), Node("<script>x</script>", "facility", 5, 5, state="open")]
    nodes += [Node(name, "client", 5, 6, label="{{ 7 * 7 }}\x01") for name in "ab"]
    network = Network(nodes, name="</title><script>", disjoint_paths=1)
    plan = solver.solve(network)
    document = Document(html_report(network, plan))
    assert "script" not in document.tags
    assert "=SUM(A1) → <script>x</script>" in document.text
    book = sheets(network, plan)
    assert book["Links"][0]["From"] == "=SUM(A1)"
    assert len({row["Client"] for row in book["Assignments"]}) == 2


def test_a_plan_that_builds_nothing_is_reported():
    network = Network([Node("hub", "root")])
    plan = solver.solve(network)
    assert "No facility is open" in Document(html_report(network, plan)).text
    assert sheets(network, plan)["Links"] == []


@pytest.mark.parametrize("make", [html_report, workbook])
def test_a_plan_that_fails_the_check_is_never_reported(make):
    with pytest.raises(CheckError):
        make(VALLEY, replace(PLAN, links=PLAN.links[1:]))


def ruled_plan():
    """Two roots, two cables side by side, a full cabinet and a farm that is left out. The costs are worked by hand."""
    nodes = [Node("east", "root", 0, 0, serves_clients=False), Node("west", "root", 90, 0, serves_clients=False)]
    nodes += [Node("cab", "facility", 3, 4, label="Cabinet", opening_cost=100, capacity=5)]
    nodes += [Node("mill", "client", 3, 6, demand=4), Node("farm", "client", 3, 90, demand=2, penalty=7.5)]
    links = [Link("east", "cab", id="old", state="existing", length=6, risks=["bridge"]), Link("east", "cab", id="new")]
    network = Network(nodes, links, pricing=Pricing(10, link_fixed=30), currency="EUR", length_unit="km")
    return network, Solution(
        Status.FEASIBLE,
        "auto",
        3,
        2,
        cost=Cost(195.5, opening=100, access=8, core=80, penalty=7.5),
        open=["cab"],
        assignment={"mill": "cab"},
        unserved=["farm"],
        links=[("east", "cab", "old"), ("east", "cab", "new")],
        levels={"east": 0, "west": 0, "cab": 1},
        paths={"cab": [["east", "cab"], ["east", "cab"]]},
        path_links={"cab": [[0], [1]]},
    )


def test_the_bill_of_materials_adds_up_to_the_plans_cost():
    *lines, total = sheets(*ruled_plan())["Materials"]
    assert [(row["Item"], row["Quantity"], row["Cost (EUR)"]) for row in lines] == [
        ("New cable", 5, 50),
        ("Existing cable", 6, 0),
        ("Equipment at the ends of new links", 1, 30),
        ("Cabinet", 1, 100),
        ("Access for served clients", 1, 8),
        ("Penalties for unserved clients", 1, 7.5),
    ]
    assert (total["Cost (EUR)"], lines[3]["Detail"]) == (195.5, "1 client, load 4 of 5")


def test_reports_know_the_rules():
    book, text = sheets(*ruled_plan()), Document(html_report(*ruled_plan())).text
    assert [row["Server"] for row in book["Assignments"]] == ["Cabinet [cab]", "(unserved)"]
    assert [(row["Id"], row["Risks"], row["Length (km)"]) for row in book["Links"]] == [
        ("old", "bridge", 6),
        ("new", None, 5),
    ]
    for phrase in (
        "195.50 EUR",
        "Not served: farm",
        "east and west",
        "(by old)",
        "Roots whose loss",
        "Fixed cost of a link",
    ):
        assert phrase in text


def test_cable_of_unknown_length_has_no_quantity():
    nodes = [Node("r", "root"), Node("f", "facility", state="open")]
    network = Network(nodes, [Link("r", "f", 12)], disjoint_paths=1, candidate_links="listed")
    cable = sheets(network, solver.solve(network))["Materials"][0]
    assert (cable["Quantity"], cable["Cost"]) == (None, 12)
