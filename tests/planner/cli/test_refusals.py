"""Bad input gets status 2 and a message with the file, the place and the cause, from every command."""

import json
import socket
from pathlib import Path

import pytest

import solver
from planner.cli import main
from tests.planner.workspace.support import valley


def network(*nodes, **fields):
    hub = {"id": "hub", "kind": "root", "x": 0, "y": 0}
    more = [{"id": "north", "kind": "facility", "x": 0, "y": 8, **node} for node in nodes or [{}]]
    return json.dumps({"format": "hopplan-network", "version": 1, "nodes": [hub, *more], **fields}).encode()


BAD_FILES = {
    "empty": (b"", ["empty"]),
    "cut off": (network()[:-30], ["line 1", "cut off"]),
    "binary": (bytes(range(256)) * 9, ["binary"]),
    "NaN": (network({"x": float("nan")}), ["node 'north'", "x must be a finite number"]),
    "infinite": (network({"opening_cost": float("inf")}), ["node 'north'", "opening_cost must be a finite"]),
    "negative": (network({"opening_cost": -1}), ["node 'north'", "negative"]),
    "repeated id": (network({}, {}), ["node 'north'", "unique"]),
    "unknown end": (network(links=[{"source": "hub", "target": "nroth"}]), ["link 'hub'", "did you mean 'north'"]),
    "misspelt field": (network({"openning_cost": 1}), ["node 'north'", "did you mean 'opening_cost'"]),
    "H below 1": (network(hop_limit=0), ["hop_limit", "at least 1"]),
    "λ below 1": (network(disjoint_paths=0), ["disjoint_paths", "at least 1"]),
    "newer version": (network(version=3), ["hopplan-network version 3"]),
    "deep nesting": (b"[" * 100_000, ["nesting"]),
}
READERS = [
    "solve bad.json",
    "check bad.json plan.json",
    "draw bad.json -o out.svg",
    "sweep bad.json -H 2 -L 1",
    "report bad.json plan.json -o out.html",
    "convert bad.json -o out.csv",
    "bad.json --no-browser --port 0 --data-dir data",
]


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    solver.write(valley(), "valley.json")
    solver.write(solver.Solution(solver.Status.UNKNOWN, "auto", 2, 2), "plan.json")

    def run(line):
        before = {path: path.read_bytes() for path in tmp_path.iterdir()}
        assert main(line.split()) == 2
        assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
        printed, message = capsys.readouterr()
        assert printed == ""
        return message

    return run


@pytest.mark.parametrize("content, parts", BAD_FILES.values(), ids=BAD_FILES)
def test_a_bad_file_gets_the_same_message_from_every_command(refusal, content, parts):
    Path("bad.json").write_bytes(content)
    [message] = {refusal(line) for line in READERS}
    assert message.startswith("hopplan: bad.json: ") and all(part in message for part in parts)


@pytest.mark.parametrize(
    "line, message",
    [
        ("solve missing.json", "missing.json: there is no such file"),
        ("solve plan.json", "plan.json: "),
        ("check valley.json valley.json", "valley.json: "),
        ("solve valley.json --warm-start missing.json", "missing.json: there is no such file"),
        ("solve valley.json -H 0", "--hop-limit: must be a whole number of at least 1"),
        ("solve valley.json -L 0", "--disjoint-paths: must be a whole number of at least 1"),
        ("solve valley.json --time-limit nan", "--time-limit: must be a finite number"),
        ("solve valley.json --gap 5", "write one percent as 0.01"),
        ("solve valley.json --engine cplex", "invalid choice"),
        ("solve valley.json -o nowhere/plan.json", "the folder 'nowhere' does not exist"),
        ("solve valley.json -o valley.json", "would replace an input"),
        ("solve valley.json -o .", "this is a folder"),
        ("solve valley.json -o plan.png", "hopplan draw"),
        ("draw valley.json -o nowhere/plan.png", "nowhere"),
        ("sweep valley.json -H 2 -L 1 -o nowhere/table.csv", "nowhere"),
        ("convert valley.json -o nowhere/valley.csv", "nowhere"),
        ("generate paper --seed 1 -o nowhere/paper.json", "nowhere"),
        ("serve --port 70000", "at most 65535"),
        ("serve --port 0 --data-dir valley.json", "this is a file"),
    ],
)
def test_bad_usage_is_refused(refusal, line, message):
    assert message in refusal(line)


@pytest.mark.parametrize(
    "content, message",
    [
        (network().replace(b'"root"', b'"core"'), "bad.json: the network has no root; name one with --root"),
        (network({"x": None, "y": None}), "bad.json: node 'north': a cost depends on where it is"),
    ],
    ids=["no root", "no coordinates"],
)
def test_a_network_that_cannot_be_solved_is_refused_with_its_file(refusal, content, message):
    Path("bad.json").write_bytes(content)
    assert message in refusal("solve bad.json -o out.json")


def test_a_port_in_use_is_refused_by_the_real_command_with_no_traceback(hopplan):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        refused = hopplan("--port", port, "--no-browser")
    assert refused.returncode == 2
    assert refused.stderr == f"hopplan: port {port} is in use; choose another with --port, or leave the flag out\n"
