import json
import uuid
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import sync_playwright

from solver import warm_up
from tests.browser.driver import Planner, Server, launch_chromium
from tests.browser.shared_tab import SharedTab


@pytest.fixture(scope="package")
def browser():
    warm_up()  # A first compile must not use up the patience of a test.
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="package")
def context(browser):
    """One for all tests, so that the page's scripts stay in its cache."""
    permissions = ["clipboard-read", "clipboard-write"]
    return browser.new_context(viewport={"width": 1280, "height": 720}, permissions=permissions)


@pytest.fixture(scope="package")
def shared_server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("planner"))
    yield server
    server.stop()


@pytest.fixture
def own_server(tmp_path):
    server = Server(tmp_path / "data")
    yield server
    server.stop()


@contextmanager
def _watched(tab, server):
    """A test fails if its tab or its server logs an error, or if the tab asks anything of another host."""
    start = server.log.stat().st_size
    yield tab
    errors, requests, tab.errors, tab.requests = tab.errors, tab.requests, [], []
    assert "Traceback" not in server.log.read_bytes()[start:].decode(errors="replace")
    assert errors == []
    assert [url for url in requests if not url.startswith((tab.url, "data:", "blob:"))] == []


@pytest.fixture
def open_tab(context):
    """Opens new tabs, and closes them after the test."""
    with ExitStack() as stack:

        def open_(server):
            tab = stack.enter_context(_watched(Planner(context, server.url), server))
            stack.callback(tab.page.close)
            return tab

        yield open_


@pytest.fixture(scope="package")
def shared_tab(context, shared_server):
    return SharedTab(context, shared_server)


@pytest.fixture
def planner(shared_tab, shared_server):
    """A tab on an empty network, with the usual settings. The next test gets the same tab.

    A test that adds routes, scripts or listeners to it must close it at the end.
    """
    with _watched(shared_tab.take(), shared_server) as tab:
        yield tab


@pytest.fixture
def ring(planner, tmp_path):
    """A solved network whose only plan is the ring hub, west, far, east. Spare is closed, and lone cannot open."""
    sites = [("hub", "root", 50, 10), ("west", "core", 10, 40), ("east", "core", 90, 40), ("far", "facility", 50, 70)]
    sites += [("spare", "facility", 110, 10), ("lone", "facility", -10, 10)]
    nodes = [{"id": name, "kind": kind, "x": x, "y": y} for name, kind, x, y in sites]
    nodes += [{"id": "town", "kind": "client", "x": 50, "y": 80, "demand": 10}]
    pairs = ("hub west", "west far", "far east", "east hub", "hub spare", "east spare", "hub lone")
    links = [dict(zip(("source", "target"), pair.split(), strict=True)) for pair in pairs]
    network = {"format": "hopplan-network", "version": 1, "name": f"Ring {uuid.uuid4().hex[:6]}", "hop_limit": 2}
    path = tmp_path / "ring.json"
    path.write_text(
        json.dumps(network | {"disjoint_paths": 2, "candidate_links": "listed", "nodes": nodes, "links": links})
    )
    planner.open_files(path)
    planner.solve()
    return planner
