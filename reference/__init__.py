"""The papers' algorithms, as plain as possible, with their invariants as runtime contracts."""

from dynoracle.invariants._choice import Occasion

from ._choices import Choices, SeededChoices
from ._offline import OfflineChoices
from .amortized_matching import AmortizedMatching
from .dead_weight_cover import DeadWeightCover
from .hypergraph_matching import HypergraphMatching
from .level_cover import LevelCover
from .responsible_matching import ResponsibleMatching
from .scan_matching import ScanMatching
from .spanner import BucketSpanner
from .worst_case_matching import WorstCaseMatching
from .worst_case_spanner import WorstCaseSpanner

__all__ = [
    "AmortizedMatching",
    "BucketSpanner",
    "Choices",
    "DeadWeightCover",
    "HypergraphMatching",
    "LevelCover",
    "Occasion",
    "OfflineChoices",
    "ResponsibleMatching",
    "ScanMatching",
    "SeededChoices",
    "WorstCaseMatching",
    "WorstCaseSpanner",
]
