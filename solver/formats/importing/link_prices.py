"""Lengths in the network's unit, and a way to price every link."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import median

from solver.formats.importing.draft import Draft, DraftLink, Part
from solver.formats.importing.headings import METRES
from solver.formats.importing.importable import RATE
from solver.model.geometry import line_length, straight_distance
from solver.model.phrases import counted

_RATIO_OF_METRES_TO_KM = 300  # No cable is so many times longer than its straight line.
_RATIO_OF_DEGREES_TO_KM = 0.05  # At most, short of the poles.
_RATIO_TOO_SHORT = 0.75
_MOST_SLACK = 1.15  # How much longer a cable is than its drawn route.
_UNIT_NAMES = {"m": "metres", "ft": "feet", "mi": "miles"}


def convert_units(parts: Sequence[Part], draft: Draft) -> None:
    """On a grid of unknown unit, the lengths' own unit serves, so that a price for each km still fits them."""
    own = "km" if draft.is_geographic else draft.settings.get("length_unit")
    unit = own if own in METRES else next((part.units["length"] for part in parts if "length" in part.units), None)
    for part in parts if unit else ():
        for name, stated in part.units.items():
            if stated != unit and unit:
                factor = METRES[unit] / METRES[stated] if name == RATE else METRES[stated] / METRES[unit]
                for fields in [each.fields for each in part.nodes] + [each.fields for each in part.links]:
                    if name in fields:
                        fields[name] = float(f"{fields[name] * factor:.15g}")
                draft.notes.append(f"{part.title}: converted {name.replace('_', ' ')} from {stated} to {unit}.")


def check_lengths(parts: Sequence[Part], draft: Draft) -> None:
    """A column of lengths often names no unit. On the globe, the length on the map gives it away."""
    for part in parts if draft.is_geographic else ():
        origins = set() if part.is_complete else {link.origin for link in part.links}
        links = [link for link in draft.links if "length" in link.fields and link.origin in origins]
        is_drawn = bool(part.table and part.table.lines)
        ratios = {link: link.fields["length"] / drawn for link in links if (drawn := _drawn_length(link, draft))}
        if useless := [link for link, ratio in ratios.items() if is_drawn and ratio < _RATIO_OF_DEGREES_TO_KM]:
            for link in useless:
                del link.fields["length"], ratios[link]
            subject = f"{counted(len(useless), 'line')} on the map"
            draft.notes.append(f"{part.title}: measured {subject}, as the stated length is 0 or seems to be degrees.")
        ratio = median(ratios.values()) if ratios else 1
        found = f"{part.title}: its lengths are {ratio:,.{0 if ratio > 10 else 2}f} times the km on the map"
        if "length" not in part.units and (unit := _unit_shown_by(ratio, is_drawn)):
            for link in (link for link in links if "length" in link.fields):
                link.fields["length"] = link.fields["length"] * METRES[unit] / 1000
            draft.notes.append(f"{found}, so they were taken for {_UNIT_NAMES[unit]}.")
        elif ratio < _RATIO_TOO_SHORT:
            draft.notes.append(f"{found}. If they are miles, say so in the heading, as in 'length (mi)'.")


def _unit_shown_by(ratio: float, is_drawn: bool) -> str | None:
    """Only a drawn line is exact enough to tell feet from metres, and miles from a mistake."""
    for unit in ("ft", "mi") if is_drawn else ():
        if 0.97 <= ratio * METRES[unit] / 1000 <= _MOST_SLACK:
            return unit
    return "m" if ratio > _RATIO_OF_METRES_TO_KM else None


def price_by_rate(draft: Draft) -> None:
    """A link's own price for each unit of length becomes its cost."""
    priced = 0
    for link in draft.links:
        if (rate := link.fields.pop(RATE, None)) is not None and "cost" not in link.fields:
            if (length := _length(link, draft)) is None:
                raise link.origin.error("it has a price for each unit of length, but no length and no coordinates")
            link.fields["cost"] = rate * length
            priced += 1
    if priced:
        draft.notes.append(f"Priced {counted(priced, 'link')} at the stated price for each unit of length.")


def price_unplaced_links(draft: Draft, complete_files: set[str]) -> None:
    """A link that has no cost, no length and an end off the map costs what the others usually do."""
    unpriced = [
        link
        for link in draft.links
        if not {"cost", "state"} & link.fields.keys()
        and link.origin.file not in complete_files
        and _length(link, draft) is None
    ]
    if not unpriced:
        return
    price = draft.settings["pricing"].link_per_distance
    known = [cost for link in draft.links if (cost := cost_of(link, draft)) is not None]
    usual = float(f"{median(known):.3g}") if known else price
    for link in unpriced:
        link.fields["cost"] = usual
    basis = ", the median of the others" if known else ""
    subject = f"{counted(len(unpriced), 'link')} with no cost and an end without coordinates"
    draft.notes.append(f"Priced {subject} at {usual:g} each{basis}.")


def cost_of(link: DraftLink, draft: Draft) -> float | None:
    """The stated cost, or else the price of its length, if that is known."""
    if "cost" in link.fields:
        return link.fields["cost"]
    length = _length(link, draft)
    return None if length is None else length * draft.settings["pricing"].link_per_distance


def _length(link: DraftLink, draft: Draft) -> float | None:
    return link.fields["length"] if "length" in link.fields else _drawn_length(link, draft)


def _drawn_length(link: DraftLink, draft: Draft) -> float | None:
    if "route" in link.fields:
        return line_length(draft.coordinates, link.fields["route"])
    first, second = link.source.point, link.target.point
    return straight_distance(draft.coordinates, first, second) if first and second else None
