"""Formats that are recognised but not read, so that each is refused by its name and not as a broken table."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import PurePath

_AS_LAYER = "export it from a GIS as GeoPackage or GeoJSON"
_AS_TABLE = "save it as XLSX or CSV"
_AS_GRAPH = "save it as GraphML, GML or node-link JSON"
_UNPACK = "unpack it first"
_NO_DATA = "it holds no table or map layer that can be read"

_BY_BYTES = (
    (rb"%PDF-", "a PDF", _NO_DATA),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _NO_DATA),
    (rb"II[*+]\x00|MM\x00[*+]", "a TIFF or GeoTIFF picture", _NO_DATA),
    (rb"\x1f\x8b", "compressed with gzip", _UNPACK),
    (rb"BZh\d1AY", "compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ|\x28\xb5\x2f\xfd", "compressed with xz or zstd", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar[\x00 ]", "a tar archive", _UNPACK),
    (rb"PK\x05\x06", "an empty archive", _NO_DATA),
    (rb"PAR1\x15", "a Parquet file", f"{_AS_TABLE}, or {_AS_LAYER}"),
    (rb"ARROW1\x00", "an Arrow or Feather file", _AS_TABLE),
    (rb"\x89HDF|CDF[\x01\x02]", "an HDF5 or NetCDF file", _AS_TABLE),
    (rb"\x80[\x02-\x05][\x95}\]c]", "a Python pickle", _AS_GRAPH),
    (rb"fgb\x03", "a FlatGeobuf file", _AS_LAYER),
    (rb"AC10\d\d\x00", "an AutoCAD DWG drawing", _AS_LAYER),
    (rb"\x00\x01\x00\x00Standard (?:Jet|ACE)", "an Access database", _AS_TABLE),
    (rb"SQLite format 3\x00", "an SQLite database other than a GeoPackage", _AS_LAYER),
    (rb"\xd0\xcf\x11\xe0", "an old or password-protected Office file", _AS_TABLE),
    (rb"\xff\xe0\x04o5[mc]2", "an o5m extract", "convert it to .osm.pbf"),
)
_XML = r"\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?"
_BY_TEXT = (
    (_XML + "gpx", "a GPX file", _AS_LAYER),
    (_XML + "gexf", "a GEXF graph", _AS_GRAPH),
    (_XML + "OGRVRTDataSource", "a GDAL VRT file", "open the files that it refers to"),
    (_XML + "qgis|" + _XML + "qlr", "a QGIS project", "open the files of its layers"),
    (_XML + "Workbook", "an Excel 2003 XML workbook", _AS_TABLE),
    (_XML + "document", "a flat OpenDocument file", _AS_TABLE),
    (_XML + "svg", "an SVG picture", _NO_DATA),
    (_XML + "mx(?:file|GraphModel)", "a draw.io diagram", _NO_DATA),
    (_XML + "(?:html|table|head|body|meta)", "an HTML page", f"copy its table, or {_AS_TABLE}"),
    (_XML + r"(?:FeatureCollection|[^>]*opengis\.net/gml)", "Geography Markup Language", _AS_LAYER),
    (_XML + r"\w[^\n]*>\s*[<\n]", "XML of some kind (not GraphML, KML, SNDlib or OpenStreetMap)", _AS_TABLE),
    (r'\s*\{.*"type"\s*:\s*"Topology"', "TopoJSON", _AS_LAYER),
    (r'\s*\{.*"(?:esriGeometry\w+|spatialReference)"', "Esri JSON", "ask the server for GeoJSON, with f=geojson"),
    (r'\s*\{.*"elements"\s*:.*"(?:lat|nodes)"\s*:\s*(?:[-\d]|\[\s*\d)', "Overpass JSON", "export it as .osm"),
    (r'\s*\{.*"elements"\s*:.*"data"', "Cytoscape JSON", _AS_GRAPH),
    (r"\s*(?:999\n.*?\n\s*)?0\n\s*SECTION\n", "an AutoCAD DXF drawing", _AS_LAYER),
    (r"!table\s+!version|Version\s+\d+\s+Charset", "a MapInfo file", _AS_LAYER),
    (r"(?:%[^\n]*\n)*\s*\*(?:Vertices|Network)\b", "a Pajek graph", _AS_GRAPH),
    (r'\s*(?:strict\s+)?(?:di)?graph\s*(?:"[^"]*"|\w+)?\s*\{', "a Graphviz DOT graph", _AS_GRAPH),
    (r"(?:c\b[^\n]*\n)*p\s+(?:edge|sp|max|min|col|tw)\s+\d", "a DIMACS graph", _AS_GRAPH),
    (r"%%MatrixMarket", "a Matrix Market file", "save it as a table of links"),
    (r"(?:GEOG|PROJ)C(?:R)?S\[", "a coordinate system alone", "open it with its Shapefile"),
)
_BY_MEMBER = (
    (r"word/document\.xml|ppt/presentation\.xml", "a Word or PowerPoint document", f"copy its table, or {_AS_TABLE}"),
    (r"xl/workbook\.bin", "a binary Excel workbook (XLSB)", _AS_TABLE),
    (r"Index/Document\.iwa", "an Apple Numbers document", _AS_TABLE),
    (r".*\.gdbtable", "an Esri File Geodatabase", _AS_LAYER),
    (r".*\.qgs", "a QGIS project", "open the files of its layers"),
    (r".*\.(?:tab|mif)", "a MapInfo file", _AS_LAYER),
    (r"visio/.*", "a Visio drawing", _NO_DATA),
)
_BY_SUFFIX = {
    ".gdbtable": ("a part of an Esri File Geodatabase", _AS_LAYER),
    ".dgn": ("a MicroStation drawing", _AS_LAYER),
}
_JSON_LINES = re.compile(r"\x1e?\{[^\n]*\}\n\x1e?\{")


def binary_refusal(name: str, data: bytes) -> str | None:
    for pattern, what, remedy in _BY_BYTES:
        if re.match(pattern, data[:300], re.DOTALL):
            return _refusal(what, remedy)
    known = _BY_SUFFIX.get(PurePath(name).suffix.lower())
    return _refusal(*known) if known else None


def text_refusal(text: str) -> str | None:
    for pattern, what, remedy in _BY_TEXT:
        if re.match(pattern, text[:3000], re.DOTALL | re.IGNORECASE):
            return _refusal(what, remedy)
    return None


def json_lines_refusal(text: str) -> str | None:
    return _refusal("JSON Lines or a GeoJSON sequence", "save it as one document") if _JSON_LINES.match(text) else None


def archive_refusal(members: Iterable[str]) -> str | None:
    for member in members:
        for pattern, what, remedy in _BY_MEMBER:
            if re.fullmatch(pattern, member, re.IGNORECASE):
                return _refusal(what, remedy)
    return None


def _refusal(what: str, remedy: str) -> str:
    return f"it is {what}, which Hopplan does not read; {remedy}"
