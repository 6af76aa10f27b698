"""Sets of links that only one of a facility's paths may use, so that the other λ - 1 must exist without them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solver.numeric.arrays import ROOT, Bools, Floats, Ints

MOST_OF_A_KIND = 25
UNUSED = 1e-6


def busy_sites(ends: Ints, built: Floats) -> Iterator[tuple[int, Bools]]:
    """Each site that has the four links which two paths through it would take, and the links that avoid it."""
    used = ends[built > UNUSED].ravel()
    weight = np.bincount(used, np.repeat(built[built > UNUSED], 2), ROOT + 1) * (np.bincount(used, minlength=1) >= 4)
    weight[ROOT] = 0
    for site in _heaviest(weight):
        yield site, (ends[:, 0] != site) & (ends[:, 1] != site)


def busy_risks(links: Ints, risks: Ints, built: Floats) -> Iterator[Bools]:
    """For each risk that an LP point meets on two links or more, the links that avoid it. `links[k]` has `risks[k]`."""
    for risk in _heaviest(np.bincount(risks, built[links]) * (np.bincount(risks, built[links] > UNUSED) > 1)):
        avoids = np.ones(len(built), bool)
        avoids[links[risks == risk]] = False
        yield avoids


def _heaviest(weight: Floats | Ints) -> list[int]:
    return np.argsort(-weight)[: min(MOST_OF_A_KIND, np.count_nonzero(weight))].tolist()
