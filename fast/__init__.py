"""The compiled twins: the references' classes and methods, without the contracts."""

from .amortized_matching import AmortizedMatching
from .responsible_matching import ResponsibleMatching
from .scan_matching import ScanMatching

__all__ = ["AmortizedMatching", "ResponsibleMatching", "ScanMatching"]
