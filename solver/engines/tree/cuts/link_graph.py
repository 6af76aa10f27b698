"""The LP's links and demands, as the kernels that look for cuts see them."""

from __future__ import annotations

from typing import NamedTuple

from solver.numeric.arrays import Floats, Ints


class LinkGraph(NamedTuple):
    """The demands are a point's first columns, and the links its last."""

    ends: Ints  # nodes, tail first
    cost: Floats
    member_start: Ints  # where each demand's entries of `members` start
    members: Ints
    num_sites: int
    num_layers: int
    is_directed: bool
