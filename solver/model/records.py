"""Nodes, links, streets and settings as plain dictionaries, with the names of the network file."""

from __future__ import annotations

from enum import StrEnum
from typing import Any, TypeVar

from solver.model import validate
from solver.model.fields import REQUIRED, declared

Record = TypeVar("Record")


def from_record(kind: type[Record], stated: dict[str, Any]) -> Record:
    """Build a `Node` or the like, and refuse a misspelt or missing field."""
    fields = declared(kind)
    try:
        return kind(**stated)
    except TypeError:
        validate.field_names(stated, fields, [name for name, field in fields.items() if field.default is REQUIRED])
        raise


def to_record(record: Any) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    fields = declared(record.__class__).items()
    return {name: plain(value) for name, field in fields if (value := getattr(record, name)) != field.default}


def to_full_record(record: Any) -> dict[str, Any]:
    """Every field of the first file version, and the later ones that differ from their defaults."""
    values = ((field, getattr(record, name)) for name, field in declared(record.__class__).items())
    return {field.name: plain(value) for field, value in values if field.version == 1 or value != field.default}


def plain(value: Any) -> Any:
    """A field's value as JSON holds it."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, StrEnum):
        return value.value
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return value
