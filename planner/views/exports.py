"""The Export menu, and the files behind it."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from dash import html

from planner.views.context import Context
from planner.views.scenes import scene_of
from planner.views.widgets import button, menu
from solver import InputError, Solution, formats
from solver.analysis import sweep_csv

_LONGEST_STEM = 60
_RESERVED_ON_WINDOWS = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)\d")


class Export(NamedTuple):
    group: str
    label: str
    make: Callable[[Context, str], bytes]  # takes the suffix


def _picture(context: Context, suffix: str) -> bytes:
    from planner.drawing.picture import render  # matplotlib is slow to load

    return render(scene_of(context), suffix)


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


def _sweep(context: Context, _: str) -> bytes:
    if context.state.sweep is None:
        raise InputError("run a sweep first")
    return sweep_csv(context.state.sweep.cells.values()).encode()


_FORMAT_NAMES = {".geojson": "GeoJSON", ".graphml": "GraphML"}
_EXPORTS = {
    **{f"picture.{kind}": Export("Picture", kind.upper(), _picture) for kind in ("png", "svg", "pdf")},
    "report.html": Export("Plan", "HTML report", _report),
    "plan.xlsx": Export("Plan", "XLSX workbook", _workbook),
    "plan.geojson": Export("Plan", "GeoJSON map layer", _plan_file),
    "plan.json": Export("Plan", "Solution file", _plan_file),
    **{
        f"network{suffix}": Export("Network", f"Save as {_FORMAT_NAMES.get(suffix, suffix[1:].upper())}", _network_file)
        for suffix in sorted(formats.writable_suffixes(), key=lambda suffix: suffix != ".json")
    },
    "sweep.csv": Export("Sweep", "Table of the sweep", _sweep),
}


def export_menu(context: Context) -> Any:
    groups: dict[str, list] = {}
    for name, (group, label, _) in _EXPORTS.items():
        if group != "Sweep" or context.state.sweep:
            is_disabled = group == "Plan" and context.plan is None
            item = button(label, {"do": "download", "name": name}, "", disabled=is_disabled)
            groups.setdefault(group, [html.H3(f"{group} (solve first)" if is_disabled else group)]).append(item)
    return menu("Export", [item for items in groups.values() for item in items], look="narrow")


def export(context: Context, name: str) -> tuple[str, bytes]:
    """The file's name and content."""
    if name not in _EXPORTS:
        raise InputError(f"there is no export {name!r}")
    what, _, suffix = name.partition(".")
    ending = {"picture": "-comparison" if context.compared else "", "network": ""}.get(what, f"-{what}")
    return f"{file_stem(context.network.name)}{ending}.{suffix}", _EXPORTS[name].make(context, f".{suffix}")


def file_stem(name: str) -> str:
    """A name that every file system takes, in any script."""
    plain = "".join(letter if letter.isprintable() else " " for letter in name)
    stem = re.sub(r'[\s<>:"/\\|?*.$=%`&;]+', "-", plain)[:_LONGEST_STEM].strip("-") or "network"
    return f"{stem}-network" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem
