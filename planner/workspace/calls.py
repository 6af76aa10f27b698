"""Calling a function with arguments that came from the page."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from solver.model import validate

Result = TypeVar("Result")


def call(function: Callable[..., Result], arguments: Mapping[str, Any], *leading: Any) -> Result:
    """A missing or unknown argument is the sender's fault, so it raises `InputError`."""
    parameters = list(inspect.signature(function).parameters.values())[len(leading) :]
    required = [parameter.name for parameter in parameters if parameter.default is parameter.empty]
    validate.field_names(arguments, [parameter.name for parameter in parameters], required)
    return function(*leading, **arguments)
