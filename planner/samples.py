"""The sample networks that come with the planner."""

from __future__ import annotations

from dataclasses import dataclass

from planner.resources import SAMPLE_DATA
from solver import InputError, Network, Solution, check, formats
from solver.model import validate

__all__ = ["SAMPLES", "Sample", "first_start", "load"]


@dataclass(frozen=True)
class Sample:
    name: str  # the file's name without .json
    title: str
    description: str


SAMPLES = (
    Sample("valley", "Valley", "A first look: select a facility to see its two paths."),
    Sample("fjord", "Fjord", "H binds: each further hop spares long links. Try H from 2 to 6."),
    Sample("islands", "Islands", "The price of a second path, over cable that exists. Compare λ 1 with λ 2."),
    Sample("ireland", "Ireland", "On a map, in great-circle kilometres. The towns are real and the costs are made up."),
    Sample("operator", "Two exchanges", "An operator's rules: capacities, bridges, dual homing and a coverage target."),
    Sample("town", "Rivertown", "Links follow streets. See whom one dig cuts off, then turn on diverse streets."),
    Sample("paper", "The paper's recipe", "60 random sites, 200 clients and dear facilities, of which few open."),
)


def load(name: str) -> Network:
    names = [sample.name for sample in SAMPLES]
    if name not in names:
        raise InputError(f"there is no sample {name!r}{validate.suggestion(name, names)}")
    return formats.read(SAMPLE_DATA / f"{name}.json")


def first_start() -> tuple[Network, Solution]:
    """The first sample and its stored optimal plan, which can be shown before the solver has compiled."""
    network = load(SAMPLES[0].name)
    solution = formats.read_solution(SAMPLE_DATA / "plans" / f"{SAMPLES[0].name}.json")
    check(network, solution)
    return network, solution
