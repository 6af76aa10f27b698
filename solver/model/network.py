"""A network as the user names it: nodes, candidate links, prices, H and λ."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any

from solver.model import validate
from solver.model.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

_set = object.__setattr__  # Frozen classes normalise their own fields once, as they are built.


class Kind(StrEnum):
    ROOT = "root"
    CORE = "core"
    FACILITY = "facility"
    CLIENT = "client"


class FacilityState(StrEnum):
    OPEN = "open"
    CLOSED = "closed"


class LinkState(StrEnum):
    EXISTING = "existing"
    FORBIDDEN = "forbidden"


class Coordinates(StrEnum):
    GRID = "grid"
    GEOGRAPHIC = "geographic"


class CandidateLinks(StrEnum):
    ALL = "all"
    LISTED = "listed"


@dataclass(frozen=True, slots=True)
class Node:
    """A site or a client. Fields of another kind are kept but unused, so changing the kind loses nothing."""

    id: str
    kind: Kind
    x: float | None = None
    y: float | None = None
    label: str | None = None
    opening_cost: float = 0.0
    state: FacilityState | None = None
    serves_clients: bool = True
    demand: float = 1.0
    access_costs: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        validate.text(self.id, "a node's id")
        try:
            self._normalise()
        except InputError as error:
            raise error.within(place=f"node {self.id!r}") from None

    def _normalise(self) -> None:
        _set(self, "kind", validate.choice(self.kind, Kind, "kind"))
        if (self.x is None) != (self.y is None):
            raise InputError("give both x and y, or neither")
        if self.x is not None:
            _set(self, "x", validate.number(self.x, "x"))
            _set(self, "y", validate.number(self.y, "y"))
        if self.label is not None:
            validate.text(self.label, "label", may_be_empty=True)
        _set(self, "opening_cost", validate.amount(self.opening_cost, "opening_cost"))
        if self.state is not None:
            _set(self, "state", validate.choice(self.state, FacilityState, "state"))
        validate.flag(self.serves_clients, "serves_clients")
        _set(self, "demand", validate.amount(self.demand, "demand"))
        if self.access_costs is not None:
            if not isinstance(self.access_costs, Mapping):
                raise InputError("access_costs must give a cost for each server's id")
            costs = {key: validate.amount(cost, f"access_costs of {key!r}") for key, cost in self.access_costs.items()}
            _set(self, "access_costs", costs)

    @property
    def name(self) -> str:
        """What to show a person. Unlike ids, names may repeat."""
        return self.label or self.id

    @property
    def is_site(self) -> bool:
        return self.kind is not Kind.CLIENT

    @property
    def is_placed(self) -> bool:
        return self.x is not None


@dataclass(frozen=True, slots=True)
class Link:
    """An undirected link between two sites. Without a cost it is priced by its length."""

    source: str
    target: str
    cost: float | None = None
    state: LinkState | None = None

    def __post_init__(self) -> None:
        try:
            validate.text(self.source, "source")
            validate.text(self.target, "target")
            if self.source == self.target:
                raise InputError("a link must join two different sites")
            if self.cost is not None:
                _set(self, "cost", validate.amount(self.cost, "cost"))
            if self.state is not None:
                _set(self, "state", validate.choice(self.state, LinkState, "state"))
        except InputError as error:
            raise error.within(place=self.place) from None

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.source, self.target))

    @property
    def place(self) -> str:
        """How a message refers to this link."""
        return f"link {self.source!r} to {self.target!r}"


@dataclass(frozen=True, slots=True)
class Pricing:
    link_per_distance: float = 1.0
    access_per_distance: float = 1.0
    round_distances: bool = False
    max_access_distance: float | None = None

    def __post_init__(self) -> None:
        try:
            _set(self, "link_per_distance", validate.amount(self.link_per_distance, "link_per_distance"))
            _set(self, "access_per_distance", validate.amount(self.access_per_distance, "access_per_distance"))
            validate.flag(self.round_distances, "round_distances")
            if self.max_access_distance is not None:
                _set(self, "max_access_distance", validate.amount(self.max_access_distance, "max_access_distance"))
        except InputError as error:
            raise error.within(place="pricing") from None


@dataclass(frozen=True)
class Network:
    """An immutable network; change one with `dataclasses.replace`. It needs a root only to be solved."""

    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    name: str = "Untitled"
    hop_limit: int | None = 3
    disjoint_paths: int = 2
    coordinates: Coordinates = Coordinates.GRID
    pricing: Pricing = field(default_factory=Pricing)
    candidate_links: CandidateLinks = CandidateLinks.ALL

    def __post_init__(self) -> None:
        _set(self, "nodes", tuple(self.nodes))
        _set(self, "links", tuple(self.links))
        validate.text(self.name, "name", may_be_empty=True)
        if self.hop_limit is not None:
            _set(self, "hop_limit", validate.count(self.hop_limit, "hop_limit (H)"))
        _set(self, "disjoint_paths", validate.count(self.disjoint_paths, "disjoint_paths (λ)"))
        _set(self, "coordinates", validate.choice(self.coordinates, Coordinates, "coordinates"))
        _set(self, "candidate_links", validate.choice(self.candidate_links, CandidateLinks, "candidate_links"))
        self._check_nodes()
        self._check_links()

    def _check_nodes(self) -> None:
        seen: set[str] = set()
        for node in self.nodes:
            if node.id in seen:
                raise InputError("two nodes have this id, and ids must be unique", f"node {node.id!r}")
            seen.add(node.id)
        roots = self.of_kind(Kind.ROOT)
        if len(roots) > 1:
            raise InputError(f"a network has one root, and {roots[0].id!r} is a root too", f"node {roots[1].id!r}")
        is_geographic = self.coordinates is Coordinates.GEOGRAPHIC
        for node in self.nodes:
            if is_geographic and node.x is not None and node.y is not None and (abs(node.y) > 90 or abs(node.x) > 360):
                cause = f"longitude x = {node.x:g}, latitude y = {node.y:g} is not on the globe"
                raise InputError(cause, f"node {node.id!r}")
            for server in node.access_costs or ():
                if server not in seen:
                    cause = f"access_costs names the unknown node {server!r}{validate.suggestion(server, seen)}"
                    raise InputError(cause, f"node {node.id!r}")

    def _check_links(self) -> None:
        seen: set[frozenset[str]] = set()
        for link in self.links:
            for end in (link.source, link.target):
                if end not in self.by_id:
                    raise InputError(f"there is no node {end!r}{validate.suggestion(end, self.by_id)}", link.place)
                if not self.by_id[end].is_site:
                    raise InputError(f"{end!r} is a client, and links join sites only", link.place)
            if link.ends in seen:
                raise InputError("this pair of sites is listed twice", link.place)
            seen.add(link.ends)

    @cached_property
    def by_id(self) -> Mapping[str, Node]:
        return {node.id: node for node in self.nodes}

    @cached_property
    def by_ends(self) -> Mapping[frozenset[str], Link]:
        """The listed links, by their pair of ids."""
        return {link.ends: link for link in self.links}

    def of_kind(self, kind: Kind) -> tuple[Node, ...]:
        return tuple(node for node in self.nodes if node.kind is kind)

    @cached_property
    def root(self) -> Node | None:
        return next(iter(self.of_kind(Kind.ROOT)), None)

    def require_root(self) -> Node:
        if self.root is None:
            raise InputError("the network has no root; make one node the root")
        return self.root

    @cached_property
    def sites(self) -> tuple[Node, ...]:
        return tuple(node for node in self.nodes if node.is_site)

    @cached_property
    def facilities(self) -> tuple[Node, ...]:
        return self.of_kind(Kind.FACILITY)

    @cached_property
    def clients(self) -> tuple[Node, ...]:
        return self.of_kind(Kind.CLIENT)

    def __repr__(self) -> str:
        return (
            f"Network({self.name!r}, {len(self.sites)} sites, {len(self.clients)} clients, "
            f"H={self.hop_limit}, λ={self.disjoint_paths})"
        )

    @classmethod
    def from_networkx(cls, graph: nx.Graph, **settings: Any) -> Network:
        """Read attributes named as in the network file. `settings` override the graph's own."""
        from solver.model.interchange import network_from_graph

        return network_from_graph(graph, **settings)

    def to_networkx(self) -> nx.Graph:
        """Nodes and listed links, with attributes named as in the network file."""
        from solver.model.interchange import network_to_graph

        return network_to_graph(self)
