"""How quickly the page follows an edit or a pan, and whether a planner grows with use. Needs the test dependencies."""

from __future__ import annotations

import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

import solver
from benchmarks.release import unpack
from solver.generate import region, town
from solver.model.choices import Coordinates

TITLE = "The page"
NOTE = (
    "A real click places a client in a solved region, in headless Chromium without a GPU; the time runs from the click "
    "to the painted answer of the server, or under auto-solve to the painted new plan. For a pan, it is the time from "
    "one frame to the next while the view moves in every frame, where 0.017 s is the display's own pace. Server memory "
    "is resident memory, summed with that of the solver's processes."
)
PROJECT = Path(__file__).resolve().parents[1]

Row = dict[str, str | int | float]

_TIME_THE_NEXT_CLICK = """async (awaitsPlan) => {
    const { settled } = await import("/assets/js/exchange.js");
    const frame = () => new Promise(requestAnimationFrame);
    window.timed = new Promise((done) => addEventListener("pointerup", async ({ timeStamp }) => {
        await settled();
        await frame();
        while (awaitsPlan && !document.querySelector("#summary > #total-cost")) await frame();
        await frame();
        await frame();  // Cytoscape paints in the frame after a change.
        done((performance.now() - timeStamp) / 1000);
    }, { once: true }));
}"""
_TIME_A_PAN = """async (frames) => {
    const { panBy } = await import("/assets/js/canvas/viewport.js");
    const stamps = [];
    for (let frame = 0; frame <= frames; frame++) {
        panBy(frame < frames / 2 ? 4 : -4, 0);
        stamps.push(await new Promise(requestAnimationFrame));
    }
    return stamps.slice(1).map((stamp, frame) => (stamp - stamps[frame]) / 1000);
}"""


def measure(quick: bool, against: str | None = None) -> Iterator[Row]:
    """`against` is an earlier commit, whose page is given the same edits and pans in the same run."""
    edits, frames = (3, 20) if quick else (12, 60)
    large = {f"{count:,} clients": region(150, clients=count, seed=1) for count in (2_000, 20_000)[: 1 if quick else 2]}
    if not quick:
        large["2,000 clients on a map"] = _on_a_coast(large["2,000 clients"])
        large["5,000 clients and 50,000 streets"] = town(150, clients=5_000, streets=50_000, seed=1)
    for name, network in large.items():
        yield from _pan_and_edit(name, network, frames, edits, None if network.streets else against)
    with _solved(region(25, clients=100, seed=1)) as (server, planner):
        planner.field("Auto-solve").check()
        times = _edit_times(planner, edits, awaits_plan=True)
        yield _row("Auto-solve at 25 sites and 100 clients", times, server, planner)
    with _solved(region(8, clients=30, seed=1)) as (server, planner):
        done = 0
        for solves in (5, 10) if quick else (20, 200):
            times = [_solve_time(planner) for _ in range(solves - done)]
            done = solves
            yield _row(f"After {solves} solves of 8 sites", times, server, planner)


def _pan_and_edit(name: str, network: solver.Network, frames: int, edits: int, against: str | None) -> list[Row]:
    def times(planner: Any) -> dict[str, list[float]]:
        return {"A pan": planner.page.evaluate(_TIME_A_PAN, frames), "An edit": _edit_times(planner, edits)}

    with _solved(network) as (server, planner):
        now = times(planner)
        rows = {what: _row(f"{what} at 150 sites and {name}", now[what], server, planner) for what in now}
    if against:
        with _solved(network, against) as (_, planner):
            for what, before in times(planner).items():
                median = statistics.median(before)
                rows[what] |= {"Median before s": round(median, 3), "Worst before s": round(max(before), 3)}
                rows[what]["Median / before"] = round(statistics.median(now[what]) / median, 2)
    return list(rows.values())


def _on_a_coast(network: solver.Network) -> solver.Network:
    """The same network over Denmark and its islands."""
    side = max(node.x or 0 for node in network.nodes)
    nodes = [
        replace(node, x=8 + 6 * (node.x or 0) / side, y=53.5 + 3.5 * (node.y or 0) / side) for node in network.nodes
    ]
    return replace(network, nodes=tuple(nodes), coordinates=Coordinates.GEOGRAPHIC)


@contextmanager
def _solved(network: solver.Network, commit: str | None = None) -> Iterator[tuple[Any, Any]]:
    """A server, of this checkout or of a commit, and a page that shows a first plan of the network."""
    from playwright.sync_api import sync_playwright

    from tests.browser import driver

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path, project = Path(folder, "network.json"), unpack(commit, Path(folder, "before")) if commit else PROJECT
        solver.write(network, path)
        with mock.patch.object(driver, "PROJECT", project):
            server = driver.Server(Path(folder, "data"))
        try:
            context = driver.launch_chromium(playwright).new_context(viewport={"width": 1280, "height": 720})
            planner = driver.Planner(context, server.url)
            planner.open_files(path)
            planner.find_a_plan()
            yield server, planner
        finally:
            server.stop()


def _edit_times(planner: Any, edits: int, *, awaits_plan: bool = False) -> list[float]:
    planner.press("Client")
    box = planner.page.locator("#canvas").bounding_box()
    times = []
    for edit in range(edits):
        before = planner.scene("scene.nodes.size")
        planner.page.evaluate(_TIME_THE_NEXT_CLICK, awaits_plan)
        planner.page.mouse.click(box["x"] + 30, box["y"] + 80 + 35 * edit)  # in the margin, where no node is
        times.append(planner.page.evaluate("window.timed"))
        if planner.scene("scene.nodes.size") != before + 1:
            raise RuntimeError("the click placed no client")
    return times


def _solve_time(planner: Any) -> float:
    started = time.perf_counter()
    planner.keys("Control+Enter")
    planner.page.wait_for_function("document.getElementById('status').textContent === 'Optimal'")
    return time.perf_counter() - started


def _row(case: str, times: list[float], server: Any, planner: Any) -> Row:
    import psutil

    parent = psutil.Process(server.process.pid)
    processes = [parent, *parent.children(recursive=True)]
    devtools = planner.page.context.new_cdp_session(planner.page)
    devtools.send("HeapProfiler.collectGarbage")
    return {
        "Case": case,
        "Median s": round(statistics.median(times), 3),
        "Worst s": round(max(times), 3),
        "Server MB": round(sum(process.memory_info().rss for process in processes) / 1e6),
        "Page heap MB": round(devtools.send("Runtime.getHeapUsage")["usedSize"] / 1e6),
        "Threads": sum(process.num_threads() for process in processes),
        "Processes": len(processes),
    }
