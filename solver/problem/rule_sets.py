"""The rules that `PathRule` and `ServiceRule` express, by name. A rule that is not listed here is refused."""

from solver.model.rules import Rule

PATH_RULES = frozenset(
    {
        Rule.SITE_DISJOINT,
        Rule.SEVERAL_ROOTS,
        Rule.DUAL_HOMING,
        Rule.RISKS,
        Rule.OWN_HOP_LIMIT,
        Rule.OWN_PATH_COUNT,
        Rule.PATH_LENGTH,
        Rule.PARALLEL_LINKS,
    }
)
SERVICE_RULES = frozenset({Rule.CAPACITY, Rule.PENALTY, Rule.COVERAGE})
