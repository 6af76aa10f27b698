"""What the stored files hold. A decoder raises, in any way, at a file that is damaged."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from planner.workspace.document import Backdrop
from planner.workspace.state import Origin, Point, Result, Run, Settings
from solver import Link, Network, Node, Status
from solver.formats import network_json, solution_json
from solver.model import validate
from solver.model.records import to_record

Fields = dict[str, Any]


class NetworkEncoder:
    """Encodes only the nodes and links that the last network did not have, which keeps a large autosave quick."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Node | Link, Fields]] = {}  # Holding the record keeps its id from being reused.

    def encode(self, network: Network) -> Fields:
        records: tuple[Node | Link, ...] = (*network.nodes, *network.links)
        known = self._known
        self._known = {id(item): known.get(id(item)) or (item, to_record(item)) for item in records}
        encoded = [fields for _, fields in self._known.values()]
        bare = network_json.to_dict(replace(network, nodes=(), links=())) | {
            "version": network_json.version_needed(network)
        }
        return bare | {"nodes": encoded[: len(network.nodes)], "links": encoded[len(network.nodes) :]}

    def encode_result(self, result: Result) -> Fields:
        solution = solution_json.to_dict(result.solution)
        return {"network": self.encode(result.network), "solution": solution, "points": result.points}


def decode_result(fields: Fields) -> Result:
    points = tuple(Point(*point) for point in fields["points"])
    return Result(network_json.from_dict(fields["network"]), solution_json.from_dict(fields["solution"]), points)


def decode_index(fields: Fields) -> tuple[str, Settings, dict[str, str], dict[str, int]]:
    shown = {network_id: validate.text(run_id, "run") for network_id, run_id in fields["shown_runs"].items()}
    return validate.text(fields["current"], "current"), Settings(**fields["settings"]), shown, _acknowledged(fields)


def decode_autosave(fields: Fields) -> tuple[Network, dict[str, int]]:
    return network_json.from_dict(fields["network"]), _acknowledged(fields)


def decode_backdrop(fields: Fields) -> Backdrop:
    return fields["outline"]


def decode_run(fields: Fields) -> Run:
    run = Run(**fields["run"])
    number = validate.count(run.number, "number")
    return replace(run, number=number, origin=Origin(run.origin), status=Status(run.status))


def _acknowledged(fields: Fields) -> dict[str, int]:
    return {page: validate.count(number, "number", least=0) for page, number in fields["acknowledged"].items()}
