"""Each module here is an engine with ``method_for(problem)``, imported once it is chosen. Folders hold their parts."""

from __future__ import annotations

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

ENGINES = tuple(module.name.replace("_", "-") for module in iter_modules(__path__) if not module.ispkg)


def load(name: str) -> ModuleType:
    return import_module(f"{__name__}.{name.replace('-', '_')}")
