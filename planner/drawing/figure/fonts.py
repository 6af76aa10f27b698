"""Makes any name drawable: no control characters, and installed fonts for the scripts that DejaVu Sans lacks."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager

_BUNDLED = "DejaVu Sans"
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_END_OF_RIGHT_TO_LEFT = re.compile(r"(?<=[\u0590-\u08ff])(?= [→–(])")


def printable(text: str) -> str:
    """One line that XML can hold, in which a right-to-left name does not turn the rest of a route round."""
    return _END_OF_RIGHT_TO_LEFT.sub("\u200e", _UNPRINTABLE.sub(" ", text))


def families_for(texts: Iterable[str]) -> list[str]:
    """Matplotlib takes each character from the first family that has it. An SVG's viewer falls back to the last."""
    families = [_BUNDLED]
    missing = set(map(ord, printable("".join(texts)))) - _characters(font_manager.findfont(_BUNDLED))
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.name)):
        if not missing:
            break
        is_plain = font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name
        if is_plain and (found := missing & _characters(font.fname)):
            families.append(font.name)
            missing -= found
    return [*families, "sans-serif"]


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):  # The font has gone or is damaged since matplotlib listed it.
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())
