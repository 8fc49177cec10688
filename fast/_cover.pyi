from fractions import Fraction
from typing import TypeVar

from dynoracle.invariants._cover import CoverState
from dynoracle.invariants._hypergraph import EdgeId

from ._hypergraph_twin import HypergraphTwin

_State = TypeVar("_State", bound=CoverState)

class CoverTwin(HypergraphTwin[_State]):
    def fractional_matching(self) -> dict[EdgeId, Fraction]: ...
    def lower_bound(self) -> Fraction: ...
