"""Remakes the pictures in docs/images, or with a folder photographs every state of the page for a review.

python -m tests.browser.screenshots [FOLDER]
"""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from solver import write
from solver.generate import region
from tests.browser.driver import PROJECT, Planner, Server, launch_chromium

SIZES = ((1280, 720), (1920, 1080))
IN_THE_DOCS = {"solved": "planner", "compare": "compare", "sweep": "sweep", "failure": "failure"}


def tour(planner):
    """Yields the name of each state once it is on the screen."""
    yield "solved"
    planner.region("Open facilities").get_by_role("button", name="eastgate").click()
    yield "paths"
    planner.keys("Escape")
    yield from _islands(planner)
    planner.open_tab("Tables")
    yield "tables"
    planner.press("Close the drawer", "Help and shortcuts")
    yield "help"
    planner.press("Close", "New")
    yield "empty"
    planner.place("Root", (50, 50))
    planner.place("Client", (20, 84), (30, 90), (90, 70), (84, 80))
    planner.place("Facility", (26, 76), (80, 66))
    yield "editing"
    planner.choose("Lock", "Locked open")
    planner.enter("Disjoint paths λ", 3)
    planner.solve()
    expect(planner.button("Lower λ to 2")).to_be_visible()
    yield "infeasible"
    planner.open_files(PROJECT / "sample_data" / "towns.csv")
    yield "import"
    planner.choose("Root node", "Taupō")
    planner.enter("Facilities", 10)
    planner.press("Import")
    planner.solve()
    yield "map"
    with tempfile.TemporaryDirectory() as folder:
        write(region(150, clients=2000, seed=1), Path(folder, "region.json"))
        planner.open_files(Path(folder, "region.json"))
    planner.press("Solve")
    planner.open_tab("Progress")
    expect(planner.cost).to_be_visible()
    yield "solving"
    planner.press("Settings")
    yield "settings"


def _islands(planner):
    """The question that docs/guide.md asks."""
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
    planner.open_tab("Sweep")
    planner.press("Run sweep")
    expect(planner.button("Run sweep")).to_be_visible()
    yield "sweep"
    planner.open_tab("Failures")
    planner.page.locator("#failure-table tbody tr", has_text="link").first.click()
    yield "failure"
    planner.keys("Escape")


def photograph(browser, size, theme):
    """Yields each state's name and PNG."""
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder, "data"))
        context = browser.new_context(viewport={"width": size[0], "height": size[1]}, color_scheme=theme)
        try:
            planner = Planner(context, server.url)
            for state in tour(planner):
                planner.page.mouse.move(0, 0)
                planner.page.wait_for_timeout(1000)  # for charts and transitions
                planner.settle()
                yield state, planner.page.screenshot()
        finally:
            context.close()
            server.stop()


def main(folder=None):
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        if folder is None:
            for state, png in photograph(browser, (1440, 810), "light"):
                if state in IN_THE_DOCS:
                    (PROJECT / "docs" / "images" / f"{IN_THE_DOCS[state]}.png").write_bytes(png)
            return
        Path(folder).mkdir(parents=True, exist_ok=True)
        for size, theme in ((size, theme) for size in SIZES for theme in ("light", "dark")):
            for state, png in photograph(browser, size, theme):
                Path(folder, f"{state}-{size[0]}-{theme}.png").write_bytes(png)


if __name__ == "__main__":
    main(*sys.argv[1:])
