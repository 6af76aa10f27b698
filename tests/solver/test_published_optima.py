"""Optima published with OR-Library and SteinLib (J. E. Beasley) and UflLib (Kratica et al., M. Hoefer)."""

import pytest

import solver
from tests.reference import reference_file

OPTIMA = {
    "orlib/cap71.txt": 932615.75,
    "orlib/cap74.txt": 1034976.975,
    "orlib/cap101.txt": 796648.4375,
    "orlib/cap104.txt": 928941.75,
    "orlib/cap131.txt": 793439.5625,
    "orlib/cap134.txt": 928941.75,
    "ufllib/Kcapmo1.txt": 1156.909,
    "ufllib/Kcapmo2.txt": 1227.667,
    "steinlib/b01.stp": 82,
    "steinlib/b04.stp": 59,
    "steinlib/b07.stp": 111,
    "steinlib/b10.stp": 86,
    "steinlib/b13.stp": 165,
    "steinlib/b16.stp": 127,
    "steinlib/b18.stp": 218,
    "steinlib/c01.stp": 85,
}


@pytest.mark.parametrize(("name", "cost"), OPTIMA.items())
def test_proves_the_published_optimum(name, cost):
    solution = solver.solve(solver.read(reference_file(f"data/{name}")), time_limit=None)
    assert solution.status == "optimal"
    assert solution.cost.total == pytest.approx(cost, rel=1e-7)
