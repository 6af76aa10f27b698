"""Checks a plan's routes: that they follow the streets, what their trenches cost, and that they keep apart."""

from __future__ import annotations

from solver.model.errors import CheckError
from solver.model.network import Network
from solver.model.solution import Solution
from solver.streets.cabling import Cabling


class RouteCheck:
    """Reads the routes back from their points, so it relies on nothing that an engine knew about them."""

    def __init__(self, network: Network, solution: Solution) -> None:
        self._cabling = Cabling(network, solution)
        self.lengths = self._cabling.lengths
        self.trench_cost = network.pricing.trench_per_distance * self._cabling.trench_length

    def check_diversity(self) -> None:
        """The paths must have been checked."""
        cabling = self._cabling
        for facility, (stretch, *_) in cabling.exposed.items() if cabling.network.diverse_streets else ():
            name, (x, y) = cabling.street_name(stretch), cabling.stretches.points(stretch)[0]
            raise CheckError(
                f"all paths of {facility!r} follow {repr(name) if name else 'the street'} from ({x:.9g}, {y:.9g}), "
                "though there is a way around it"
            )
