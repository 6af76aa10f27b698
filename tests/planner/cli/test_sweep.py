import csv
import signal
import subprocess
import sys
from dataclasses import replace

import psutil
import pytest

import solver
from planner.cli import main, sweep
from solver import InputError, generate
from tests.brute_force import optimum, tiny_network
from tests.ruled_brute_force import optimum as ruled_optimum
from tests.ruled_brute_force import ruled_network


@pytest.mark.slow
def test_the_table_has_a_row_for_each_pair(hopplan, tmp_path):
    network = tiny_network(3)
    solver.write(network, tmp_path / "tiny.json")
    done = hopplan("sweep", "tiny.json", "-H", "3,none,2", "-L", "1,2", "--workers", "2", env={"FORCE_COLOR": "1"})
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert done.returncode == 0
    assert [(row["hop_limit"], row["disjoint_paths"]) for row in rows] == [
        (limit, count) for limit in ("2", "3", "none") for count in "12"
    ]
    for row, limit in zip(rows, [2, 2, 3, 3, None, None], strict=True):
        best = optimum(replace(network, hop_limit=limit, disjoint_paths=int(row["disjoint_paths"])))
        assert row["status"] == "infeasible" if best is None else float(row["total"]) == pytest.approx(best)
    assert "6/6" in done.stderr
    assert "━" in done.stderr


@pytest.mark.slow
def test_rules_vary_and_a_single_value_overrides_the_file(hopplan, tmp_path):
    network = ruled_network(5, ["capacity"])
    solver.write(network, tmp_path / "ruled.json")
    words = [
        "--min-coverage",
        "50%,1",
        "--facility-capacity",
        "3,none",
        "-L",
        "1",
        "--disjoint",
        "sites",
        "--workers",
        "1",
    ]
    done = hopplan("sweep", "ruled.json", *words)
    rows = list(csv.DictReader(done.stdout.splitlines()))
    cells = [(share, capacity) for share in ("0.5", "1") for capacity in ("3", "none")]
    assert [(row["min_coverage"], row["facility_capacity"]) for row in rows] == cells
    for row, (share, capacity) in zip(rows, cells, strict=True):
        limit = None if capacity == "none" else 3
        nodes = [replace(node, capacity=limit) if node.kind == "facility" else node for node in network.nodes]
        best = ruled_optimum(
            replace(network, nodes=nodes, min_coverage=float(share), disjoint_paths=1, disjoint="sites")
        )
        assert row["status"] == "infeasible" if best is None else float(row["total"]) == pytest.approx(best)
    assert "λ 1, coverage target 50%, facility capacity 3: " in done.stderr
    assert len({row["total"] for row in rows}) > 1


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
@pytest.mark.slow
def test_an_interruption_keeps_the_finished_rows_and_leaves_no_process(ending, tmp_path):
    solver.write(generate.region(80), tmp_path / "large.json")
    words = ["sweep", "large.json", "-H1,5,6", "-L2,3", "--workers=1", "--time-limit=none", "--output=table.csv"]
    command = [sys.executable, "-m", "planner", *words]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, encoding="utf-8") as process:
        try:
            assert any(line.startswith("[1/6]") for line in process.stderr)
            children = psutil.Process(process.pid).children(recursive=True)
            process.send_signal(getattr(signal, ending))
            said = process.communicate(timeout=120)[1]  # Ends only once the workers have let go of stderr too.
        finally:
            process.kill()
    assert children
    assert "Traceback" not in said
    assert ("Stopped with" in said) == (ending == "SIGINT")
    assert (tmp_path / "table.csv").read_text().splitlines()[1].startswith("1,2,")


@pytest.mark.slow
def test_rows_that_cannot_be_saved_are_printed(tmp_path, monkeypatch, capsys):
    def full_disk(path, data):
        raise InputError("the disk is full", file=path)

    monkeypatch.setattr(sweep, "write_atomically", full_disk)
    solver.write(generate.region(4), tmp_path / "small.json")
    assert main(["sweep", str(tmp_path / "small.json"), "-o", str(tmp_path / "table.csv")]) == 2
    assert "3,2,optimal," in capsys.readouterr().out


@pytest.mark.parametrize("flags", [["-H", "2,x"], ["-L", "0"], ["--workers", "0"], ["-o", "table.png"]])
def test_bad_flags_are_refused(flags, tmp_path):
    solver.write(generate.region(4), tmp_path / "small.json")
    assert main(["sweep", str(tmp_path / "small.json"), *flags]) == 2
