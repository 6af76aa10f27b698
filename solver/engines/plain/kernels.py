"""Runs each of the tree's compiled loops once."""

import numpy as np

from solver.engines.facility_first.set_roots import facility_first
from solver.engines.support.toy import toy_search
from solver.engines.tree.cut_finder import CutFinder, CutRound
from solver.engines.tree.link_columns import undirected
from solver.engines.tree.node_solver import NodeSolver
from solver.engines.tree.search_tree import whole_problem
from solver.lp.working_lp import WorkingLp


def load_facility_first() -> None:
    search = toy_search()
    facility_first(search.problem, search, undirected(search.problem, search.cost))


def load_tree() -> None:
    search = toy_search()
    tree = whole_problem(search.problem, search, undirected(search.problem, search.cost), max_groups=2)
    lp = WorkingLp(
        tree.pool, tree.relaxation.cost, tree.relaxation.first_link, np.ones(len(tree.relaxation.cost), bool)
    )
    lp.restore(lp.snapshot())
    finder = CutFinder(tree.relaxation, tree.families)
    list(finder.core(CutRound(lp.point + (np.arange(len(lp.point)) < lp.first_link), lp.cost, lp.is_active, 0.1)))
    lp.drop_idle_rows(0)
    NodeSolver(tree).dive()
