"""How waiting files are understood, under the options that the user has set so far."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from enum import StrEnum

from solver import InputError, Kind, Network
from solver.formats import Imported, ImportOptions, TablePreview, loading
from solver.formats.importing.roles import USUAL_FACILITIES

File = tuple[str, bytes]


class Target(StrEnum):
    """What becomes of the files."""

    NEW = "new"
    ADDITION = "addition"
    STREETS = "streets"


@dataclass(frozen=True, eq=False)
class Preview:
    """The files are understood as `imported`, or not at all because of `error`."""

    files: list[File]
    open_network: Network
    target: Target = Target.NEW
    options: ImportOptions = field(default_factory=ImportOptions)
    may_guess_root: bool = True  # until the user has chosen
    survey: loading.Survey | None = None  # None if a file could not be read at all
    layers: dict[str, list[str]] = field(default_factory=dict)  # of each file that has several
    imported: Imported | None = None
    error: InputError | None = None
    tables: list[TablePreview] = field(default_factory=list)
    roots: dict[str, str] = field(default_factory=dict)  # the names of the nodes that could be the root, by id

    @property
    def base(self) -> Network | None:
        return None if self.target is Target.NEW else self.open_network

    @property
    def is_root_guessed(self) -> bool:
        return self.may_guess_root and self.options.root is not None

    def chosen_layers(self, file: str) -> list[str]:
        """Those that the user ticked, or else those that were of use."""
        named = [layer for layer in self.layers[file] if layer in self.options.layers]
        return named or (self.survey.layers_in_use(file) if self.survey else []) or self.layers[file]


def read_again(preview: Preview) -> Preview:
    """Reads the files without roles first, to learn their nodes, and then guesses a root if they need one."""
    root = None if preview.may_guess_root else preview.options.root
    plain = interpreted(_surveyed(replace(preview, options=replace(preview.options, root=None, facilities=None))))
    if plain.imported is None or plain.survey is None:
        return replace(plain, options=replace(preview.options, root=root))
    network = plain.imported.network
    roots = {node.id: node.name if node.name == node.id else f"{node.name} ({node.id})" for node in network.nodes}
    needs_root = network.root is None and bool(roots) and preview.base is None and not plain.survey.has_buildings
    root = _likeliest_root(network) if preview.may_guess_root and needs_root else root if root in roots else None
    options = replace(preview.options, root=root)
    return replace(plain if options == plain.options else interpreted(replace(plain, options=options)), roots=roots)


def interpreted(preview: Preview) -> Preview:
    """The same survey, under options that change only roles and prices."""
    if preview.survey is None:
        return preview
    try:
        imported = loading.interpret(preview.survey, preview.options, preview.base)
        return replace(preview, imported=imported, error=None, tables=imported.tables)
    except InputError as error:
        return replace(preview, imported=None, error=error, tables=preview.survey.previews(preview.options))


def _surveyed(preview: Preview) -> Preview:
    files = loading.opened(preview.files, preview.options)
    for file in files:
        file.is_for_streets = preview.target is Target.STREETS
    try:
        survey = loading.survey(files, preview.base)
        preview, layers = replace(preview, survey=survey), survey.layers
    except InputError as error:
        preview = replace(preview, survey=None, imported=None, error=error, tables=[])
        layers = preview.layers | {file.name: file.layers for file in files if file.name not in preview.layers}
    return replace(preview, layers={name: found for name, found in layers.items() if len(found) > 1})


def _likeliest_root(network: Network) -> str:
    degrees = Counter(end for link in network.links for end in link.ends)
    return max(network.nodes, key=lambda node: (node.is_placed, node.is_site, degrees[node.id], node.demand)).id


def with_likeliest_target(preview: Preview) -> Preview:
    """Lines or an extract are meant for the open network, if they fit it. Anything else is a new network."""
    if preview.survey is None or not preview.open_network.nodes or not (use := preview.survey.use_beside_nodes):
        return preview
    other = read_again(replace(preview, target=Target.STREETS if use == "streets" else Target.ADDITION))
    return other if other.imported else preview


def with_likely_streets(preview: Preview) -> Preview:
    """A layer of roads that comes with the nodes is taken for their streets, if it fits them."""
    if preview.survey is None or (layer := preview.survey.likely_streets) is None:
        return preview
    other = read_again(replace(preview, options=replace(preview.options, streets=layer)))
    return other if other.imported else preview


def with_cabinet_sites(preview: Preview) -> Preview:
    """A new town of streets and buildings starts with some proposed facilities, so that only the root is missing."""
    network = preview.imported.network if preview.imported and preview.target is Target.NEW else Network()
    if not (network.streets and network.of_kind(Kind.CLIENT)) or network.of_kind(Kind.FACILITY):
        return preview
    return interpreted(replace(preview, options=replace(preview.options, facilities=USUAL_FACILITIES)))
