"""Contract-checked references and compiled twins of fully dynamic graph algorithms.

The algorithms are in `dynoracle.fast` and `dynoracle.reference`.
"""

from dynoracle.invariants._contract import Violation
from dynoracle.invariants._errors import (
    DuplicateEdgeError,
    DynoracleError,
    LoopError,
    MissingEdgeError,
    ParameterError,
    RankError,
    UpdateError,
    VertexError,
)

__all__ = [
    "DuplicateEdgeError",
    "DynoracleError",
    "LoopError",
    "MissingEdgeError",
    "ParameterError",
    "RankError",
    "UpdateError",
    "VertexError",
    "Violation",
]
