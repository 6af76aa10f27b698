"""Calling a function with arguments that came from the page."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from solver.model import validate

Returned = TypeVar("Returned")


def call(function: Callable[..., Returned], arguments: Mapping[str, Any], *leading: Any) -> Returned:
    """A missing or unknown argument is the sender's fault, so it raises `InputError`."""
    parameters = list(inspect.signature(function).parameters.values())[len(leading) :]
    required = [parameter.name for parameter in parameters if parameter.default is parameter.empty]
    validate.field_names(arguments, [parameter.name for parameter in parameters], required)
    return function(*leading, **arguments)
