"""One module per method. Each has ``run(problem, search)``, and is imported only when it is chosen."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from solver.engines.search import Search
    from solver.problem import Problem

ENGINES = ("auto", "heuristic", "benders", "hl-mcf", "mcf")


class Engine(Protocol):
    def __call__(self, problem: Problem, search: Search) -> None:
        """Offer plans and bounds to `search` until the work is done or `search.should_stop()`."""


def load(name: str) -> Engine:
    return import_module(f"{__name__}.{name.replace('-', '_')}").run
