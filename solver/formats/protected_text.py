"""Text that must come back unchanged from formats that trim their cells or cannot hold every character."""

from __future__ import annotations

import json
import re

_FRAGILE = re.compile(r"[\x00-\x1f\x7f-\x9f\ufeff\ufffe\uffff]|^\s|\s$|^$")


def protect(text: str) -> str:
    """Text that trimming or XML would change is written as a JSON string, quotes and all."""
    return json.dumps(text) if _needs_protection(text) else text


def restore(text: str) -> str:
    """The inverse of `protect`. Other text in quotes stays as it is."""
    if text.startswith('"'):
        try:
            inner = json.loads(text)
        except ValueError:
            return text
        if _needs_protection(inner):
            return str(inner)
    return text


def _needs_protection(text: str) -> bool:
    return bool(_FRAGILE.search(text)) or restore(text) != text
