"""All the formats, and which of them a file is in."""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache
from pathlib import Path, PurePath

from solver.formats import foreign
from solver.formats.registry import Format, InputFile
from solver.model.errors import InputError


@cache
def formats() -> list[Format]:
    """The `FORMAT` of each module beside this one."""
    names = sorted(module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    modules = (importlib.import_module(f"{__package__}.{name}") for name in names)
    return [module.FORMAT for module in modules if hasattr(module, "FORMAT")]


def format_of(file: InputFile) -> Format:
    """The content decides, since files get renamed. The suffix picks who explains a damaged file."""
    for known in sorted(formats(), key=lambda each: -each.precedence):
        if known.recognises and known.recognises(file):
            return known
    if refusal := foreign.binary_refusal(file.name, file.data) or foreign.text_refusal(file.text):
        raise InputError(refusal)
    claims = [known for known in formats() if PurePath(file.name).suffix.lower() in known.suffixes]
    return (claims or [known for known in formats() if known.recognises is None])[0]
