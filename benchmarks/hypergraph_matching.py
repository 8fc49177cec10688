"""hypergraph-matching beside its peer at rank 2, and its counted work by size and by rank.

docs/benchmarks.md gives the method and the figures.
"""

import gc
import sys
from collections.abc import Callable
from functools import partial

import chszlablib
import numpy as np

import workloads
from dynoracle.fast import HypergraphMatching
from dynoracle.streams._hard_hypergraphs import crowded_hubs, ping_pong, toggling
from dynoracle.streams._stream import HypergraphStream
from matching import one_by_one
from measuring import against, heading, medians, row, seconds
from memory import peak_bytes
from workloads import Workload

SPEED_TARGET = 3
GROWTH_TARGET = 1.5
RANKS = 2, 4, 8, 16, 32


def speed(graph: Workload, rounds: int) -> None:
    updates, rows = graph.tuples(), workloads.with_ids(graph).rows
    gc.freeze()

    def peer() -> float:
        m = chszlablib.DynMatching(graph.n, algorithm="baswana_gupta_sen")
        return seconds(one_by_one, m.insert_edge, m.delete_edge, updates)

    def twin() -> float:
        return seconds(HypergraphMatching(graph.n, rank=2).apply, rows)

    times = medians({"peer": peer, "twin": twin}, rounds)
    ratio = times["peer"] / times["twin"]
    rates = (f"{len(rows) / time / 1e6:.2f}" for time in times.values())
    row(graph.name, *rates, f"{ratio:.1f}", against(ratio, SPEED_TARGET))


def memory(large: Workload) -> None:
    columns = "Stream", "Rank", "Bytes per live edge", "Target"
    heading("Peak memory of hypergraph-matching", *columns)
    cases = [(workloads.with_ids(large), 2)]
    for rank in RANKS:
        edges = 2 * 10**6 // rank
        whole = workloads.random_hypergraph(edges, rank)
        cases.append((whole._replace(name="random", rows=whole.rows[:-edges]), rank))  # undrained
    for workload, rank in cases:
        figure = peak_bytes("hypergraph-matching", workload, rank=rank) / workload.live_edges()
        row(
            workload.name, str(rank), f"{figure:.0f}", against(figure, 64 + 48 * rank, at_most=True)
        )


def per_update(workload: Workload | HypergraphStream) -> tuple[float, float]:
    """Steps and messages."""
    if isinstance(workload, Workload):
        twin = HypergraphMatching(workload.n, rank=workload.rows.shape[1] - 2)
        twin.apply(workload.rows)
    else:
        twin = HypergraphMatching(len(workload.labels), rank=workload.rank)
        twin.apply(workload.updates())
    work = twin.work()
    return work.steps / work.updates, twin.messages() / work.updates


def work_by_size() -> None:
    columns = "Rank", "10^4", "10^5", "10^6", "Largest over least", "Target"
    heading("Steps per update of hypergraph-matching, by live edges", *columns)
    for rank in 2, 3, 8:
        steps = [per_update(workloads.random_hypergraph(10**k, rank))[0] for k in (4, 5, 6)]
        spread = max(steps) / min(steps)
        target = against(spread, GROWTH_TARGET, at_most=True)
        row(str(rank), *(f"{each:.1f}" for each in steps), f"{spread:.2f}", target)

    degrees = 100, 1000, 4000, 10_000
    steps = [per_update(toggling(d, 100 * d))[0] for d in degrees]
    columns = *(f"d = {d:,}" for d in degrees), "Largest over the first", "Target"
    heading("Steps per update of hypergraph-matching, over 100 d toggles", *columns)
    growth = round(max(steps) / steps[0], 2)
    row(*(f"{each:.2f}" for each in steps), f"{growth:.2f}", against(growth, 1, at_most=True))


def work_by_rank() -> None:
    families: dict[str, Callable[[int], Workload | HypergraphStream]] = {
        "random, degree 20": partial(workloads.random_hypergraph, 10**4),
        "random, degree 1,000": partial(workloads.random_hypergraph, 10**4, degree=1000),
        "hubs": lambda rank: crowded_hubs(rank, 100_000),
        "ping-pong": lambda rank: ping_pong(rank, 100_000),
    }
    columns = "Stream", "Counted", *map(str, RANKS), "Exponent", "From 16 to 32"
    heading("Work per update of hypergraph-matching, by rank", *columns)
    for name, make in families.items():
        counts = zip(*(per_update(make(rank)) for rank in RANKS), strict=True)
        for counted, figures in zip(("steps", "messages"), counts, strict=True):
            exponent = np.polyfit(np.log(RANKS), np.log(figures), 1)[0]
            slopes = f"{exponent:.2f}", f"{np.log2(figures[-1] / figures[-2]):.2f}"
            row(name, counted, *(f"{each:,.1f}" for each in figures), *slopes)


def main() -> None:
    real, large = workloads.real_graphs(), workloads.large()
    columns = "Stream", "Peer, M updates/s", "Twin, M updates/s", "Times the peer", "Target"
    heading("Speed of hypergraph-matching at rank 2", *columns)
    for graph in real:
        speed(graph, rounds=15)
    speed(large, rounds=5)
    if sys.platform == "linux":
        memory(large)
    work_by_size()
    work_by_rank()


if __name__ == "__main__":
    main()
