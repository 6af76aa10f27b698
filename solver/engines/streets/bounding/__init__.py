"""Bounds and proofs: branch, cut and price over openings, links, routes and trenches."""
