"""Runs every compiled loop once on a toy network, so that no real run waits for the compiler."""

from __future__ import annotations

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from numba.core import event

from solver.engines.plain.kernels import load_facility_first, load_tree
from solver.running.first_plan import load_first_plan_kernels

_lock = threading.Lock()
_is_done = threading.Event()


class _FirstCompile(event.Listener):
    def __init__(self, react: Callable[[], None]) -> None:
        self._reactions = [react]

    def on_start(self, _: event.Event) -> None:
        if self._reactions:
            self._reactions.pop()()

    def on_end(self, _: event.Event) -> None:
        pass


def load_kernels(on_compile: Callable[[], None] | None) -> None:
    """Compiling takes one core, so a second process meanwhile puts the tree's half into the cache."""
    with _lock, ExitStack() as stack:
        if _is_done.is_set():
            return
        children: list[subprocess.Popen[bytes]] = []

        def start_child() -> None:
            with suppress(OSError):
                children.append(stack.enter_context(_compile_tree_elsewhere()))

        with event.install_listener("numba:compile", _FirstCompile(on_compile or (lambda: None))):
            with event.install_listener("numba:compile", _FirstCompile(start_child)):
                _run_search_kernels()
            for child in children:
                child.wait()
            load_tree()
        _is_done.set()


def _compile_tree_elsewhere() -> subprocess.Popen[bytes]:
    home = Path(__file__).parents[__name__.count(".")]
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-m", __name__]
    return subprocess.Popen(command, cwd=home, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)


def _end_with_parent() -> None:
    """The pipe closes when the parent ends, however it ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _run_search_kernels() -> None:
    load_facility_first()
    load_first_plan_kernels()


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    load_tree()
