"""A binary heap of the numbers from 0 to n - 1, for kernels."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.numeric.arrays import Floats, Ints
from solver.numeric.compiled import subroutine


class Heap(NamedTuple):
    items: Ints  # the first `size[0]` are in the heap, the least first
    keys: Floats  # in the order of `items`
    slot: Ints  # for each number: its place in `items`, or -1
    size: Ints


def new_heap(capacity: int) -> Heap:
    return Heap(
        np.zeros(capacity, np.int64), np.zeros(capacity), np.full(capacity, -1, np.int64), np.zeros(1, np.int64)
    )


@subroutine
def push(heap: Heap, item: int, key: float) -> None:
    """Add the item, or lower its key if it is there."""
    slot = heap.slot[item]
    if slot < 0:
        slot = heap.size[0]
        heap.size[0] += 1
    while slot > 0 and heap.keys[(slot - 1) >> 1] > key:
        parent = (slot - 1) >> 1
        heap.items[slot], heap.keys[slot] = heap.items[parent], heap.keys[parent]
        heap.slot[heap.items[slot]] = slot
        slot = parent
    heap.items[slot], heap.keys[slot], heap.slot[item] = item, key, slot


@subroutine
def pop(heap: Heap) -> int:
    """Remove and return the item with the least key."""
    least, size = heap.items[0], heap.size[0] - 1
    item, key, slot = heap.items[size], heap.keys[size], 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and heap.keys[child + 1] < heap.keys[child]:
            child += 1
        if heap.keys[child] >= key:
            break
        heap.items[slot], heap.keys[slot] = heap.items[child], heap.keys[child]
        heap.slot[heap.items[slot]] = slot
        slot = child
    heap.items[slot], heap.keys[slot], heap.slot[item] = item, key, slot
    heap.slot[least], heap.size[0] = -1, size
    return least


@subroutine
def clear(heap: Heap) -> None:
    for slot in range(heap.size[0]):
        heap.slot[heap.items[slot]] = -1
    heap.size[0] = 0
