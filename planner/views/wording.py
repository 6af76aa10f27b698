"""The former home of `page_text` and `typed_numbers`."""

from planner.views.page_text import KINDS, census, seconds, sentence
from planner.views.typed_numbers import parse_number, require_number, typed

__all__ = [
    "KINDS",
    "census",
    "parse_number",
    "require_number",
    "seconds",
    "sentence",
    "typed",
]
