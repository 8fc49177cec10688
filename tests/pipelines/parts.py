"""Each part of the two pipelines as an algorithm of its own, and streams to try them on."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from dynoracle._catalog import find_algorithm
from dynoracle.checking._run import CheckedRun
from dynoracle.invariants._pipeline._contraction import Contraction
from dynoracle.invariants._pipeline._record import Marking, Matcher, PipelineState, Subgraph
from dynoracle.invariants._pipeline._schedule import Schedule
from dynoracle.invariants.edcs_matching._edcs import DamagedEdcs, Shape
from dynoracle.invariants.rounded_matching._fractional import Fractional, ladder
from dynoracle.invariants.rounded_matching._uniform import Uniform

EDCS, ROUNDED = find_algorithm("edcs-matching"), find_algorithm("rounded-matching")
CONTINUOUS = find_algorithm("continuous-matching")


def alone(host, make, **after):
    """The host's engines around the part `make(n)`. Keywords make the marking or the matcher."""

    def compose(n, constants):
        rest = {name: each() for name, each in after.items()}
        return PipelineState(n, constants, copies=[make(n)], **rest)

    def engine(base):
        spec = replace(host.specification, state=compose)
        return type(base.__name__, (base,), {"_SPECIFICATION": spec})

    return replace(host, reference=engine(host.reference), twin=engine(host.twin))


def edcs(n, k=1, beta=51, lambda_="3/4", delta=1, passes=None):
    return DamagedEdcs(Shape(n, *map(Fraction, (beta, lambda_, delta))), k, passes)


def fractional(n, k=1):
    return Fractional(n, Fraction(1, 2), Fraction(1, 2), k, len(ladder(n, Fraction(1, 2))))


def uniform(n, k=1, cap=8, slack="1/2"):
    return Uniform(1, cap, Fraction(slack), k)


def scheduled(make, k, **options):
    return lambda n: Contraction(Schedule([make(n, k, **options) for _ in range(k)]), n)


def whole(n):
    return Subgraph()


def sparse(staleness=1, scans=1):
    return alone(EDCS, whole, matcher=lambda: Matcher(Fraction(staleness), scans))


PARTS = {
    "edcs": alone(EDCS, edcs),
    "batched edcs": alone(EDCS, scheduled(edcs, 3)),
    "sparse matching": sparse(scans=0),
    "sliced sparse matching": sparse(),
    "random contraction": alone(EDCS, lambda n: Contraction(Subgraph(), 5, "chance")),
    "polynomial contraction": alone(EDCS, lambda n: Contraction(Subgraph(), 5, "polynomial", 2)),
    "marking": alone(ROUNDED, whole, marking=lambda: Marking(2)),
    "fractional": alone(ROUNDED, fractional),
    "batched fractional": alone(ROUNDED, scheduled(fractional, 2)),
    "uniform": alone(ROUNDED, uniform),
    "batched uniform": alone(ROUNDED, scheduled(uniform, 3)),
}


def fill_and_drain(n, edges, deletions=0, seed=0):
    generator = random.Random(seed)
    chosen = generator.sample(list(combinations(range(n), 2)), edges)
    return [(1, *e) for e in chosen] + [(0, *e) for e in generator.sample(chosen, deletions)]


def run(algorithm, n, updates, check="lockstep", **overrides):
    """Under `tiny`. Raises Violation if anything is wrong."""
    engine = "reference" if check == "invariants" else "fast"
    checked = CheckedRun(
        algorithm, n, engine=engine, check=check, profile="tiny", overrides=overrides
    )
    checked.apply(updates)
    checked.finish()
    return checked
