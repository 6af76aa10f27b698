import math

import pytest

from solver import InputError, Link, Network, Node, Pricing

HUB, NORTH, MILL = Node("hub", "root"), Node("north", "facility"), Node("mill", "client")


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Node("", "core"), "id must not be empty"),
        (lambda: Node("a", "facilty"), "node 'a': kind .* did you mean 'facility'"),
        (lambda: Node("a", "core", x=1), "both x and y"),
        (lambda: Node("a", "core", math.nan, 0), "x must be a finite number"),
        (lambda: Node("a", "facility", opening_cost=-1), "must not be negative"),
        (lambda: Node("a", "client", demand=True), "must be a number"),
        (lambda: Node("a", "client", access_costs={"hub": 10**400}), "finite"),
        (lambda: Link("a", "a"), "two different sites"),
        (lambda: Pricing(link_per_distance="1"), "pricing: link_per_distance must be a number"),
        (lambda: Network([HUB, HUB]), "ids must be unique"),
        (lambda: Network([HUB, NORTH], [Link("hub", "nort")]), "no node 'nort'; did you mean 'north'"),
        (lambda: Network([HUB, MILL], [Link("hub", "mill")]), "is a client"),
        (lambda: Network([HUB, NORTH], [Link("hub", "north"), Link("north", "hub")]), "listed twice"),
        (lambda: Network([HUB, Node("c", "client", access_costs={"hob": 1})]), "unknown node 'hob'"),
        (lambda: Network([Node("a", "core", 50, 120)], coordinates="geographic"), "not on the globe"),
        (lambda: Network(hop_limit=2.5), "whole number"),
    ],
)
def test_bad_values_are_refused_at_once(build, message):
    with pytest.raises(InputError, match=message):
        build()
