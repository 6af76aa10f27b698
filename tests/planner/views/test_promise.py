from dataclasses import replace

import pytest

from planner.views.promise import promise
from solver import Link, Network, Node, Solution, Status, Street

NODES = [Node("hub", "root", 0, 0), Node("a", "facility", 1, 0), Node("b", "facility", 0, 1)]
STREETS = [Street([(0, 1), (0, 0), (1, 0)])]
EVERY = "Every open facility survives any"


def sentence(paths=(2, 2), hop_limit=3, exposed=(), own=None, more=(), **settings):
    network = Network([NODES[0], replace(NODES[1], **own or {}), NODES[2], *more], **settings)
    routes = {facility: [["hub", facility]] * count for facility, count in zip("ab", paths, strict=False)}
    return promise(network, Solution(Status.OPTIMAL, "auto", hop_limit, 2, open=list(routes), paths=routes), exposed)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ({}, f"{EVERY} one cut, within 3 hops."),
        ({"hop_limit": None, "paths": (3, 4)}, f"{EVERY} two cuts."),
        ({"paths": (1, 1)}, "Every open facility has one path to the root, within 3 hops, and no promised spare."),
        ({"paths": (2, 1)}, "1 of the 2 open facilities survives any one cut, within 3 hops."),
        ({"paths": ()}, "No facility opens, so the plan builds no link."),
        ({"own": {"hop_limit": 5}}, f"{EVERY} one cut, within 5 hops."),
        ({"own": {"hop_limit": 2, "max_path_length": 9}, "hop_limit": None}, f"{EVERY} one cut."),
        ({"max_path_length": 40, "length_unit": "m"}, f"{EVERY} one cut, within 3 hops and 40 m."),
        ({"disjoint": "sites"}, f"{EVERY} one cut or failed relay, within 3 hops."),
        ({"links": [Link("hub", "a", risks=["bridge"])]}, f"{EVERY} one cut or shared risk, within 3 hops."),
        ({"dual_homing": True}, f"{EVERY} one cut, within 3 hops."),
        ({"more": [Node("second", "root")]}, f"{EVERY} one cut, within 3 hops."),
        (
            {"dual_homing": True, "more": [Node("second", "root")]},
            f"{EVERY} one cut, or the loss of a root, within 3 hops.",
        ),
        ({"streets": STREETS}, f"{EVERY} one cut link, or any one dig, within 3 hops."),
        (
            {"streets": STREETS, "exposed": ["a"]},
            f"{EVERY} one cut link, within 3 hops, but one dig can cut off 1 of them.",
        ),
        (
            {"streets": STREETS, "exposed": ["a", "b"]},
            f"{EVERY} one cut link, within 3 hops, but one dig can cut off any of them.",
        ),
    ],
)
def test_the_sentence_claims_what_the_rules_guarantee_and_no_more(case, expected):
    assert sentence(**case) == expected
