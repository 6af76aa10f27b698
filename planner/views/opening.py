"""Files that were chosen, dropped or pasted. Hopplan's own open at once; others wait for the preview's consent."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from planner.views.callbacks import Command, translates
from planner.views.context import Context
from planner.views.import_preview import (
    File,
    Preview,
    Target,
    interpreted,
    read_again,
    with_cabinet_sites,
    with_likeliest_target,
    with_likely_streets,
)
from planner.views.typed_numbers import parse_number
from planner.workspace import archive
from solver import CheckError, InputError, Network, Solution, check
from solver.formats import import_files, solution_json
from solver.formats.loading import read_outlines
from solver.formats.registry import InputFile
from solver.model.choices import Coordinates
from solver.model.geometry import is_on_globe

WAITING = "import"  # Under this name a page keeps its `Preview`.

_NUMBERS = ("facilities", "opening_cost", "link_price", "access_price", "snap")


def _take_files(context: Context) -> list[File]:
    if not (files := context.page.kept.pop("files", None)):
        raise InputError("the planner was restarted while the file was on its way; open it again")
    return files


def _solution_in(name: str, content: bytes) -> Solution | None:
    try:
        file = InputFile(name, content)
        is_solution = solution_json.NAME.encode() in content[:1000] and file.json_field("format") == solution_json.NAME
        return solution_json.from_dict(file.json) if is_solution else None
    except InputError as error:
        raise error.within(file=name) from None


@translates
def open_files(context: Context) -> Command | None:
    received = _take_files(context)
    if len(received) == 1 and archive.is_archive(received[0][1]):
        return {"do": "open_archive", "content": received[0][1], "name": received[0][0]}
    solutions = {name: solution for name, content in received if (solution := _solution_in(name, content))}
    files = [file for file in received if file[0] not in solutions]
    if solutions:
        return _open_plan(import_files(files).network if files else context.network, *next(iter(solutions.items())))
    preview = read_again(Preview(files, context.network))
    held = [each for _, each in preview.survey.sources] if preview.survey else []
    if len(held) == 1 and isinstance(held[0], Network) and preview.survey and not preview.survey.notes:
        return {"do": "open_network", "network": held[0]}
    if preview.error and "as a backdrop" in preview.error.cause and not preview.layers:
        return _as_backdrop(context, files)
    _wait(context, with_cabinet_sites(with_likely_streets(with_likeliest_target(preview))))
    return None


@translates
def add_files(context: Context) -> None:
    _wait(context, read_again(Preview(_take_files(context), context.network, Target.ADDITION)))


@translates
def open_streets(context: Context) -> None:
    _wait(context, read_again(Preview(_take_files(context), context.network, Target.STREETS)))


def _wait(context: Context, preview: Preview) -> None:
    """Shows the preview, unless no option could mend the files."""
    if preview.error and not preview.tables and not preview.layers and "--" not in preview.error.cause:
        raise preview.error
    context.page.kept[WAITING] = preview


def _open_plan(network: Network, name: str, solution: Solution) -> Command:
    try:
        check(network, solution)
    except CheckError as error:
        cause = f"this is no plan of {network.name}; open it together with its own network ({error})"
        raise InputError(cause, file=name) from None
    return {"do": "open_network", "network": network, "solution": solution}


@translates
def open_backdrop(context: Context) -> Command:
    return _as_backdrop(context, _take_files(context))


def _as_backdrop(context: Context, files: list[File]) -> Command:
    network = context.network
    outline = read_outlines(files, is_flat=bool(network.nodes) and network.coordinates is Coordinates.GRID)
    if not network.nodes and all(is_on_globe(x, y) for line in outline for x, y in line):
        context.workspace.do("set_network", fields={"coordinates": "geographic"})
    return {"do": "set_backdrop", "outline": outline}


def _waiting(context: Context) -> Preview:
    if WAITING not in context.page.kept:
        raise InputError("no file is waiting any more; open it again")
    return context.page.kept[WAITING]


@translates
def set_import_option(context: Context, name: str, value: Any) -> None:
    preview = _waiting(context)
    if name in _NUMBERS:
        value = parse_number(value, name.replace("_", " "))
    elif name in ("sheets", "street_classes"):
        value = tuple(filter(None, map(str.strip, value.split(","))))
    elif name == "treat":
        pairs = (item.partition("=") for item in value.split(",") if item.strip())
        value = {word.strip(): meaning.strip().lower() for word, _, meaning in pairs}
    change: dict[str, Any] = {name: None if value == "" else value}
    options = replace(preview.options, **change)
    changed = replace(preview, options=options, may_guess_root=preview.may_guess_root and name != "root")
    needs_no_reading = preview.imported and (name == "root" or name in _NUMBERS)
    context.page.kept[WAITING] = interpreted(changed) if needs_no_reading else read_again(changed)


@translates
def set_import_target(context: Context, value: str) -> None:
    preview = _waiting(context)
    options = replace(preview.options, root=None, facilities=None, streets=None, layers=())
    changed = replace(preview, target=Target(value), options=options, open_network=context.network, may_guess_root=True)
    context.page.kept[WAITING] = read_again(changed)


@translates
def set_import_layer(context: Context, file: str, layer: str, value: bool) -> None:
    preview = _waiting(context)
    chosen = {name: preview.chosen_layers(name) for name in preview.layers}
    chosen[file] = [each for each in chosen.get(file, ()) if each != layer] + [layer] * bool(value)
    if not chosen[file]:
        raise InputError(f"at least one layer of {file} is needed; tick another first")
    layers = tuple(each for names in chosen.values() for each in names)
    context.page.kept[WAITING] = read_again(replace(preview, options=replace(preview.options, layers=layers)))


@translates
def set_import_column(context: Context, table: int, heading: str, value: str) -> None:
    """Takes the column for the field `value`, or for nothing."""
    preview = _waiting(context)
    taken = preview.tables[table].columns
    freed = {name: None for name, column in taken.items() if column == heading}
    chosen = {value: heading} if value else {}
    options = replace(preview.options, columns={**preview.options.columns, **freed, **chosen})
    context.page.kept[WAITING] = read_again(replace(preview, options=options))


@translates
def confirm_import(context: Context) -> Command | None:
    preview = _waiting(context)
    if preview.base is not None and preview.base is not context.network:  # Another tab has changed it meanwhile.
        preview = context.page.kept[WAITING] = read_again(replace(preview, open_network=context.network))
    if preview.imported is None:
        return None  # An option that was entered just now spoilt it, and the preview says how.
    del context.page.kept[WAITING]
    return {"do": "open_network" if preview.base is None else "replace_network", "network": preview.imported.network}


@translates
def cancel_import(context: Context) -> None:
    context.page.kept.pop(WAITING, None)
