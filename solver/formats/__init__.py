"""Files in and out."""

from __future__ import annotations

import os
from typing import Any

from solver.errors import InputError
from solver.files import FilePath, read_bytes, write_atomically
from solver.formats import json_text, limits, network_json, solution_json
from solver.network import Network
from solver.solution import Solution

__all__ = ["encode", "read", "read_solution", "write"]


def read(path: FilePath) -> Any:
    """The network or the solution that a file holds."""
    try:
        document = json_text.parse(read_bytes(path, limits.FILE_BYTES).decode("utf-8-sig"))
        is_solution = isinstance(document, dict) and document.get("format") == solution_json.NAME
        return solution_json.from_dict(document) if is_solution else network_json.from_dict(document)
    except InputError as error:
        raise error.within(file=os.fspath(path)) from None


def read_solution(path: FilePath) -> Solution:
    solution = read(path)
    if not isinstance(solution, Solution):
        raise InputError("this is a network, where a solution is needed", file=os.fspath(path))
    return solution


def encode(content: Network | Solution, suffix: str) -> bytes:
    is_network = isinstance(content, Network)
    return json_text.dump(network_json.to_dict(content) if is_network else solution_json.to_dict(content))  # type: ignore[arg-type]


def write(content: Network | Solution, path: FilePath) -> None:
    write_atomically(path, encode(content, os.path.splitext(path)[1]))
