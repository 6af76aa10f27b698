"""Work on further cores, for as long as a method's own thread is at work."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from solver.engines.support.search import Search

Task = Callable[[Callable[[], bool]], None]  # It is given a function that tells it when to stop.


@contextmanager
def alongside(search: Search, *tasks: Task) -> Iterator[None]:
    """Run each task in a thread until the block ends. An error in one stops the search, and is raised here."""
    has_ended = threading.Event()

    def work(task: Task) -> None:
        try:
            task(lambda: has_ended.is_set() or search.should_stop())
        except BaseException:
            search.cancel()
            raise

    with ThreadPoolExecutor(max(1, len(tasks)), "hopplan-helper") as pool:
        outcomes = [pool.submit(work, task) for task in tasks]
        try:
            yield
        finally:
            has_ended.set()
    for outcome in outcomes:
        outcome.result()
