"""One exchange with a page: carry out its new commands, then send what it does not have yet."""

from __future__ import annotations

import json
import logging
import secrets
import time
from typing import Any

from planner.views.callbacks import OUTPUTS, TRANSLATORS, Rows
from planner.views.context import Context
from planner.views.open_pages import NOTHING_SELECTED, OpenPage, PageView
from planner.views.page_text import plain_sentence
from planner.workspace import Workspace
from solver import HopplanError, InputError

_SWITCHES = (
    "new_network",
    "switch_network",
    "open_network",
    "open_sample",
    "delete_network",
    "duplicate_network",
    "open_archive",
)
_log = logging.getLogger(__name__)


def exchange(workspace: Workspace, page: OpenPage, view: PageView, serial: str | None, commands: list[dict]) -> str:
    reply: dict[str, Any] = {"view": {}, "message": None, "props": [], "rows": {}}
    if page.serial is None:  # The page may be older than this server.
        page.applied = workspace.submit(page.id, []).applied
    for entry in commands:
        if entry["number"] > page.applied:
            _handle(Context(workspace, page, view), entry, reply)
            page.applied = entry["number"]
    # The page will follow the suggestions, so drawing for them now spares it a second exchange.
    suggested = {name: suggestion["value"] for name, suggestion in reply["view"].items()}
    view = PageView.of(vars(view) | json.loads(json.dumps(suggested)))
    context = Context(workspace, page, view)
    state = context.state
    if state.save_error is None:
        page.stored = page.applied
    if serial is None or serial != page.serial:
        page.sent, page.drawn_for = {}, None
    # A run's clock ticks even when nothing else changes.
    drawn_for = state.revision, view, page.applied, state.solving and time.monotonic()
    if drawn_for != page.drawn_for:
        page.serial, page.drawn_for = secrets.token_hex(4), drawn_for
        _add_changes(context, reply)
    is_working = (
        state.solving or (state.sweep and state.sweep.is_running) or (state.what_if and state.what_if.is_running)
    )
    reply |= {"serial": page.serial, "stamp": state.stamp, "applied": page.applied, "stored": page.stored}
    return _as_json(reply | {"busy": bool(is_working), "title": f"{state.network.name} – Hopplan"})


def _handle(context: Context, entry: dict, reply: dict[str, Any]) -> None:
    name = entry["command"]["do"]
    try:
        _carry_out(context, entry)
    except HopplanError as error:
        is_about_a_file = isinstance(error, InputError) and error.file is not None
        text = str(error) if is_about_a_file else plain_sentence(error, context.network)
        reply["message"] = {"text": text, "is_lasting": is_about_a_file}
    except Exception as error:  # Left unanswered, the command would be resent for ever.
        _log.exception("The command %r failed", name)
        reply["message"] = {"text": f"That did not work ({type(error).__name__}: {error}).", "is_lasting": True}
    else:
        reply["view"] |= {key: {"number": entry["number"], "value": value} for key, value in context.suggested.items()}
        if "selection" in context.suggested:
            context.page.selected = {"ids": context.suggested["selection"], "link": None, "at": entry["number"]}


def _carry_out(context: Context, entry: dict) -> None:
    command = entry["command"]
    if selection := entry.get("selection"):
        # A quick hand presses Delete before the page has heard what Duplicate selected.
        latest = max(selection, context.page.selected, key=lambda candidate: candidate["at"])
        command = command | {key: latest[key] for key in ("ids", "link") if command.get(key) == "selection"}
    if command["do"] in TRANSLATORS:
        arguments = {key: value for key, value in command.items() if key != "do"}
        command = TRANSLATORS[command["do"]](context, **arguments)
    if command is None:
        return
    numbered = {**command, "number": entry["number"], "seen": entry["seen"]}
    (outcome,) = context.workspace.submit(context.page.id, [numbered]).outcomes
    if outcome.refusal is not None:
        raise InputError(outcome.refusal)
    if len(context.view.compared) == 2 and command["do"] not in ("rename_run", "set_run_note", "delete_run"):
        context.suggested["compared"] = []  # The comparison would hide what the command did.
    if command["do"] in _SWITCHES:
        context.suggested |= NOTHING_SELECTED | {"tool": "select"}
    elif outcome.created:
        context.suggested |= NOTHING_SELECTED | {"selection": outcome.created}
        if command["do"] == "update":
            context.page.renamed[command["ids"][0]] = outcome.created[0]


def _add_changes(context: Context, reply: dict[str, Any]) -> None:
    before, sent = context.page.sent, {}
    # A drawer panel's layout must arrive before what is shown in it.
    for name, prop, tab, render in sorted(OUTPUTS, key=lambda output: output.tab is not None):
        if tab not in (None, context.view.tab):
            continue
        try:
            value = render(context)
        except Exception:  # One panel's fault must not cut the page off from the user's work.
            _log.exception("Could not draw %s", name)
            reply["message"] = {"text": f"Could not draw the {name}; the terminal says why.", "is_lasting": False}
            continue
        key = name, prop
        if prop is None:
            sent[key] = value
            if patch := _patch(before.get(key), value):
                reply["rows"][name] = patch
        else:
            sent[key] = _as_json(value)
            if sent[key] != before.get(key):
                reply["props"].append([name, prop, json.loads(sent[key])])
    context.page.sent = sent


def _patch(before: Rows | None, after: Rows) -> dict[str, Any] | None:
    if before is after:
        return None
    put = [item for item in after.items() if before is None or before.get(item[0]) != item[1]]
    drop = [key for key in before or () if key not in after]
    return {"is_whole": before is None, "put": put, "drop": drop} if put or drop or before is None else None


def _as_json(value: object) -> str:
    return json.dumps(value, default=lambda component: component.to_plotly_json(), separators=(",", ":"))
