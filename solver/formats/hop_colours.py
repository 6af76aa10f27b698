"""The colours of hop levels. KML files, the canvas and pictures all take them from here."""

from __future__ import annotations

# Violet to gold runs along the blue-yellow axis, which red-green colour blindness keeps. It grows lighter throughout,
# inside the band that has a contrast of 3:1 on light and dark backgrounds. Red is left free to mean trouble.
_HOP_SCALE = ("#7048d8", "#2a72d0", "#0b9088", "#5a9c2c", "#c48a00")


def hop_colour(level: int, deepest: int) -> str:
    """The `#rrggbb` of a hop level from 1, in a plan that reaches level `deepest`."""
    # Shallow plans share one spread, so that colours hold still while a run improves.
    along = (level - 1) / (max(deepest, 3) - 1) * (len(_HOP_SCALE) - 1)
    stop = min(int(along), len(_HOP_SCALE) - 2)
    return blend(_HOP_SCALE[stop], _HOP_SCALE[stop + 1], along - stop)


def blend(first: str, second: str, share: float) -> str:
    """The colour that lies `share` of the way from the first to the second."""
    channels = zip(bytes.fromhex(first[1:]), bytes.fromhex(second[1:]), strict=True)
    return "#" + bytes(round(start + (end - start) * share) for start, end in channels).hex()
