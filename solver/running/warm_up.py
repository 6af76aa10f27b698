"""Loads compiled loops before a run's clock starts. After an install that means compiling them, on two cores."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from contextlib import ExitStack, suppress

from numba.core import event

from solver.numeric.kernel_cache import compiled_share
from solver.running.child_process import ChildProcess

Loader = Callable[[], None]

_lock = threading.Lock()
_loaded: set[Loader] = set()
_is_compiling = threading.Event()


class KernelLoading:
    """Runs loaders in a thread of its own, because the compiler cannot be interrupted."""

    def __init__(self, loaders: Sequence[Loader]) -> None:
        self._loaders, self._is_cache_empty = loaders, False
        self._outcome: Future[None] = Future()
        if _loaded.issuperset(loaders):
            self._outcome.set_result(None)
        else:
            # Otherwise it would show only at the first compile, a second or two into the loading.
            self._is_cache_empty = compiled_share() == 0
            threading.Thread(target=self._work, name="hopplan-compiler").start()

    def wait(self, seconds: float) -> bool:
        """Whether all is loaded. An error in a loader is raised here."""
        if not wait([self._outcome], seconds).done:
            return False
        self._outcome.result()
        return True

    @property
    def is_compiling(self) -> bool:
        """False while everything comes from the cache."""
        return _is_compiling.is_set() or (self._is_cache_empty and not self._outcome.done())

    @property
    def compiled_share(self) -> float:
        """Roughly how far the compiler is, from 0 to 1."""
        return min(0.99, compiled_share())

    def _work(self) -> None:
        try:
            with _lock:
                _load([loader for loader in self._loaders if loader not in _loaded])
        except BaseException as failure:
            self._outcome.set_exception(failure)
        else:
            self._outcome.set_result(None)


def _load(loaders: list[Loader]) -> None:
    with ExitStack() as stack:

        def share_the_work() -> None:
            """The compiler uses one core, so a second process fills the cache from the other end of the list."""
            _is_compiling.set()
            stack.callback(_is_compiling.clear)
            with suppress(OSError):
                if loaders[1:]:
                    stack.enter_context(ChildProcess(_run_loaders, loaders[:0:-1])).give_way()

        with event.install_listener("numba:compile", _FirstCompile(share_the_work)):
            for loader in loaders:
                loader()
                _loaded.add(loader)


def _run_loaders(_send: Callable[[object], None], loaders: list[Loader]) -> None:
    for loader in loaders:
        loader()


class _FirstCompile(event.Listener):
    def __init__(self, react: Callable[[], None]) -> None:
        self._reactions = [react]

    def on_start(self, _: event.Event) -> None:
        if self._reactions:
            self._reactions.pop()()

    def on_end(self, _: event.Event) -> None:
        pass
