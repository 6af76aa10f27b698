"""Drives a real planner in a real browser, as a user would. The page's benchmark and screenshots use it too."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Error, expect

from solver import write

PATIENCE_MS = 60_000  # Only a failing test waits this long.
PROJECT = Path(__file__).resolve().parents[2]

expect.set_options(timeout=PATIENCE_MS)


def launch_chromium(playwright):
    on_path = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    path = os.environ.get("HOPPLAN_CHROMIUM") or next(filter(None, on_path), None)
    try:
        return playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
    except Error as error:
        advice = "install Chromium, or run `python -m playwright install chromium`"
        raise RuntimeError(f"The browser tests need a browser: {advice}") from error


class Server:
    """`hopplan serve` in a process of its own."""

    def __init__(self, data_dir):
        self.data_dir = Path(data_dir)
        self.log = self.data_dir.with_suffix(".log")
        self.port = 0
        self.start()

    def start(self):
        flags = ["--no-browser", "--port", str(self.port), "--data-dir", str(self.data_dir)]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "planner", *flags], cwd=PROJECT, stdout=subprocess.PIPE, stderr=log
            )
        greeting = self.process.stdout.readline().decode()
        assert greeting.startswith("Hopplan is at"), self.log.read_text(errors="replace")
        self.url = greeting.split()[-1]
        self.port = int(self.url.rstrip("/").rpartition(":")[2])

    def stop(self, *, abruptly=False):
        self.process.kill() if abruptly else self.process.terminate()
        self.process.communicate(timeout=30)


class Planner:
    """One tab. Points are those of the scene's plane, which on a grid are the network's own."""

    def __init__(self, context, url):
        self.url, self.errors, self.requests = url, [], []
        self.page = page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("request", lambda request: self.requests.append(request.url))
        page.goto(url)
        self.settle()

    def settle(self):
        """Waits until Python has answered everything, and the answer is painted."""
        self.page.wait_for_function("document.body.dataset.settled === 'true' && !document.body.matches('.busy')")
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def region(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def press(self, *names):
        for name in names:
            self.button(name).click()
        self.settle()

    def keys(self, *chords):
        for chord in chords:
            self.page.keyboard.press(chord)
        self.settle()

    def enter(self, label, value):
        self.field(label).fill(str(value))
        self.field(label).press("Enter")
        self.settle()

    def choose(self, label, option):
        self.field(label).select_option(label=option)
        self.settle()

    def configure(self, **settings):
        """Takes `engine`, `seconds` and `links`."""
        self.press("Settings")
        for name, value in settings.items():
            label = {"engine": "Engine", "seconds": "Time limit (s)", "links": "Candidate links"}[name]
            (self.enter if name == "seconds" else self.choose)(label, value)
        self.keys("Escape")

    def search(self, text):
        """Chooses the first result."""
        self.page.keyboard.press("Control+k")
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")
        expect(self.page.get_by_role("dialog", name="Search")).to_have_count(0)
        self.settle()

    def right_click(self, target, item=None):
        self.page.mouse.click(*self.pixel(target), button="right")
        if item:
            self.page.get_by_role("menuitem", name=item, exact=True).click()
        self.settle()

    def open_tab(self, title):
        self.page.get_by_role("tab", name=title).click()
        self.settle()

    def open_sample(self, title):
        self.press("Samples")
        self.page.locator(".menu-panel").get_by_role("button", name=title).click()
        self.await_result()

    def open_files(self, *paths, via=("Open",)):
        with self.page.expect_file_chooser() as chooser:
            self.press(*via)
        with self.page.expect_response("**/api/files"):
            chooser.value.set_files(paths)
        self.settle()

    def open_network(self, network):
        with tempfile.TemporaryDirectory() as folder:
            write(network, Path(folder, "network.json"))
            self.open_files(Path(folder, "network.json"))

    def download(self, *buttons):
        """Returns the file's name and content."""
        with self.page.expect_download() as download:
            self.press(*buttons)
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def saved_network(self):
        return json.loads(self.download("Export", "Save as JSON")[1])

    def solve(self):
        self.press("Solve")
        self.await_result()

    def find_a_plan(self):
        """Solves until there is a plan, however long that takes on this machine, and no longer."""
        self.press("Solve")
        self.page.locator("#summary > #total-cost").wait_for()
        self.keys("Control+.")
        self.await_result()

    def await_result(self):
        self.settle()
        expect(self.button("Stop")).to_be_disabled()
        self.settle()

    @property
    def status(self):
        return self.page.locator("#status")

    @property
    def cost(self):
        return self.page.locator("#total-cost")

    @property
    def toast(self):
        return self.page.locator("#toast:visible")

    def pixel(self, target):
        """Where on the screen a point is, or the node with this id."""
        return self.page.evaluate(
            """async (target) => {
                const { projector } = await import("/assets/js/canvas/viewport.js");
                const { scene } = await import("/assets/js/canvas/scene.js");
                const point = Array.isArray(target) ? { x: target[0], y: target[1] } : scene.nodes.get(target);
                const { x, y } = projector()(point);
                const { left, top } = document.getElementById("canvas").getBoundingClientRect();
                return [left + x, top + y];
            }""",
            target if isinstance(target, str) else list(target),
        )

    def click(self, *targets):
        for x, y in [self.pixel(target) for target in targets]:
            self.page.mouse.click(x, y)
        self.settle()

    def click_between(self, first, second):
        self.page.mouse.click(*((a + b) / 2 for a, b in zip(self.pixel(first), self.pixel(second), strict=True)))
        self.settle()

    def place(self, tool, *points):
        self.button(tool).click()
        self.click(*points)

    def drag(self, start, end):
        start, end, mouse = self.pixel(start), self.pixel(end), self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(*end, steps=4)
        mouse.up()
        self.settle()

    def drawn(self, selector):
        """The markers that Cytoscape draws: each one's data and colour."""
        return self.page.evaluate(
            """(selector) => document.getElementById("canvas")._cyreg.cy.$(selector).map((element) => (
                { ...element.data(), colour: element.style("background-color") }
            ))""",
            selector,
        )

    def scene(self, expression):
        """Evaluates JavaScript on the page's copy of the scene."""
        return self.page.evaluate(f'import("/assets/js/canvas/scene.js").then(({{ scene }}) => {expression})')
