"""SteinLib's STP files: one terminal is the root, the others are locked open, λ = 1, and there is no hop limit."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass, field
from typing import Any

from solver.formats import limits
from solver.formats.importing.table import Contents, Table
from solver.formats.quoting import quoted, some
from solver.formats.registry import Format, InputFile
from solver.model.errors import InputError

_START = re.compile(r"\s*(?:33D32945|SECTION\s+(?:Comment|Graph)\b)", re.IGNORECASE)
_NUM_VALUES = {"nodes": 1, "edges": 1, "e": 3, "terminals": 1, "t": 1, "root": 1, "dd": 3}
# Lines and sections of the problem's variants. Read without them, a file would be another problem.
_OTHER_PROBLEMS = re.compile(r"a|aa|arcs|tp|tf|tg|tr|rootp|nw|md|obstacles|groups|\w*(?:limit|budget|bound)\w*")
_OTHER_SECTIONS = re.compile(r"weight|degree|prize|budget|obstacle|capacit|cost|delay|hop|limit|group|revenue|profit")


@dataclass
class _Instance:
    counts: dict[str, int] = field(default_factory=dict)
    edges: dict[str, dict[str, Any]] = field(default_factory=dict)  # By their place in the file.
    terminals: list[int] = field(default_factory=list)
    root: int | None = None
    points: dict[int, dict[str, Any]] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)  # Lines and sections that leave the problem as it is.

    def take(self, section: str, words: list[str], place: str) -> None:
        keyword, values = words[0].lower(), words[1:]
        if keyword not in _NUM_VALUES:
            if section in ("graph", "terminals") and (_OTHER_PROBLEMS.fullmatch(keyword) or len(values) > 1):
                raise InputError(f"{quoted(words[0])} is not part of an undirected Steiner tree problem")
            self.skipped.append(words[0] if section == "coordinates" else " ".join(words))
        elif len(values) != _NUM_VALUES[keyword]:
            raise InputError(f"{words[0]} needs {_NUM_VALUES[keyword]} values, and has {len(values)}")
        elif keyword == "e":
            source, target = (str(self._node(value)) for value in values[:2])
            self.edges[place] = {"source": source, "target": target, "cost": values[2]}
            limits.check(len(self.edges), limits.LINKS, "links")
        elif keyword == "t":
            self.terminals.append(self._node(values[0]))
        elif keyword == "root":
            self.root = self._node(values[0])
        elif keyword == "dd":
            self.points[self._node(values[0])] = {"x": values[1], "y": values[2]}
        else:
            self.counts[keyword] = _whole(values[0])
            limits.check(self.counts.get("nodes", 0), limits.NODES, "nodes")

    def _node(self, word: str) -> int:
        if not 1 <= _whole(word) <= self.counts.get("nodes", 0):
            raise InputError(f"there is no node {word}: the file declares {self.counts.get('nodes', 0)} nodes")
        return int(word)


def read(file: InputFile) -> Contents:
    instance = _parse(file.text)
    for noun, found in (("edges", len(instance.edges)), ("terminals", len(instance.terminals))):
        if instance.counts.get(noun, found) != found:
            raise InputError(f"it declares {instance.counts[noun]} {noun}, and lists {found}")
    if not instance.terminals:
        raise InputError("it lists no terminals; the file may be cut off")
    root = instance.root or instance.terminals[0]
    roles = {terminal: {"kind": "facility", "state": "open"} for terminal in instance.terminals}
    roles[root] = {"kind": "root"}
    numbers = range(1, instance.counts["nodes"] + 1)
    nodes = [{"id": str(n), "kind": "core", **roles.get(n, {}), **instance.points.get(n, {})} for n in numbers]
    file.notes.append(f"Steiner tree: terminal {root} is the root, and the other {len(roles) - 1} are locked open.")
    if instance.skipped:
        file.notes.append(f"Passed over {some(dict.fromkeys(instance.skipped))}.")
    tables = [
        Table.of_records("nodes", nodes, [f"node '{number}'" for number in numbers]),
        Table.of_records("links", list(instance.edges.values()), list(instance.edges), is_directed=False),
    ]
    settings = {"hop_limit": None, "disjoint_paths": 1, "candidate_links": "listed", "coordinates": "grid"}
    return Contents(tables, settings, is_complete=True)


def _parse(text: str) -> _Instance:
    instance, section, place = _Instance(), None, None
    limits.check(text.count("\n"), limits.VALUES, "lines")
    for number, line in enumerate(io.StringIO(text), start=1):
        words, place = line.partition("#")[0].split(maxsplit=8), f"line {number}"
        keyword = words[0].lower() if words else ""
        if keyword == "section":
            title = " ".join(words[1:])
            section = title.lower()
            if _OTHER_SECTIONS.search(section):
                raise InputError(f"the section {title} makes it another problem than a plain Steiner tree", place)
            if section not in ("comment", "comments", "graph", "terminals", "coordinates"):
                instance.skipped.append(f"SECTION {title}")
        elif keyword == "end":
            section = None
        elif words and section in ("graph", "terminals", "coordinates"):
            try:
                instance.take(section, words, place)
            except InputError as error:
                raise error.within(place=place) from None
    if section is not None:
        raise InputError(f"the section {quoted(section)} has no END; the file may be cut off", place)
    return instance


def _whole(word: str) -> int:
    if not word.isdecimal() or len(word) > 18:
        raise InputError(f"expected a whole number, and found {quoted(word)}")
    return int(word)


FORMAT = Format("SteinLib", (".stp",), read, lambda file: file.starts_with(_START))
