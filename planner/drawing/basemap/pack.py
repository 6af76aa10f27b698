"""Makes the basemap's data file from Natural Earth's 1:10m Shapefiles, which are in the public domain.

Run `python -m planner.drawing.basemap.pack FOLDER`. The folder, or one below it, holds the three files of `SOURCES`.
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio.raw
import shapely

from planner.drawing.basemap import DATA_FILE, STEP_DEGREES, TOLERANCES

SOURCES = {"land": "ne_10m_land.shp", "lakes": "ne_10m_lakes.shp", "borders": "ne_10m_admin_0_boundary_lines_land.shp"}


def pack(folder: Path) -> None:
    arrays: dict[str, Any] = {}
    for layer, source in SOURCES.items():
        shapes = shapely.get_parts(shapely.from_wkb(pyogrio.raw.read(next(folder.rglob(source)))[2]))
        # The land layer has a made-up island at 0°, 0°, which is there to catch geocoding errors.
        shapes = shapes[~shapely.within(shapes, shapely.box(-0.1, -0.1, 0.1, 0.1))]
        for detail, tolerance in enumerate(TOLERANCES):
            kept = shapes if layer == "borders" else shapes[shapely.area(shapes) > 4 * tolerance**2]
            rounded = shapely.set_precision(shapely.make_valid(shapely.simplify(kept, tolerance)), STEP_DEGREES)
            parts = shapely.get_parts(shapely.get_parts(rounded))
            parts = parts[
                (shapely.get_dimensions(parts) == shapely.get_dimensions(shapes[0])) & ~shapely.is_empty(parts)
            ]
            _, points, offsets = shapely.to_ragged_array(parts)
            steps = np.diff(np.rint(points / STEP_DEGREES).astype(np.int32), axis=0, prepend=0)
            arrays[f"{layer}{detail}_steps"] = np.ascontiguousarray(steps.T, dtype=np.int32)
            arrays |= {f"{layer}{detail}_offsets{depth}": each.astype(np.int32) for depth, each in enumerate(offsets)}
    np.savez_compressed(Path(__file__).with_name(DATA_FILE), **arrays)


if __name__ == "__main__":
    pack(Path(sys.argv[1]))
