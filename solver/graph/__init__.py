"""Flows, cuts and hop-limited paths on arrays."""
