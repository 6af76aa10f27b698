"""KML and KMZ, the files of Google Earth."""

import re

from solver.formats.maps.kml.placemarks import read
from solver.formats.maps.kml.styled_document import write, write_zipped
from solver.formats.registry import Format

__all__ = ["FORMAT"]

_START = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<(?:!DOCTYPE\s+|\w+:)?(?:kml|Document|Folder|Placemark)\b", re.DOTALL
)

FORMAT = Format(
    "KML",
    (".kml", ".kmz"),
    read,
    lambda file: file.starts_with(_START),
    map_writers={".kml": write, ".kmz": write_zipped},
)
