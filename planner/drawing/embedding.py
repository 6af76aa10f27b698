"""Lays out a graph so that distances on the page follow distances over its links.

networkx's spring and Kamada-Kawai layouts take seconds at 500 sites, which is too long to wait for a click.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from solver.numeric.arrays import Floats

_MOST_PIVOTS = 60
_MOST_RELAXED = 700  # relaxing takes time and memory in the square of the sites
_ROUNDS = 40


@lru_cache(maxsize=8)
def embed(num_sites: int, links: tuple[tuple[int, int, float | None], ...]) -> Floats:
    """A point for each site, within a square of side 1 round the origin. A link is two site numbers and a cost."""
    turns = np.arange(num_sites) * (2 * np.pi / max(num_sites, 1))
    ring = np.column_stack([np.sin(turns), np.cos(turns)])
    if num_sites < 3 or not links:
        return ring / 2
    is_relaxed = num_sites <= _MOST_RELAXED
    pivots = np.linspace(0, num_sites - 1, min(num_sites, _MOST_PIVOTS)).astype(int)
    distances = _distances(num_sites, links, np.arange(num_sites) if is_relaxed else pivots)
    points = _principal_plane(distances[pivots] if is_relaxed else distances)
    points += 0.02 * ring  # parts the sites that have the same distances to all others
    if is_relaxed:
        points = _relax(points * distances.max() / 2, distances)
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    return points / np.ptp(points, axis=0).max()


def _distances(num_sites: int, links: tuple[tuple[int, int, float | None], ...], sources: np.ndarray) -> Floats:
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import shortest_path

    first, second, costs = np.array(links, dtype=float).T
    # In a mesh all sites are a hop apart, and only the costs tell of its shape.
    is_mesh = len(links) > num_sites**2 / 4 and np.isfinite(costs).all() and costs.any()
    lengths = np.maximum(costs / costs.max(), 0.02) if is_mesh else np.ones(len(links))
    graph = csr_matrix((lengths, (first.astype(np.int32), second.astype(np.int32))), shape=(num_sites, num_sites))
    distances = shortest_path(graph, directed=False, indices=sources)
    is_reached = np.isfinite(distances)
    return np.where(is_reached, distances, distances[is_reached].max(initial=lengths.max()) * 1.1)


def _principal_plane(distances: Floats) -> Floats:
    """Pivot multidimensional scaling, from each pivot's distance to every site."""
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, weights, axes = np.linalg.svd(centred, full_matrices=False)
    points = axes[:2].T * np.sqrt(weights[:2])
    return points / (abs(points).max() or 1.0)


def _relax(points: Floats, distances: Floats) -> Floats:
    """Stress majorisation: each site moves to the weighted mean of where the others want it."""
    closeness = np.divide(1, distances, out=np.zeros_like(distances), where=distances > 0)
    weights = closeness**2
    for _ in range(_ROUNDS):
        spots = points[:, 0] + 1j * points[:, 1]
        push = closeness / np.maximum(abs(spots[:, None] - spots), 1e-9)
        pulled = (weights - push) @ points + push.sum(axis=1, keepdims=True) * points
        points = pulled / weights.sum(axis=1, keepdims=True)
    return points
