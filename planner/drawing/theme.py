"""The colours of the canvas and of exported pictures, in light and dark."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

__all__ = ["DARK", "LIGHT", "THEMES", "Theme", "blend", "hop_colour"]

# Violet to gold runs along the blue-yellow axis, which red-green colour blindness keeps. It grows lighter
# throughout, inside the band that has a contrast of 3:1 on both backgrounds. Red is left free to mean trouble.
_HOP_SCALE = ("#7048d8", "#2a72d0", "#0b9088", "#5a9c2c", "#c48a00")


@dataclass(frozen=True)
class Theme:
    """Every colour is `#rrggbb`."""

    name: str
    background: str
    ink: str  # text, and the root
    muted: str  # lesser text, and sites that have no hop level
    faint: str  # candidate links and outlines
    grid: str
    land: str  # inside a backdrop's closed outlines
    danger: str  # failed, cut off, forbidden, marked
    added: str
    dropped: str
    lanes: tuple[str, ...]  # highlighted paths, in order


LIGHT = Theme(
    name="light",
    background="#ffffff",
    ink="#1b2430",
    muted="#616c7a",
    faint="#b4bcc7",
    grid="#e9ecf1",
    land="#f4f3ee",
    danger="#d1242f",
    added="#0969da",
    dropped="#c75300",
    lanes=("#0072b2", "#d55e00", "#008a63", "#b8478f", "#1b2430", "#9a7b00"),
)
DARK = Theme(
    name="dark",
    background="#11151c",
    ink="#e8ecf2",
    muted="#98a3b3",
    faint="#4a5464",
    grid="#1f2630",
    land="#191f28",
    danger="#ff6b6b",
    added="#58a6ff",
    dropped="#ff9b47",
    lanes=("#56b4e9", "#ff9440", "#2fcf9f", "#ea8fc6", "#e8ecf2", "#e6d435"),
)
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}


def hop_colour(level: int, deepest: int) -> str:
    """The colour of a hop level from 1, in a plan that reaches level `deepest`. It is the same in both themes."""
    # Shallow plans share one spread, so that colours hold still while a run improves.
    along = (level - 1) / (max(deepest, 3) - 1) * (len(_HOP_SCALE) - 1)
    stop = min(int(along), len(_HOP_SCALE) - 2)
    return blend(_HOP_SCALE[stop], _HOP_SCALE[stop + 1], along - stop)


def blend(first: str, second: str, share: float) -> str:
    """The colour that lies `share` of the way from the first to the second."""
    start, end = (np.array(list(bytes.fromhex(colour[1:]))) for colour in (first, second))
    return "#" + bytes(np.rint(start + (end - start) * share).astype(np.uint8)).hex()
