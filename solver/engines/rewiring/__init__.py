"""Simulated annealing that exchanges a few built links at a time, compiled."""
