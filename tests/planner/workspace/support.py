import time

import psutil

from solver import Cost, Network, Node, Solution, Status


def valley(**settings):
    """At H 2 and λ 2 the best plan opens north, and builds the triangle with the relay."""
    nodes = [
        Node("hub", "root", 0, 0),
        Node("relay", "core", 3, 4),
        Node("north", "facility", 0, 8, opening_cost=2),
        Node("south", "facility", 0, -30, opening_cost=50),
        Node("mill", "client", 0, 9, demand=10),
    ]
    return Network(nodes, **{"name": "Valley", "hop_limit": 2, "disjoint_paths": 2, **settings})


VALLEY_COST = 2 + 10 + (8 + 5 + 5)


def valley_plan(network):
    """The best plan of `valley()`, written out so that a test needs no solver."""
    return Solution(
        Status.OPTIMAL,
        "auto",
        hop_limit=network.hop_limit,
        disjoint_paths=2,
        cost=Cost(VALLEY_COST, 2, 10, 18),
        lower_bound=VALLEY_COST,
        open=["north"],
        assignment={"mill": "north"},
        links=[("hub", "north"), ("hub", "relay"), ("relay", "north")],
        levels={"hub": 0, "north": 1, "relay": 1},
        paths={"north": [["hub", "north"], ["hub", "relay", "north"]]},
        network_fingerprint=network.fingerprint,
    )


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)
    return value


def settled(workspace):
    wait_until(lambda: workspace.state().solving is None)
    return workspace.state()


def solved(workspace):
    workspace.do("solve")
    state = settled(workspace)
    assert state.solve_error is None
    return state


def workers(pid=None):
    found = []
    for child in psutil.Process(pid).children():
        try:
            if child.cmdline()[-1].endswith("worker.py"):
                found.append(child)
        except (psutil.Error, IndexError):
            continue
    return found


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def place(number, x=None, **more):
    return {"number": number, "do": "place", "kind": "client", "x": 100 + number if x is None else x, "y": 0, **more}
