"""GeoJSON: networks in and out, a plan as a map layer, and outlines for a backdrop."""

from solver.formats.geojson.reading import read, read_outline
from solver.formats.geojson.shapes import TYPES
from solver.formats.geojson.writing import plan_layer, write
from solver.formats.registry import Format

__all__ = ["FORMAT", "plan_layer", "read_outline"]

FORMAT = Format("GeoJSON", (".geojson",), read, lambda file: file.json_field("type") in TYPES, {".geojson": write})
