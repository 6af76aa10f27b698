"""The LP of a plan on streets. It has a column for each route that has been found worth having.

A cut is written over *features*: the other columns, each link, the count of cables in each section, and each link's
passing each section. A route's column is the sum of its features. So a cut also holds for the routes that are not yet
known, and its dual value prices them.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, hstack, vstack

from solver.engines.streets.bounding.targets import Targets
from solver.engines.streets.sections import Sections
from solver.engines.support.search import Search
from solver.numeric.arrays import Bools, Floats, Ints
from solver.numeric.stopped import Stopped

SHORTFALL_COST = 1e7  # of the column that makes up for any cut, so that the LP always has a solution
MAX_IDLE = 9  # A solve adds 3 to a cut that is slack, and 1 to one that is tight without a dual value.

Route = tuple[int, tuple[int, ...]]  # a link, and its sections from its second site back to its first


class Inequality(NamedTuple):
    """The sum of values times features is at least `least`."""

    features: Ints
    values: Floats
    least: float

    def violation(self, values: Floats) -> float:
        return float(self.least - values[self.features] @ self.values)


def inequality(*terms: tuple[ArrayLike, ArrayLike], least: float = 0.0) -> Inequality:
    """Each term is some features and their values, which broadcast together."""
    features = [np.atleast_1d(np.asarray(term[0], np.int64)) for term in terms]
    values = [np.full(len(own), term[1], float) for own, term in zip(features, terms, strict=True)]
    return Inequality(np.concatenate(features), np.concatenate(values), least)


class Prices(NamedTuple):
    """What the cuts' dual values say."""

    constant: float
    reduced_cost: Floats  # of each column that is no route
    link_worth: Floats
    tolls: csr_array  # links x sections: what a link loses of its worth by passing a section
    rebates: Floats  # for each section: what any new cable gains by passing it
    link_dual: Floats  # of the row that lets a link take one route at most


class RouteProgram:
    """Columns: the targets, each cluster of clients' access cost, the trenches, spare cable, the shortfall, the routes.

    Spare cable may stand in for a cable in a section, at its price. So no dual value makes a section cost less than
    nothing, and a shortest-path search can price the routes.
    """

    def __init__(self, streets: Sections, search: Search, targets: Targets) -> None:
        self.streets, self.targets, self._search = streets, targets, search
        problem, access = streets.problem, targets.access
        self.num_links, num_clusters = len(problem.links), int(access.cluster.max(initial=0)) + 1
        self.first_access, self.first_trench = targets.count, targets.count + num_clusters
        self.cost = np.concatenate((-access.saving, np.ones(num_clusters), np.tile(streets.trench_cost, 3)))
        self.cost[: problem.num_servers] += problem.opening_cost
        self.cost[0] += access.base_cost  # The first root is always open.
        self.lower, self.upper = np.zeros(len(self.cost)), np.ones(len(self.cost))
        self.upper[self.first_access : self.first_trench] = streets.dearest_plan
        self.first_link = len(self.cost)
        self._first_any_passing = self.first_link + self.num_links
        self._first_passing = self._first_any_passing + streets.count
        self._shortfall = self.first_link + streets.count  # among the columns

        self.routes: list[Route] = []
        self._known: set[Route] = set()
        self.point, self.route_value, self.objective = np.zeros(len(self.cost)), np.zeros(0), 0.0
        self.spare_cable = np.zeros(streets.count)
        self.is_short = False  # whether the point breaks cuts that the LP already has

        # Features are numbered as they are first met, since most never are. Zero stands for "not yet".
        self._number = np.zeros(self._first_passing + self.num_links * streets.count, np.int32)
        self._features = np.zeros(1, np.int64)
        self._cuts, self._least, self._idle = csr_array((0, 1)), np.zeros(0), np.zeros(0, np.int64)
        self._columns = csr_array((1, 0))  # features x columns
        own_features = np.append(np.arange(self.first_link), self.any_passing(np.arange(streets.count)))
        self._add_features([*own_features[:, None], own_features[:0]])
        self._highs = self._new_lp()

    def _new_lp(self) -> Any:  # The stubs of highspy lack some of its methods.
        """Its first rows let each link take one route at most."""
        highs, streets = highspy.Highs(), self.streets
        highs.silent()
        highs.setOptionValue("presolve", "off")
        cost = np.concatenate((self.cost, streets.rule.link_price * streets.length, [SHORTFALL_COST]))
        highs.addVars(len(cost), np.zeros(len(cost)), np.append(self.upper, np.full(streets.count + 1, np.inf)))
        highs.changeColsCost(len(cost), _upto(len(cost)), cost)
        no_entries = np.zeros(self.num_links, np.int32), np.zeros(0, np.int32), np.zeros(0)
        highs.addRows(self.num_links, np.zeros(self.num_links), np.ones(self.num_links), 0, *no_entries)
        return highs

    def passing(self, links: ArrayLike, sections: ArrayLike) -> Ints:
        """The features that say that these links pass these sections."""
        return self._first_passing + np.asarray(links, np.int64) * self.streets.count + np.asarray(sections, np.int64)

    def any_passing(self, sections: ArrayLike) -> Ints:
        """The features that count the new cables in these sections."""
        return self._first_any_passing + np.asarray(sections, np.int64)

    def trench(self, sections: ArrayLike) -> Ints:
        """Three rows of features: these sections are dug as a ring, as a spur from their first end, or towards it."""
        return np.add.outer(self.first_trench + self.streets.count * np.arange(3), sections)

    @property
    def link_value(self) -> Floats:
        links = np.array([link for link, _ in self.routes[: len(self.route_value)]], np.int64)
        return np.bincount(links, self.route_value, self.num_links).astype(float)

    def used_routes(self) -> list[tuple[Route, float]]:
        return [(self.routes[each], self.route_value[each]) for each in np.flatnonzero(self.route_value > 1e-7)]

    def add_cuts(self, cuts: Sequence[Inequality]) -> None:
        block = self._matrix([cut.features for cut in cuts], np.concatenate([cut.values for cut in cuts]))
        least = np.array([cut.least for cut in cuts], float)
        shortfall = np.ones(len(cuts)), np.full(len(cuts), self._shortfall), np.arange(len(cuts) + 1)
        rows = block @ self._columns + csr_array(shortfall, (len(cuts), self._columns.shape[1]))
        self._highs.addRows(len(cuts), least, np.full(len(cuts), np.inf), rows.nnz, *_entries(rows))
        self._cuts, self._least = vstack((self._cuts, block), "csr"), np.append(self._least, least)
        self._idle = np.append(self._idle, np.zeros(len(cuts), np.int64))

    def add_routes(self, routes: Sequence[Route]) -> int:
        """Returns how many were new."""
        if not (new := [route for route in dict.fromkeys(routes) if route not in self._known]):
            return 0
        block = self._add_features([self._features_of(*route) for route in new])
        own_row = np.ones(len(new)), [link for link, _ in new], np.arange(len(new) + 1)
        columns = hstack((csr_array(own_row, (len(new), self.num_links)), (self._cuts @ block).T.tocsr()), "csr")
        cost = np.array([self.streets.route_cost(*route) for route in new])
        self._highs.addCols(
            len(new), cost, np.zeros(len(new)), np.full(len(new), np.inf), columns.nnz, *_entries(columns)
        )
        self.routes += new
        self._known.update(new)
        return len(new)

    def _features_of(self, link: int, sections: Sequence[int]) -> Ints:
        counted = () if link in self.streets.fixed_routes else sections
        return np.concatenate(([self.first_link + link], self.passing(link, sections), self.any_passing(counted)))

    def _add_features(self, columns: list[Ints]) -> csr_array:
        block = self._matrix(columns, np.ones(sum(map(len, columns)))).T.tocsr()
        self._columns = hstack((self._columns, block), "csr")
        return block

    def _matrix(self, rows: list[Ints], values: Floats) -> csr_array:
        features = np.concatenate(rows)
        new = np.unique(features[self._number[features] == 0])
        self._number[new] = len(self._features) + np.arange(len(new))
        self._features = np.append(self._features, new)
        size = len(self._features)
        self._cuts.resize((self._cuts.shape[0], size))
        self._columns.resize((size, self._columns.shape[1]))
        return csr_array((values, self._number[features], np.cumsum([0, *map(len, rows)])), (len(rows), size))

    def restrict(self, least_open: Floats, most_open: Floats, is_built: Bools, is_allowed: Bools) -> None:
        """Bound the openings, force some links, and allow only some of the routes."""
        size, highs = len(least_open), self._highs
        self.lower[:size], self.upper[:size] = least_open, most_open
        highs.changeColsBounds(size, _upto(size), least_open, most_open)
        routes = _upto(len(self.routes)) + self._shortfall + 1
        highs.changeColsBounds(len(routes), routes, np.zeros(len(routes)), np.where(is_allowed, np.inf, 0.0))
        highs.changeRowsBounds(self.num_links, _upto(self.num_links), is_built.astype(float), np.ones(self.num_links))

    def solve(self) -> Prices:
        """The prices need not be optimal for a bound to follow from them."""
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + max(1e-3, min(self._search.seconds_left, 1e9)))
        highs.setOptionValue("simplex_iteration_limit", 2_000)
        for is_afresh in (False, True):
            if is_afresh:
                highs.clearSolver()
            while True:
                highs.run()
                self._search.statistics["pivots"] += max(0, highs.getInfo().simplex_iteration_count)
                if self._search.should_stop():
                    raise Stopped
                if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                    break
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                prices = self._read_solution()
                self._drop_idle_cuts()
                return prices
        raise Stopped

    def _read_solution(self) -> Prices:
        solution, first = self._highs.getSolution(), self.first_link
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        self.point, self.route_value = values[:first], values[self._shortfall + 1 :]
        self.spare_cable, self.is_short = values[first : self._shortfall], bool(values[self._shortfall] > 1e-9)
        self.objective = self._highs.getInfo().objective_function_value
        dual = np.maximum(duals[self.num_links :], 0.0)
        is_slack = np.array(solution.row_value)[self.num_links :] > self._least + 1e-6
        self._idle = np.where(dual > 0, 0, self._idle + np.where(is_slack, 3, 1))
        worth = dual @ self._cuts if len(dual) else np.zeros(len(self._features))
        is_toll = (self._features >= self._first_passing) & (worth < 0)
        where = np.divmod(self._features[is_toll] - self._first_passing, max(1, self.streets.count))
        tolls = csr_array((-worth[is_toll], where), (self.num_links, self.streets.count))
        own, links, rebates = np.split(worth[self._number[: self._first_passing]], [first, self._first_any_passing])
        return Prices(float(dual @ self._least), self.cost - own, links, tolls, rebates, duals[: self.num_links])

    def _drop_idle_cuts(self) -> None:
        """Only cuts whose slack is in the basis go, so the basis stays whole."""
        is_idle = self._idle > MAX_IDLE
        if is_idle.sum() > 30 + len(is_idle) / 8:
            basic = np.array(self._highs.getBasicVariables()[1])
            is_basic = np.zeros(self.num_links + len(is_idle), bool)
            is_basic[-1 - basic[basic < 0]] = True
            is_idle &= is_basic[self.num_links :]
            self._highs.deleteRows(int(is_idle.sum()), (np.flatnonzero(is_idle) + self.num_links).astype(np.int32))
            self._cuts, self._least, self._idle = self._cuts[~is_idle], self._least[~is_idle], self._idle[~is_idle]


def _upto(count: int) -> np.ndarray:
    return np.arange(count, dtype=np.int32)


def _entries(matrix: csr_array) -> tuple[np.ndarray, np.ndarray, Floats]:
    return matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
