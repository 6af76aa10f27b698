"""Numbers as people type them."""

from __future__ import annotations

import re

from solver import InputError


def typed(value: float | None) -> str:
    """A number as the text of a field."""
    return "" if value is None else f"{value:.12g}"


def parse_number(text: object, what: str) -> float | None:
    """None for a blank. A comma may group thousands or mark decimals, but is never guessed at."""
    plain = re.sub(r"[\s_]", "", str(text))
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", plain):
        raise InputError(
            f"{plain} can be read in two ways: write {plain.replace(',', '')} or {plain.replace(',', '.')}"
        )
    is_grouped = re.fullmatch(r"-?\d{1,3}(,\d{3})+(\.\d*)?", plain) and not plain.lstrip("-").startswith("0")
    try:
        return float(plain.replace(",", "" if is_grouped else ".")) if plain else None
    except ValueError:
        raise InputError(f"{what} must be a number, not {str(text)[:40]!r}") from None


def require_number(text: object, what: str) -> float:
    number = parse_number(text, what)
    if number is None:
        raise InputError(f"{what} needs a number")
    return number
