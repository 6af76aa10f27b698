"""What changed from one solution to another."""

from __future__ import annotations

from collections import Counter
from dataclasses import astuple, dataclass, field

from solver.model.link import LinkName, link_key
from solver.model.phrases import counted
from solver.model.solution import Cost, Solution
from solver.model.units import format_number


@dataclass(frozen=True)
class Comparison:
    """Nodes are matched by id. `cost_change` is after minus before, and None unless both solutions have a plan."""

    before: Solution
    after: Solution
    cost_change: Cost | None
    links_added: list[LinkName]
    links_dropped: list[LinkName]
    opened: list[str]
    closed: list[str]
    moved: dict[str, tuple[str, ...]]  # client: its server before, and after
    newly_served: list[str] = field(default_factory=list)  # clients that were left unserved before
    newly_unserved: list[str] = field(default_factory=list)
    links_rerouted: list[LinkName] = field(default_factory=list)  # built in both, along different streets

    def summary(self) -> str:
        """Two lines: the change of cost, and the change of the plan."""
        changes = [
            f"{counted(len(items), noun)} {verb}"
            for items, noun, verb in (
                (self.links_added, "link", "added"),
                (self.links_dropped, "link", "dropped"),
                (self.links_rerouted, "link", "rerouted"),
                (self.opened, "facility", "opened"),
                (self.closed, "facility", "closed"),
                (self.moved, "client", "moved"),
                (self.newly_served, "client", "now served"),
                (self.newly_unserved, "client", "no longer served"),
            )
            if items
        ]
        shape = f"{', '.join(changes)}." if changes else "Links, facilities and assignments are the same."
        if self.cost_change is None or self.before.cost is None:
            return f"Costs cannot be compared, as a run has no plan.\n{shape}"
        total = format_change(self.cost_change.total)
        parts = ", ".join(f"{name} {format_change(change)}" for name, change in self.cost_change.parts.items())
        share = f" ({self.cost_change.total / self.before.cost.total:+.1%})" if self.before.cost.total else ""
        return f"Cost {total}{share.replace('-', '−')}: {parts}.\n{shape}"


def compare(before: Solution, after: Solution) -> Comparison:
    """The solutions may belong to different networks. One without a plan counts as building nothing."""
    cost_change = None
    if before.cost and after.cost:
        noise = 1e-12 * max(before.cost.total, after.cost.total)
        changes = (new - old for old, new in zip(astuple(before.cost), astuple(after.cost), strict=True))
        cost_change = Cost(*(change if abs(change) > noise else 0.0 for change in changes))
    return Comparison(
        before,
        after,
        cost_change,
        links_added=_links_only_in(after, before),
        links_dropped=_links_only_in(before, after),
        opened=[facility for facility in after.open if facility not in before.open],
        closed=[facility for facility in before.open if facility not in after.open],
        moved={
            client: (before.assignment[client], server)
            for client, server in after.assignment.items()
            if before.assignment.get(client, server) != server
        },
        newly_served=[client for client in before.unserved if client in after.assignment],
        newly_unserved=[client for client in after.unserved if client in before.assignment],
        links_rerouted=_rerouted(before, after),
    )


def format_change(value: float) -> str:
    """A change of cost with its sign, such as "+1,200" or "−3.5"."""
    return ("+" if value > 0 else "−" if value < 0 else "±") + format_number(abs(value))


def _links_only_in(first: Solution, second: Solution) -> list[LinkName]:
    """A link gets an id when another is listed beside it. The only link of a pair is still the same one then."""
    own, others = ({link_key(*link) for link in solution.links} for solution in (first, second))
    own_counts, other_counts = (Counter(ends for ends, _ in keys) for keys in (own, others))

    def is_shared(link: LinkName) -> bool:
        ends, link_id = link_key(*link)
        is_alone = own_counts[ends] == other_counts[ends] == 1
        return (ends, link_id) in others or (is_alone and (link_id is None or (ends, None) in others))

    return [link for link in first.links if not is_shared(link)]


def _rerouted(before: Solution, after: Solution) -> list[LinkName]:
    old = {link_key(*link): route for link, route in zip(before.links, before.routes, strict=False)}
    new = zip(after.links, after.routes, strict=False)
    return [link for link, route in new if old.get(link_key(*link), route) not in (route, route[::-1])]
