"""The street map under a network: ducts, forbidden streets, and the stretches where one dig cuts a facility off."""

from __future__ import annotations

from itertools import accumulate, chain, pairwise
from typing import NamedTuple

import numpy as np

from planner.drawing.looks import LineLook
from planner.drawing.projection import Projection
from planner.drawing.sketch import Sketch
from planner.drawing.theme import blend
from solver.model.choices import StreetState
from solver.model.network import Network
from solver.model.solution import Solution
from solver.model.street import Street


class _Projected(NamedTuple):
    streets: tuple[Street, ...]
    projection: Projection
    lines: list[list[float]]
    by_state: dict[StreetState, list[int]]


# Most edits keep the very same tuple of streets, and hashing a town's would take as long as projecting it.
_latest = _Projected((), Projection(), [], {})


def draw_streets(sketch: Sketch, network: Network) -> None:
    if not network.streets:
        return
    theme, projected = sketch.theme, _project(network.streets, sketch.projection)
    sketch.streets = projected.lines
    sketch.street_look = sketch.explained(LineLook(theme.street, 1.6), "Streets", "Street")
    for state, label, look in (
        (StreetState.DUCT, "Street with a duct", LineLook(theme.faint, 9.0, opacity=0.6)),
        (StreetState.FORBIDDEN, "Forbidden street", LineLook(theme.danger, 1.6, opacity=0.8, is_crossed=True)),
    ):
        if projected.by_state[state]:
            sketch.street_groups.append((projected.by_state[state], sketch.explained(look, "Streets", label)))


def draw_shared_stretches(sketch: Sketch, network: Network, plan: Solution, facility: str | None = None) -> None:
    """The stretches of street that carry all the paths of this facility, or else of any."""
    if not (network.streets and plan.routes):
        return
    from solver.streets.cabling import cabling_of  # Its kernels are slow to load.

    cabling, theme = cabling_of(network, plan), sketch.theme
    for label, colour, by_facility in (
        ("No way around", theme.warning, cabling.unavoidable),
        ("One dig cuts a facility off", theme.danger, cabling.exposed),
    ):
        # Solid, as see-through stretches would be darker where they meet. Wider under paths that run side by side.
        band = LineLook(blend(theme.background, colour, 0.38), 11.0 if facility is None else 22.0)
        look = sketch.explained(band, "Streets", label, band._replace(width=11.0))
        shared = (stretches for name, stretches in by_facility.items() if facility in (None, name))
        for stretch in sorted(set(chain.from_iterable(shared))):
            sketch.stretches.append((sketch.projection.points(cabling.stretches.points(stretch)), look))


def _project(streets: tuple[Street, ...], projection: Projection) -> _Projected:
    global _latest
    known = _latest
    if known.streets is streets and known.projection == projection:
        return known
    courses = [street.points for street in streets]
    if known.projection == projection and courses == [street.points for street in known.streets]:
        lines = known.lines  # Only a state has changed.
    else:
        x, y = np.fromiter(chain.from_iterable(chain.from_iterable(courses)), float).reshape(-1, 2).T
        points = np.column_stack(projection.forward(x, y))
        values = (points.round(4) if projection.is_map else points).ravel().tolist()
        lines = [values[2 * start : 2 * end] for start, end in pairwise(accumulate(map(len, courses), initial=0))]
    by_state = {state: [at for at, street in enumerate(streets) if street.state is state] for state in StreetState}
    _latest = known = _Projected(streets, projection, lines, by_state)
    return known
