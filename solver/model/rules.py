"""The rules that make a network more than the paper's problem."""

from enum import StrEnum


class Rule(StrEnum):
    """A rule changes which plans are allowed, so each engine, reduction and cut names those that it holds under.

    A field that only changes a price or the candidate links, such as `link_fixed`, is no rule in this sense.
    The values are the words that messages use.
    """

    SITE_DISJOINT = "paths that share no site"
    SEVERAL_ROOTS = "several roots"
    DUAL_HOMING = "dual homing"
    RISKS = "shared risks"
    OWN_HOP_LIMIT = "a facility's own hop limit"
    OWN_PATH_COUNT = "a facility's own number of paths"
    PATH_LENGTH = "a longest path"
    PARALLEL_LINKS = "parallel links"
    CAPACITY = "capacities"
    PENALTY = "optional clients"
    COVERAGE = "a coverage target"
    DIVERSE_STREETS = "diverse streets"
    TRENCHES = "a trench price"
