"""Against a real Dask scheduler and two workers, each a process of its own on loopback."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psutil
import pytest

import solver
from planner import samples
from solver import HopplanError, InputError, generate
from solver.analysis import cluster, sweep, sweep_csv, sweep_settings
from tests.ruled_brute_force import optimum, ruled_network

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


@pytest.fixture
def dask(tmp_path):
    solver.warm_up()
    processes, file = [], tmp_path / "scheduler.json"

    def start(*words):
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
        return psutil.Process(processes[-1].pid)

    def add_workers(count):
        for _ in range(count):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path))
        client.wait_for_workers(count, timeout=120)
        return {worker: psutil.Process(pid) for worker, pid in client.run(os.getpid).items()}

    try:
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(file))
        eventually(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False, timeout=10) as client:
            yield SimpleNamespace(address=address, client=client, scheduler=scheduler, add_workers=add_workers)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def without_times(solutions):
    rows = [row.split(",") for row in sweep_csv(solutions).splitlines()[1:]]
    return [row[:7] + row[8:9] for row in rows]


@pytest.mark.slow
def test_the_table_is_complete_and_the_same_though_a_worker_is_killed_midway(dask):
    grid = samples.load("islands"), [2, 3, 4, None], [1, 2, 3]
    workers = dask.add_workers(2)
    results = sweep(*grid, scheduler=dask.address)
    first = next(results)
    for worker in workers.values():  # Frozen, one of them is sure to be holding a cell when it is killed.
        worker.suspend()
    with ThreadPoolExecutor(1) as executor:
        rest = executor.submit(list, results)
        try:
            busy = eventually(lambda: [name for name, cells in dask.client.processing().items() if cells])
            workers.pop(busy[0]).kill()
        finally:
            for worker in workers.values():
                worker.resume()
    table = without_times([first, *rest.result()])
    assert len(table) == 12
    assert table == without_times(sweep(*grid, threads=1))

    ruled = ruled_network(5, ["capacity"])
    cells = list(sweep_settings(ruled, {"min_coverage": [0.5, 1]}, scheduler=dask.address))
    totals = {cell.settings["min_coverage"]: cell.solution.cost and cell.solution.cost.total for cell in cells}
    assert totals == pytest.approx({share: optimum(ruled.with_settings(min_coverage=share)) for share in (0.5, 1)})


@pytest.mark.slow
def test_stop_frees_the_workers(dask):
    dask.add_workers(1)
    stop = threading.Event()
    results = sweep(generate.region(80), [5, 6], [2, 3], scheduler=dask.address, stop=stop, time_limit=None)
    with ThreadPoolExecutor(1) as executor:
        done = executor.submit(list, results)
        try:
            eventually(lambda: any(dask.client.call_stack().values()))
        finally:
            stop.set()
    assert len(done.result()) <= 2
    assert dask.client.submit(abs, -1).result(timeout=120) == 1


@pytest.mark.slow
def test_a_scheduler_without_workers_or_one_that_dies_is_reported(dask, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    grid = samples.load("islands"), [3], [1]
    with monkeypatch.context() as patch, pytest.raises(InputError, match="no worker"):
        patch.setattr(cluster, "NO_WORKER_SECONDS", 0.2)
        list(sweep(*grid, scheduler=dask.address))
    eventually(lambda: not dask.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
    with ThreadPoolExecutor(1) as executor:
        done = executor.submit(list, sweep(*grid, scheduler=dask.address))
        eventually(lambda: dask.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
        dask.client.close()
        dask.scheduler.kill()
    with pytest.raises(HopplanError, match="the cluster failed"):
        done.result()


def test_an_address_where_nothing_listens_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as silent, pytest.raises(InputError, match="no Dask scheduler answers"):
        silent.bind(("127.0.0.1", 0))
        list(sweep(samples.load("islands"), [3], [1], scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}"))


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        list(sweep(samples.load("islands"), [3], [1], scheduler="unused"))
