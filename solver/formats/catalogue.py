"""All the formats, and which of them a file is in."""

from __future__ import annotations

from pathlib import PurePath

from solver.formats import foreign, network_json, saved_runs
from solver.formats.graphs import bare_matrix, edge_list, gml, graphml, node_link, orlib, sndlib, steinlib, tsplib
from solver.formats.maps import extracts, geojson, geopackage, kml, ofds, shapefile
from solver.formats.registry import Format, InputFile
from solver.formats.tables import delimited, json_rows, old_workbooks, xlsx
from solver.model.errors import InputError

_MODULES = (
    *(delimited, xlsx, old_workbooks, json_rows),
    *(geojson, geopackage, kml, shapefile, ofds, extracts),
    *(gml, graphml, node_link, edge_list, bare_matrix, orlib, sndlib, steinlib, tsplib),
    *(network_json, saved_runs),
)
FORMATS: list[Format] = [module.FORMAT for module in _MODULES]


def format_of(file: InputFile) -> Format:
    """The content decides, since files get renamed. The suffix picks who explains a damaged file."""
    for known in sorted(FORMATS, key=lambda each: -each.precedence):
        if known.recognises and known.recognises(file):
            return known
    if refusal := foreign.binary_refusal(file.name, file.data) or foreign.text_refusal(file.text):
        raise InputError(refusal)
    return next((known for known in FORMATS if PurePath(file.name).suffix.lower() in known.suffixes), delimited.FORMAT)
