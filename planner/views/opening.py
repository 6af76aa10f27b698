"""Files that were chosen, dropped or pasted. Hopplan's own open at once; others wait for the preview's consent."""

from __future__ import annotations

import contextlib
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from planner.views.callbacks import Command, translates
from planner.views.context import Context
from planner.views.wording import parse_number
from solver import CheckError, InputError, Network, Solution, check
from solver.formats import (
    Imported,
    ImportOptions,
    TablePreview,
    geojson,
    import_files,
    preview_tables,
    solution_json,
)
from solver.formats.registry import InputFile

File = tuple[str, bytes]

_NUMBERS = ("facilities", "opening_cost", "link_price", "access_price", "snap")


@dataclass(frozen=True, eq=False)
class Preview:
    """How the files are understood with these options: as `imported`, or not at all because of `error`."""

    files: list[File]
    options: ImportOptions
    imported: Imported | None = None
    error: InputError | None = None
    tables: list[TablePreview] = field(default_factory=list)
    roots: dict[str, str] = field(default_factory=dict)  # the names of the nodes that could be the root, by id
    is_root_guessed: bool = False


def _understand(files: list[File], options: ImportOptions) -> Preview:
    try:
        imported = import_files(files, options)
        return Preview(files, options, imported, tables=imported.tables)
    except InputError as error:
        tables = []
        with contextlib.suppress(InputError):
            tables = preview_tables(files, options)
        return Preview(files, options, error=error, tables=tables)


def _with_roots(files: list[File], options: ImportOptions) -> Preview:
    """Reads the files without roles first, to learn their nodes, and then guesses a root if they have none."""
    plain = _understand(files, replace(options, root=None, facilities=None))
    if plain.imported is None:
        return replace(plain, options=options)
    network = plain.imported.network
    roots = {node.id: node.name if node.name == node.id else f"{node.name} ({node.id})" for node in network.nodes}
    root = options.root if options.root in roots else None
    is_guessed = root is None and network.root is None and bool(roots)
    options = replace(options, root=_likeliest_root(network) if is_guessed else root)
    preview = plain if options == plain.options else _understand(files, options)
    return replace(preview, roots=roots, is_root_guessed=is_guessed)


def _likeliest_root(network: Network) -> str:
    degrees = Counter(end for link in network.links for end in link.ends)
    return max(network.nodes, key=lambda node: (node.is_placed, node.is_site, degrees[node.id], node.demand)).id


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
    solutions = {name: solution for name, content in received if (solution := _solution_in(name, content))}
    files = [file for file in received if file[0] not in solutions]
    if solutions:
        return _open_plan(import_files(files).network if files else context.network, *next(iter(solutions.items())))
    if len(files) == 1 and files[0][0].lower().endswith(".json"):
        first = _understand(files, ImportOptions())
        if first.imported and not first.tables and not first.imported.notes:
            return {"do": "open_network", "network": first.imported.network}
    preview = _with_roots(files, ImportOptions())
    if preview.error and "as a backdrop" in preview.error.cause:
        return _as_backdrop(context, files)
    if preview.error and not preview.tables and "--" not in str(preview.error):  # No option can mend it.
        raise preview.error
    context.page.kept["import"] = preview
    return None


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
    outline = [line for name, content in files for line in geojson.read_outline(name, content)]
    is_in_degrees = all(abs(x) <= 360 and abs(y) <= 90 for line in outline for x, y in line)
    if is_in_degrees and not context.network.nodes:
        context.workspace.do("set_network", fields={"coordinates": "geographic"})
    return {"do": "set_backdrop", "outline": outline}


def _waiting(context: Context) -> Preview:
    if "import" not in context.page.kept:
        raise InputError("no file is waiting any more; open it again")
    return context.page.kept["import"]


@translates
def set_import_option(context: Context, name: str, value: Any) -> None:
    preview = _waiting(context)
    if name in _NUMBERS:
        value = parse_number(value, name.replace("_", " "))
    elif name == "sheets":
        value = tuple(filter(None, map(str.strip, value.split(","))))
    elif name == "treat":
        pairs = (item.partition("=") for item in value.split(",") if item.strip())
        value = {word.strip(): meaning.strip().lower() for word, _, meaning in pairs}
    change: dict[str, Any] = {name: None if value == "" else value}
    options = replace(preview.options, **change)
    if name == "root" or name in _NUMBERS:
        is_guessed = preview.is_root_guessed and name != "root"
        changed = replace(_understand(preview.files, options), roots=preview.roots, is_root_guessed=is_guessed)
        context.page.kept["import"] = changed
    else:
        _reread(context, preview, options)


@translates
def set_import_column(context: Context, table: int, heading: str, value: str) -> None:
    """Takes the column for the field `value`, or for nothing."""
    preview = _waiting(context)
    taken = preview.tables[table].columns
    freed = {name: None for name, column in taken.items() if column == heading}
    chosen = {value: heading} if value else {}
    _reread(context, preview, replace(preview.options, columns={**preview.options.columns, **freed, **chosen}))


def _reread(context: Context, preview: Preview, options: ImportOptions) -> None:
    options = replace(options, root=None) if preview.is_root_guessed else options
    context.page.kept["import"] = _with_roots(preview.files, options)


@translates
def confirm_import(context: Context) -> Command | None:
    imported = _waiting(context).imported
    if imported is None:
        return None  # An option that was entered just now spoilt it, and the preview says how.
    del context.page.kept["import"]
    return {"do": "open_network", "network": imported.network}


@translates
def cancel_import(context: Context) -> None:
    context.page.kept.pop("import", None)
