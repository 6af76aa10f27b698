"""Facility location files of OR-Library and UflLib: a root that serves no client, free links, H = 1 and λ = 1."""

from __future__ import annotations

import re
from itertools import islice

from solver.formats import limits
from solver.formats.quoting import quoted
from solver.formats.registry import Format, InputFile
from solver.model import validate
from solver.model.choices import CandidateLinks, Kind
from solver.model.errors import InputError
from solver.model.link import Link
from solver.model.network import Network
from solver.model.node import Node

_START = re.compile(r"\s*(?P<title>FILE:[^\n]*\n\s*)?(?P<m>\d{1,9})[ \t]+(?P<n>\d{1,9})(?(title)[ \t]+0)[ \t]*\n")
_WORD = re.compile(r"\S+")


def read(file: InputFile) -> Network:
    start = _START.match(file.text)
    assert start is not None, "the format has no suffix of its own, so it is only ever chosen by this pattern"
    num_facilities, num_clients = int(start["m"]), int(start["n"])
    limits.check(num_facilities + num_clients, limits.NODES, "nodes")
    if start["title"]:  # UflLib's simple layout: a row for each facility, with its number first.
        row = num_clients + 2
        values = _numbers(file.text, start, num_facilities * row)
        opening = values[1::row]
        access = [values[2 + client :: row] for client in range(num_clients)]
    else:
        first, row = 2 * num_facilities, num_facilities + 1
        values = _numbers(file.text, start, first + num_clients * row)
        opening = values[1:first:2]
        access = [values[at + 1 : at + row] for at in range(first, len(values), row)]
    ids = [f"f{number}" for number in range(1, num_facilities + 1)]
    nodes = [Node("root", Kind.ROOT, serves_clients=False)]
    nodes += [Node(name, Kind.FACILITY, opening_cost=cost) for name, cost in zip(ids, opening, strict=True)]
    for number, costs in enumerate(access, start=1):
        nodes.append(Node(f"c{number}", Kind.CLIENT, access_costs=dict(zip(ids, costs, strict=True))))
    file.notes.append("Facility location: added a root with a free link to each facility; capacities are ignored.")
    return Network(
        tuple(nodes),
        tuple(Link("root", name, cost=0) for name in ids),
        name=file.stem,
        hop_limit=1,
        disjoint_paths=1,
        candidate_links=CandidateLinks.LISTED,
    )


def _numbers(text: str, start: re.Match[str], expected: int) -> list[float]:
    limits.check(expected, limits.VALUES, "values")
    values, position = [], start.end()
    try:
        for word in islice(_WORD.finditer(text, position), expected + 1):
            position = word.start()
            values.append(_number(word[0]))
        if len(values) != expected:
            found = "more" if len(values) > expected else f"only {len(values):,}; it may be cut off"
            sizes = f"{start['m']} facilities and {start['n']} clients"
            cause = f"a facility location file with {sizes} needs {expected:,} numbers, and this has {found}"
            raise InputError(f"{cause}. If it is a list of links or points, give it a header")
    except InputError as error:
        line = text.count("\n", 0, position) + 1
        raise error.within(place=f"line {line}") from None
    return values


def _number(word: str) -> float:
    try:
        value = 0.0 if word == "capacity" else float(word)  # capa, capb and capc leave the capacity to the reader.
    except ValueError:
        raise InputError(f"expected a number, and found {quoted(word)}") from None
    return validate.amount(value, "a value")


FORMAT = Format("OR-Library", (), read, lambda file: file.starts_with(_START))
