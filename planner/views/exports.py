"""The Export menu, and the files behind it."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from dash import html

from planner.views.actions import Action
from planner.views.context import Context
from planner.views.scenes import scene_of
from planner.views.widgets import button, menu
from solver import InputError, Solution, formats
from solver.analysis import sweep_csv

EXPORT_VIEW = {"do": "download_view"}
COPY_PICTURE = {"do": "copy_picture"}

_LONGEST_STEM = 60
_RESERVED_ON_WINDOWS = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)\d")


class Export(NamedTuple):
    group: str
    label: str
    make: Callable[[Context, str], bytes]  # takes the suffix


def _picture(context: Context, suffix: str) -> bytes:
    from planner.drawing.picture import render  # matplotlib is slow to load

    return render(scene_of(context), suffix)


def _view(context: Context, suffix: str) -> bytes:
    from planner.drawing.picture import render

    return render(scene_of(context), suffix, window=context.view.window)


def _plan(context: Context) -> Solution:
    if context.plan is None:
        raise InputError("there is no plan of the network as it is now; press Solve first")
    return context.plan


def _report(context: Context, _: str) -> bytes:
    from planner.drawing.report import html_report

    return html_report(context.network, _plan(context), context.state.backdrop or ())


def _workbook(context: Context, _: str) -> bytes:
    from planner.drawing.workbook import workbook

    return workbook(context.network, _plan(context))


def _plan_file(context: Context, suffix: str) -> bytes:
    return formats.encode(_plan(context), suffix, network=context.network)


def _network_file(context: Context, suffix: str) -> bytes:
    return formats.encode(context.network, suffix)


def _archive(context: Context, _: str) -> bytes:
    return context.workspace.archive()


def _sweep(context: Context, _: str) -> bytes:
    if context.state.sweep is None:
        raise InputError("run a sweep first")
    return sweep_csv(context.state.sweep.results()).encode()


def _format_name(suffix: str) -> str:
    return formats.format_name(suffix).removeprefix("Hopplan ")


@cache
def _exports() -> dict[str, Export]:
    """By the name of the file, less the network's name."""
    networks = sorted(formats.writable_suffixes(), key=lambda suffix: suffix != ".json")
    return {
        **{f"picture.{kind}": Export("Picture", kind.upper(), _picture) for kind in ("png", "svg", "pdf")},
        "view.png": Export("Picture", "This view as PNG", _view),
        "report.html": Export("Plan", "HTML report", _report),
        "plan.xlsx": Export("Plan", "XLSX workbook", _workbook),
        **{
            f"plan{suffix}": Export("Plan", f"{formats.format_name(suffix)} map layer", _plan_file)
            for suffix in formats.plan_suffixes()
        },
        "plan.json": Export("Plan", "Solution file", _plan_file),
        "network.hopplan": Export("Network", "Network with its runs", _archive),
        **{
            f"network{suffix}": Export("Network", f"Save as {_format_name(suffix)}", _network_file)
            for suffix in networks
        },
        "sweep.csv": Export("Sweep", "Table of the sweep", _sweep),
    }


def _offered(context: Context) -> dict[str, list[Action]]:
    groups: dict[str, list[Action]] = {}
    for name, (group, label, _) in _exports().items():
        if group != "Sweep" or context.state.sweep:
            command = EXPORT_VIEW if name == "view.png" else {"do": "download", "name": name}
            groups.setdefault(group, []).append(Action(label, command))
    groups["Picture"].append(Action("Copy the picture", COPY_PICTURE, "Ctrl+Shift+X"))
    return groups


def export_actions(context: Context) -> list[Action]:
    """The menu's items, named so that each stands by itself."""
    return [
        action._replace(label=f"Export the {group.lower()}: {action.label}")
        if action.command != COPY_PICTURE
        else action
        for group, offered in _offered(context).items()
        for action in offered
    ]


def export_menu(context: Context) -> Any:
    def column(group: str, offered: list[Action]) -> html.Div:
        is_disabled = group == "Plan" and context.plan is None
        items = [button(action.label, action.command, "", disabled=is_disabled) for action in offered]
        return html.Div([html.H3(f"{group} (solve first)" if is_disabled else group), *items], className=group.lower())

    return menu("Export", [column(*group) for group in _offered(context).items()], look="export")


def export(context: Context, name: str) -> tuple[str, bytes]:
    """The file's name and content."""
    if name not in _exports():
        raise InputError(f"there is no export {name!r}")
    what, _, suffix = name.partition(".")
    ending = {"picture": "-comparison" if context.compared else "", "network": ""}.get(what, f"-{what}")
    return f"{file_stem(context.network.name)}{ending}.{suffix}", _exports()[name].make(context, f".{suffix}")


def file_stem(name: str) -> str:
    """A name that every file system takes, in any script."""
    plain = "".join(letter if letter.isprintable() else " " for letter in name)
    stem = re.sub(r'[\s<>:"/\\|?*.$=%`&;]+', "-", plain)[:_LONGEST_STEM].strip("-") or "network"
    return f"{stem}-network" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem
