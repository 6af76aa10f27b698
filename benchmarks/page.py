"""How quickly the page follows an edit, and whether a planner grows with use. Needs the test dependencies."""

from __future__ import annotations

import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

TITLE = "The page"
NOTE = (
    "A real click places a client in a solved region, in headless Chromium without a GPU; the time runs from the click "
    "to the painted answer of the server, or under auto-solve to the painted new plan. Server memory is resident "
    "memory, summed with that of the solver's processes."
)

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


def measure(quick: bool) -> Iterator[Row]:
    edits = 3 if quick else 10
    for clients in (2_000,) if quick else (2_000, 20_000):
        with _solved_region(150, clients) as (server, planner):
            yield _row(f"An edit at 150 sites and {clients:,} clients", _edit_times(planner, edits), server, planner)
    with _solved_region(25, 100) as (server, planner):
        planner.field("Auto-solve").check()
        times = _edit_times(planner, edits, awaits_plan=True)
        yield _row("Auto-solve at 25 sites and 100 clients", times, server, planner)
    with _solved_region(8, 30) as (server, planner):
        done = 0
        for solves in (5, 10) if quick else (20, 200):
            times = [_solve_time(planner) for _ in range(solves - done)]
            done = solves
            yield _row(f"After {solves} solves of 8 sites", times, server, planner)


@contextmanager
def _solved_region(sites: int, clients: int) -> Iterator[tuple[Any, Any]]:
    from playwright.sync_api import sync_playwright

    import solver
    from solver.generate import region
    from tests.browser.driver import Planner, Server, launch_chromium

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "region.json")
        solver.write(region(sites, clients=clients, seed=1), path)
        server = Server(Path(folder, "data"))
        try:
            context = launch_chromium(playwright).new_context(viewport={"width": 1280, "height": 720})
            planner = Planner(context, server.url)
            planner.open_files(path)
            planner.press("Solve")
            planner.cost.wait_for()
            planner.keys("Control+.")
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
        planner.page.mouse.click(box["x"] + 30, box["y"] + 80 + 40 * edit)  # in the margin, where no node is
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
