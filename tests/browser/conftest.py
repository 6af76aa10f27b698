import json
import uuid

import pytest
from playwright.sync_api import sync_playwright

from solver import warm_up
from tests.browser.driver import Planner, Server, launch_chromium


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


@pytest.fixture
def open_tab(context):
    """Opens tabs. A test fails if a tab or its server logs an error, or if a tab asks anything of another host."""
    tabs, logs = [], {}

    def open_(server):
        logs.setdefault(server.log, server.log.stat().st_size)
        tabs.append(Planner(context, server.url))
        return tabs[-1]

    yield open_
    for tab in tabs:
        tab.page.close()
    for log, start in logs.items():
        assert "Traceback" not in log.read_bytes()[start:].decode(errors="replace")
    for tab in tabs:
        assert tab.errors == []
        assert [url for url in tab.requests if not url.startswith((tab.url, "data:", "blob:"))] == []


@pytest.fixture
def planner(context, shared_server, open_tab):
    """A tab on an empty network, with the usual settings."""
    settings = {"engine": "auto", "time_limit": 30, "auto_solve": False}
    commands = [{"do": "set_settings", "fields": settings}, {"do": "new_network"}]
    numbered = [{"number": number, "seen": None, "command": command} for number, command in enumerate(commands, 1)]
    request = {"page": uuid.uuid4().hex, "serial": None, "view": {}, "commands": numbered}
    assert context.request.post(f"{shared_server.url}api/exchange", data=request).json()["message"] is None
    return open_tab(shared_server)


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
