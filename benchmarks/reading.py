"""How long a large table or map layer takes to become a network."""

from __future__ import annotations

import csv
import json
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

TITLE = "Reading a table or a layer"
NOTE = (
    "A table of towns with six columns becomes a checked network. The baseline only loads the same file, with the "
    "csv or json module, openpyxl or GDAL. Each time is the best of three. The target is 2 s for 20,000 rows."
)

HEADER = ["name", "region", "lat", "lon", "population", "cost"]
Rows = list[list[str | int | float]]


def measure(quick: bool) -> Iterator[dict[str, str | int | float]]:
    from solver.formats import import_paths

    rows = _towns(1_000 if quick else 20_000)
    cases: dict[str, tuple[str, Callable[[Path, Rows], None], Callable[[Path], object]]] = {
        "CSV": ("towns.csv", _save_csv, _load_csv),
        "CSV, semicolons and decimal commas": ("orte.csv", partial(_save_csv, is_german=True), _load_csv),
        "XLSX": ("towns.xlsx", _save_xlsx, _load_xlsx),
        "GeoJSON": ("towns.geojson", _save_geojson, lambda path: json.loads(path.read_bytes())),
        "GeoPackage, projected": ("towns.gpkg", _save_layer, _load_layer),
        "Shapefile, projected and zipped": ("towns.shp.zip", _save_layer, _load_layer),
        "KML": ("towns.kml", partial(_save_layer, crs="EPSG:4326"), _load_layer),
        "ODS": ("towns.ods", _save_layer, _load_layer),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (file_name, save, load) in cases.items():
            path = Path(folder, file_name)
            save(path, rows)
            seconds, baseline = _best_time(partial(import_paths, path)), _best_time(partial(load, path))
            yield {
                "Format": name,
                "Rows": len(import_paths(path).network.nodes),
                "Seconds": round(seconds, 3),
                "Baseline seconds": round(baseline, 3),
                "Ratio": round(seconds / baseline, 1),
            }


def _best_time(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _towns(count: int) -> Rows:
    draw = random.Random(0)
    return [
        [
            f"Town {draw.randrange(5 * count)}",
            f"Region {draw.randrange(16)}",
            round(draw.uniform(47, 55), 5),
            round(draw.uniform(6, 15), 5),
            int(200 * draw.paretovariate(1)),
            round(draw.uniform(100, 900), 2),
        ]
        for _ in range(count)
    ]


def _save_csv(path: Path, rows: Rows, is_german: bool = False) -> None:
    if is_german:
        rows = [[str(cell).replace(".", ",") for cell in row] for row in rows]
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=";" if is_german else ",").writerows([HEADER, *rows])


def _load_csv(path: Path) -> object:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def _save_xlsx(path: Path, rows: Rows) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [HEADER, *rows]:
        sheet.append(row)
    book.save(path)


def _load_xlsx(path: Path) -> object:
    from openpyxl import load_workbook

    book = load_workbook(path, read_only=True)
    rows = list(book.worksheets[0].values)
    book.close()
    return rows


def _save_geojson(path: Path, rows: Rows) -> None:
    features = []
    for row in rows:
        properties = dict(zip(HEADER, row, strict=True))
        point = {"type": "Point", "coordinates": [properties.pop("lon"), properties.pop("lat")]}
        features.append({"type": "Feature", "properties": properties, "geometry": point})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")


def _save_layer(path: Path, rows: Rows, crs: str = "EPSG:25832") -> None:
    import numpy as np
    import shapely
    from pyogrio import raw
    from pyproj import Transformer

    columns = [
        np.array(cells, dtype=object if isinstance(cells[0], str) else None) for cells in zip(*rows, strict=True)
    ]
    if path.suffix == ".ods":
        raw.write(path, None, columns, HEADER, driver="ODS")
        return
    points = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(columns[3], columns[2])
    driver = {".gpkg": "GPKG", ".zip": "ESRI Shapefile", ".kml": "KML"}[path.suffix]
    shapes = shapely.to_wkb(shapely.points(*points))
    raw.write(
        path, shapes, columns[:2] + columns[4:], HEADER[:2] + HEADER[4:], driver=driver, geometry_type="Point", crs=crs
    )


def _load_layer(path: Path) -> object:
    from pyogrio import raw

    return raw.read(path)
