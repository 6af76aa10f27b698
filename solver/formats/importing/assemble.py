"""The steps from what the files hold to one network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from solver.formats import limits
from solver.formats.importing import columns, laying, link_prices, merge, rows, systems, titles
from solver.formats.importing.draft import Draft, DraftNode, NamedLink, Part
from solver.formats.importing.link_states import settle_states
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.parallel_links import settle_parallel_links
from solver.formats.importing.roles import assign_roles
from solver.formats.importing.table import Contents, FileOrigin, Table
from solver.formats.quoting import some
from solver.model.choices import Kind
from solver.model.errors import InputError
from solver.model.fields import declared
from solver.model.link import Link
from solver.model.network import Network
from solver.model.node import Node
from solver.model.phrases import counted
from solver.model.prices import Pricing
from solver.model.street import Street

Source = tuple[str, Contents | Network]  # A file's name and what it holds.


def assemble(sources: Sequence[Source], options: ImportOptions, notes: list[str], *, is_added: bool = False) -> Network:
    """With `is_added`, the first source is a network that the others are added to, and whose roles stand."""
    if len(sources) == 1 and isinstance(sources[0][1], Network) and options == ImportOptions():
        return sources[0][1]
    files = ", ".join(name for name, _ in sources)
    tables = tables_of(sources)
    columns.check_wishes(tables, options, files)
    draft = Draft([], [], _settings(sources, options, notes), notes)
    parts = [part for source in sources for part in _parts(source, options, notes)]
    complete_files = {part.file for part in parts if part.is_complete}
    _check_substance(parts, sources, files)
    titles.suggest_from_titles(parts, options, notes)
    has_bare_nodes = any(part.nodes and not part.is_complete for part in parts)
    if (
        not is_added
        and not any(part.streets for part in parts)
        and (options.roots or options.facilities is not None or (len(sources) > 1 and has_bare_nodes))
    ):
        _reopen_roles(parts)
    systems.settle_coordinates(parts, options, draft)
    link_prices.convert_units(parts, draft)
    namesakes = merge.merge_nodes(parts, draft, may_update=is_added)
    if drawn := merge.attach_links([link for part in parts for link in part.links], namesakes, complete_files, draft):
        from solver.formats.importing.cables import attach_lines  # It needs scipy and shapely.

        attach_lines(drawn, options.snap, draft)
    titles.withdraw_linked_clients(draft)
    link_prices.check_lengths(parts, draft)
    link_prices.price_by_rate(draft)
    settle_parallel_links(draft, complete_files)
    _handle_unplaced(draft, options, complete_files)
    settle_states(draft, options, {name for name, held in sources if "candidate_links" in _stated(held)})
    link_prices.price_unplaced_links(draft, complete_files)
    laying.settle_streets(parts, options, draft)
    num_proposed = assign_roles(draft, options, files)
    network = _build(draft)
    if num_proposed:
        network = laying.with_cabinets(network, num_proposed, options, notes)
    is_fit_new = any(part.are_streets_chosen or not part.is_complete for part in parts)
    if network.streets and (is_fit_new or any(isinstance(held, Contents) and held.ready for _, held in sources)):
        laying.check_fit(network, notes)
    return network


def tables_of(sources: Sequence[Source]) -> list[Table]:
    return [table for _, held in sources if isinstance(held, Contents) for table in held.tables]


def _stated(held: Contents | Network) -> dict[str, Any]:
    if isinstance(held, Contents):
        return held.settings
    return {
        field.name: getattr(held, field.name)
        for field in fields(held)
        if field.name not in ("nodes", "links", "streets")
    }


def _settings(sources: Sequence[Source], options: ImportOptions, notes: list[str]) -> dict[str, Any]:
    """The first file that states a setting decides it."""
    settings: dict[str, Any] = {}
    for name, held in sources:
        stated = {} if isinstance(held, Contents) and held.are_streets_chosen and len(sources) > 1 else _stated(held)
        if overruled := [
            key for key in stated if settings.setdefault(key, stated[key]) != stated[key] and key != "name"
        ]:
            notes.append(f"{name}: its {', '.join(overruled)} gave way to an earlier file's.")
    prices = {"link_per_distance": options.link_price, "access_per_distance": options.access_price}
    given: dict[str, Any] = {name: price for name, price in prices.items() if price is not None}
    return settings | {"pricing": replace(settings.get("pricing", Pricing()), **given)}


def _parts(source: Source, options: ImportOptions, notes: list[str]) -> list[Part]:
    name, held = source
    if isinstance(held, Network):
        return [_part_of(held, name, options)]
    parts = [_part_of(held.ready, name, options)] if held.ready else []
    for table in held.tables:
        chosen = columns.choose_columns(table, options)
        notes += columns.report_columns(table, chosen, options, held.is_complete)
        if "coordinates" in held.settings and table.crs is None:
            table.coordinates = held.settings["coordinates"]
        try:
            if table.holds == "nodes":
                parts.append(rows.read_nodes(table, chosen, options, held.is_complete, notes))
            elif table.holds == "links":
                parts.append(rows.read_links(table, chosen, options, held.is_complete, notes))
            else:
                parts.append(rows.read_streets(table, chosen, options, held.is_complete))
        except InputError as error:
            raise error.within(file=name) from None
    for part in parts:
        part.are_streets_chosen = held.are_streets_chosen
    return parts


def _part_of(network: Network, file: str, options: ImportOptions) -> Part:
    part = Part(file, file, coordinates=network.coordinates, is_complete=True)
    for node in network.nodes:
        stated = _set_fields(node)
        part.nodes.append(DraftNode(stated.pop("id"), FileOrigin(file, f"node {node.id!r}"), stated))
    for link in network.links:
        stated = _set_fields(link)
        part.links.append(NamedLink(FileOrigin(file, link.place), (stated.pop("source"), stated.pop("target")), stated))
    for street in network.streets:
        stated = _set_fields(street)
        part.streets.append(NamedLink(FileOrigin(file, "streets"), None, stated, [list(stated.pop("points"))]))
    if options.swap_coordinates:
        part.move_to([(y, x) for x, y in part.points])
    return systems.with_system(part, network.coordinates, None, options)


def _set_fields(record: Node | Link | Street) -> dict[str, Any]:
    known = declared(type(record)).items()
    return {name: value for name, field in known if (value := getattr(record, name)) != field.default}


def _check_substance(parts: list[Part], sources: Sequence[Source], files: str) -> None:
    """Bare names make no network. Most likely the coordinates are under headings that we do not know."""
    is_complete, tables = any(isinstance(held, Network) or held.is_complete for _, held in sources), tables_of(sources)
    if is_complete or any(part.links or part.streets for part in parts):
        return
    if not any(part.nodes for part in parts):
        if any(isinstance(held, Contents) and held.outlines for _, held in sources):
            cause = "it holds only areas, and a network needs points, lines or buildings; use it as a backdrop"
            raise InputError(f"{cause}, or name its layer with --layer to take their middles", file=files)
        raise InputError("it holds no nodes and no links", file=files)
    if not any(node.point or node.kind for part in parts for node in part.nodes) and not tables[0].fixed:
        cause = f"found no coordinates among the columns {some(tables[0].header, 12)}"
        remedy = "name them by heading or number, as in --column latitude=2 --column longitude=3, or x and y"
        raise tables[0].origin().error(f"{cause}; {remedy}")


def _reopen_roles(parts: list[Part]) -> None:
    """A file that was converted before it had a root holds only stand-in roles, which give way to real ones."""
    nodes = [node for part in parts for node in part.nodes]
    if not any(node.kind in (Kind.ROOT, Kind.FACILITY) for node in nodes):
        for node in [node for part in parts if part.is_complete for node in part.nodes]:
            if node.fields.get("demand") != 0:
                node.fields.pop("kind", None)


def _handle_unplaced(draft: Draft, options: ImportOptions, complete_files: set[str]) -> None:
    unplaced = [node for node in draft.nodes if not node.point and "access_costs" not in node.fields]
    if options.drop_unplaced and unplaced:
        gone, num_links = set(unplaced), len(draft.links)
        draft.nodes = [node for node in draft.nodes if node not in gone]
        draft.links = [link for link in draft.links if link.source not in gone and link.target not in gone]
        subject = (
            f"{counted(len(gone), 'node')} without coordinates and {counted(num_links - len(draft.links), 'link')}"
        )
        draft.notes.append(f"Left out {subject}: {some(node.id for node in unplaced)}.")
    elif unplaced := [node for node in unplaced if node.origin.file not in complete_files]:
        hint = "" if draft.links else " To solve, place them, or leave them out with --drop-unplaced."
        subject = f"{counted(len(unplaced), 'node')} without coordinates"
        draft.notes.append(f"Kept {subject}: {some(node.id for node in unplaced)}.{hint}")


def _build(draft: Draft) -> Network:
    """A fault that Network finds is told with the file and row that it came from."""
    nodes, built_links, origins = [], [], {}
    origin = None
    try:
        for node in draft.nodes:
            origins[f"node {node.id!r}"] = origin = node.origin
            nodes.append(Node(node.id, **node.fields))
        for link in draft.links:
            origin = link.origin
            built_links.append(Link(link.source.id, link.target.id, **link.fields))
            origins[built_links[-1].place] = origin
        limits.check(len(nodes), limits.NODES, "nodes")
        limits.check(len(built_links), limits.LINKS, "links")
        return Network(tuple(nodes), tuple(built_links), **draft.settings)
    except InputError as error:
        if error.place in origins or (error.place and origin):
            file, place = origins.get(error.place or "") or origin or ("", None)
            raise error.within(place=None if place == error.place else place, file=file) from None
        raise
