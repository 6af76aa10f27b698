"""How notes and refusals quote what a file says."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice


def quoted(text: object) -> str:
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def some(names: Iterable[object], most: int = 3) -> str:
    first = [quoted(name) for name in islice(names, most + 1)]
    return ", ".join(first[:most]) + (" and more" if len(first) > most else "")
