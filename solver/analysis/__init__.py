"""Questions to ask of a plan: what fails, what changed, what another H, λ or facility would cost."""

from solver.analysis.comparison import Comparison, compare
from solver.analysis.failures import Failure, Reroute, fail, rank_failures
from solver.analysis.sweeps import sweep, sweep_csv
from solver.analysis.what_if import WhatIf, what_if_open

__all__ = [
    "Comparison",
    "Failure",
    "Reroute",
    "WhatIf",
    "compare",
    "fail",
    "rank_failures",
    "sweep",
    "sweep_csv",
    "what_if_open",
]
