"""Keeps three modules importable under the names that they had before `solver.model` held them."""

from __future__ import annotations

import sys
from types import ModuleType

from solver.model import choices, errors, link, network, node, prices, solution, units

_OLD_MODULES = {"errors": [errors], "network": [choices, node, link, prices, network], "solution": [solution]}


def register(package: ModuleType) -> None:
    for name, homes in _OLD_MODULES.items():
        old = sys.modules[f"solver.{name}"] = ModuleType(f"solver.{name}")
        for home in homes:
            vars(old).update({key: value for key, value in vars(home).items() if not key.startswith("_")})
        setattr(package, name, old)
    vars(sys.modules["solver.solution"])["format_cost"] = units.format_number
