import subprocess
import sys

import pytest

from planner import __version__
from planner.cli import COMMANDS, main

HEAVY = {"dash", "matplotlib", "networkx", "numba", "numpy", "pyscipopt"}


def test_help_lists_every_command_and_loads_nothing_heavy():
    shown = subprocess.run([sys.executable, "-X", "importtime", "-m", "planner", "--help"], capture_output=True)
    assert shown.returncode == 0
    assert all(name.encode() in shown.stdout for name in COMMANDS)
    imported = {line.rpartition("|")[2].strip() for line in shown.stderr.decode().splitlines()}
    assert "planner.cli" in imported and imported.isdisjoint({*HEAVY, "solver"})


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.slow
def test_a_commands_help_loads_nothing_heavy_and_fits_an_ascii_console(hopplan, name):
    shown = hopplan(name, "--help", env={"PYTHONIOENCODING": "ascii", "PYTHONPROFILEIMPORTTIME": "1"})
    assert shown.returncode == 0 and shown.stdout.startswith(f"usage: hopplan {name}")
    assert HEAVY.isdisjoint(line.rpartition("|")[2].strip() for line in shown.stderr.splitlines())


def test_the_version_is_shown(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"hopplan {__version__}\n"


def test_a_misspelt_command_gets_the_nearest(capsys):
    assert main(["slove", "network.json"]) == 2
    assert "did you mean 'solve'" in capsys.readouterr().err


def test_an_unexpected_error_has_a_status_of_its_own_and_no_traceback(capsys, monkeypatch):
    monkeypatch.setattr("planner.cli.check.load_network", lambda *_: 1 / 0)
    assert main(["check", "network.json", "plan.json"]) == 4
    said = capsys.readouterr().err
    assert "ZeroDivisionError" in said and "Traceback" not in said
