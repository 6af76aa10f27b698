"""The only module that calls GDAL. It is loaded when a GeoPackage or a Shapefile is read or written.

GDAL is never given a user's path. It gets a copy, alone in a private folder, whose first bytes are known to be those
of one of the two formats. So none of its other drivers takes the file, and there is nothing beside it to open.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio import errors, raw

from solver.formats import flat, limits
from solver.formats.importing.features import Feature
from solver.formats.importing.geometries import add_geometries
from solver.formats.maps.map_layers import column_types
from solver.model.errors import InputError

_DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile"}
_ROW_NUMBERS = ("fid", "ogc_fid", "objectid")
_FAILURES = (errors.DataSourceError, errors.DataLayerError, shapely.errors.ShapelyError, RuntimeError, ValueError)


@contextmanager
def private_folder(files: Mapping[str, bytes]) -> Iterator[Path]:
    """A temporary folder with these files. GDAL's warnings stay inside, and its failures become ours."""
    with TemporaryDirectory(prefix="hopplan-", ignore_cleanup_errors=True) as name, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for file_name, data in files.items():
            Path(name, file_name).write_bytes(data)
        try:
            yield Path(name)
        except InputError:
            raise
        except _FAILURES as error:
            raise InputError(f"it is damaged or cut off ({str(error).replace(name, '')[:150]})") from error


def layer_names(path: Path) -> list[str]:
    return [str(name) for name, _ in pyogrio.list_layers(path)]


def metadata(path: Path) -> dict[str, str]:
    return pyogrio.read_info(path, layer=0)["dataset_metadata"] or {}


def read_layer(path: Path, layer: str | None = None, encoding: str | None = None) -> tuple[list[Feature], str | None]:
    """The features, and the coordinate system if the file names one."""
    info = pyogrio.read_info(path, layer=layer, encoding=encoding)
    if info["driver"] != _DRIVERS[path.suffix]:
        raise InputError(f"it is not a {_DRIVERS[path.suffix]} file")
    limits.check(len(info["fields"]), limits.COLUMNS, "attributes")
    limits.check(info["features"], limits.NODES + limits.LINKS, "features")
    limits.check(len(info["fields"]) * info["features"], limits.VALUES, "values")
    about, numbers, shapes, columns = raw.read(
        path, layer=layer, encoding=encoding, force_2d=True, return_fids=True, datetime_as_string=True
    )
    names, first = list(map(str, about["fields"])), int(path.suffix == ".shp")  # A Shapefile counts from 0.
    cells = [_cells(column, dtype) for column, dtype in zip(columns, about["dtypes"], strict=True)]
    if (info["fid_column"] or "fid").lower() not in _ROW_NUMBERS:  # ogr2ogr makes a column 'id' the table's key.
        names, cells = [info["fid_column"], *names], [numbers.tolist(), *cells]
    features = [
        Feature(f"feature {number + first}", None, dict(zip(names, row, strict=True)))
        for number, *row in zip(numbers.tolist(), *cells, strict=True)
    ]
    if shapes is not None:
        geometries = shapely.from_wkb(shapes, on_invalid="ignore")
        for row in np.flatnonzero(shapely.is_missing(geometries)):
            if shapes[row] is not None:
                raise InputError("its geometry is damaged, or is of a kind that is not read", features[row].place)
        add_geometries(features, geometries)
    crs = about["crs"]
    return features, None if not crs or crs.startswith(("LOCAL_CS", "ENGCRS")) or '"Undefined ' in crs[:30] else crs


def _cells(column: np.ndarray, dtype: str) -> list[Any]:
    """pyogrio gives a column with blanks as floats, whatever its type."""
    cells = column.tolist()
    if column.dtype.kind == "f":
        typed = bool if dtype == "bool" else int if dtype.startswith("int") else float
        return [None if cell != cell else typed(cell) for cell in cells]
    return [cell.tolist() if isinstance(cell, np.ndarray) else cell for cell in cells]


def write_layer(path: Path, name: str, features: Sequence[Feature], is_geographic: bool, **options: Any) -> None:
    """The layer 'nodes' holds points, and any other lines. `options` go to pyogrio."""
    types = column_types(features) or {"id": str}
    columns, blanks = [], []
    for column, kind in types.items():
        values = [feature.properties.get(column) for feature in features]
        blanks.append(np.array([value is None for value in values], dtype=bool))
        if kind is str:
            columns.append(
                np.array([value if value is None else flat.as_text(value) for value in values], dtype=object)
            )
        else:
            columns.append(np.array([value or 0 for value in values], dtype=np.int32 if kind is int else kind))
    has_parts = any(len(feature.lines) > 1 for feature in features)
    raw.write(
        path,
        shapely.to_wkb(np.array([_geometry(feature, has_parts) for feature in features], dtype=object)),
        columns,
        list(types),
        field_mask=blanks,
        layer=name,
        driver=_DRIVERS[path.suffix],
        geometry_type="Point" if name == "nodes" else "MultiLineString" if has_parts else "LineString",
        crs="EPSG:4326" if is_geographic else None,
        promote_to_multi=False,
        **options,
    )


def _geometry(feature: Feature, has_parts: bool) -> shapely.Geometry | None:
    if feature.lines:
        return shapely.MultiLineString(feature.lines) if has_parts else shapely.LineString(feature.lines[0])
    return shapely.Point(feature.points[0]) if feature.points else None
