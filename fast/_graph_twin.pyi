from typing import TypeVar

from dynoracle.invariants._constants import Number
from dynoracle.invariants._graph import GraphState
from dynoracle.invariants._updates import Vertex

from ._twin import Twin

_State = TypeVar("_State", bound=GraphState)

class GraphTwin(Twin[_State]):
    def __init__(
        self, n: int, seed: int = 0, *, constants: str = "practical", **overrides: Number
    ) -> None: ...
    def insert(self, u: Vertex, v: Vertex) -> None: ...
    def delete(self, u: Vertex, v: Vertex) -> None: ...
