from typing import TypeVar

from dynoracle.invariants._matching import MatchingState
from dynoracle.invariants._updates import Edge, Vertex

from ._graph_twin import GraphTwin

_State = TypeVar("_State", bound=MatchingState)

class MatchingTwin(GraphTwin[_State]):
    def matching(self) -> set[Edge]: ...
    def mate(self, v: Vertex) -> Vertex | None: ...
