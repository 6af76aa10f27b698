from collections import Counter
from dataclasses import replace

import pytest

from solver import Link, Network, Node
from solver.diagnose import diagnose, more_service, why_all_closed, why_closed, why_nothing_opens
from tests.ruled_brute_force import optimum, routings, ruled_network


def network_of(links, clients=(), capacities=None, north=None, **settings):
    """Links are written as "a-b" or "a-b:risk" and are 10 long. Roots start with "hub". Labels are in capitals."""
    steps = [(link.partition(":")[0].split("-"), link.partition(":")[2]) for link in links.split()]
    names = list(dict.fromkeys(end for pair, _ in steps for end in pair))
    kinds = {
        name: "root" if name[:3] == "hub" else "facility" if name in ("north", "south") else "core" for name in names
    }
    nodes = [Node(name, kinds[name], label=name.upper(), capacity=(capacities or {}).get(name)) for name in names]
    nodes = [replace(node, **(north or {})) if node.id == "north" else node for node in nodes]
    nodes += [
        Node(f"c{j}", "client", label=f"C{j}", demand=demand, access_costs=dict.fromkeys(servers.split(), 1))
        for j, (demand, servers) in enumerate(clients)
    ]
    links = [Link(*pair, 1, length=10, risks=(risk,) if risk else ()) for pair, risk in steps]
    return Network(nodes, links, candidate_links="listed", **settings)


RING = "hub-north north-south south-hub"


@pytest.mark.parametrize(
    ("links", "settings", "sentence", "remedies"),
    [
        (
            "hub-a hub-b b-a a-north a-c c-north",
            {"disjoint": "sites", "hop_limit": None},
            "Every path from HUB to NORTH passes through A, and its 2 paths may share no site.",
            ["Lower λ to 1", "Let paths share sites"],
        ),
        (
            "hub-north:bridge hub-a:duct a-north:bridge",
            {},
            "Any 2 link-disjoint paths to NORTH share the risk bridge, and paths may share no risk.",
            ["Lower λ to 1"],
        ),
        (RING, {"dual_homing": True}, "Dual homing needs two roots, and HUB is the only one.", None),
        (
            f"{RING} hub2-a a-b b-c c-north",
            {"dual_homing": True},
            "Any 2 link-disjoint paths to NORTH within H = 3 start at one root, and dual homing needs two.",
            ["Raise H to 4", "Lower λ to 1", "Turn off dual homing"],
        ),
        (
            RING,
            {"max_path_length": 15, "length_unit": "m"},
            "NORTH has only 1 link-disjoint path to HUB no longer than 15 m, and λ is 2.",
            ["Lower λ to 1", "Raise the longest path to 20 m"],
        ),
        (
            RING,
            {"max_path_length": 5},
            "The shortest way from HUB to NORTH is 10 long, and no path may be longer than 5.",
            ["Raise the longest path to 20"],
        ),
        (
            RING,
            {"north": {"hop_limit": 1}},
            "NORTH has only 1 link-disjoint path to HUB within its own H = 1, and λ is 2.",
            ["Raise H of NORTH to 2", "Lower λ to 1"],
        ),
        (
            RING,
            {"north": {"disjoint_paths": 3}},
            "NORTH has only 2 candidate links, and its own λ is 3.",
            ["Lower λ of NORTH to 2"],
        ),
    ],
)
def test_each_path_rule_is_named(links, settings, sentence, remedies):
    network = network_of(links, [(1, "north")], **settings)
    diagnosis = diagnose(network)
    assert diagnosis.reasons[:2] == ["C0 can be served only by NORTH, which cannot open.", sentence]
    assert why_closed(network, "north") == sentence
    assert remedies is None or [remedy.label for remedy in diagnosis.remedies][:-1] == remedies


@pytest.mark.parametrize(
    ("clients", "settings", "phrase", "remedy"),
    [
        ([(40, "north south")] * 3, {}, "Demand is 120 and all capacity is 96, at NORTH and SOUTH.", "Raise the cap"),
        ([(40, "north south")] * 3, {"min_coverage": 0.9}, "90% needs 108 of a demand of 120", "target to 66.6%"),
        ([(60, "north south")], {}, "C0 has a demand of 60 and is served whole", "capacity of NORTH to 60"),
        ([(30, "north"), (30, "north"), (1, "south")], {}, "C0 and C1 is 60. It can go only to NORTH", "NORTH to 60"),
        ([(30, "north south")] * 3, {}, "no assignment fits the clients", "Raise the capacity of NORTH to 60"),
        ([(30, "north"), (10, "")], {"min_coverage": 0.8}, "at most 30 can be", "Lower the coverage target to 75%"),
    ],
)
def test_each_shortage_is_named(clients, settings, phrase, remedy):
    diagnosis = diagnose(network_of(RING, clients, {"north": 50, "south": 46}, **settings))
    assert phrase in diagnosis.reasons[0]
    assert any(remedy in each.label for each in diagnosis.remedies)


def test_many_raised_capacities_are_stated_as_one_sum():
    clients = [(5, "north"), (7, "south"), (9, "hub")]
    network = network_of(RING, clients, {"north": 4, "south": 4, "hub": 4})
    remedy = diagnose(network).remedies[0]
    assert remedy.label == "Raise the capacities of HUB, NORTH and SOUTH by 9 in all"
    assert remedy.nodes == {"north": {"capacity": 5}, "south": {"capacity": 7}, "hub": {"capacity": 9}}


def test_a_shortage_too_large_for_an_integer_program_gets_remedies(monkeypatch):
    monkeypatch.setattr(more_service, "MOST_PAIRS", 0)
    clients = [(demand, "north south") for demand in (2, 3, 3, 5, 4, 4, 3)]
    remedies = diagnose(network := network_of(RING, clients, {"north": 9, "south": 9})).remedies
    assert remedies[1].label == "Set a coverage target of 75%"
    assert sum(fields["capacity"] - 9 for fields in remedies[0].nodes.values()) == 24 - 18
    assert all(optimum(remedy.apply(network)) is not None for remedy in remedies)


@pytest.mark.slow
def test_reasons_and_remedies_agree_with_brute_force():
    changed = Counter()
    for seed in range(350):
        network = ruled_network(seed)
        diagnosis = diagnose(network)
        assert bool(diagnosis.reasons) == bool(diagnosis.marked) == (optimum(network) is None), seed
        assert set(diagnosis.marked) <= network.by_id.keys()
        assert not (diagnosis.reasons and network.rules) or diagnosis.remedies, seed
        for remedy in diagnosis.remedies:
            assert optimum(remedy.apply(network)) is not None, seed
            changed.update([*remedy.settings, *(field for fields in remedy.nodes.values() for field in fields)])
        ids = [facility.id for facility in network.facilities]
        barred = [name for name in ids if not routings(network, network.by_id[name])]
        assert list(why_all_closed(network, ids)) == barred, seed
    assert changed.keys() >= {"hop_limit", "disjoint_paths", "max_path_length", "capacity", "min_coverage", "state"}


def test_a_plan_that_can_open_nothing_gets_the_reason():
    chain = network_of("hub-north north-south", [(1, "hub north")])
    diagnosis = why_nothing_opens(chain)
    assert diagnosis.reasons[0] == (
        "No facility can open: neither NORTH nor SOUTH can have the 2 disjoint paths that it needs."
    )
    assert [remedy.label for remedy in diagnosis.remedies] == ["Lower λ to 1"]
    assert why_nothing_opens(diagnosis.remedies[0].apply(chain)).reasons == []
    assert why_nothing_opens(network_of("hub-a")).reasons == []
    assert "locked closed" in why_nothing_opens(network_of("hub-north", north={"state": "closed"})).reasons[0]
