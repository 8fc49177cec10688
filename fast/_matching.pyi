from typing import TypeVar

from dynoracle.invariants._constants import Number
from dynoracle.invariants._matching import MatchingState
from dynoracle.invariants._updates import Edge, Vertex

from ._twin import Twin

_State = TypeVar("_State", bound=MatchingState)

class MatchingTwin(Twin[_State]):
    def __init__(
        self, n: int, seed: int = 0, *, constants: str = "practical", **overrides: Number
    ) -> None: ...
    def insert(self, u: Vertex, v: Vertex) -> None: ...
    def delete(self, u: Vertex, v: Vertex) -> None: ...
    def matching(self) -> set[Edge]: ...
    def mate(self, v: Vertex) -> Vertex | None: ...
