"""Statements about the references' decisions, for CrossHair to prove: `make prove`.

Importing this package runs no solver. proofs_notes/proofs.md says what a proof covers.
"""

from . import _dead_weight, _filter, _hierarchy, _hypergraph, _levels, _pipelines
from ._statement import Proof

__all__ = ["PROOFS", "Proof"]

PROOFS: tuple[Proof, ...] = tuple(
    each
    for module in (_levels, _dead_weight, _hierarchy, _hypergraph, _filter, _pipelines)
    for each in vars(module).values()
    if isinstance(each, Proof)
)
