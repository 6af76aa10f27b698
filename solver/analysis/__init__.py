"""Questions to ask of a plan: what fails, what changed, what another setting or facility would cost."""

from solver.analysis.comparison import Comparison, compare
from solver.analysis.failure import Failure, Reroute
from solver.analysis.failure_analysis import fail, rank_failures
from solver.analysis.materials import BillOfMaterials, bill_of_materials
from solver.analysis.sweep_grid import SweepCell
from solver.analysis.sweep_table import sweep_csv
from solver.analysis.sweeps import sweep, sweep_settings
from solver.analysis.what_if import WhatIf, what_if_open

__all__ = [
    "BillOfMaterials",
    "Comparison",
    "Failure",
    "Reroute",
    "SweepCell",
    "WhatIf",
    "bill_of_materials",
    "compare",
    "fail",
    "rank_failures",
    "sweep",
    "sweep_csv",
    "sweep_settings",
    "what_if_open",
]
