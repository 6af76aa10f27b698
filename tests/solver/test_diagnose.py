from dataclasses import replace
from functools import cache

import pytest

import solver
from solver import InputError, Link, Network, Node, Pricing, generate
from solver.diagnose import diagnose, why_all_closed, why_closed
from tests.brute_force import routings, tiny_network


def listed_network(links, hop_limit, disjoint_paths):
    """`north` is locked open, and every other site but `hub` is a core node."""
    pairs = [link.split("-") for link in links.split()]
    cores = sorted({end for pair in pairs for end in pair} - {"hub", "north"})
    nodes = [Node("hub", "root"), Node("north", "facility", state="open"), *(Node(name, "core") for name in cores)]
    links = [Link(*pair, 1) for pair in pairs]
    return Network(nodes, links, hop_limit=hop_limit, disjoint_paths=disjoint_paths, candidate_links="listed")


def has_plan(network):
    usable = {site.id for site in network.facilities if site.state != "closed" and routings(network, site.id)}
    usable |= {network.root.id} if network.root.serves_clients else set()
    locks_hold = all(site.id in usable for site in network.facilities if site.state == "open")
    return locks_hold and all(usable & client.access_costs.keys() for client in network.clients)


@pytest.mark.parametrize("seeds", [range(start, start + 100) for start in (0, 100, 200)])
@pytest.mark.slow
def test_reasons_and_remedies_agree_with_brute_force(seeds):
    num_remedied = 0
    for seed in seeds:
        network = tiny_network(seed, hop_limit=1 + seed % 3, disjoint_paths=2 + seed % 2)
        hops, paths = network.hop_limit, network.disjoint_paths
        works = cache(lambda *pair, it=network: has_plan(replace(it, hop_limit=pair[0], disjoint_paths=pair[1])))
        diagnosis = diagnose(network)
        assert bool(diagnosis.reasons) == bool(diagnosis.marked) == (not works(hops, paths)), seed
        assert set(diagnosis.marked) <= network.by_id.keys()
        expected = []
        if diagnosis.reasons:
            longer, fewer = range(hops + 1, 7), range(paths - 1, 0, -1)
            expected += [(limit, paths) for limit in longer if works(limit, paths)][:1]
            expected += [(hops, count) for count in fewer if works(hops, count)][:1]
            expected = expected or [(limit, count) for count in fewer for limit in longer if works(limit, count)][:1]
        assert [(remedy.hop_limit, remedy.disjoint_paths) for remedy in diagnosis.remedies] == expected, seed
        num_remedied += bool(expected)
    assert num_remedied > 10


def test_a_facility_has_a_reason_exactly_if_it_has_no_paths():
    for seed in range(150):
        network = tiny_network(seed)
        ids = [facility.id for facility in network.facilities]
        assert list(why_all_closed(network, ids)) == [name for name in ids if not routings(network, name)], seed


@pytest.mark.parametrize(
    ("links", "hop_limit", "disjoint_paths", "sentence", "blamed"),
    [
        ("hub-north hub-a a-north hub-b", 3, 3, "north has only 2 candidate links, and λ is 3.", []),
        ("hub-a a-north b-north a-b", 3, 2, "The root hub has only 1 candidate link, and λ is 2.", ["hub"]),
        ("hub-a", 3, 1, "north has no candidate link.", []),
        ("hub-a b-north", 3, 1, "No chain of candidate links joins north to hub.", []),
        ("hub-a a-b b-north", 2, 1, "north is at least 3 hops from hub, and H is 2.", []),
        (
            "hub-a hub-b a-b b-c c-d c-north d-north",
            None,
            2,
            "Every path from hub to north uses the link b – c, and λ is 2.",
            ["b", "c"],
        ),
        (
            "hub-north hub-a a-b b-c c-north",
            3,
            2,
            "north has only 1 link-disjoint path to hub within H = 3, and λ is 2.",
            [],
        ),
    ],
)
def test_each_cause_is_told_in_the_users_names(links, hop_limit, disjoint_paths, sentence, blamed):
    network = listed_network(links, hop_limit, disjoint_paths)
    diagnosis = diagnose(network)
    assert diagnosis.reasons[:2] == ["north is locked open, but cannot open.", sentence]
    assert diagnosis.marked == ["north", *blamed]
    assert why_closed(network, "north") == sentence
    assert solver.solve(network).reasons == diagnosis.reasons


def test_remedies_are_labelled_and_stated_among_the_reasons():
    diagnosis = diagnose(listed_network("hub-north hub-a a-b b-c c-north", 2, 2))
    assert [remedy.label for remedy in diagnosis.remedies] == ["Raise H to 4", "Lower λ to 1"]
    assert diagnosis.reasons[-1] == "A plan exists with H 4, λ 2, or with H 2, λ 1."


@pytest.mark.parametrize(
    ("others", "reach", "phrase"),
    [
        ([], None, "The root hub does not serve clients, and there is no facility"),
        ([Node("f", "facility", 0, 1, state="closed")], None, "mill can be served only by f, which is locked closed."),
        (
            [Node("f", "facility", 0, 1)],
            5,
            "mill is 8 from its nearest server, f, and the maximum access distance is 5",
        ),
        ([Node("f", "facility", 0, 1), Node("c", "client", access_costs={})], None, "The access costs of c name no"),
    ],
)
def test_a_client_without_a_server_is_explained_and_no_change_is_offered(others, reach, phrase):
    nodes = [Node("hub", "root", 0, 0, serves_clients=False), Node("1", "client", 0, 9, label="mill"), *others]
    diagnosis = diagnose(Network(nodes, disjoint_paths=1, pricing=Pricing(max_access_distance=reach)))
    assert phrase in diagnosis.reasons[0]
    assert diagnosis.remedies == []


def test_told_to_stop_it_still_gives_a_reason():
    plain = diagnose(listed_network("hub-north hub-a", 3, 2), should_stop=lambda: True)
    assert "north has only 1 candidate link, and λ is 2." in plain.reasons
    hard = diagnose(listed_network("hub-north hub-a a-b b-c c-north", 3, 2), should_stop=lambda: True)
    assert "2 link-disjoint paths of at most 3 links" in hard.reasons[0]
    assert hard.marked == []


def test_a_large_network_gets_a_few_short_reasons():
    network = generate.region(300, clients=3000, disjoint_paths=10**9)
    network = replace(network, nodes=(replace(network.root, serves_clients=False), *network.nodes[1:]))
    diagnosis = diagnose(network)
    assert "2,996 more can be served only by" in diagnosis.reasons[0]
    assert len("".join(diagnosis.reasons)) < 700
    assert [remedy.disjoint_paths for remedy in diagnosis.remedies] == [299]


def test_an_unknown_facility_is_refused_with_the_nearest_name():
    with pytest.raises(InputError, match="no facility 'nort'; did you mean 'north'"):
        why_closed(listed_network("hub-north", 1, 1), "nort")
