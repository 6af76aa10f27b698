"""The default engine. It picks the fastest method that holds under the network's rules."""

from __future__ import annotations

from importlib import import_module

from solver.engines.support.method import STREET_RULES, Method
from solver.problem import Problem


def method_for(problem: Problem) -> Method:
    if problem.rules & STREET_RULES:
        return _load("streets")
    if _is_steiner_tree(problem):
        return _load("sparse")
    plain = _load("plain")
    if problem.rules <= plain.rules:
        return plain
    ruled = _load("ruled")
    return ruled if problem.rules <= ruled.rules else _load("general")


def _is_steiner_tree(problem: Problem) -> bool:
    """Whether all that is left to choose is a tree that joins the facilities that must open."""
    is_tree = not problem.rules and problem.disjoint_paths == 1 and not problem.has_hop_limit
    return is_tree and bool((problem.is_worth_opening == problem.must_open).all())


def _load(folder: str) -> Method:
    """Only the chosen method is imported, so a network without rules does not wait for the others."""
    return import_module(f"solver.engines.{folder}.method").METHOD
