import pytest

from planner.workspace import Workspace
from tests.planner.workspace.support import valley


@pytest.fixture
def workspace(tmp_path):
    with Workspace(tmp_path / "data", valley()) as opened:
        yield opened
