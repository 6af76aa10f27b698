"""GML, the Graph Modelling Language. networkx refuses real files for parallel edges, repeated labels or accents."""

from __future__ import annotations

import html
import re
from typing import NamedTuple

from solver.formats import limits
from solver.formats.graphs.graph_tables import GraphTables
from solver.formats.importing.table import Contents
from solver.formats.quoting import quoted
from solver.formats.registry import Format, InputFile
from solver.model.errors import InputError

_START = re.compile(r"(?:\s*+(?:#|Creator|Version)[^\n]*+\n)*+\s*+graph\s*\[", re.IGNORECASE)
_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&#?\w{1,10};")
_CUT_OFF = "the file may be cut off"


class _Entry(NamedTuple):
    key: str
    value: str | list[_Entry]
    line: int


def read(file: InputFile) -> Contents:
    graphs = [entry.value for entry in _parse(file.text) if entry.key.lower() == "graph"]
    if len(graphs) != 1 or isinstance(graphs[0], str):
        raise InputError(f"a GML file holds one 'graph [ ... ]', and this one holds {len(graphs) or 'none'}")
    graph = GraphTables(_attributes([entry for entry in graphs[0] if isinstance(entry.value, str)]))
    for key, value, line in graphs[0]:
        if isinstance(value, list) and key.lower() in ("node", "edge"):
            found, place = _attributes(value), f"line {line}"
            if key.lower() == "node":
                graph.groups |= {found.get("id", "")} if found.pop("isGroup", "0") == "1" else set()
                graph.add_node(found.pop("id", None), place).update(found)
            else:
                graph.add_edge(found.pop("source", None), found.pop("target", None), place).update(found)
    graph.is_directed = graph.attributes.get("directed") == "1"
    return graph.contents(file.notes)


def _attributes(entries: list[_Entry]) -> dict[str, str]:
    found = {}
    for key, value, _ in entries:
        if isinstance(value, str):
            found[key] = value
        elif key == "graphics":
            found = {name: text for name, text in _attributes(value).items() if name in ("x", "y")} | found
    return found


def _parse(text: str) -> list[_Entry]:
    lists: list[list[_Entry]] = [[]]
    key, line, position = None, 1, 0
    for number, match in enumerate(_TOKEN.finditer(text)):
        token = match[0]
        line, position = line + text.count("\n", position, match.start()), match.start()
        limits.check(number, limits.VALUES, "values")
        if token.startswith("#"):
            continue
        if key is None and token == "]" and len(lists) > 1:
            lists.pop()
        elif key is None:
            if not _KEY.fullmatch(token):
                raise InputError(f"expected the name of an attribute, and found {quoted(token)}", f"line {line}")
            key = token
        elif token == "[":
            inner: list[_Entry] = []
            lists[-1].append(_Entry(key, inner, line))
            lists.append(inner)
            limits.check(len(lists), limits.NESTING, "levels of nesting", f"line {line}")
            key = None
        else:
            lists[-1].append(_Entry(key, _value(key, token, line), line))
            key = None
    if key is not None or len(lists) > 1:
        raise InputError(f"it ends in the middle of the graph; {_CUT_OFF}", f"line {line}")
    return lists[0]


def _value(key: str, token: str, line: int) -> str:
    if token == "]":
        raise InputError(f"{quoted(key)} has no value", f"line {line}")
    if token.count('"') == 1:
        raise InputError(f"a quote is opened and not closed; {_CUT_OFF}", f"line {line}")
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))


FORMAT = Format("GML", (".gml",), read, lambda file: file.starts_with(_START))
