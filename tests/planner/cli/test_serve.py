import os
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

import solver
from planner.server import REQUEST_BYTES
from planner.workspace import Workspace
from tests.planner.workspace.support import is_gone, valley, wait_until, workers


@pytest.fixture
def planner(tmp_path):
    solver.write(valley(), tmp_path / "valley.json")
    (tmp_path / "browser.py").write_text("import pathlib, sys; pathlib.Path('opened').write_text(sys.argv[1])")
    command = [sys.executable, "-m", "planner", "valley.json", "--port", "0", "--data-dir", "data"]
    env = {**os.environ, "BROWSER": f'"{sys.executable}" browser.py %s'}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=tmp_path, env=env, text=True, **pipes) as process:
        try:
            yield process, process.stdout.readline().split()[-1]
        finally:
            process.kill()


def ask(address, method="GET", path="/", **headers):
    with closing(HTTPConnection(urlsplit(address).netloc, timeout=120)) as connection:
        connection.request(method, path, headers={name.replace("_", "-"): value for name, value in headers.items()})
        response = connection.getresponse()
        return response.status, response.read()


@pytest.mark.slow
def test_the_planner_serves_its_own_page_on_loopback_and_nobody_else(planner, tmp_path):
    process, address = planner
    status, page = ask(address)
    assert status == 200 and b"<title>Hopplan</title>" in page
    assert wait_until(lambda: (tmp_path / "opened").exists() and (tmp_path / "opened").read_text()) == address
    assert {connection.laddr.ip for connection in psutil.Process(process.pid).net_connections()} == {"127.0.0.1"}
    assert ask(address, Host="other.example")[0] == 403
    assert ask(address, "POST", "/api/exchange", Origin="http://other.example")[0] == 403
    assert ask(address, "POST", "/api/files", Content_Length=REQUEST_BYTES + 1)[0] == 413


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
@pytest.mark.slow
def test_the_planner_holds_its_folder_until_it_is_stopped_and_leaves_no_process(planner, tmp_path, hopplan):
    process, address = planner
    second = hopplan("--port", "0", "--no-browser", "--data-dir", "data")
    assert second.returncode == 2 and "another planner is using this data folder" in second.stderr
    children = wait_until(lambda: workers(process.pid))
    assert ask(address)[0] == 200
    process.terminate()
    assert process.wait() == 0 and "Traceback" not in process.stderr.read()
    assert all(map(is_gone, children))
    with Workspace(tmp_path / "data") as workspace:
        assert workspace.state().network == valley()
