"""Random numbers in compiled code. Each search has a stream of its own, so that threads cannot disturb it."""

from __future__ import annotations

import numpy as np

from solver.engines.annealing.record_arrays import Record, new_record, record_type
from solver.numeric.compiled import subroutine, wide

STREAM = record_type(state=np.uint64)


def new_stream(seed: int) -> Record:
    stream = new_record(STREAM)
    stream["state"] = np.random.SeedSequence(seed).generate_state(1)[0]
    return stream


@subroutine
def uniform(stream: Record) -> float:
    """The next number in [0, 1) of a linear congruential generator."""
    stream.state = stream.state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return wide(stream.state >> np.uint64(11)) / 2.0**53


@subroutine
def below(stream: Record, limit: int) -> int:
    return int(uniform(stream) * limit)


@subroutine
def exponential(stream: Record) -> float:
    """With a mean of 1."""
    return -np.log(1 - uniform(stream))
