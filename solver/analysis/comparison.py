"""What changed from one solution to another."""

from __future__ import annotations

from dataclasses import astuple, dataclass

from solver.model.phrases import counted
from solver.model.solution import Cost, Solution
from solver.model.units import format_number


@dataclass(frozen=True)
class Comparison:
    """Nodes are matched by id. `cost_change` is after minus before, and None unless both solutions have a plan."""

    before: Solution
    after: Solution
    cost_change: Cost | None
    links_added: list[tuple[str, ...]]
    links_dropped: list[tuple[str, ...]]
    opened: list[str]
    closed: list[str]
    moved: dict[str, tuple[str, ...]]  # client: its server before, and after

    def summary(self) -> str:
        changes = [
            f"{counted(len(items), noun)} {verb}"
            for items, noun, verb in (
                (self.links_added, "link", "added"),
                (self.links_dropped, "link", "dropped"),
                (self.opened, "facility", "opened"),
                (self.closed, "facility", "closed"),
                (self.moved, "client", "moved"),
            )
            if items
        ]
        shape = f"{', '.join(changes)}." if changes else "Links, facilities and assignments are the same."
        if self.cost_change is None or self.before.cost is None:
            return f"Costs cannot be compared, as a run has no plan.\n{shape}"
        total, opening, access, core = map(format_change, astuple(self.cost_change))
        share = f" ({self.cost_change.total / self.before.cost.total:+.1%})" if self.before.cost.total else ""
        return f"Cost {total}{share.replace('-', '−')}: opening {opening}, access {access}, core {core}.\n{shape}"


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
    )


def format_change(value: float) -> str:
    """A change of cost with its sign, such as "+1,200" or "−3.5"."""
    return ("+" if value > 0 else "−" if value < 0 else "±") + format_number(abs(value))


def _links_only_in(first: Solution, second: Solution) -> list[tuple[str, ...]]:
    shared = {frozenset(link) for link in second.links}
    return [link for link in first.links if frozenset(link) not in shared]
