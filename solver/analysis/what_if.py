"""What a closed facility would cost if it had to open."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from solver.analysis.belonging import require_plan_of, without_unproved_claims
from solver.model.choices import FacilityState
from solver.model.network import Network
from solver.model.phrases import find
from solver.model.solution import OPTIMALITY_TOLERANCE, Solution, Status
from solver.model.units import format_money
from solver.solve import solve


@dataclass(frozen=True)
class WhatIf:
    """`extra_cost` is None without a plan. `is_proved` says that it is exact, or that there can be no such plan."""

    network: Network  # with the facility locked open
    solution: Solution
    extra_cost: float | None
    is_proved: bool
    summary: str


def what_if_open(network: Network, solution: Solution, facility: str, **options: Any) -> WhatIf:
    """Solve again at the solution's H and λ, with the facility locked open. `options` are those of `solve`.

    The plan must hold in the network. If it is called optimal but was not solved for this very network, as when it
    comes from a file, a further run with the same options tests that claim.
    """
    from solver.diagnose import why_closed  # It loads numba, which drawing a plan should not wait for.

    node = find(network.facilities, facility, "facility")
    require_plan_of(network, solution)
    assert solution.cost is not None
    network = network.with_settings(hop_limit=solution.hop_limit, disjoint_paths=solution.disjoint_paths)
    base = _with_proved_bound(network, solution, options)
    nodes = tuple(replace(node, state=FacilityState.OPEN) if other is node else other for other in network.nodes)
    forced = replace(network, nodes=nodes)
    # A new lock only takes plans away, so the old bound holds. Lifting a lock adds plans, and then it does not.
    bound = 0.0 if node.state is FacilityState.CLOSED else base.lower_bound
    if facility in solution.open:
        same = replace(base, network_fingerprint=forced.fingerprint)
        return WhatIf(forced, same, 0.0, base.status is Status.OPTIMAL, f"{node.name} is open already.")
    result = solve(forced, warm_start=solution, known_bound=bound, **options)
    if result.status is Status.INFEASIBLE:
        reason = why_closed(forced, facility) or " ".join(result.reasons)
        return WhatIf(forced, result, None, True, f"It cannot open. {reason}")
    if result.cost is None:
        return WhatIf(forced, result, None, False, f"The run ended before it found a plan with {node.name} open.")
    extra = result.cost.total - solution.cost.total
    extra = extra if abs(extra) > OPTIMALITY_TOLERANCE * solution.cost.total else 0.0
    is_proved = base.status is result.status is Status.OPTIMAL
    change = f"{format_money(network, abs(extra))} {'more' if extra > 0 else 'less'}" if extra else "no more"
    proof = "proved" if is_proved else "best found, not proved"
    total = format_money(network, result.cost.total)
    summary = f"With {node.name} open, the plan costs {change}: {total} in all ({proof})."
    return WhatIf(forced, result, extra, is_proved, summary)


def _with_proved_bound(network: Network, solution: Solution, options: dict[str, Any]) -> Solution:
    if solution.is_proved_for(network) or solution.status is not Status.OPTIMAL:
        return without_unproved_claims(network, solution)
    return prove(network, solution, **options)


def prove(network: Network, solution: Solution, **options: Any) -> Solution:
    """The same plan, with the bound and the status that a new run on the network proves for it."""
    assert solution.cost is not None
    requirement: dict[str, Any] = {"hop_limit": solution.hop_limit, "disjoint_paths": solution.disjoint_paths}
    run = solve(network, warm_start=solution, **requirement, **options)
    bound = min(run.lower_bound, solution.cost.total)
    is_optimal = bound >= solution.cost.total * (1 - OPTIMALITY_TOLERANCE)
    return replace(
        solution,
        status=Status.OPTIMAL if is_optimal else Status.FEASIBLE,
        lower_bound=bound,
        stop_reason=run.stop_reason if is_optimal else None,
        network_fingerprint=network.with_settings(**requirement).fingerprint,
    )
