"""Map files as GDAL itself writes and reads them, so that they owe nothing to the code under test."""

import io
import warnings
import zipfile

import numpy as np
import pyogrio
import shapely
from pyogrio import raw


def save_layer(path, geometries, crs="EPSG:4326", layer=None, options=None, **columns):
    """`geometries` are WKT. A GeoPackage that exists gets one more layer."""
    shapes = shapely.from_wkt(geometries)
    data = [np.array(values, dtype=object if isinstance(values[0], str) else None) for values in columns.values()]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A layer without a coordinate system is meant.
        kind = shapes[0].geom_type + " Z" * shapes[0].has_z
        raw.write(
            path, shapely.to_wkb(shapes), data, list(columns), layer=layer, geometry_type=kind, crs=crs, **options or {}
        )
    return path


def parts_of(path):
    """A Shapefile's files, as names and bytes."""
    return [(part.name, part.read_bytes()) for part in sorted(path.parent.glob(f"{path.stem}.*"))]


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files:
            archive.writestr(name, data)
    return output.getvalue()


def features_in(path):
    """Each feature of each layer, as its properties and its `geometry`."""
    found = []
    for layer, _ in pyogrio.list_layers(path):
        about, _, shapes, columns = raw.read(path, layer=layer)
        for shape, *cells in zip(shapes, *(column.tolist() for column in columns), strict=True):
            record = {name: cell for name, cell in zip(about["fields"], cells, strict=True) if cell == cell}
            found.append(record | {"geometry": shapely.from_wkb(shape), "layer": layer})
    return found


def links_in(path):
    """The cost of each link, by its ends."""
    links = [each for each in features_in(path) if each.get("kind") == "link"]
    return {frozenset((link["source"], link["target"])): link["cost"] for link in links}
