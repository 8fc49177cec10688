"""One algorithm, fed updates under one depth of checking."""

from collections.abc import Mapping, Sequence
from functools import partial
from time import perf_counter
from typing import Any, Final, Protocol

from dynoracle._catalog import Algorithm, Engine
from dynoracle.invariants._constants import Number
from dynoracle.invariants._contract import Contract
from dynoracle.invariants._specification import Monitor, is_audit_due
from dynoracle.invariants._updates import Update, Vertex

from ._matching_output import MatchingOutput
from ._state import Lockstep, ReferenceInvariants, TwinInvariants

_OUTPUT_CHECKS: Final = {"maximal-matching": MatchingOutput}


class Check(Protocol):
    def after(self, inserts: int, u: Vertex, v: Vertex) -> None:
        """Check what this update touched."""

    def audit(self) -> None:
        """Check everything."""


def contracts_in_force(algorithm: Algorithm, engine: str, check: str) -> list[Contract]:
    """The contracts that a run enforces. It claims nothing about any other."""
    if check == "off":
        return []
    specification = algorithm.specification
    contracts: list[Contract] = [*_OUTPUT_CHECKS[algorithm.problem].CONTRACTS]
    if check != "output":
        contracts += [*specification.of_vertices, *specification.of_edges]
        if check == "lockstep":
            contracts += [*specification.of_steps, *Lockstep.CONTRACTS]
        else:
            contracts += TwinInvariants.CONTRACTS if engine == "fast" else specification.of_steps
    return contracts


def all_contracts(algorithm: Algorithm) -> list[Contract]:
    deep = (contracts_in_force(algorithm, "fast", check) for check in ("lockstep", "invariants"))
    return list(dict.fromkeys(contract for contracts in deep for contract in contracts))


class CheckedRun:
    """`apply` and `finish` raise Violation, after which the run must not go on.

    Lockstep needs both engines, so there `engine` is ignored, and the twin is the one measured.
    """

    def __init__(
        self,
        algorithm: Algorithm,
        n: int,
        *,
        engine: str = "fast",
        check: str = "output",
        seed: int = 0,
        profile: str = "practical",
        overrides: Mapping[str, Number] | None = None,
    ) -> None:
        self.constants = algorithm.specification.constants.resolve(profile, overrides or {})
        self.contracts = contracts_in_force(algorithm, engine, check)
        self.monitor = Monitor()
        self.n = n
        self.seconds = 0.0
        """Time spent in the algorithm itself."""
        self.audited = 0
        """The number of updates after which the whole state was last found in order."""
        self.auditing = False
        """Whether the whole state is being checked, so that a fault found now may be older."""
        self._checks: list[Check] = []

        keywords: dict[str, Any] = {"constants": profile, **(overrides or {})}
        make_reference = partial(algorithm.reference, n, seed, **keywords)
        self.engine: Engine
        if engine == "fast" or check == "lockstep":
            self.engine = twin = algorithm.twin(n, seed, **keywords)
            if check == "lockstep":
                self._checks.append(
                    Lockstep(twin, lambda choices: make_reference(choices=choices), self.monitor)
                )
            elif check == "invariants":
                self._checks.append(TwinInvariants(twin, self.monitor))
        else:
            self.engine = reference = make_reference()
            reference._monitor = None
            if check == "invariants":
                self._checks.append(ReferenceInvariants(reference, self.monitor))
        if check != "off":
            self._checks.append(_OUTPUT_CHECKS[algorithm.problem](self.engine, self.monitor.met))

    def apply(self, updates: Sequence[Update]) -> None:
        """Apply legal updates, checking after each."""
        if not self._checks:
            start = perf_counter()
            self.engine.apply(updates)
            self.seconds += perf_counter() - start
            return
        methods = (self.engine.delete, self.engine.insert)
        checks = [check.after for check in self._checks]
        for count, (inserts, u, v) in enumerate(updates, self.engine.work().updates + 1):
            self.auditing = is_audit_due(self.n, count)
            start = perf_counter()
            methods[inserts](u, v)
            self.seconds += perf_counter() - start
            for after in checks:
                after(inserts, u, v)
            if self.auditing:
                self.finish()

    def finish(self) -> None:
        """Check the whole state."""
        self.auditing = True
        for check in self._checks:
            check.audit()
        self.audited = self.engine.work().updates
