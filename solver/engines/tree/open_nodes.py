"""The open nodes of the tree, which the workers share. The least of their bounds is the proof so far."""

from __future__ import annotations

import heapq
import itertools
import math
import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.engines.support.search import Search
from solver.lp.working_lp import SavedBasis
from solver.numeric.arrays import Bools

# Beyond this open nodes forget their bases, and beyond twice this they are searched depth first.
MAX_BYTES = 300_000_000


@dataclass(frozen=True, slots=True)
class Branch:
    """The decision that made a node, kept to learn what such decisions gain."""

    candidate: int  # a column, or after the columns a sum of links
    value: float  # at the parent's point
    is_up: bool
    parent_objective: float

    @property
    def limit(self) -> int:
        """The candidate's new lower or upper bound."""
        return math.floor(self.value) + self.is_up

    @property
    def distance(self) -> float:
        return abs(self.limit - self.value)


@dataclass(eq=False, slots=True)
class TreeNode:
    bound: float
    offset: float  # The part of the cost that the LP does not see.
    fixings: NDArray[np.uint8]  # Packed: which columns must be 1, and which may be above 0.
    depth: int = 0
    branch: Branch | None = None
    basis: SavedBasis | None = None
    pool_number: int = 0
    sum_limits: tuple[tuple[int, int], ...] = ()  # See `Relaxation.sum_limit`. A later entry overrides an earlier.

    @property
    def num_bytes(self) -> int:
        return 600 + self.fixings.nbytes + (sum(part.nbytes for part in self.basis) // 2 if self.basis else 0)


def packed(must: Bools, may: Bools) -> NDArray[np.uint8]:
    return np.packbits((must, may), axis=1)


class OpenNodes:
    def __init__(self, search: Search, nodes: list[TreeNode]) -> None:
        self._search = search
        self._heap: list[tuple[float, int, TreeNode]] = []
        self._taken: set[TreeNode] = set()
        self._unresolved = math.inf
        self._num_bytes = 0
        self._serial = itertools.count(0, -1)  # Among equal bounds the newest goes first.
        self._lock = threading.Lock()
        for node in nodes:
            self._push(node)

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def is_exhausted(self) -> bool:
        with self._lock:
            return not self._heap and not self._taken

    @property
    def is_crowded(self) -> bool:
        return self._num_bytes > 2 * MAX_BYTES

    @property
    def least_waiting(self) -> float:
        with self._lock:
            return self._heap[0][0] if self._heap else math.inf

    def take(self) -> TreeNode | None:
        with self._lock:
            if not self._heap:
                return None
            node = heapq.heappop(self._heap)[2]
            self._num_bytes -= node.num_bytes
            self._taken.add(node)
            return node

    def replace(self, node: TreeNode, waiting: list[TreeNode], kept: TreeNode | None = None) -> None:
        """Close a taken node. Its children wait, but for one that the worker keeps."""
        with self._lock:
            self._taken.remove(node)
            if kept is not None:
                self._taken.add(kept)
            for child in waiting:
                self._push(child)
        self.publish_bound()

    def abandon(self, node: TreeNode) -> None:
        """Give up on a node whose LP cannot be solved. No proof can then pass its bound."""
        with self._lock:
            self._unresolved = min(self._unresolved, node.bound)
        self.replace(node, [])

    def publish_bound(self) -> None:
        with self._lock:
            waiting = self._heap[0][0] if self._heap else math.inf
            bound = min(self._unresolved, waiting, *(node.bound for node in self._taken))
        self._search.offer_bound(bound)

    def _push(self, node: TreeNode) -> None:
        if self._num_bytes > MAX_BYTES:
            node.basis = None
        self._num_bytes += node.num_bytes
        heapq.heappush(self._heap, (node.bound, next(self._serial), node))
