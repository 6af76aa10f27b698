"""The quickest way to add a rule on paths: as a test that the paths must pass.

No fast search knows such a rule, so the oracle falls back on trying every choice of paths, and `auto` on the method in
`engines.general`. Each of today's rules has fast searches instead, so none is listed here.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from solver.model.link import LinkName
from solver.model.network import Network
from solver.model.node import Node
from solver.model.rules import Rule


class NamedPath(NamedTuple):
    """A path from a root to a facility."""

    sites: list[Node]
    links: list[LinkName]


# Whether a facility may have these paths together. It is also asked about some of them, so if it passes a list of
# paths it must pass every part of that list.
Condition = Callable[[Network, Node, list[NamedPath]], bool]

CONDITIONS: dict[Rule, Condition] = {}
