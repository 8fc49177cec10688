"""The twin of dynoracle.reference.rounded_matching."""

from ._rounding import RoundedMatching

__all__ = ["RoundedMatching"]
