"""Makes sure that a plan, and the bound beside it, are about the network that they are used with."""

from __future__ import annotations

from dataclasses import replace

from solver.check import check
from solver.model.errors import CheckError, InputError
from solver.model.network import Network
from solver.model.solution import Solution, Status


def require_plan_of(network: Network, solution: Solution) -> None:
    """Raise `InputError` unless the solution has a plan that holds in the network, at the cost that it states."""
    if not solution.has_plan:
        raise InputError("there is no plan; solve the network first")
    try:
        check(network, solution)
    except CheckError as error:
        raise InputError(f"the plan does not belong to this network: {error}; solve the network again") from None


def without_unproved_claims(network: Network, solution: Solution) -> Solution:
    """The solution itself if its bound was proved for this network, and otherwise its plan with no bound.

    A plan can hold in a network that also allows a cheaper one, so the checker cannot vouch for a bound.
    """
    if solution.is_proved_for(network):
        return solution
    status = Status.FEASIBLE if solution.has_plan else Status.UNKNOWN
    return replace(solution, status=status, lower_bound=0.0, stop_reason=None, reasons=[])
