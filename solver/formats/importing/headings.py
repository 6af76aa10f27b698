"""The usual names of columns."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

POPULATION = "population pop popmax poptotal totalpopulation inhabitants residents einwohner einwohnerzahl habitants"
_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("origin", "destination"),
    ("start", "end"),
    ("von", "nach"),
    ("u", "v"),
)
_END_FORMS = ("{}", "{}id", "{}node", "node{}", "{}site", "site{}", "{}name", "{}city", "{}town", "{}end", "end{}")
_NUMBERED_ENDS = ("node", "site", "city", "town", "end", "id")

# The best name comes first. All are written as `plain` leaves them.
_NAMES = {
    "id": "id nodeid siteid identifier placeid cityid townid locationid code sitecode",
    "name": "name label nodename sitename placename cityname townname locationname node site city town place village "
    "municipality settlement locality location title ort stadt gemeinde ville commune nom nombre ciudad",
    "kind": "kind role nodekind nodetype type sitetype",
    "longitude": "longitude lon lng long longitudedeg londeg londd longdd decimallongitude gpslongitude gpslon "
    "langengrad laengengrad lange longitud",
    "latitude": "latitude lat latitudedeg latdeg latdd decimallatitude gpslatitude gpslat breitengrad breite latitud",
    "x": "x xcoord xcoordinate coordx posx xpos pointx xkm xm easting eastings utmx rechtswert",
    "y": "y ycoord ycoordinate coordy posy ypos pointy ykm ym northing northings utmy hochwert",
    "point": "latlon latlng latlong latitudelongitude lonlat lnglat longlat longitudelatitude wkt geometry geom "
    "coordinates coords gps",
    "demand": f"demand {POPULATION} households homes premises subscribers customers users weight",
    "opening_cost": "openingcost opencost fixedcost setupcost facilitycost sitecost cost costs capex kosten",
    "state": "state lock",
    "serves_clients": "servesclients",
    "access_costs": "accesscosts",
    "link_cost": "linkcost cost costs buildcost price capex kosten weight",
    "length": "length distance lengthkm distancekm km dist",
    "link_state": "linkstate state status existing",
    **{
        field: " ".join(
            [form.format(pair[side]) for pair in _ENDS for form in _END_FORMS]
            + [form.format("ab"[side]) for form in _END_FORMS[1:]]
            + [f"{noun}{side + 1}" for noun in _NUMBERED_ENDS]
        )
        for side, field in enumerate(("source", "target"))
    },
}
_RANKS = {field: {name: rank for rank, name in enumerate(names.split())} for field, names in _NAMES.items()}
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_YEAR_OR_UNIT = re.compile(r"(?:(?:19|20)\d\d|in|eur|usd|gbp|chf|wgs84|degrees)+$")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Letters and digits only, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


@lru_cache(maxsize=4096)
def stem(heading: str) -> str:
    """A heading without its remarks, so that 'Population (2020)' and 'POP_2020' are known."""
    bare = plain(_REMARK.sub("", heading[:100]))
    return bare if any(bare in names for names in _RANKS.values()) else _YEAR_OR_UNIT.sub("", bare)


def rank(heading: str, field: str) -> int | None:
    """How usual the heading is for the field, 0 being best; None if it is not a name for it."""
    return _RANKS[field].get(stem(heading))


def fields_named(heading: str) -> set[str]:
    return {field for field, names in _RANKS.items() if stem(heading) in names}
