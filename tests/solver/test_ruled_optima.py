"""Ruled networks with known optima, solved by the command and judged by a checker that shares no code with ours."""

import csv
import json
import runpy

import pytest

import solver
from planner.cli import main
from tests.reference import FOLDER, reference_file

EXPECTED = FOLDER / "rules" / "expected.csv"
OPTIMA = dict(list(csv.reader(EXPECTED.read_text(encoding="utf-8").splitlines()))[1:]) if EXPECTED.exists() else {}
# Holmberg, Rönnqvist and Yuan (1999). The larger ones are left to the benchmark.
PUBLISHED = {"holmberg-p1.json": 8848, "holmberg-p7.json": 9488, "holmberg-p13.json": 8252, "holmberg-p41.json": 6589}


def solved(name, engine, capsys):
    """The solution's status, and its cost by the other checker."""
    path = reference_file(f"rules/{name}")
    check = runpy.run_path(str(reference_file("tools/check_solution.py")))["check"]
    assert main(["solve", str(path), "--engine", engine, "--time-limit", "none", "--json"]) == 0
    solution = json.loads(capsys.readouterr().out)
    return solution["status"], check(json.loads(path.read_text(encoding="utf-8")), solution)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "cost"), (OPTIMA | PUBLISHED).items())
def test_auto_proves_the_optimum(name, cost, capsys):
    assert solved(name, "auto", capsys) == ("optimal", pytest.approx(float(cost)))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "cost"), OPTIMA.items())
def test_mcf_proves_the_optimum(name, cost, capsys):
    assert solved(name, "mcf", capsys) == ("optimal", pytest.approx(float(cost)))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "cost"), OPTIMA.items())
def test_the_heuristic_comes_close(name, cost, capsys):
    assert solved(name, "heuristic", capsys)[1] == pytest.approx(float(cost), rel=0.02)


@pytest.mark.parametrize("engine", ["hl-mcf", "benders"])
@pytest.mark.parametrize(("name", "cost"), OPTIMA.items())
def test_the_papers_engines_refuse_a_rule_by_name_and_take_mere_prices(name, cost, engine, capsys):
    path = reference_file(f"rules/{name}")
    if rules := solver.read(path).rules:
        assert main(["solve", str(path), "--engine", engine]) == 2
        message = capsys.readouterr().err
        assert all(rule in message for rule in rules)
    else:
        assert solved(name, engine, capsys) == ("optimal", pytest.approx(float(cost)))
