"""A network as the user names it: nodes, candidate links, streets, prices and rules."""

from __future__ import annotations

import hashlib
import marshal
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from solver.model import validate
from solver.model.choices import CandidateLinks, Coordinates, Disjoint, Kind
from solver.model.errors import InputError
from solver.model.fields import Field, Unit, ValueType, declare, declared, fields_in_use, normalise
from solver.model.geometry import Point, is_on_globe
from solver.model.link import Link, LinkKey
from solver.model.node import Node
from solver.model.prices import Pricing
from solver.model.records import from_record, to_full_record, to_record
from solver.model.rules import Rule
from solver.model.street import Street

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class Network:
    """An immutable network; change one with `dataclasses.replace`. It needs a root only to be solved."""

    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    name: str = declare("Untitled", ValueType.TEXT, "Name", "What the network is called.", affects_plan=False)
    hop_limit: int | None = declare(
        3, ValueType.COUNT, "Hop limit H", "The most links on a path from a root to a facility.", may_be_none=True
    )
    disjoint_paths: int = declare(
        2, ValueType.COUNT, "Disjoint paths λ", "How many separate paths each open facility has to a root."
    )
    coordinates: Coordinates = declare(
        Coordinates.GRID, Coordinates, "Coordinates", "Whether x and y lie on a grid, or are longitude and latitude."
    )
    pricing: Pricing = field(default_factory=Pricing)
    candidate_links: CandidateLinks = declare(
        CandidateLinks.ALL, CandidateLinks, "Candidate links", "Every pair of sites, or only the listed links."
    )
    disjoint: Disjoint = declare(
        Disjoint.LINKS,
        Disjoint,
        "Paths share no",
        "With sites, a facility also survives the loss of any one building on its way.",
        version=2,
        rule=Rule.SITE_DISJOINT,
        flag="--disjoint",
    )
    dual_homing: bool = declare(
        False,
        ValueType.FLAG,
        "Dual homing",
        "A facility with two or more paths starts them at two or more roots.",
        version=2,
        rule=Rule.DUAL_HOMING,
        flag="--dual-homing",
    )
    max_path_length: float | None = declare(
        None,
        ValueType.AMOUNT,
        "Longest path",
        "No path is longer than this: the reach of the light, or a limit on latency.",
        unit=Unit.LENGTH,
        version=2,
        rule=Rule.PATH_LENGTH,
        flag="--max-path-length",
    )
    min_coverage: float | None = declare(
        None,
        ValueType.SHARE,
        "Coverage target",
        "At least this share of all demand is served. The plan chooses whom to leave out.",
        version=2,
        rule=Rule.COVERAGE,
        flag="--min-coverage",
    )
    diverse_streets: bool = declare(
        False,
        ValueType.FLAG,
        "Diverse streets",
        "No street carries all the paths of a facility, unless there is no way around it.",
        version=2,
        rule=Rule.DIVERSE_STREETS,
        flag="--diverse-streets",
    )
    currency: str | None = declare(
        None,
        ValueType.ID,
        "Currency",
        "Shown beside every cost, such as EUR or $. Nothing is converted.",
        version=2,
        flag="--currency",
        affects_plan=False,
    )
    length_unit: str | None = declare(
        None,
        ValueType.ID,
        "Unit of length",
        "What one unit of the grid is, such as m. Lengths on the globe are always in km.",
        version=2,
        flag="--length-unit",
        affects_plan=False,
    )
    streets: tuple[Street, ...] = ()

    def __post_init__(self) -> None:
        for name in ("nodes", "links", "streets"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        normalise(self)
        self._check_nodes()
        self._check_links()

    def _check_nodes(self) -> None:
        seen: set[str] = set()
        for node in self.nodes:
            if node.id in seen:
                raise InputError("two nodes have this id, and ids must be unique", f"node {node.id!r}")
            seen.add(node.id)
        is_geographic = self.coordinates is Coordinates.GEOGRAPHIC
        for node in self.nodes:
            if is_geographic and node.x is not None and node.y is not None and not is_on_globe(node.x, node.y):
                self._check_on_globe([(node.x, node.y)], f"node {node.id!r}")
            for server in node.access_costs or ():
                if server not in seen:
                    cause = f"access_costs names the unknown node {server!r}{validate.suggestion(server, seen)}"
                    raise InputError(cause, f"node {node.id!r}")

    def _check_links(self) -> None:
        ids: set[str] = set()
        for link in self.links:
            for end in (link.source, link.target):
                if end not in self.by_id:
                    raise InputError(f"there is no node {end!r}{validate.suggestion(end, self.by_id)}", link.place)
                if not self.by_id[end].is_site:
                    raise InputError(f"{end!r} is a client, and links join sites only", link.place)
            if link.id in ids:
                raise InputError("two links have this id, and ids must be unique", link.place)
            if link.id is not None:
                ids.add(link.id)
            elif len(self.links_between[link.ends]) > 1:
                raise InputError("this pair of sites is listed twice; give each parallel link an id", link.place)
            if link.route:
                self._check_on_globe(link.route, link.place)

    def _check_on_globe(self, points: Iterable[Point], place: str) -> None:
        for x, y in points if self.coordinates is Coordinates.GEOGRAPHIC else ():
            if not is_on_globe(x, y):
                raise InputError(f"longitude x = {x:g}, latitude y = {y:g} is not on the globe", place)

    @cached_property
    def by_id(self) -> Mapping[str, Node]:
        return {node.id: node for node in self.nodes}

    @cached_property
    def links_between(self) -> Mapping[frozenset[str], list[Link]]:
        """The listed links of each pair of sites that has any."""
        groups = defaultdict(list)
        for link in self.links:
            groups[link.ends].append(link)
        return dict(groups)

    @cached_property
    def by_ends(self) -> Mapping[frozenset[str], Link]:
        """The first listed link of each pair of sites."""
        return {ends: links[0] for ends, links in self.links_between.items()}

    @cached_property
    def by_key(self) -> Mapping[LinkKey, Link]:
        """The listed links, by their ends and their id."""
        return {link.key: link for link in self.links}

    def of_kind(self, kind: Kind) -> tuple[Node, ...]:
        return self._by_kind[kind]

    @cached_property
    def _by_kind(self) -> Mapping[Kind, tuple[Node, ...]]:
        return {kind: tuple([node for node in self.nodes if node.kind is kind]) for kind in Kind}

    @cached_property
    def roots(self) -> tuple[Node, ...]:
        return self.of_kind(Kind.ROOT)

    @property
    def root(self) -> Node | None:
        """The first root."""
        return self.roots[0] if self.roots else None

    def require_root(self) -> Node:
        if self.root is None:
            raise InputError("the network has no root; make one node the root")
        return self.root

    @cached_property
    def sites(self) -> tuple[Node, ...]:
        client = Kind.CLIENT  # Looking it up takes longer than the comparison.
        return tuple([node for node in self.nodes if node.kind is not client])

    @cached_property
    def facilities(self) -> tuple[Node, ...]:
        return self.of_kind(Kind.FACILITY)

    @cached_property
    def clients(self) -> tuple[Node, ...]:
        return self.of_kind(Kind.CLIENT)

    @cached_property
    def rules(self) -> frozenset[Rule]:
        """The rules in force. With none, the network is the paper's problem."""
        groups: list[tuple[Iterable[Any], Iterable[Field]]] = [
            ([self], declared(Network).values()),
            ([self.pricing], declared(Pricing).values()),
            (self.links, declared(Link).values()),
            *((self.of_kind(kind), [each for each in declared(Node).values() if kind in each.kinds]) for kind in Kind),
        ]
        rules = {
            used.rule
            for records, fields in groups
            for used in fields_in_use(records, (each for each in fields if each.rule))
        }
        rules |= {Rule.SEVERAL_ROOTS} if len(self.roots) > 1 else set()
        rules |= {Rule.PARALLEL_LINKS} if len(self.links_between) < len(self.links) else set()
        rules -= set() if self.streets else {Rule.DIVERSE_STREETS, Rule.TRENCHES}
        return frozenset(filter(None, rules))

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two networks that differ only in what changes no plan, such as names and notes."""
        digest = hashlib.sha256()
        for records in ([self], [self.pricing], self.nodes, self.links, self.streets):
            for each in declared(type(records[0])).values() if records else ():
                if each.affects_plan:
                    values = [getattr(record, each.name) for record in records]
                    # Version 2 of marshal writes equal values as equal bytes, whether or not they are one object.
                    digest.update(marshal.dumps(values if each.choices is None else list(map(str, values)), 2))
        return digest.hexdigest()[:24]

    def setting(self, name: str) -> Any:
        """The value of one of `SETTINGS`, whether the network or its pricing holds it."""
        return getattr(self.pricing if name in declared(Pricing) else self, name)

    def with_settings(self, **values: Any) -> Network:
        """A copy with some of `SETTINGS` replaced, such as `min_coverage=0.9` or `link_fixed=500`."""
        validate.field_names(values, SETTINGS)
        prices = {name: values.pop(name) for name in declared(Pricing) if name in values}
        return replace(self, pricing=replace(self.pricing, **prices), **values)

    def settings_record(self) -> dict[str, Any]:
        """Everything but the nodes, links and streets, as the network file holds it."""
        own = to_full_record(self)
        first = {name: own.pop(name) for name in ("name", "hop_limit", "disjoint_paths", "coordinates")}
        return first | {"pricing": to_full_record(self.pricing)} | own

    def __repr__(self) -> str:
        return (
            f"Network({self.name!r}, {len(self.sites)} sites, {len(self.clients)} clients, "
            f"H={self.hop_limit}, λ={self.disjoint_paths})"
        )

    @classmethod
    def from_networkx(cls, graph: nx.Graph, **settings: Any) -> Network:
        """Read attributes named as in the network file, and ignore the others. `settings` override the graph's own.

        Unless the settings say otherwise, the graph's edges are the only candidate links.
        """
        from solver.model import interchange

        known = [*declared(cls), "pricing", "streets"]
        validate.field_names(settings, known)
        stated: dict[str, Any] = {"candidate_links": "listed" if graph.number_of_edges() else "all"}
        stated |= {name: graph.graph[name] for name in known if name in graph.graph} | settings
        if isinstance(stated.get("pricing"), dict):
            stated["pricing"] = from_record(Pricing, stated["pricing"])
        streets = stated.pop("streets", ())
        stated["streets"] = [each if isinstance(each, Street) else from_record(Street, each) for each in streets]
        return cls(tuple(interchange.nodes_of(graph)), tuple(interchange.links_of(graph)), **stated)

    def to_networkx(self) -> nx.Graph:
        """Nodes and listed links, with attributes named as in the network file. Parallel links make a multigraph."""
        from solver.model import interchange

        settings = self.settings_record() | ({"streets": list(map(to_record, self.streets))} if self.streets else {})
        return interchange.to_graph(self.nodes, self.links, settings, Rule.PARALLEL_LINKS in self.rules)


# What holds for a whole network: its own fields, and those of its pricing.
SETTINGS: Mapping[str, Field] = declared(Network) | declared(Pricing)
