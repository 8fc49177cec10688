"""The reference's decisions, as pure functions of numbers. No contract calls them.

ε is numerator/denominator throughout.
"""

from .._cover import Ladder, Weight


def is_tight(total: Weight, price: Weight, numerator: int, denominator: int) -> bool:
    """Definition 2.1, for a vertex with w + φ = total."""
    return total * (numerator + denominator) > price * denominator


def trimmed(dead: Weight, weight: Weight, price: Weight) -> Weight:
    """The dead weight that Invariant 2.3 lets a vertex keep."""
    return dead if weight + dead <= price else max(0, price - weight)


def is_excessive(
    dead: Weight, cost: Weight, weight: Weight, rank: int, numerator: int, denominator: int
) -> bool:
    """Whether Φ > ε (c(T) + f w(E))."""
    return dead * denominator > numerator * (cost + rank * weight)


def first_level_within(ladder: Ladder, count: int, room: Weight, limit: int) -> int:
    """The lowest level on which `count` edges weigh at most `room`, or else `limit`."""
    return next((level for level in range(limit) if count * ladder[level] <= room), limit)
