"""The papers' algorithms, as plain as possible, with their invariants as runtime contracts."""

from dynoracle.invariants._choice import Occasion

from ._choices import Choices, SeededChoices
from .amortized_matching import AmortizedMatching
from .responsible_matching import ResponsibleMatching
from .scan_matching import ScanMatching

__all__ = [
    "AmortizedMatching",
    "Choices",
    "Occasion",
    "ResponsibleMatching",
    "ScanMatching",
    "SeededChoices",
]
