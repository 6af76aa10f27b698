"""One file that holds a network with its runs, to send to a colleague."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, NamedTuple

from planner.workspace.changes import Change, Content
from planner.workspace.storage.folder import to_json
from planner.workspace.storage.stored_records import (
    decode_change,
    decode_result,
    decode_run,
    encode_change,
    encode_result,
)
from planner.workspace.visible_state import Result, Run
from solver import CheckError, InputError, Status, check
from solver.formats import json_text, network_json
from solver.model import validate

NAME = "hopplan-archive"
VERSION = 1
SUFFIX = ".hopplan"


class Archive(NamedTuple):
    content: Content
    runs: list[tuple[Run, Result]]
    shown_run: str | None = None  # the id of the run on the canvas
    faults: tuple[str, ...] = ()  # why runs were left out


def is_archive(data: bytes) -> bool:
    """Whether the file says, at its start, that it is one. It may still be damaged."""
    return f'"format":"{NAME}"'.encode() in b"".join(data[:200].split())


def encode_archive(content: Content, runs: Iterable[tuple[Run, Result]], shown_run: str | None) -> bytes:
    """Each run's network is written as its difference from the main one."""
    main = Content(content.network)
    entries = [
        {"run": asdict(run), "change": encode_change(Change.between(main, Content(result.network)))}
        | encode_result(result)
        for run, result in runs
    ]
    for entry in entries:
        del entry["is_proved"]
    fields = {"network": network_json.to_dict(content.network), "backdrop": content.backdrop, "shown_run": shown_run}
    return to_json({"format": NAME, "version": VERSION, **fields, "runs": entries}).encode()


def decode_archive(data: bytes) -> Archive:
    """Every plan is checked against its network. A run that fails is left out, and named among the faults."""
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        raise InputError("this file is damaged or cut short; ask for it again") from None
    fields = json_text.body(document, NAME, VERSION)
    validate.field_names(fields, ["network", "backdrop", "shown_run", "runs"], required=["network"])
    content = Content(network_json.from_dict(fields["network"]), _checked_backdrop(fields.get("backdrop")))
    runs, faults = [], []
    for number, entry in enumerate(json_text.typed(fields.get("runs", []), list, "runs"), start=1):
        title = f"run {number} of the file"
        try:
            run = decode_run(entry["run"])
            title = run.title
            runs.append((run, _checked_result(entry, content)))
        except (CheckError, InputError) as error:
            faults.append(f"{title}: {error}")
        except (ValueError, LookupError, TypeError, AttributeError):
            faults.append(f"{title}: it is damaged")
    return Archive(content, runs, fields.get("shown_run"), tuple(faults))


def _checked_result(entry: dict[str, Any], content: Content) -> Result:
    network = decode_change(entry["change"]).applied(content).network
    # A bound from a file is shown as its sender stated it, and never used to prove anything else.
    result = decode_result(entry | {"is_proved": False}, network)
    solution = result.solution
    if (solution.hop_limit, solution.disjoint_paths) != (network.hop_limit, network.disjoint_paths):
        raise CheckError("its plan has another H or λ than its network")
    if solution.has_plan or solution.status in (Status.OPTIMAL, Status.FEASIBLE):
        check(network, solution)
    return result


def _checked_backdrop(outline: object) -> Any:
    for line in [] if outline is None else json_text.typed(outline, list, "the backdrop"):
        validate.points(line, "a line of the backdrop")
    return outline
