"""What a diagnosis consists of."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from solver.model.network import Network

MOST_SENTENCES = 4  # of each kind


@dataclass(frozen=True)
class Remedy:
    """A change that is proved to help. `hop_limit` and `disjoint_paths` are the network's H and λ after it.

    For a network without rules it changes nothing else. Otherwise use `apply`, or `settings` and `nodes`.
    """

    hop_limit: int | None
    disjoint_paths: int
    label: str  # such as "Raise H to 4"
    settings: Mapping[str, Any] = field(default_factory=dict, compare=False)  # new values, by the setting's name
    nodes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict, compare=False)  # by id, then by field

    def apply(self, network: Network) -> Network:
        """A copy of the network with the change made."""
        nodes = tuple(replace(node, **self.nodes[node.id]) if node.id in self.nodes else node for node in network.nodes)
        settings = {"hop_limit": self.hop_limit, "disjoint_paths": self.disjoint_paths, **self.settings}
        return (replace(network, nodes=nodes) if self.nodes else network).with_settings(**settings)


@dataclass(frozen=True)
class Diagnosis:
    """Empty if there is nothing to explain. The last of the `reasons` states the remedies, if there are any."""

    reasons: list[str] = field(default_factory=list)
    marked: list[str] = field(default_factory=list)  # the ids of the nodes at fault
    remedies: list[Remedy] = field(default_factory=list)
