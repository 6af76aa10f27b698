import uuid
from dataclasses import replace

from playwright.sync_api import expect

from solver import Link, Network, Node, solve
from solver.formats import network_json
from solver.model.units import format_money

CORES = {"a": (20, 10), "b": (20, -10), "waist": (40, 0), "c": (60, 10), "d": (60, -10)}
CORES |= {"north": (40, 40), "south": (40, -50)}
PAIRS = "hub b, b waist, waist c, waist d, c far, d far, hub north, north far, hub south, south far"


def hourglass():
    """Both cheap paths to far pass through waist. Dearer ones go round by north and south."""
    nodes = [Node("hub", "root", 0, 0), Node("far", "facility", 80, 0, state="open")]
    nodes += [Node(name, "core", *point) for name, point in CORES.items()]
    nodes += [Node("town", "client", 80, 10, demand=10), Node("farm", "client", 80, -30, demand=2)]
    links = [Link("hub", "a", risks=["bridge"]), Link("a", "waist", cost=20, length=100)]
    links += [Link(*pair.split()) for pair in PAIRS.split(", ")]
    return Network(nodes, links, f"Hourglass {uuid.uuid4().hex[:6]}", hop_limit=4, candidate_links="listed")


def with_node(network, node_id, **fields):
    return replace(network, nodes=[replace(node, **fields) if node.id == node_id else node for node in network.nodes])


def with_link(network, **fields):
    links = [replace(link, **fields) if link.ends == {"hub", "b"} else link for link in network.links]
    return replace(network, links=links)


class Steps:
    """Compares the page's cost after each change with that of the same change made in Python."""

    def __init__(self, planner):
        self.planner, self.network = planner, hourglass()
        self.costs = [solve(self.network).cost.total]
        planner.open_network(self.network)

    def leads_to(self, network, *, keep=False):
        cost = solve(network).cost.total
        assert abs(cost - self.costs[-1]) > 1
        self.planner.solve()
        expect(self.planner.cost).to_have_text(format_money(network, cost))
        if keep:
            self.network, self.costs = network, [*self.costs, cost]
        else:
            self.planner.press("Undo")


def test_each_rule_of_the_network_changes_the_plan(planner):
    steps = Steps(planner)
    expect(planner.region("Rules")).to_be_hidden()
    planner.press("Rules")
    expect(planner.region("Rules")).not_to_contain_text("streets")
    planner.choose("Paths share no", "Site")
    steps.leads_to(steps.network.with_settings(disjoint="sites"))
    for label, text, setting in (
        ("Longest path", 150, {"max_path_length": 150}),
        ("Coverage target", 80, {"min_coverage": 0.8}),
        ("Fixed cost of a link", 20, {"link_fixed": 20}),
    ):
        planner.enter(label, text)
        steps.leads_to(steps.network.with_settings(**setting))

    planner.click("waist")
    planner.choose("Kind", "Root")
    steps.leads_to(with_node(steps.network, "waist", kind="root"), keep=True)
    planner.field("Dual homing").check()
    steps.leads_to(steps.network.with_settings(dual_homing=True), keep=True)
    expect(planner.page.locator("#promise")).to_contain_text("or the loss of a root")
    planner.configure(links="All pairs")
    steps.leads_to(steps.network.with_settings(candidate_links="all"), keep=True)
    planner.enter("Longest link", 30)
    steps.leads_to(steps.network.with_settings(max_link_length=30))


def test_each_rule_of_a_node_or_a_link_changes_the_plan(planner):
    steps = Steps(planner)
    planner.click("far")
    planner.press("More fields")
    for node, label, field, value in (
        ("far", "Capacity", "capacity", 10),
        ("far", "Own hop limit", "hop_limit", 2),
        ("far", "Own number of paths", "disjoint_paths", 1),
        ("far", "Own longest path", "max_path_length", 150),
        ("farm", "Penalty", "penalty", 5),
    ):
        planner.click(node)
        planner.enter(label, value)
        steps.leads_to(with_node(steps.network, node, **{field: value}))

    planner.search("hub b")
    for label, text, fields in (
        ("Length", 90, {"length": 90}),
        ("Route", "0 0, 0 -60, 20 -10", {"route": [(0, 0), (0, -60), (20, -10)]}),
        ("Risks", "bridge", {"risks": ["bridge"]}),
    ):
        planner.enter(label, text)
        steps.leads_to(with_link(steps.network, **fields))

    planner.press("Add a parallel link")
    planner.enter("Cost", 1)
    named = with_link(steps.network, id="first")
    steps.leads_to(replace(named, links=[*named.links, Link("hub", "b", cost=1, id="second")]), keep=True)
    assert len(network_json.from_dict(planner.saved_network()).links_between[frozenset(("hub", "b"))]) == 2


def test_an_infeasible_network_names_the_rule_and_is_mended_in_one_click(planner):
    planner.open_network(with_node(with_node(hourglass(), "hub", serves_clients=False), "far", capacity=11))
    planner.solve()
    expect(planner.status).to_have_text("Infeasible")
    expect(planner.region("Result")).to_contain_text("capacity is 11")
    planner.page.locator(".remedies button").first.click()
    expect(planner.status).to_have_text("Optimal")


def test_a_risk_is_picked_and_a_rule_is_set_for_all_and_in_the_table(planner):
    planner.open_network(hourglass())
    planner.press("Rules")
    planner.page.get_by_role("list", name="All risks").get_by_role("button").click()
    expect(planner.page.get_by_role("list", name="Links of the risk")).to_have_text("hub – a")
    own_rules = planner.page.get_by_role("list", name="Rules of nodes and links")
    own_rules.get_by_role("button", name="Penalty").click()
    expect(planner.field("Penalty")).to_be_focused()
    planner.page.keyboard.type("7\n")
    expect(own_rules).to_contain_text("Penalty2 nodes")
    planner.keys("Escape")
    expect(planner.field("Penalty")).to_have_count(0)

    own_rules.get_by_role("button", name="Risks").click()
    expect(planner.page.locator("#link-table .ag-cell[col-id=risks]", has_text="bridge")).to_have_count(1)
    planner.press("Nodes")
    row = planner.page.locator("#node-table .ag-row", has_text="far").first
    row.locator("[col-id=capacity]").dblclick()
    planner.page.locator("#node-table .ag-cell-inline-editing input").fill("1234.5678")
    planner.keys("Enter")
    expect(row.locator("[col-id=capacity]")).to_have_text("1,234.568")
    expect(planner.field("Capacity")).to_have_value("1234.5678")
