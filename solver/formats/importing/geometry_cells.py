"""A table with a column of geometries, such as WKT, is a map layer."""

from __future__ import annotations

import re
from dataclasses import replace

from solver.formats.importing import columns, numbers, positions
from solver.formats.importing.features import Feature, Layer, tables_of_layer
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Cell, Table
from solver.formats.quoting import quoted, some

_SRID = re.compile(r"SRID=(\d{1,6}); ?", re.IGNORECASE)
_GEOMETRY = re.compile(
    r"(?:SRID=\d+; ?)?(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION) ?(?:Z|M|ZM)? ?(?:\(|EMPTY)"
    r'|0[01]0[0-6]0000[0-9A-F]{34}|\{\s*"(?:type"\s*:\s*"(?:Multi)?(?:Point|LineString|Polygon)|coordinates)"',
    re.IGNORECASE,
)


def with_geometries(table: Table, options: ImportOptions, notes: list[str]) -> list[Table]:
    """The table's nodes and links. One without such a column, or whose nodes are placed otherwise, stays as it is."""
    heading = None if table.is_layer else next((name for name in table.header if _holds_geometry(table, name)), None)
    if heading is None:
        return [table]
    chosen = columns.choose_columns(table, options)
    texts = [None if _is_blank(cell) else str(cell) for cell in table.column(heading)]
    has_lines = any("LINESTRING" in text[:40].upper() for text in texts if text)
    if table.holds == "nodes" and {"x", "longitude"} & chosen.keys() and not has_lines:
        return [table]
    codes = {int(found[1]) for text in texts if text and (found := _SRID.match(text))} - {0}
    texts = [text and _SRID.sub("", text, count=1) for text in texts]
    if table.holds == "nodes" and all(
        text[:5].upper() == "POINT" and positions.split_point(text) for text in texts if text
    ):
        index = table.header.index(heading)
        rows = [[*row[:index], text, *row[index + 1 :]] for row, text in zip(table.rows, texts, strict=True)]
        fixed = table.fixed if chosen.get("point") == heading else table.fixed | {"point": heading}
        return [replace(table, rows=list(rows), crs=_system(codes, table, heading), fixed=fixed)]
    return _as_layer(table, heading, texts, codes, notes)


def _as_layer(table: Table, heading: str, texts: list[str | None], codes: set[int], notes: list[str]) -> list[Table]:
    from solver.formats.importing import geometries

    parsed = geometries.parse_texts(texts)
    for row, text in enumerate(texts):
        if text and parsed[row] is None:
            raise table.origin(row, heading).error(f"{quoted(text)} is not a geometry; the cell may be cut off")
    features = [
        Feature(place, None, dict(zip(table.header, row, strict=True)))
        for place, row in zip(table.places, table.rows, strict=True)
    ]
    for feature in features:
        del feature.properties[heading]
    geometries.add_geometries(features, parsed)
    crs = _system(codes | geometries.system_of(parsed), table, heading)
    if table.holds != "nodes":
        rest = Table.of_records(table.holds, [feature.properties for feature in features], table.places)
        return [replace(table, header=rest.header, rows=rest.rows, lines=[each.lines for each in features], crs=crs)]
    found = tables_of_layer(
        Layer(features, crs=crs, coordinates=table.coordinates, folders=(table.name,), are_areas_wanted=True), notes
    )
    return [
        replace(
            each,
            file=table.file,
            sheet=table.sheet,
            is_layer=False,
            folders=(),
            may_use_decimal_comma=table.may_use_decimal_comma,
        )
        for each in found
    ]


def _holds_geometry(table: Table, heading: str) -> bool:
    index = table.header.index(heading)
    first = next((row[index] for row in table.rows if not _is_blank(row[index])), None)
    return isinstance(first, str) and _GEOMETRY.match(first) is not None


def _is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and cell.casefold() in numbers.BLANKS)


def _system(codes: set[int], table: Table, heading: str) -> str | None:
    if len(codes) > 1:
        raise table.origin(None, heading).error(
            f"it mixes the coordinate systems {some(sorted(codes))}; save it in one"
        )
    return f"EPSG:{min(codes)}" if codes else table.crs
