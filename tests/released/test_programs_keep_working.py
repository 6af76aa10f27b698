"""What 29382d7 offered to programs: its names, their arguments, its flags, and the examples that its docs taught."""

import argparse
import inspect
import json
import pkgutil
from importlib import import_module
from pathlib import Path

import pytest

import solver
from tests.examples import run_examples

HERE = Path(__file__).parent
INTERFACE = json.loads((HERE / "interface.json").read_bytes())
PAGES = dict(page.split("\n", 1) for page in (HERE / "programs.txt").read_text(encoding="utf-8").split("\n\n# ")[1:])


@pytest.mark.parametrize(("name", "arguments"), INTERFACE["names"].items())
def test_a_name_takes_the_arguments_that_it_took(name, arguments):
    found = pkgutil.resolve_name(name)
    if arguments is not None:
        positional, _, keywords = (part.split() for part in arguments.partition("*"))
        signature = inspect.signature(found)
        assert list(signature.parameters)[: len(positional)] == positional
        signature.bind(*positional, **dict.fromkeys(keywords))


@pytest.mark.parametrize(("command", "flags"), INTERFACE["flags"].items())
def test_a_command_has_the_flags_that_it_had(command, flags):
    parser = argparse.ArgumentParser()
    import_module(f"planner.cli.{command}").configure(parser)
    assert set(flags.split()) <= parser._option_string_actions.keys()


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_the_examples_still_run(page, tmp_path, monkeypatch):
    run_examples(PAGES[page], tmp_path, monkeypatch)


def test_the_models_classes_import_from_their_old_modules():
    from solver.errors import InputError
    from solver.network import FacilityState, LinkState, Node
    from solver.solution import Solution

    assert (FacilityState, LinkState, Node) == (solver.FacilityState, solver.LinkState, solver.Node)
    assert (InputError, Solution) == (solver.InputError, solver.Solution)
