"""Remembers cores that were refused, since the search proposes the same ones again and again."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.engines.annealing.record_arrays import Record, Records, new_record, record_type
from solver.engines.rewiring.pool import FoundCore
from solver.numeric.arrays import Ints
from solver.numeric.compiled import subroutine
from solver.problem import Problem

NUM_SLOTS = 1 << 15

REFUSAL = record_type(key=int, least_excess=int)
KEYS = record_type(current=int, proposed=int)


class Refusals(NamedTuple):
    """A hash table. A core's key is the exclusive or of those of its links and open facilities (Zobrist hashing)."""

    slots: Records
    link_keys: Ints
    server_keys: Ints
    keys: Record


def new_refusals(problem: Problem) -> Refusals:
    keys = np.random.default_rng(1).integers(1 << 62, size=problem.num_servers + len(problem.links))
    keys[: problem.num_roots] = 0  # In an exchange, a root stands for no facility.
    server_keys, link_keys = np.split(keys, [problem.num_servers])
    return Refusals(np.zeros(NUM_SLOTS, REFUSAL), link_keys, server_keys, new_record(KEYS))


def set_current(refusals: Refusals, core: FoundCore) -> None:
    parts = np.append(refusals.link_keys[list(core.links)], refusals.server_keys[core.facilities])
    refusals.keys["current"] = np.bitwise_xor.reduce(parts)


@subroutine
def propose(refusals: Refusals, flips: Ints, exchange: Record) -> int:
    """Note the key of the core after an exchange. Returns the excess that it is known to have at least."""
    key = refusals.keys.current ^ refusals.server_keys[exchange.opened] ^ refusals.server_keys[exchange.closed]
    for index in range(exchange.num_flips):
        key ^= refusals.link_keys[flips[index]]
    refusals.keys.proposed, slot = key, refusals.slots[key % NUM_SLOTS]
    return slot.least_excess if slot.key == key else 0


@subroutine
def refuse(refusals: Refusals, least_excess: int) -> None:
    slot = refusals.slots[refusals.keys.proposed % NUM_SLOTS]
    slot.key, slot.least_excess = refusals.keys.proposed, least_excess
