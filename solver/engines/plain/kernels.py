"""Runs each of the tree's compiled loops once."""

import numpy as np

from solver.engines.facility_first.forest import facility_first
from solver.engines.support.toy import toy_search
from solver.engines.tree.arcs import undirected
from solver.engines.tree.separation import Separator
from solver.engines.tree.tree import whole_problem
from solver.engines.tree.worker import Worker
from solver.lp.program import Program


def load_facility_first() -> None:
    search = toy_search()
    facility_first(search.problem, search, undirected(search.problem, search.cost))


def load_tree() -> None:
    search = toy_search()
    tree = whole_problem(search.problem, search, undirected(search.problem, search.cost), max_groups=2)
    program = Program(tree.pool, tree.model.cost, tree.model.first_link, np.ones(len(tree.model.cost), bool))
    program.restore(program.snapshot())
    Separator(tree.model, tree.families).zero_half(tree.pool.rows, program.rows, program.point)
    Worker(tree).dive()
