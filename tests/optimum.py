"""Exact optima for the tests, from HiGHS."""

import math
from fractions import Fraction

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


def least_cost(edges, costs):
    """`costs` maps vertices to costs; the default is 1."""
    edges = list(edges)
    vertices = sorted({v for members in edges for v in members})
    if not vertices:
        return 0
    prices = [Fraction(costs.get(v, 1)) for v in vertices]
    parts = math.lcm(*(price.denominator for price in prices))
    result = milp(
        [int(price * parts) for price in prices],
        constraints=LinearConstraint([[v in members for v in vertices] for members in edges], lb=1),
        integrality=np.ones(len(vertices)),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    assert result.status == 0
    return sum(price for price, chosen in zip(prices, result.x, strict=True) if chosen > 0.5)
