"""Runs, results and changes as JSON holds them. A decoder raises, in any way, at something that is damaged."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from planner.workspace.changes import LISTS, Change, ListChange
from planner.workspace.document import RunDeletion, UndoStep
from planner.workspace.storage.save_queue import Fields
from planner.workspace.visible_state import Origin, Point, Result, Run
from solver import Network, Solution, Status
from solver.formats import network_json, solution_json
from solver.model import validate
from solver.model.network import SETTINGS
from solver.model.records import from_record, plain, to_record

_LATEST_DATE = 32_503_680_000  # the year 3000: later dates cannot be shown on every system


def encode_solution(solution: Solution) -> Fields:
    """ "is_proved" says that the bound was proved for the network that is stored with it."""
    return {"solution": solution_json.to_dict(solution), "is_proved": solution.network_fingerprint is not None}


def decode_solution(fields: Fields, network: Network) -> Solution:
    solution = solution_json.from_dict(fields["solution"])
    return replace(solution, network_fingerprint=network.fingerprint) if fields["is_proved"] else solution


def encode_result(result: Result) -> Fields:
    """All but its network."""
    return encode_solution(result.solution) | {"points": result.points}


def decode_result(fields: Fields, network: Network) -> Result:
    points = tuple(
        Point(validate.amount(seconds, "seconds"), _amount_or_none(cost, "a cost"), validate.number(bound, "a bound"))
        for seconds, cost, bound in fields["points"]
    )
    return Result(network, decode_solution(fields, network), points)


def decode_run(fields: Mapping[str, Any]) -> Run:
    run = Run(**fields)
    for text in (run.name, run.note, run.network_name, run.engine, run.currency or "", *run.changes):
        validate.text(text, "a run's text", may_be_empty=True)
    return replace(
        run,
        number=validate.count(run.number, "number"),
        origin=Origin(run.origin),
        status=Status(run.status),
        finished_at=min(validate.amount(run.finished_at, "finished_at"), _LATEST_DATE),
        time_limit=_amount_or_none(run.time_limit, "time_limit"),
        changes=tuple(run.changes),
    )


def encode_change(change: Change) -> Fields:
    def records(by_position: dict[int, Any]) -> list:
        return [[position, to_record(record)] for position, record in by_position.items()]

    fields = {
        name: {"removed": records(each.removed), "added": records(each.added)} for name, each in change.lists.items()
    }
    settings = {name: plain(values) for name, values in change.settings.items()}
    return {"settings": settings, **fields, "backdrop": change.backdrop}


def decode_change(fields: Fields) -> Change:
    def records(name: str, side: str) -> dict[int, Any]:
        pairs = fields[name][side]
        return {validate.count(at, "a position", least=0): from_record(LISTS[name][0], record) for at, record in pairs}

    return Change(
        {
            name: (SETTINGS[name].checked(old), SETTINGS[name].checked(new))
            for name, (old, new) in fields["settings"].items()
        },
        {name: ListChange(records(name, "removed"), records(name, "added")) for name in LISTS if name in fields},
        fields["backdrop"] and (fields["backdrop"][0], fields["backdrop"][1]),
    )


def encode_step(step: UndoStep) -> Fields:
    if isinstance(step, Change):
        return {"change": encode_change(step)}
    result = step.result and {"network": network_json.to_dict(step.result.network), **encode_result(step.result)}
    return {"run": asdict(step.run), "result": result}


def decode_step(fields: Fields) -> UndoStep:
    if "change" in fields:
        return decode_change(fields["change"])
    result = fields["result"] and decode_result(fields["result"], network_json.from_dict(fields["result"]["network"]))
    return RunDeletion(decode_run(fields["run"]), result)


def decode_acknowledged(fields: Fields) -> dict[str, int]:
    return {page: validate.count(number, "number", least=0) for page, number in fields["acknowledged"].items()}


def _amount_or_none(value: object, name: str) -> float | None:
    return None if value is None else validate.amount(value, name)
