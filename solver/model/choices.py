"""The words that a field can choose among."""

from enum import StrEnum


class Kind(StrEnum):
    """What a node is. All but clients are sites."""

    ROOT = "root"
    CORE = "core"
    FACILITY = "facility"
    CLIENT = "client"


class FacilityState(StrEnum):
    """Locks the decision to open a facility."""

    OPEN = "open"
    CLOSED = "closed"


class LinkState(StrEnum):
    """An existing link costs nothing to use, and a forbidden one is no candidate."""

    EXISTING = "existing"
    FORBIDDEN = "forbidden"


class StreetState(StrEnum):
    """A street with a duct needs no trench, and no cable may follow a forbidden one."""

    DUCT = "duct"
    FORBIDDEN = "forbidden"


class Coordinates(StrEnum):
    """On a grid y grows upwards. On the globe x is longitude, y is latitude, and distances are in kilometres."""

    GRID = "grid"
    GEOGRAPHIC = "geographic"


class CandidateLinks(StrEnum):
    """Whether every pair of sites may be linked, or only the listed ones."""

    ALL = "all"
    LISTED = "listed"


class Disjoint(StrEnum):
    """What the paths of one facility may not share."""

    LINKS = "links"
    SITES = "sites"
