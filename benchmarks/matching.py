"""The matching twins beside their peer, and the checkers beside NetworkX: `make bench`.

Every ratio is taken within this one run. docs/benchmarks.md gives the method and the figures.
"""

import gc
import statistics
import sys
from collections.abc import Callable
from functools import partial
from time import perf_counter

import chszlablib
import networkx
import numpy as np

import workloads
from dynoracle._catalog import find_algorithm
from dynoracle.checking._report import run_stream
from dynoracle.checking._run import CheckedRun
from dynoracle.streams._read import read_stream
from measuring import Timer, against, heading, medians, row, seconds
from memory import peak_bytes
from workloads import Workload

MATCHINGS = [find_algorithm(f"{kind}-matching") for kind in ("scan", "amortized", "responsible")]
SPEED_TARGETS = {
    ("amortized-matching", "apply(array)"): 5,
    ("amortized-matching", "one call each"): 2,
    ("responsible-matching", "apply(array)"): 3,
    ("responsible-matching", "one call each"): 1.5,
}
CHECK_TARGETS = {"output": 5000, "lockstep": 50}
BYTES_PER_EDGE_TARGET = 128
NETWORKX_SAMPLES = 100


def one_by_one(insert: Callable, delete: Callable, updates: list[tuple[int, int, int]]) -> None:
    for inserts, u, v in updates:
        if inserts:
            insert(u, v)
        else:
            delete(u, v)


def speed(workload: Workload, rounds: int) -> None:
    updates = workload.tuples()
    gc.freeze()

    def peer() -> float:
        m = chszlablib.DynMatching(workload.n, algorithm="baswana_gupta_sen")
        return seconds(one_by_one, m.insert_edge, m.delete_edge, updates)

    def twin(make: Callable, how: str) -> float:
        m = make(workload.n)
        if how == "one call each":
            return seconds(one_by_one, m.insert, m.delete, updates)
        return seconds(m.apply, workload.rows if how == "apply(array)" else updates)

    timers: dict[object, Timer] = {("peer", "one call each"): peer}
    for algorithm in MATCHINGS:
        for how in "apply(array)", "apply(list)", "one call each":
            timers[algorithm.name, how] = partial(twin, algorithm.twin, how)
    times = medians(timers, rounds)
    title = f"Speed on {workload.name}: {len(updates):,} updates, {workload.n:,} vertices"
    heading(title, "Algorithm", "Called by", "M updates/s", "Times the peer", "Target")
    for key, time in times.items():
        ratio = times["peer", "one call each"] / time
        rate = len(updates) / time / 1e6
        row(*key, f"{rate:.2f}", f"{ratio:.1f}", against(ratio, SPEED_TARGETS.get(key)))


def values_of_c(cases: list[Workload], rounds: int) -> None:
    """The measurement behind responsible-matching's `practical` profile."""
    columns = [f"M updates/s on {case.name}" for case in cases]
    heading("responsible-matching by C", "C", *columns)
    make = find_algorithm("responsible-matching").twin
    values = "1/64", "1/4", "1", "4", "16"

    def timed(case: Workload, c: str) -> float:
        return seconds(make(case.n, C=c).apply, case.rows)

    times = medians(
        {(case.name, c): partial(timed, case, c) for case in cases for c in values}, rounds
    )
    for c in values:
        row(c, *(f"{len(case.rows) / times[case.name, c] / 1e6:.2f}" for case in cases))


def memory(workload: Workload) -> None:
    heading(f"Peak memory on {workload.name}", "Algorithm", "Bytes per live edge", "Target")
    for algorithm in MATCHINGS:
        figure = peak_bytes(algorithm.name, workload) / workload.live_edges()
        row(algorithm.name, f"{figure:.0f}", against(figure, BYTES_PER_EDGE_TARGET, at_most=True))

    # A table of vertices by levels would grow with the number of levels.
    n = 2**20
    pairs = Workload("pairs", n, np.array([(1, v, v + 1) for v in range(0, n, 2)], np.int32))
    heading("Peak memory on 2^19 disjoint edges", "Levels", "Bytes per vertex")
    for base, levels in (16, 7), (4, 12), (2, 22):
        row(str(levels), f"{peak_bytes('responsible-matching', pairs, base=base) / n:.0f}")


def networkx_after_every_update(workload: Workload) -> float:
    """Extrapolated from the middles of equal parts of the stream, at the best of three calls."""
    updates, graph = workload.tuples(), networkx.Graph()
    twin = find_algorithm("responsible-matching").twin(workload.n)
    stride, samples = len(updates) // NETWORKX_SAMPLES, []
    for index, (inserts, u, v) in enumerate(updates):
        (graph.add_edge if inserts else graph.remove_edge)(u, v)
        (twin.insert if inserts else twin.delete)(u, v)
        if index % stride == stride // 2:
            check = partial(networkx.is_maximal_matching, graph, twin.matching())
            samples.append(min(seconds(check) for _ in range(3)))
    return statistics.mean(samples) * len(updates)


def checking(workload: Workload) -> None:
    baseline = networkx_after_every_update(workload)
    stream = read_stream(str(workloads.DIGG))
    gc.freeze()
    columns = "Algorithm", "Check", "Seconds", "Times faster than NetworkX", "Target"
    heading(f"Checking every update of {workload.name}", *columns)
    row("", "networkx.is_maximal_matching", f"{baseline:,.0f}", "1", "")
    for algorithm in MATCHINGS:
        for check, rounds in ("output", 5), ("invariants", 1), ("lockstep", 1):
            times = []
            for _ in range(rounds):
                run, start = CheckedRun(algorithm, workload.n, check=check), perf_counter()
                if violations := run_stream(run, stream)["violations"]:
                    sys.exit(f"{algorithm.name} breaks a contract: {violations}")
                times.append(perf_counter() - start)
            time = statistics.median(times)
            target = against(baseline / time, CHECK_TARGETS.get(check))
            row(algorithm.name, check, f"{time:.2f}", f"{baseline / time:,.0f}", target)


def main() -> None:
    real = workloads.real_graphs()
    large = workloads.large()
    for workload in real:
        speed(workload, rounds=15)
    speed(large, rounds=5)
    values_of_c([*real, large], rounds=5)
    if sys.platform == "linux":
        memory(large)
    for workload in real:
        checking(workload)


if __name__ == "__main__":
    main()
