"""Questions to ask of a plan: what fails, what changed, what another H, λ or facility would cost."""

from solver.analysis.comparison import Comparison, compare
from solver.analysis.failures import Failure, Reroute, fail, rank_failures

__all__ = ["Comparison", "Failure", "Reroute", "compare", "fail", "rank_failures"]
