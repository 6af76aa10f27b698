"""Each module here is an engine with ``run(problem, search)``, imported once it is chosen. Folders hold their parts."""

from __future__ import annotations

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from solver.engines.support.search import Search
    from solver.problem import Problem

ENGINES = tuple(module.name.replace("_", "-") for module in iter_modules(__path__) if not module.ispkg)


class Engine(Protocol):
    def __call__(self, problem: Problem, search: Search) -> None:
        """Offer plans and bounds to `search` until the work is done or `search.should_stop()`."""


def load(name: str) -> Engine:
    return import_module(f"{__name__}.{name.replace('-', '_')}").run
