"""Tests of the changed copy of the code. test_walkthroughs.py runs them there."""

import json
from collections import Counter
from dataclasses import replace

import pytest

import solver
from planner.cli import main
from planner.views import drawer
from planner.views.callbacks import OUTPUTS
from planner.views.context import Context
from planner.views.open_pages import OpenPage, PageView
from planner.workspace import Workspace
from solver import Link, Network, Node, Street
from tests import ruled_brute_force

# The cheap way to `far` leads through `near`.
NETWORK = Network(
    [
        Node("hub", "root", 0, 0),
        Node("near", "facility", 1, 0, state="open"),
        Node("far", "facility", 2, 0, state="open"),
    ],
    [Link("hub", "near", 1), Link("near", "far", 1), Link("hub", "far", 10)],
    disjoint_paths=1,
    core_relays=True,
)


def test_auto_equals_brute_force_under_the_rule_and_any_others(monkeypatch):
    all_paths, outcomes = ruled_brute_force.simple_paths, Counter()

    def allowed_paths(network, facility):
        for sites, links in all_paths(network, facility):
            if not (network.core_relays and any(site.startswith("f") for site in sites[1:-1])):
                yield sites, links

    monkeypatch.setattr(ruled_brute_force, "simple_paths", allowed_paths)
    for seed in range(60):
        network = ruled_brute_force.ruled_network(seed)
        ruled = replace(network, core_relays=True)
        least, solution = ruled_brute_force.optimum(ruled), solver.solve(ruled, time_limit=None)
        if least is None:
            assert solution.status == "infeasible" and solution.reasons, seed
        else:
            assert (solution.status, solution.cost.total) == ("optimal", pytest.approx(least)), seed
        outcomes[least is None, least != ruled_brute_force.optimum(network)] += 1
    assert outcomes[False, True] > 10 and outcomes[True, True] > 0


@pytest.mark.parametrize("engine", sorted(set(solver.ENGINES) - {"auto"}))
def test_other_engines_refuse_the_rule(engine):
    with pytest.raises(solver.InputError, match="relays at core nodes only"):
        solver.solve(NETWORK, engine=engine)


def test_the_street_method_refuses_the_rule():
    with pytest.raises(solver.InputError, match="relays at core nodes only"):
        solver.solve(replace(NETWORK, streets=[Street([(0, 0), (2, 0)])], diverse_streets=True))


def test_the_rule_has_a_field_a_flag_and_a_check(tmp_path, capsys):
    solver.write(NETWORK, tmp_path / "network.json")
    assert solver.read(tmp_path / "network.json") == NETWORK
    for flags, cost in (([], 11), (["--no-core-relays"], 2)):
        assert main(["solve", str(tmp_path / "network.json"), "--json", *flags]) == 0
        assert json.loads(capsys.readouterr().out)["cost"]["total"] == cost
    with pytest.raises(solver.CheckError, match="another facility"):
        solver.check(NETWORK, solver.solve(replace(NETWORK, core_relays=False)))


def test_the_page_has_the_switch_and_the_panel(tmp_path):
    def shown(name):
        (output,) = (output for output in OUTPUTS if (output.name, output.prop) == (name, "content"))
        return json.dumps(output.render(context), default=lambda part: part.to_plotly_json())

    with Workspace(tmp_path, NETWORK) as workspace:
        context = Context(workspace, OpenPage("a"), PageView(shows_rules=True))
        assert "Core relays only" in shown("rules")
        assert drawer.titles()["roots"] == "Roots" and "hub" in shown("root-list")


def test_the_format_is_read(tmp_path):
    (tmp_path / "a.txt").write_text("SITE hub 0 0\n\nSITE mill 300 400.5\n")
    mill = solver.read(tmp_path / "a.txt").by_id["mill"]
    assert (mill.x, mill.y) == (300, 400.5)
    (tmp_path / "a.txt").write_text("SITE hub 0 0\nSITE mill 3\n")
    with pytest.raises(solver.InputError, match=r"a\.txt.*line 2"):
        solver.read(tmp_path / "a.txt")
