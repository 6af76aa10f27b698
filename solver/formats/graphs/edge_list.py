"""A bare list of edges: two nodes on each line, and perhaps a weight."""

from __future__ import annotations

import io
import re
from itertools import islice

from solver.formats import limits
from solver.formats.importing import headings
from solver.formats.importing.table import Contents, Table
from solver.formats.quoting import quoted
from solver.formats.registry import Format, InputFile
from solver.model.errors import InputError

_NUMBER = r"\d+(?:\.\d*)?(?:[eE][-+]?\d+)?"
_EDGE = re.compile(rf"([\w.:-]+)[ \t]+([\w.:-]+)(?:[ \t]+(?:({_NUMBER})|(\{{.*\}})))?")
_WEIGHT = re.compile(rf"'(?:weight|cost)': ({_NUMBER})")  # networkx writes an edge's attributes as a dictionary.
_LINES_JUDGED = 2000


def read(file: InputFile) -> Contents:
    lines = _lines(file.text, limits.LINKS + 2)
    limits.check(len(lines) - 1, limits.LINKS, "links")
    if _starts_with_counts(lines, is_whole=True):
        file.notes.append(f"Took {quoted(lines.pop(0)[1])} for the numbers of nodes and edges.")
    records = []
    for number, line in lines:
        if (edge := _EDGE.fullmatch(line)) is None:
            raise InputError(f"expected two nodes and perhaps a weight, and found {quoted(line)}", f"line {number}")
        weight = _WEIGHT.search(edge[4] or "")
        records.append({"from": edge[1], "to": edge[2], "weight": edge[3] or (weight and weight[1])})
    file.notes.append(
        "Read it as a list of edges. If these are points, name the columns, as in --column x=1 --column y=2."
    )
    return Contents([Table.of_records("links", records, [f"line {number}" for number, _ in lines])])


def _lines(text: str, most: int) -> list[tuple[int, str]]:
    numbered = ((number, line.strip()) for number, line in enumerate(io.StringIO(text), start=1))
    return list(islice(((number, line) for number, line in numbered if line and line[0] not in "#%"), most))


def _starts_with_counts(lines: list[tuple[int, str]], is_whole: bool) -> bool:
    first, *rest = (line.split() for _, line in lines)
    if len(first) != 2 or not all(word.isdecimal() and len(word) < 10 for word in first) or not rest:
        return False
    num_nodes = len({word for words in rest for word in words[:2]})
    is_as_long = int(first[1]) == len(rest) and num_nodes <= int(first[0])
    return is_as_long or (not is_whole and all(len(words) == 3 for words in rest))


def _recognises(file: InputFile) -> bool:
    """Its lines all have one shape, no heading, and nodes that recur. Those of points or of a cost matrix do not."""
    if file.is_binary or file.options.columns or len(lines := _lines(file.text[:200_000], _LINES_JUDGED)) < 2:
        return False
    lines = lines[1:] if _starts_with_counts(lines, is_whole=len(lines) < _LINES_JUDGED) else lines
    edges = [edge for _, line in lines if (edge := _EDGE.fullmatch(line))]
    if len(edges) < len(lines) or len({edge[3] is None for edge in edges}) > 1:
        return False
    if all(headings.fields_named(edges[0][side]) for side in (1, 2)) or any(
        "." in edge[2] and edge[2][0].isdigit() for edge in edges
    ):
        return False
    sources, targets = {edge[1] for edge in edges}, {edge[2] for edge in edges}
    is_one_sort = len({name.isdecimal() for name in sources | targets}) == 1
    return is_one_sort and (len(sources | targets) <= len(edges) + 1 or len(sources & targets) > len(targets) / 3)


FORMAT = Format("edge list", (".edgelist",), read, _recognises, precedence=1)
