"""An OpenStreetMap extract as a file to open: its streets, and its buildings as clients."""

from __future__ import annotations

from solver.formats.importing.table import Contents
from solver.formats.maps import osm
from solver.formats.registry import Format, InputFile
from solver.model.choices import Coordinates
from solver.model.network import Network


def read(file: InputFile) -> Contents:
    from solver.streets.proposals import clients_of

    extract = osm.read_extract(file.name, file.data, file.options.street_classes or None, file.notes)
    clients = [] if file.is_for_streets else clients_of(extract.buildings, file.notes, extract.streets)
    made = Network(tuple(clients), coordinates=Coordinates.GEOGRAPHIC, streets=tuple(extract.streets))
    return Contents([], {"name": file.stem.removesuffix(".osm")}, ready=made)


FORMAT = Format("OpenStreetMap", osm.SUFFIXES, read, lambda file: osm.is_extract(file.name, file.data), precedence=3)
