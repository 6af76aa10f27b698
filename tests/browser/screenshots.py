"""Remakes the pictures in docs/images, or photographs each main state of the page with a network, for a review.

python -m tests.browser.screenshots [NETWORK FOLDER]
"""

import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import PROJECT, Planner, Server, launch_chromium
from tests.browser.painted import rest

DOCS_SIZE = (1440, 810)
REVIEW_SIZES = ((1280, 720), (1920, 1080), (820, 1180))


def pictures_of_the_docs(planner):
    """Yields the name of each picture once it is on the screen. The steps are those of docs/guide.md."""
    _pick_facility(planner, "eastgate")
    yield "planner"

    planner.open_sample("Islands")
    planner.open_tab("Runs")
    for count, name in ((1, "One path"), (2, "Two paths")):
        planner.enter("Disjoint paths λ", count)
        planner.solve()
        planner.page.get_by_label("Name of run").first.fill(name)
        planner.keys("Enter")
    planner.field("Compare One path").check()
    planner.field("Compare Two paths").check()
    yield "compare"
    _sweep(planner, "Run sweep")
    yield "sweep"
    planner.open_tab("Failures")
    planner.choose("Rank", "Links")
    planner.page.locator("#failure-table tbody tr").first.click()
    yield "failure"
    planner.press("Close the drawer")

    planner.open_sample("Two exchanges")
    planner.press("Rules")
    yield "rules"
    planner.press("Close the rules")

    planner.open_sample("Rivertown")
    planner.press("Keep the paths apart")
    planner.await_result()
    yield "town"


def states_for_review(planner, path):
    """Yields the name of each state once it is on the screen."""
    planner.configure(seconds=5)
    planner.open_files(path)
    planner.solve()
    yield "solved"
    _pick_facility(planner, "")
    planner.press("Rules")
    yield "paths-and-rules"
    planner.press("Close the rules")
    planner.open_tab("Failures")
    planner.page.locator("#failure-table tbody tr").first.click()
    yield "failure"
    planner.keys("Escape")
    planner.open_tab("Materials")
    yield "materials"
    planner.open_tab("Tables")
    yield "tables"
    planner.press("Decrease λ")
    planner.solve()
    planner.open_tab("Runs")
    for tick in planner.page.get_by_label("Compare Run").all():
        tick.check()
    yield "compare"
    _sweep(planner, "Cost against coverage", seconds=0.5)
    yield "coverage"


def _pick_facility(planner, name):
    planner.region("Open facilities").get_by_role("button", name=name).first.click()


def _sweep(planner, button, seconds=5):
    planner.open_tab("Sweep")
    planner.enter("Seconds per cell", seconds)
    planner.press(button)
    expect(planner.button("Run sweep")).to_be_visible()


def photograph(planner, path, size):
    planner.page.set_viewport_size({"width": size[0], "height": size[1]})
    planner.page.mouse.move(0, 0)
    planner.page.wait_for_timeout(1000)  # for charts and transitions
    rest(planner)
    planner.page.screenshot(path=path)


@contextmanager
def first_start():
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder, "data"))
        try:
            viewport = {"width": DOCS_SIZE[0], "height": DOCS_SIZE[1]}
            yield Planner(launch_chromium(playwright).new_context(viewport=viewport), server.url)
        finally:
            server.stop()


def main(network=None, folder=None):
    with first_start() as planner:
        if network is None:
            for name in pictures_of_the_docs(planner):
                photograph(planner, PROJECT / "docs" / "images" / f"{name}.png", DOCS_SIZE)
            return
        for state in states_for_review(planner, network):
            for theme in ("light", "dark"):
                for size in REVIEW_SIZES:
                    photograph(planner, Path(folder, f"{state}-{size[0]}-{theme}.png"), size)
                planner.press("Settings", "Light or dark")


if __name__ == "__main__":
    main(*sys.argv[1:])
