import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest

import solver
from planner.cli import main
from solver import Network, Node, generate
from tests.planner.workspace.support import VALLEY_COST, valley


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solver.write(valley(), "valley.json")


def solved(capsys, *words):
    status = main(["solve", "--json", *words])
    return status, json.loads(capsys.readouterr().out)


def test_a_plan_is_summarised_written_and_accepted_by_check(capsys):
    assert main(["solve", "valley.json", "-o", "plan.json"]) == 0
    assert f"cost   {VALLEY_COST} =" in capsys.readouterr().out
    assert main(["check", "valley.json", "plan.json"]) == 0
    assert capsys.readouterr() == (f"valid (H 2, λ 2): cost {VALLEY_COST}\n", "")


def test_flags_override_the_files_requirements_and_check_says_so(capsys):
    status, plan = solved(capsys, "valley.json", "-H", "none", "-L", "1", "-o", "plan.json")
    assert (status, plan["hop_limit"], plan["disjoint_paths"], plan["cost"]["total"]) == (0, None, 1, 20)
    assert json.loads(Path("plan.json").read_bytes()) == plan
    assert main(["check", "valley.json", "plan.json"]) == 0
    assert "the network file asks for H 2, λ 2" in capsys.readouterr().err


def test_every_search_flag_reaches_the_solver(capsys, monkeypatch):
    main(["solve", "valley.json", "-o", "plan.json"])
    earlier, calls = solver.read("plan.json"), []
    monkeypatch.setattr(solver, "solve", lambda _, **options: calls.append(options) or earlier)
    words = "--engine benders --time-limit none --gap 2% --seed 7 --iterations 9 --threads 1 --no-connectivity-cuts"
    assert main(["solve", "valley.json", "--warm-start", "plan.json", *words.split()]) == 0
    expected = {"engine": "benders", "time_limit": None, "gap": 0.02, "seed": 7, "iterations": 9, "threads": 1}
    assert calls[0].items() >= {**expected, "connectivity_cuts": False}.items()
    assert calls[0]["warm_start"] == earlier


def test_an_infeasible_network_exits_with_1_and_its_reasons(capsys):
    network = valley(hop_limit=1)
    nodes = [replace(node, state="open") if node.id == "north" else node for node in network.nodes]
    solver.write(replace(network, nodes=nodes), "locked.json")
    status, plan = solved(capsys, "locked.json", "-o", "plan.json")
    assert (status, plan["status"]) == (1, "infeasible") and "north" in " ".join(plan["reasons"])
    assert main(["check", "locked.json", "plan.json"]) == 1


def test_a_run_stopped_with_no_plan_exits_with_3_and_still_writes_its_file(capsys, monkeypatch):
    (stop := threading.Event()).set()
    monkeypatch.setattr("planner.cli.solve.stop_signal", lambda: contextlib.nullcontext(stop))
    monkeypatch.setattr("solver.running.warm_up.KernelLoading.wait", lambda *_: False)  # The compiler never ends.
    status, plan = solved(capsys, "valley.json", "-o", "plan.json")
    assert (status, plan["status"], solver.read("plan.json").status) == (3, "unknown", "unknown")


def test_a_tampered_plan_fails_the_check(capsys):
    _, plan = solved(capsys, "valley.json")
    plan["links"].pop()
    Path("plan.json").write_text(json.dumps(plan))
    assert main(["check", "valley.json", "plan.json"]) == 1
    assert "plan.json: the check failed" in capsys.readouterr().err


@pytest.mark.slow
def test_an_ascii_locale_garbles_neither_the_summary_nor_the_file(hopplan):
    network = valley()
    solver.write(replace(network, nodes=[replace(node, id=f"東{node.id}") for node in network.nodes]), "east.json")
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
    shown = hopplan("solve", "east.json", "-o", "plan.json", env=ascii_only)
    assert shown.returncode == 0 and "lambda 2" in shown.stdout and "\\u6771north" in shown.stdout
    assert solver.read("plan.json").open == ["東north"]


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal and signals")
@pytest.mark.slow
def test_a_terminal_sees_live_progress_and_ctrl_c_keeps_the_plan():
    network = generate.region(120, clients=300, seed=1)
    solver.write(network, "large.json")
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "planner", "solve", "large.json", "--time-limit", "200", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process, open(screen, "rb", 0) as lines:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += lines.read(1000)
        process.send_signal(signal.SIGINT)
        Path("plan.json").write_bytes(process.stdout.read())
        assert process.wait() == 0
    plan = solver.read("plan.json")
    assert plan.stop_reason == "interrupted"
    assert solver.check(network, plan).total == pytest.approx(plan.cost.total)


def test_the_summary_uses_names_and_says_why_nothing_opens(tmp_path, capsys):
    nodes = [
        Node("n1", "root", 0, 0),
        Node("n2", "facility", 9, 0, label="Mill Lane"),
        Node("n3", "client", 9, 1, demand=9),
    ]
    solver.write(Network(nodes), path := tmp_path / "two.json")
    assert main(["solve", str(path), "-L", "1"]) == 0
    assert "1: Mill Lane" in capsys.readouterr().out
    assert main(["solve", str(path)]) == 0
    assert "No facility can open" in (said := capsys.readouterr().out) and "Mill Lane" in said


def test_a_rules_flag_overrides_the_file_and_the_papers_engines_refuse_it_by_name(tmp_path, capsys):
    nodes = [Node("r", "root", 0, 0), Node("near", "client", 1, 0), Node("far", "client", 50, 0)]
    solver.write(Network(nodes), path := tmp_path / "two.json")
    assert main(["solve", str(path), "--min-coverage", "50%", "--currency", "EUR"]) == 0
    assert "cost   1 EUR" in (said := capsys.readouterr().out) and "unserved 1: far" in said
    for engine in ("benders", "hl-mcf"):
        assert main(["solve", str(path), "--min-coverage", "0.5", "--engine", engine]) == 2
        assert "cannot honour a coverage target" in capsys.readouterr().err
    assert main(["solve", str(path), "--diverse-streets"]) == 2
    assert "--streets FILE" in capsys.readouterr().err
