"""Every algorithm, once. The command line, the checkers and the generic tests work from this."""

from dataclasses import dataclass
from typing import Any, Final, TypeAlias

from dynoracle import fast, reference
from dynoracle.fast._matching import MatchingTwin
from dynoracle.invariants._errors import ParameterError, quote
from dynoracle.invariants._specification import Specification
from dynoracle.reference._matching import MatchingReference

Twin: TypeAlias = "MatchingTwin[Any]"
Reference: TypeAlias = "MatchingReference[Any]"
Engine: TypeAlias = "Twin | Reference"


@dataclass(frozen=True)
class Algorithm:
    name: str
    problem: str
    summary: str
    paper: str
    reference: type[Reference]
    twin: type[Twin]

    @property
    def specification(self) -> Specification[Any]:
        return self.reference._SPECIFICATION


_DEAMORTIZATION: Final = (
    "Bernstein, Forster, Henzinger: "
    "A Deamortization Approach for Dynamic Spanner and Dynamic Maximal Matching"
)

ALGORITHMS: Final = (
    Algorithm(
        "scan-matching",
        "maximal-matching",
        "scans the neighbours of a freed vertex; the baseline",
        _DEAMORTIZATION,
        reference.ScanMatching,
        fast.ScanMatching,
    ),
    Algorithm(
        "amortized-matching",
        "maximal-matching",
        "levels and random mates (Baswana, Gupta, Sen); amortized expected time",
        _DEAMORTIZATION,
        reference.AmortizedMatching,
        fast.AmortizedMatching,
    ),
    Algorithm(
        "responsible-matching",
        "maximal-matching",
        "adds random rises, resets and responsible bits; worst-case expected time",
        _DEAMORTIZATION,
        reference.ResponsibleMatching,
        fast.ResponsibleMatching,
    ),
)


def find_algorithm(name: str) -> Algorithm:
    for algorithm in ALGORITHMS:
        if algorithm.name == name:
            return algorithm
    names = ", ".join(algorithm.name for algorithm in ALGORITHMS)
    raise ParameterError(f"unknown algorithm {quote(name)}: choose from {names}")
