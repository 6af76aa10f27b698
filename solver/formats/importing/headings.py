"""The usual names of columns: those that the model declares, and those of coordinates and of a link's ends."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from solver.formats.importing.importable import COLUMNS, RATE, STREET_COLUMNS

_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("origin", "destination"),
    ("start", "end"),
    ("von", "nach"),
    ("u", "v"),
    ("tx", "rx"),
)
_END_FORMS = ("{}", "{}id", "{}node", "node{}", "{}site", "site{}", "{}name", "{}city", "{}town", "{}end", "end{}")
_NUMBERED_ENDS = ("node", "site", "city", "town", "end", "id")

# The best name comes first. All are written as `plain` leaves them.
_OTHER_NAMES = {
    "longitude": "longitude lon lng long longitudedeg londeg londd longdd decimallongitude gpslongitude gpslon "
    "langengrad laengengrad lange longitud",
    "latitude": "latitude lat latitudedeg latdeg latdd decimallatitude gpslatitude gpslat breitengrad breite latitud",
    "point": "latlon latlng latlong latitudelongitude lonlat lnglat longlat longitudelatitude wkt geometry geom "
    "thegeom wktgeom coordinates coords gps position",
    "length": "fibrelength fiberlength cablelength routelength spanlength linklength lange laenge longueur",
    "street_name": "name streetname street road",
    "street_state": "state duct ducts hasduct status",
    **{
        field: " ".join(
            [form.format(pair[side]) for pair in _ENDS for form in _END_FORMS]
            + [form.format(letter) for letter in ("a", "bz")[side] for form in _END_FORMS[1:]]
            + [f"{noun}{side + 1}" for noun in _NUMBERED_ENDS]
            + [f"bus{side}"]
        )
        for side, field in enumerate(("source", "target"))
    },
}
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_TRIMMINGS = re.compile(r"^(?:numberof|noof|num|site|node|total)|(?:(?:19|20)\d\d|in|eur|usd|gbp|chf|wgs84|degrees)+$")
_SHAPEFILE_WIDTH = 10

METRES = {"km": 1000.0, "m": 1.0, "mi": 1609.344, "ft": 0.3048}
_UNIT = r"(km|kilomet(?:er|re)s?|m|met(?:er|re)s?|mi|miles?|ft|feet|foot)"
_ENDS_IN_UNIT = re.compile(rf"(?:[^a-z]|(?<=length)|(?<=distance))(?:in[^a-z])?{_UNIT}[^a-z]*$")
_PER_UNIT = re.compile(
    rf"(?:(?:cost|price|capex|rate|kosten|preis|eur|usd|gbp|[$€£]).*(?:per|pro|je|par|/)|^(?:cost|price))[\W_]*{_UNIT}(?![a-z])"
)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Letters and digits only, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def _names_of(field: str) -> list[str]:
    others = _OTHER_NAMES.get(field, "").split()
    if field not in COLUMNS:
        return others
    own = plain(COLUMNS[field].name)
    return list(dict.fromkeys([*COLUMNS[field].headings.split(), *others, own, plain(field), f"own{own}"]))


_RANKS = {field: {name: rank for rank, name in enumerate(_names_of(field))} for field in (*COLUMNS, *_OTHER_NAMES)}
_KNOWN = dict.fromkeys(name for names in _RANKS.values() for name in names)


@lru_cache(maxsize=4096)
def stem(heading: str) -> str:
    """A heading without its remarks, so that 'Population (2020)', 'POP_2020' and 'length_m' are known."""
    text = _uncut(heading)
    if _PER_UNIT.search(text):
        return plain(RATE)
    bare = plain(_REMARK.sub("", heading[:100]))
    trimmed, without_unit = _TRIMMINGS.sub("", bare), plain(_ENDS_IN_UNIT.sub("", text))
    if without_unit in _RANKS["length"] and bare not in _KNOWN:
        return without_unit
    guesses = [bare, trimmed, *([f"{trimmed}s"] if trimmed != bare else [])]
    if len(heading) == _SHAPEFILE_WIDTH and len(bare) >= 8:  # A Shapefile cuts 'opening_cost' to 'opening_co'.
        guesses += [name for name in _KNOWN if name.startswith(bare)]
    return next((guess for guess in guesses if guess in _KNOWN), trimmed)


def _uncut(heading: str) -> str:
    """In lower case, and with the unit that a Shapefile cut off, as in 'cost_per_k' and 'length_met'."""
    text = heading[:100].casefold()
    start, _, end = text.rpartition("_")
    units = [unit for unit in ("km", "kilometre", "metre", "mile", "feet") if unit.startswith(end)]
    return f"{start}_{units[0]}" if len(heading) == _SHAPEFILE_WIDTH and start and end and units else text


def rank(heading: str, field: str) -> int | None:
    """How usual the heading is for the field, 0 being best; None if it is not a name for it."""
    if stem(heading) == "lange" and field == "length" and unit_of(heading) is None:
        return None  # German has one word for longitude and length.
    return _RANKS[field].get(stem(heading))


def fields_named(heading: str) -> set[str]:
    """The fields of nodes and links that the heading may stand for."""
    return {field for field in _RANKS if field not in STREET_COLUMNS and rank(heading, field) is not None}


def unit_of(heading: str) -> str | None:
    """The unit of length that a heading names, as a key of `METRES`."""
    text = _uncut(heading)
    if text == "fibrelength":  # The Open Fibre Data Standard's.
        return "m"
    found = _PER_UNIT.search(text) or _ENDS_IN_UNIT.search(f" {text}")
    if found is None:
        return None
    return {"km": "km", "ki": "km", "mi": "mi", "ft": "ft", "fe": "ft", "fo": "ft"}.get(found[1][:2], "m")
