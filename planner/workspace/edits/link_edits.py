"""Listing links and setting their fields. A link is named as [source, target], or [source, target, id]."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from planner.workspace.edits.common import Edited, NewIds, checked_fields, find
from solver import CandidateLinks, InputError, Link, Network
from solver.formats import json_text
from solver.model.fields import declared

LINK_FIELDS = {name: field for name, field in declared(Link).items() if name not in ("source", "target")}


def set_link(
    network: Network, source: str, target: str, fields: Mapping[str, Any] | None = None, id: str | None = None
) -> Edited:
    """List the link if it is not listed yet, and set its fields. None restores a default."""
    if not fields and id is None and _ends(network, [source, target]) in network.links_between:
        return Edited(network)
    return update_links(network, [[source, target] if id is None else [source, target, id]], fields or {})


def update_links(network: Network, links: Any, fields: Mapping[str, Any]) -> Edited:
    """`set_link` for several links at once."""
    return Edited(with_links(network, [(name, fields) for name in json_text.typed(links, list, "links")]))


def add_parallel_link(
    network: Network, source: str, target: str, id: str | None = None, fields: Mapping[str, Any] | None = None
) -> Edited:
    """Add one more cable between two sites. Parallel links need ids, so the one that is there gets one too."""
    ends = _ends(network, [source, target])
    added = replace(Link(source, target, id=id or free_link_id(network)), **_checked(fields or {}))
    ids = NewIds([*(link.id for link in network.links if link.id), str(added.id)])
    links = [
        replace(link, id=ids.like("link-1")) if link.id is None and link.ends == ends else link
        for link in network.links
    ]
    if ends not in network.links_between and network.candidate_links is CandidateLinks.ALL:
        links.append(Link(source, target, id=ids.like("link-1")))
    return Edited(replace(network, links=(*links, added)))


def free_link_id(network: Network) -> str:
    """The id that `add_parallel_link` gives the new link. It leaves link-1 for the link that is there."""
    return new_link_ids(network).like("link-2")


def new_link_ids(network: Network) -> NewIds:
    return NewIds(link.id for link in network.links if link.id)


def with_links(network: Network, changes: Iterable[tuple[object, object]]) -> Network:
    """The network with fields set on each named link."""
    links = dict(network.by_key)
    for name, fields in changes:
        link = _named(network, name)
        stated = _checked(fields)
        if stated.get("route") and isinstance(name, list | tuple) and name[0] != link.source:
            stated["route"] = stated["route"][::-1]
        links[link.key] = replace(links.get(link.key, link), **stated)
    return replace(network, links=tuple(links.values()))


def unlisted(network: Network, names: object) -> Network:
    """The network without these links. A name without an id stands for every link between its two sites."""
    pairs, keys = set(), set()
    for name in json_text.typed(names, list, "links"):
        ends = _ends(network, name)
        if len(name) == 2 or name[2] is None:
            pairs.add(ends)
        else:
            keys.add(_named(network, name).key)
    kept = (link for link in network.links if link.ends not in pairs and link.key not in keys)
    return replace(network, links=tuple(kept))


def _checked(fields: object) -> dict[str, Any]:
    stated = json_text.typed(fields, dict, "fields")
    defaults = {name: LINK_FIELDS[name].default for name in stated if stated[name] is None and name in LINK_FIELDS}
    return checked_fields(stated | defaults, LINK_FIELDS)


def _ends(network: Network, name: object) -> frozenset[str]:
    if not isinstance(name, list | tuple) or len(name) not in (2, 3):
        raise InputError(f"a link is named by its two ends, and perhaps its id, not by {reprlib.repr(name)}")
    return frozenset(find(network, end).id for end in name[:2])


def _named(network: Network, name: Any) -> Link:
    """The listed link of this name, or a new one if its sites have none."""
    listed = network.links_between.get(_ends(network, name), [])
    link_id = name[2] if len(name) == 3 else None
    matches = [link for link in listed if link_id in (None, link.id)]
    if len(matches) == 1:
        return matches[0]
    if not listed and link_id is None:
        return Link(name[0], name[1])
    between = " and ".join(network.by_id[end].name for end in name[:2])
    if matches:
        raise InputError(f"there are {len(matches)} links between {between}; choose one of them")
    raise InputError(f"there is no link {reprlib.repr(link_id)} between {between}")
