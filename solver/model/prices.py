"""The network's prices, and the limits on distance that go with them."""

from __future__ import annotations

from dataclasses import dataclass

from solver.model.errors import InputError
from solver.model.fields import Unit, ValueType, declare, normalise
from solver.model.rules import Rule


@dataclass(frozen=True, slots=True)
class Pricing:
    """What links and access cost where they state no cost of their own."""

    link_per_distance: float = declare(
        1.0, ValueType.AMOUNT, "Link price", "The cost of one unit of a link's length.", unit=Unit.MONEY_PER_LENGTH
    )
    access_per_distance: float = declare(
        1.0,
        ValueType.AMOUNT,
        "Access price",
        "The cost of serving one unit of demand over one unit of distance.",
        unit=Unit.MONEY_PER_LENGTH,
    )
    round_distances: bool = declare(
        False, ValueType.FLAG, "Round distances", "Round each distance half up before it is priced."
    )
    max_access_distance: float | None = declare(
        None, ValueType.AMOUNT, "Longest access", "No client is served from farther away.", unit=Unit.LENGTH
    )
    link_fixed: float = declare(
        0.0,
        ValueType.AMOUNT,
        "Fixed cost of a link",
        "Added to each link that is priced by length: the equipment at its ends.",
        unit=Unit.MONEY,
        version=2,
        flag="--link-fixed",
    )
    max_link_length: float | None = declare(
        None,
        ValueType.AMOUNT,
        "Longest link",
        "Sites that are farther apart cannot be linked, unless their link is listed.",
        unit=Unit.LENGTH,
        version=2,
        flag="--max-link-length",
    )
    trench_per_distance: float = declare(
        0.0,
        ValueType.AMOUNT,
        "Trench price",
        "Paid once for each stretch of street that is dug, however many cables lie in it.",
        unit=Unit.MONEY_PER_LENGTH,
        version=2,
        rule=Rule.TRENCHES,
        flag="--trench-price",
    )

    def __post_init__(self) -> None:
        try:
            normalise(self)
        except InputError as error:
            raise error.within(place="pricing") from None
