"""The compiler's cache, and what happens while it is empty."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import solver
from solver.numeric.kernel_cache import source_digest

PROJECT = Path(__file__).resolve().parents[2]

NOTHING_COMPILES_ON_THE_CLOCK = """
import gc
import solver
from numba.core.registry import CPUDispatcher
from solver.generate import paper, region
from solver.running.run import EngineRun

def versions():
    return {(item.__name__, len(item.signatures)) for item in gc.get_objects() if type(item) is CPUDispatcher}

def watched(*arguments, solve=EngineRun.solve):
    before, solution = versions(), solve(*arguments)
    late.update(versions() - before)
    return solution

late, EngineRun.solve = set(), watched
for network in (region(20), paper(10, sites=20, clients=50)):
    for hop_limit, paths in ((3, 1), (None, 1), (3, 2), (5, 3)):
        solver.solve(network, hop_limit=hop_limit, disjoint_paths=paths, time_limit=1)
print(len(versions()) > 20, sorted(late))
"""

ONE_KERNEL = """
from numba.core import event
from solver.numeric.compiled import kernel

@kernel
def double(number):
    return 2 * number

with event.install_recorder("numba:compile") as recorder:
    print(double(21), "compiled" if recorder.buffer else "loaded")
"""


@pytest.mark.slow
def test_nothing_is_left_to_compile_once_the_clock_runs():
    result = subprocess.run([sys.executable, "-c", NOTHING_COMPILES_ON_THE_CLOCK], capture_output=True, text=True)
    assert result.stdout == "True []\n", result.stderr


@pytest.fixture
def run_kernel(tmp_path):
    (tmp_path / "script.py").write_text(ONE_KERNEL)

    def run(cache):
        env = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
        result = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, env=env)
        assert result.stderr == ""
        return result.stdout.strip()

    return run


@pytest.mark.slow
def test_a_damaged_kernel_is_compiled_again_and_then_loads(run_kernel, tmp_path):
    cache = tmp_path / "cache"
    assert run_kernel(cache) == "42 compiled"
    (stored,) = cache.rglob("*.kernel")
    whole = stored.read_bytes()
    middle = len(whole) // 2
    for damaged in (b"", whole[:middle] + b"\xff" * 8 + whole[middle + 8 :]):
        stored.write_bytes(damaged)
        assert run_kernel(cache) == "42 compiled"
    assert run_kernel(cache) == "42 loaded"
    assert len(str(stored.relative_to(cache))) < 70  # Windows allows 260 characters for the whole path.


@pytest.mark.slow
def test_a_kernel_whose_module_has_moved_is_compiled_again(tmp_path):
    for name in ("before", "after"):
        (tmp_path / f"{name}.py").write_text(ONE_KERNEL)
        env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        shown = subprocess.check_output([sys.executable, "-c", f"import {name}"], cwd=tmp_path, env=env, text=True)
        assert shown == "42 compiled\n"
        (tmp_path / f"{name}.py").unlink()


@pytest.mark.slow
def test_a_cache_that_cannot_be_written_is_done_without(run_kernel, tmp_path):
    assert run_kernel(tmp_path / "script.py" / "cache") == "42 compiled"


def test_a_kernels_key_covers_the_compilers_options(tmp_path, monkeypatch):
    (tmp_path / "numeric").mkdir()
    (script := tmp_path / "script.py").write_text(ONE_KERNEL)
    monkeypatch.setattr("solver.numeric.kernel_cache._PACKAGE", tmp_path)
    keys = set()
    for options in ("fastmath = True", "fastmath = False"):
        (tmp_path / "numeric" / "compiled.py").write_text(options)
        keys.add(source_digest.__wrapped__(script))
    assert len(keys) == 2


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
@pytest.mark.parametrize("flags", [[], ["--disjoint", "sites", "--min-coverage", "90%"]], ids=["plain", "ruled"])
def test_a_first_solve_gives_a_checked_plan_while_the_compiler_is_still_at_work(tmp_path, flags):
    valley, output = PROJECT / "sample_data" / "valley.json", tmp_path / "plan.json"
    command = [sys.executable, "-m", "planner", "solve", valley, "-o", output, *flags]
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "empty"), "PYTHONIOENCODING": "utf-8"}
    with subprocess.Popen(
        command, env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        assert "Compiling" in process.stderr.readline()
        assert "a first plan" in process.stderr.readline()
        children = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().startswith("feasible") and process.wait() == 0
    written = json.loads(output.read_bytes())
    assert (written["stop_reason"], written["lower_bound"]) == ("interrupted", 0)
    network = solver.read(valley).with_settings(**{"disjoint": "sites", "min_coverage": 0.9} if flags else {})
    assert solver.check(network, solver.read(output)).total == pytest.approx(written["cost"]["total"])
    assert children and all(has_ended(child) for child in children)


def has_ended(process):
    for _ in range(300):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
            process.wait(0.1)
        except psutil.TimeoutExpired:
            continue
        except psutil.NoSuchProcess:
            return True
    return False
