"""Sets of rules, by which the tree's cuts and reductions declare what they hold under. All assume one root."""

from solver.model.rules import Rule

# They say nothing about links.
SERVICE_RULES = frozenset({Rule.CAPACITY, Rule.PENALTY, Rule.COVERAGE})
# Under these an open facility still has λ link-disjoint paths, none longer than the largest H.
SAME_PATH_COUNT = frozenset({Rule.SITE_DISJOINT, Rule.RISKS, Rule.PATH_LENGTH, Rule.OWN_HOP_LIMIT, Rule.PARALLEL_LINKS})
ANY_PATH_RULE = SAME_PATH_COUNT | {Rule.OWN_PATH_COUNT}
