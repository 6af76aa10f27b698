"""The one sentence that says what a plan survives. It claims only what the rules in force guarantee."""

from __future__ import annotations

from collections.abc import Sequence

from solver import Network, Solution
from solver.model.phrases import counted
from solver.model.rules import Rule
from solver.model.units import format_length

_WORDS = {1: "one", 2: "two", 3: "three", 4: "four"}


def promise(network: Network, plan: Solution, exposed: Sequence[str] = ()) -> str:
    """`exposed` are the facilities that have several paths, and that one dig would cut off all the same."""
    if not plan.open:
        return "No facility opens, so the plan builds no link."
    root = "a root" if len(network.roots) > 1 else "the root"
    protected = [facility for facility in plan.open if len(plan.paths[facility]) > 1]
    if not protected:
        return f"Every open facility has one path to {root}{_limits(network, plan, plan.open)}, and no promised spare."
    # Each failure breaks at most one of a facility's paths.
    failures = min(len(plan.paths[facility]) for facility in protected) - 1
    if len(protected) == len(plan.open):
        subject = "Every open facility survives"
    else:
        subject = f"{len(protected):,} of the {len(plan.open):,} open facilities survive{'s' * (len(protected) == 1)}"
    losses = [_failures(network, failures)]
    if network.streets and not exposed:
        losses.append("any one dig")
    if network.dual_homing and len(network.roots) > 1:
        losses.append("the loss of a root")
    whom = "any" if 1 < len(exposed) == len(protected) else f"{len(exposed):,}"
    ending = f", but one dig can cut off {whom} of them" if exposed else ""
    return f"{subject} {_either(losses, ', or ')}{_limits(network, plan, protected)}{ending}."


def _failures(network: Network, count: int) -> str:
    nouns = ["cut link" if network.streets else "cut"]
    nouns += ["failed relay"] if Rule.SITE_DISJOINT in network.rules else []
    nouns += ["shared risk"] if Rule.RISKS in network.rules else []
    return f"any {_WORDS.get(count, count)} {_either([noun + 's' * (count > 1) for noun in nouns], ' or ')}"


def _either(items: list[str], last: str) -> str:
    return last.join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _limits(network: Network, plan: Solution, facilities: Sequence[str]) -> str:
    """The loosest of the limits that hold for these facilities."""

    def loosest(field: str, general: float | None) -> float | None:
        own = [getattr(network.by_id[facility], field) for facility in facilities]
        limits = [general if limit is None else limit for limit in own]
        return None if None in limits else max(limit for limit in limits if limit is not None)

    hops, length = loosest("hop_limit", plan.hop_limit), loosest("max_path_length", network.max_path_length)
    limits = [] if hops is None else [counted(int(hops), "hop")]
    if length is not None:
        text = format_length(network, length)
        limits.append(text if " " in text else f"a length of {text}")
    return f", within {' and '.join(limits)}" if limits else ""
