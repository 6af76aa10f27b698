"""The former home of `page_text` and `typed_numbers`."""

from planner.views.page_text import KINDS, census, money, seconds, sentence
from planner.views.typed_numbers import parse_hop_limit, parse_number, require_number, typed

__all__ = [
    "KINDS",
    "census",
    "money",
    "parse_hop_limit",
    "parse_number",
    "require_number",
    "seconds",
    "sentence",
    "typed",
]
