import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

PROJECT = Path(__file__).resolve().parents[1]

# The same examples on every run, and no verdict that depends on how busy the machine is.
settings.register_profile(
    "hopplan", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("hopplan")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the browser tests and those marked slow")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        config.hook.pytest_deselected(items=list(filter(is_slow, items)))
        items[:] = [item for item in items if not is_slow(item)]


def is_slow(item):
    return item.get_closest_marker("slow") is not None or item.path.parent.name == "browser"


@pytest.fixture(autouse=True, scope="session")
def _keep_out_of_the_users_data(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOPPLAN_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        patch.setenv("PYTHONPATH", str(PROJECT), prepend=os.pathsep if "PYTHONPATH" in os.environ else None)
        yield


@pytest.fixture
def hopplan(tmp_path):
    """Runs the real command in a process of its own, in `tmp_path`, and returns the finished process."""

    def run(*words, env=None):
        return subprocess.run(
            [sys.executable, "-m", "planner", *map(str, words)],
            cwd=tmp_path,
            env={**os.environ, "PYTHONIOENCODING": "utf-8", **(env or {})},
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )

    return run
