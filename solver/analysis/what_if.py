"""What a closed facility would cost if it had to open."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from solver.model.choices import FacilityState
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.phrases import find
from solver.model.solution import OPTIMALITY_TOLERANCE, Solution, Status
from solver.model.units import format_number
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
    """Solve again at the solution's H and λ, with the facility locked open. `options` are those of `solve`."""
    from solver.diagnose import why_closed  # It loads numba, which drawing a plan should not wait for.

    node = find(network.facilities, facility, "facility")
    if solution.cost is None:
        raise InputError("there is no plan to compare with; solve the network first")
    nodes = tuple(replace(node, state=FacilityState.OPEN) if other is node else other for other in network.nodes)
    forced = replace(network, nodes=nodes, hop_limit=solution.hop_limit, disjoint_paths=solution.disjoint_paths)
    if facility in solution.open:
        return WhatIf(forced, solution, 0.0, solution.status is Status.OPTIMAL, f"{node.name} is open already.")
    # A new lock only takes plans away, so the old bound holds. Lifting a lock adds plans, and then it does not.
    bound = 0.0 if node.state is FacilityState.CLOSED else solution.lower_bound
    result = solve(forced, warm_start=solution, known_bound=bound, **options)
    if result.status is Status.INFEASIBLE:
        reason = why_closed(forced, facility) or " ".join(result.reasons)
        return WhatIf(forced, result, None, True, f"It cannot open. {reason}")
    if result.cost is None:
        return WhatIf(forced, result, None, False, f"The run ended before it found a plan with {node.name} open.")
    extra = result.cost.total - solution.cost.total
    extra = extra if abs(extra) > OPTIMALITY_TOLERANCE * solution.cost.total else 0.0
    is_proved = solution.status is result.status is Status.OPTIMAL
    change = f"{format_number(abs(extra))} {'more' if extra > 0 else 'less'}" if extra else "no more"
    proof = "proved" if is_proved else "best found, not proved"
    summary = f"With {node.name} open, the plan costs {change}: {format_number(result.cost.total)} in all ({proof})."
    return WhatIf(forced, result, extra, is_proved, summary)
