"""The planner's file of a network with its runs. Anywhere but in the planner, only its network is read."""

from __future__ import annotations

from solver.formats import network_json
from solver.formats.registry import Format, InputFile
from solver.model.network import Network

NAME = "hopplan-archive"


def read(file: InputFile) -> Network:
    file.notes.append("Read its network, and left out its runs. Open it by itself in the planner to see them.")
    return network_json.from_dict(file.json.get("network"))


FORMAT = Format("Hopplan archive", (".hopplan",), read, lambda file: file.json_field("format") == NAME, precedence=1)
