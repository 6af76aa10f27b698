"""The rules that the master's reductions and cuts were derived for. Any other gets only the oracle's cuts."""

from solver.engines.tree.holds_under import ANY_PATH_RULE, SERVICE_RULES
from solver.model.rules import Rule

OPERATOR_RULES = ANY_PATH_RULE | SERVICE_RULES | {Rule.SEVERAL_ROOTS, Rule.DUAL_HOMING}
