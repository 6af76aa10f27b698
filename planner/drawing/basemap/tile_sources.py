"""Where street and aerial tiles come from. Only the user's browser ever fetches them."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, TypedDict
from urllib.parse import urlsplit

from solver.model import validate
from solver.model.errors import InputError

OFFERED = {"OpenStreetMap.Mapnik": "Streets (OpenStreetMap)", "Esri.WorldImagery": "Aerial (Esri)"}

_USUAL_MAX_ZOOM = 19
_EXAMPLE = "https://tiles.example.org/{z}/{x}/{y}.png"


class TileSource(TypedDict):
    url: str  # with {z}, {x}, and {y} or {-y}
    attribution: str  # plain text
    max_zoom: int


@lru_cache(maxsize=16)
def tile_source(text: str, credit: str = "") -> TileSource:
    """The source with this XYZ address, or with this name in xyzservices. `credit` replaces its attribution."""
    import xyzservices.providers

    providers, text = xyzservices.providers.flatten(), text.strip()
    provider: dict[str, Any]
    if "/" in text or "{" in text:
        url = _checked(text.replace("{s}", "a").replace("{r}", ""))
        alike = (each for each in providers.values() if not each.requires_token() and each.build_url() == url)
        provider = next(alike, {"attribution": f"Tiles from {urlsplit(url).hostname}"})
    else:
        named = next((each for name, each in providers.items() if name.casefold() == text.casefold()), None)
        if named is None:
            advice = (
                validate.suggestion(text, providers) or f"; give a name from xyzservices or an address like {_EXAMPLE}"
            )
            raise InputError(f"there is no tile provider {text!r}{advice}")
        if named.requires_token():
            raise InputError(f"{named.name} needs a key; give its full address, with your key in it")
        provider, url = named, _checked(named.build_url())
    attribution = credit.strip() or provider["attribution"].replace("(C)", "©")
    return {"url": url, "attribution": attribution, "max_zoom": int(provider.get("max_zoom", _USUAL_MAX_ZOOM))}


def _checked(url: str) -> str:
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    blanks = {name.removeprefix("-") for name in re.findall(r"\{(.*?)\}", url)}
    if parts.scheme not in ("http", "https") or not parts.hostname or blanks != {"x", "y", "z"}:
        raise InputError(f"a tile address starts with http or https and holds {{z}}, {{x}} and {{y}}, like {_EXAMPLE}")
    return url
