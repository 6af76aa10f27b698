"""Every plan on a complete graph of seven sites, found without any of the solver's code."""

from functools import cache
from itertools import combinations, pairwise, permutations

import numpy as np

NUM_SITES = 7
LINKS = list(combinations(range(NUM_SITES), 2))


@cache
def minimal_plans(hop_limit, num_paths):
    """Plans x sites and plans x links: which sites have their paths, for each set of links that has none to spare."""
    served = sum(_serves(site, hop_limit, num_paths).astype(np.uint8) << site for site in range(1, NUM_SITES))
    is_minimal = np.ones(len(served), bool)
    for link in range(len(LINKS)):
        by_link = served.reshape(-1, 2, 1 << link)
        is_minimal.reshape(-1, 2, 1 << link)[:, 1] &= by_link[:, 0] != by_link[:, 1]
    sets = np.flatnonzero(is_minimal)
    return (served[sets, None] | 1) >> np.arange(NUM_SITES) & 1, sets[:, None] >> np.arange(len(LINKS)) & 1


def _serves(site, hop_limit, num_paths):
    """For each set of links, as a bit mask: whether it holds the site's paths."""
    others = set(range(1, NUM_SITES)) - {site}
    routes = [(0, *inner, site) for size in range(hop_limit) for inner in permutations(others, size)]
    paths = [sum(1 << LINKS.index((min(pair), max(pair))) for pair in pairwise(route)) for route in routes]
    unions = {0}
    for _ in range(num_paths):
        unions = {union | path for union in unions for path in paths if not union & path}
    serves = np.zeros(1 << len(LINKS), bool)
    serves[list(unions)] = True
    for link in range(len(LINKS)):
        by_link = serves.reshape(-1, 2, 1 << link)
        by_link[:, 1] |= by_link[:, 0]
    return serves
