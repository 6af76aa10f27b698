"""How one move distorts the prices of links, so that it finds what a greedy router would not."""

from __future__ import annotations

from solver.engines.annealing.chance import below, uniform
from solver.engines.annealing.record_arrays import Record, record_type
from solver.numeric.compiled import subroutine, wide

BIAS = record_type(
    noise=float,  # the largest share by which a price is raised
    salt=int,  # decides which prices are raised most
    loose=float,  # a factor on links that the move has freed or offers
    waiting=float,  # a factor on links into a facility that will need a link anyway
    hop_price=float,  # in a large core: what a hop counts for, in typical links
)


@subroutine
def draw_bias(bias: Record, stream: Record) -> None:
    bias.noise, bias.salt = uniform(stream) ** 2, below(stream, wide(1 << 20))
    bias.loose = 1.0 if uniform(stream) < 0.35 else uniform(stream)
    bias.waiting = 1.0 if uniform(stream) < 0.4 else 0.3 + 0.7 * uniform(stream)
    bias.hop_price = 0.01 + 0.2 * uniform(stream) ** 2


@subroutine
def set_noise(bias: Record, level: int) -> None:
    """No discounts. Level 0 leaves the true prices."""
    bias.noise, bias.salt, bias.loose, bias.waiting, bias.hop_price = level, level, 1.0, 1.0, 0.2


@subroutine
def price(bias: Record, link: Record, number: int, is_to_waiting: bool) -> float:
    """A built link costs nothing."""
    scatter = (((number + bias.salt) * (number + 7 * bias.salt) * 40503 >> 7) & 255) * (1 / 255)  # a hash, 0 to 1
    discount = bias.loose if link.is_listed else bias.waiting if is_to_waiting else 1.0
    return link.cost * (1 + bias.noise * scatter) * discount * (link.uses == 0)
