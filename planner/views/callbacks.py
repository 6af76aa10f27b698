"""The decorators with which panels register their callbacks."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

from planner.views.context import Context

Command = dict[str, Any]
Rows = Mapping[str, Any]
Callback = TypeVar("Callback", bound=Callable[..., Any])


class Output(NamedTuple):
    name: str
    prop: str | None  # None for a collection of rows
    tab: str | None  # Only while this panel of the drawer is open.
    render: Callable[[Context], Any]


OUTPUTS: list[Output] = []
TRANSLATORS: dict[str, Callable[..., Command | None]] = {}


def translates(function: Callback) -> Callback:
    TRANSLATORS[function.__name__] = function
    return function


def shows(component_id: str, prop: str | None = "content", tab: str | None = None) -> Callable[[Callback], Callback]:
    def register(function: Callback) -> Callback:
        OUTPUTS.append(Output(component_id, prop, tab, function))
        return function

    return register


def sends_rows(name: str, tab: str | None = None) -> Callable[[Callback], Callback]:
    return shows(name, None, tab)
