"""What an open facility's paths must satisfy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.numeric.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class PathRule:
    """Every rule on paths, as arrays. A path starts at any root, passes through no other, and shares no link."""

    num_roots: int
    num_paths: Ints  # for each server: its λ. A root's entry is the network's, and unused.
    hop_limit: Ints  # for each server: its H, at most sites - 1, which no simple path can exceed
    max_length: Floats  # for each server: its longest path, or infinity
    link_length: Floats  # for each link; 0 unless some server has a longest path
    risk_start: Ints  # the risks of link k are risks[risk_start[k] : risk_start[k + 1]]
    risks: Ints
    risk_names: tuple[str, ...] = ()
    is_site_disjoint: bool = False
    is_dual_homed: bool = False
    condition: Callable[[int, list[list[int]]], bool] | None = None  # A further test of a facility and its paths.

    @cached_property
    def length_limit(self) -> Floats:
        """`max_length` plus half of what the checker allows for rounding. Searches compare with this."""
        return self.max_length + np.maximum(5e-10, 5e-15 * self.max_length)

    def risks_of(self, link: int) -> list[int]:
        return self.risks[self.risk_start[link] : self.risk_start[link + 1]].tolist()
