"""Pictures of a network and its plan.

`draw` writes one in a single call. `build_scene` and `render` are its two halves: the planner's canvas paints the same
`Scene` that `render` does.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planner.drawing.elements import Scene
    from planner.drawing.picture import draw, render
    from planner.drawing.scene import build_scene

__all__ = ["Scene", "build_scene", "draw", "render"]

_HOMES = {"Scene": "elements", "build_scene": "scene", "draw": "picture", "render": "picture"}


def __getattr__(name: str) -> Any:
    """Loads each name on first use, as matplotlib is slow to load."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
