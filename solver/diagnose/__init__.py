"""Why a network has no plan, in the user's own names, and the smallest changes that give it one."""

from solver.diagnose.closed import why_all_closed, why_closed, why_nothing_opens
from solver.diagnose.diagnosis import Diagnosis, Remedy
from solver.diagnose.infeasible import diagnose

__all__ = ["Diagnosis", "Remedy", "diagnose", "why_all_closed", "why_closed", "why_nothing_opens"]
