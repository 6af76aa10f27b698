"""SNDlib's networks, in its native format and in XML."""

from __future__ import annotations

import io
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from solver.formats import limits
from solver.formats.importing.table import Contents, Table
from solver.formats.quoting import quoted, some
from solver.formats.registry import Format, InputFile
from solver.formats.xml_text import Attributes, XmlReader
from solver.model.choices import Coordinates
from solver.model.errors import InputError
from solver.model.geometry import is_on_globe

_NATIVE = re.compile(r"\s*\?SNDlib|(?:\s*+#[^\n]*+\n)*+\s*+(?:META|NODES)[ \t]*\([ \t]*\n")
_XML = re.compile(r"\s*(?:<[?!][^>]*>\s*)*<network\b[^>]*sndlib")
_ENDS = r"(?P<id>\S+) \( (?P<source>\S+) (?P<target>\S+) \)"
_ENTRIES = {
    "NODES": re.compile(r"(?P<id>\S+)(?: \( (?P<x>\S+) (?P<y>\S+) \))?"),
    "LINKS": re.compile(_ENDS + r" \S+ \S+ \S+ (?P<setupCost>\S+) \((?P<modules>[^()]*)\)"),
    "DEMANDS": re.compile(_ENDS + r" \S+ (?P<demandValue>\S+) \S+"),
}
_XML_ENTRIES = {"node": "NODES", "link": "LINKS", "demand": "DEMANDS"}


@dataclass
class _Entries:
    """The entries of each section, with SNDlib's own names and their `place`."""

    sections: dict[str, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))
    is_in_pixels: bool = False


def read(file: InputFile) -> Contents:
    found = _parse_xml(file.text) if file.starts_with(_XML) else _parse_native(file.text)
    nodes, links, demands = (found.sections.pop(name, []) for name in _ENTRIES)
    if not nodes:
        raise InputError("this SNDlib file lists no nodes; open the network, and not a model or a solution")
    records = {node["id"]: {"id": node["id"], "x": _number(node, "x"), "y": _number(node, "y")} for node in nodes}
    if len(records) < len(nodes):
        raise InputError("two nodes have the same id, and ids must be unique")
    if demands:
        _add_demands(records, demands)
        file.notes.append("A node's demand is the sum of the demands that start or end there.")
    points = [(each["x"], each["y"]) for each in records.values() if None not in (each["x"], each["y"])]
    is_geographic = not found.is_in_pixels and all(is_on_globe(x, y) and abs(x) <= 180 for x, y in points)
    coordinates = Coordinates.GEOGRAPHIC if is_geographic else Coordinates.GRID
    tables = [
        Table.of_records("nodes", list(records.values()), [node["place"] for node in nodes], coordinates=coordinates)
    ]
    if links:
        costs = _costs(links, file.notes)
        rows = [
            {"(id)": each["id"], "source": each.get("source"), "target": each.get("target"), "cost": cost}
            for each, cost in zip(links, costs, strict=True)
        ]
        places = [link["place"] for link in links]
        tables.append(Table.of_records("links", rows, places, fixed={"key": "(id)"}, is_directed=False))
    if unused := [name for name, entries in found.sections.items() if entries and name != "META"]:
        file.notes.append(f"Passed over {some(unused)}.")
    return Contents(tables)


def _add_demands(records: dict[str, dict[str, Any]], demands: list[dict[str, Any]]) -> None:
    for record in records.values():
        record["demand"] = 0.0
    for demand in demands:
        for end in (demand.get("source"), demand.get("target")):
            if end not in records:
                raise InputError(f"there is no node {quoted(end)}", demand["place"])
            records[end]["demand"] += _number(demand, "demandValue") or 0


def _costs(links: list[dict[str, Any]], notes: list[str]) -> list[float | None]:
    setup = [_number(link, "setupCost") for link in links]
    modules = [[_number({**link, "cost": cost}, "cost") or 0 for cost in link.get("costs", ())] for link in links]
    if any(setup):
        costs, basis = setup, "its setup cost"
    elif any(map(any, modules)):
        costs, basis = [min(each, default=None) for each in modules], "its cheapest module, as no setup cost is stated"
    else:
        costs, basis = [None] * len(links), "the price of its length, as no cost is stated"
    notes.append(f"A link costs {basis}. Other costs, and the capacities of links, are not used.")
    return costs


def _number(entry: dict[str, Any], name: str) -> float | None:
    try:
        return None if entry.get(name) is None else float(entry[name])
    except ValueError:
        raise InputError(f"expected a number, and found {quoted(entry[name])}", entry["place"]) from None


def _parse_native(text: str) -> _Entries:
    limits.check(text.count("\n"), limits.VALUES, "lines")
    found, section, depth, place = _Entries(), "", 0, None
    for number, raw in enumerate(io.StringIO(text), start=1):
        line, place = " ".join(re.sub(r"[()]", r" \g<0> ", raw.partition("#")[0]).split()), f"line {number}"
        is_inside = depth > 0
        depth += line.count("(") - line.count(")")
        if not is_inside:
            section = line.partition(" ")[0]
        elif line and line != ")":
            entry = _ENTRIES[section].fullmatch(line) if section in _ENTRIES else None
            if entry is None and section in _ENTRIES:
                raise InputError(f"{quoted(line)} is not an entry of {section}", place)
            stated = entry.groupdict() if entry else {}
            found.sections[section].append(stated | {"place": place, "costs": stated.get("modules", "").split()[1::2]})
    if depth:
        raise InputError(f"the section {quoted(section)} does not end; the file may be cut off", place)
    return found


def _parse_xml(text: str) -> _Entries:
    limits.check(text.count("<"), limits.VALUES, "XML tags")
    found = _Entries()
    entry: dict[str, Any] = {"costs": []}

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal entry
        found.is_in_pixels |= attributes.get("coordinatesType") == "pixel"
        if tag in _XML_ENTRIES:
            entry = {"id": attributes.get("id"), "place": reader.place, "costs": []}
            found.sections[_XML_ENTRIES[tag]].append(entry)
        elif tag == "preInstalledModule":
            entry["costs"], entry["own costs"] = [], entry["costs"]

    def end(tag: str, text: str) -> None:
        if tag == "cost":
            entry["costs"].append(text)
        elif tag == "preInstalledModule":
            entry["costs"] = entry.pop("own costs", [])
        elif tag in ("x", "y", "source", "target", "setupCost", "demandValue"):
            entry[tag] = text.strip()

    reader = XmlReader(start, end)
    reader.parse(text)
    return found


FORMAT = Format("SNDlib", (), read, lambda file: file.starts_with(_NATIVE) or file.starts_with(_XML))
