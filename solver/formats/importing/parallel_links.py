"""Links between the same two sites: parallel cables stay apart, and one cable that is listed twice becomes one."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from solver.formats.importing.draft import Draft, DraftLink, DraftNode, FreshIds
from solver.model.phrases import counted

_PAIRS_THAT_SHOW_A_HABIT = 3


def settle_parallel_links(draft: Draft, complete_files: set[str]) -> None:
    """Leaves out self-loops and repeats, and gives an id to each link that needs one."""
    groups: dict[frozenset[DraftNode], list[DraftLink]] = defaultdict(list)
    for link in draft.links:
        groups[frozenset((link.source, link.target))].append(link)
    loops = {link for ends, links in groups.items() if len(ends) == 1 for link in links}
    pairs = [links for ends, links in groups.items() if len(ends) == 2]
    is_two_way = len(pairs) >= _PAIRS_THAT_SHOW_A_HABIT and all(
        len({link.source for link in each}) == 2 for each in pairs
    )
    shared = [links for links in pairs if len(links) > 1]
    repeats = {link for links in shared for link in _take_repeats(links)}
    mirrors = {link for links in shared for link in _take_mirrors(links, is_two_way, complete_files)}
    gone = loops | repeats | mirrors
    draft.links = [link for link in draft.links if link not in gone]
    if loops:
        draft.notes.append(f"Left out {counted(len(loops), 'self-loop')}.")
    if repeats:
        draft.notes.append(f"Merged {counted(len(repeats), 'link')} into the same link of an earlier file.")
    if mirrors:
        subject = f"{counted(len(mirrors), 'link')} listed in both directions"
        draft.notes.append(f"Counted {subject} once, at the lower cost. Parallel cables need an id each.")
    _give_ids([links for links in shared if len(links) > 1], draft)


def _take_repeats(links: list[DraftLink]) -> list[DraftLink]:
    """A second file may list a link again, to add to what is known about it."""
    if len({link.origin.file for link in links}) == 1:
        return []
    kept: dict[DraftLink, set[str]] = {}  # With the files that have listed it.
    repeats = []
    for link in links:
        fits = (each for each, files in kept.items() if link.origin.file not in files and _agree(each, link))
        if (earlier := next(fits, None)) is None:
            kept[link] = {link.origin.file}
        else:
            earlier.fields = _facing(link, earlier.source) | earlier.fields
            kept[earlier].add(link.origin.file)
            repeats.append(link)
    links[:] = kept
    return repeats


def _take_mirrors(links: list[DraftLink], is_two_way: bool, complete_files: set[str]) -> list[DraftLink]:
    """The way back of a directed graph or a two-way list is no second cable, and must not pass for a second path."""
    waiting: dict[tuple[DraftNode, str], list[DraftLink]] = defaultdict(list)
    mirrors = []
    for link in links:
        if link.is_directed is False or link.origin.file in complete_files:
            continue
        candidates = waiting[link.target, link.origin.file]
        other = next((each for each in candidates if _facing(link, each.source) == each.fields), None)
        if other is None and candidates and (link.is_directed or (is_two_way and "id" not in link.fields)):
            other = candidates[0]
        if other is None:
            waiting[link.source, link.origin.file].append(link)
        else:
            candidates.remove(other)
            mirrors.append(max(link, other, key=_expense))
    links[:] = [link for link in links if link not in mirrors]
    return mirrors


def _facing(link: DraftLink, source: DraftNode) -> dict[str, Any]:
    """The link's fields, with its route starting at `source`."""
    is_reversed = link.source is not source and "route" in link.fields
    return link.fields | {"route": link.fields["route"][::-1]} if is_reversed else link.fields


def _agree(first: DraftLink, second: DraftLink) -> bool:
    fields = _facing(second, first.source)
    return all(first.fields[name] == fields[name] for name in first.fields.keys() & fields.keys())


def _expense(link: DraftLink) -> tuple[int, float, float]:
    """One that exists comes first, and a forbidden one last."""
    order = {"existing": 0, "forbidden": 2}.get(link.fields.get("state", ""), 1)
    return order, link.fields.get("cost", math.inf), link.fields.get("length", 0)


def _give_ids(groups: list[list[DraftLink]], draft: Draft) -> None:
    taken = {link.fields.get("id") for link in draft.links}
    fresh, seen = FreshIds(taken), set()
    for link in draft.links:
        if (link_id := link.fields.get("id")) is not None and link_id in seen:  # As two files may number alike.
            link.fields["id"] = fresh.like(link_id)
        seen.add(link_id)
    unnamed = [(links[0], link) for links in groups for link in links if "id" not in link.fields]
    for first, link in unnamed:
        link.fields["id"] = fresh.like(link.key) if link.key else fresh.numbered(f"{first.source.id}-{first.target.id}")
        taken.add(link.fields["id"])
    if unnamed:
        subject = f"Kept {sum(map(len, groups)):,} parallel links between {counted(len(groups), 'pair')} of sites"
        draft.notes.append(f"{subject} as separate cables, with ids like {unnamed[0][1].fields['id']!r}.")
