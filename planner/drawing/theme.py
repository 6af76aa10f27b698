"""The colours of the canvas and of exported pictures, in light and dark."""

from __future__ import annotations

from dataclasses import dataclass

from solver.formats.hop_colours import blend, hop_colour

__all__ = ["DARK", "LIGHT", "THEMES", "Theme", "blend", "hop_colour"]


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
    water: str
    street: str
    warning: str  # a client that is left out, a street with no way around
    risk: str  # the links of the picked risk
    danger: str  # failed, cut off, forbidden, marked
    added: str
    dropped: str
    paths: tuple[str, ...]  # highlighted paths, in order; the first four are no hop level's


LIGHT = Theme(
    name="light",
    background="#ffffff",
    ink="#1b2430",
    muted="#616c7a",
    faint="#b4bcc7",
    grid="#e9ecf1",
    land="#f4f3ee",
    water="#e1ecf6",
    street="#cdd3dc",
    warning="#b86e00",
    risk="#c2379a",
    danger="#d1242f",
    added="#0969da",
    dropped="#c75300",
    paths=("#0072b2", "#d55e00", "#b8478f", "#1b2430", "#008a63", "#9a7b00"),
)
DARK = Theme(
    name="dark",
    background="#11151c",
    ink="#e8ecf2",
    muted="#98a3b3",
    faint="#4a5464",
    grid="#1f2630",
    land="#191f28",
    water="#16273b",
    street="#36404f",
    warning="#f2b544",
    risk="#f078cf",
    danger="#ff6b6b",
    added="#58a6ff",
    dropped="#ff9b47",
    paths=("#56b4e9", "#ff9440", "#ea8fc6", "#e8ecf2", "#2fcf9f", "#e6d435"),
)
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}
