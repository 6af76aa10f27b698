"""The changes that docs/contributing.md teaches are made in a copy of the code, and tried there."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.examples import FENCE, PROJECT


def apply(diff, folder):
    for name, hunk in re.findall(r"^--- (\S+)\n((?:(?!--- ).*\n)*)", diff, re.MULTILINE):
        lines = hunk.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        text = (folder / name).read_text(encoding="utf-8") if old else ""
        assert text.count(old) == 1, f"{name} no longer has the lines that the page changes"
        (folder / name).write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.slow
def test_the_rule_the_format_and_the_panel_work(tmp_path):
    for name in ("solver", "planner", "assets", "sample_data"):
        shutil.copytree(PROJECT / name, tmp_path / name)
    for _, language, block in FENCE.findall((PROJECT / "docs" / "contributing.md").read_text(encoding="utf-8")):
        if language == "diff":
            apply(block, tmp_path)
    (tmp_path / "tests").mkdir()
    for name in ("__init__.py", "ruled_brute_force.py"):
        shutil.copy(PROJECT / "tests" / name, tmp_path / "tests")
    shutil.copy(Path(__file__).with_name("on_the_changed_code.py"), tmp_path)
    tried = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "on_the_changed_code.py"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path), "NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert tried.returncode == 0, tried.stdout + tried.stderr
