"""The cover twins beside compiled scan-matching, and their covers beside the optimum.

No dynamic peer for weighted cover is known. docs/benchmarks.md gives the method and the figures.
"""

import sys
from functools import partial

from ortools.set_cover.python import set_cover

import workloads
from dynoracle._catalog import find_algorithm
from dynoracle.fast import DeadWeightCover, LevelCover
from dynoracle.streams._read import read_stream
from dynoracle.streams._stream import HypergraphStream
from measuring import against, heading, medians, row, seconds
from memory import peak_bytes
from workloads import Workload

SPEED_TARGETS = {"level-cover": 6, "dead-weight-cover": 10}
BYTES_PER_EDGE_TARGET = 200
GROWTH_TARGET = 1.5
OPTIMA = {"scp41.txt": 429, "vc-exact_001.gr": 2586, "rail516.txt": 182}
QUALITY_TARGETS = {"scp41.txt": 1.1, "vc-exact_001.gr": 1.1}
EPSILONS = "2/5", "1/3", "1/4", "1/10", "1/20"


def speed(graph: Workload, hypergraph: Workload, rounds: int) -> None:
    def timed(name: str, workload: Workload, **constants: str) -> float:
        return seconds(find_algorithm(name).twin(workload.n, **constants).apply, workload.rows)

    timers = {"scan-matching": partial(timed, "scan-matching", graph)}
    timers |= {name: partial(timed, name, hypergraph) for name in SPEED_TARGETS}
    for epsilon in "1/4", "1/10":
        timers[f"dead-weight-cover, epsilon={epsilon}"] = partial(
            timed, "dead-weight-cover", hypergraph, epsilon=epsilon
        )
    times = medians(timers, rounds)
    columns = "Algorithm", "M updates/s", "Times the time of scan-matching", "Target"
    heading(f"Speed of the covers on {graph.name}", *columns)
    for name, time in times.items():
        ratio = time / times["scan-matching"]
        target = against(ratio, SPEED_TARGETS.get(name), at_most=True)
        row(name, f"{len(graph.rows) / time / 1e6:.2f}", f"{ratio:.1f}", target)


def memory(workload: Workload) -> None:
    title = f"Peak memory of the covers on {workload.name}"
    heading(title, "Algorithm", "Bytes per live edge", "Target")
    for name in SPEED_TARGETS:
        figure = peak_bytes(name, workload) / workload.live_edges()
        row(name, f"{figure:.0f}", against(figure, BYTES_PER_EDGE_TARGET, at_most=True))


def mean_steps(make: type, workload: Workload, **constants: str) -> float:
    twin = make(workload.n, rank=workload.rows.shape[1] - 2, **constants)
    twin.apply(workload.rows)
    return twin.work().steps / twin.work().updates


def work() -> None:
    covers = {"level-cover": LevelCover, "dead-weight-cover": DeadWeightCover}
    sizes = [workloads.random_hypergraph(10**power, rank=3) for power in (4, 5, 6)]
    columns = "Algorithm", "10^4", "10^5", "10^6", "Largest over least", "Target"
    heading("Steps per update by live edges, at rank 3", *columns)
    for name, make in covers.items():
        steps = [mean_steps(make, workload) for workload in sizes]
        spread = max(steps) / min(steps)
        target = against(spread, GROWTH_TARGET, at_most=True)
        row(name, *(f"{each:.1f}" for each in steps), f"{spread:.2f}", target)

    ranks = {rank: workloads.random_hypergraph(10**4, rank) for rank in (2, 4, 8, 16, 32)}
    heading("Steps per update by rank, at 10^4 live edges", "Algorithm", *map(str, ranks))
    for name, make in covers.items():
        row(name, *(f"{mean_steps(make, workload):.1f}" for workload in ranks.values()))

    heading("Steps per update by epsilon, at rank 3 and 10^4 live edges", "Algorithm", *EPSILONS)
    steps = [mean_steps(DeadWeightCover, sizes[0], epsilon=epsilon) for epsilon in EPSILONS]
    row("dead-weight-cover", *(f"{each:.1f}" for each in steps))


def greedy_cost(stream: HypergraphStream) -> float:
    elements: list[list[int]] = [[] for _ in stream.labels]
    for _, e, members in stream.updates():
        for v in members:
            elements[v].append(e)
    model = set_cover.SetCoverModel()
    for v, inside in enumerate(elements):
        model.add_empty_subset(float(stream.costs.get(v, 1)))
        for e in inside:
            model.add_element_to_last_subset(e)
    solution = set_cover.SetCoverInvariant(model)
    set_cover.GreedySolutionGenerator(solution).next_solution()
    return solution.cost()


def quality() -> None:
    present = [name for name in OPTIMA if workloads.is_present(workloads.DATA / name)]
    columns = "File", "Algorithm", "Cost", "Minimal", "Over the optimum", "Lower bound", "Target"
    heading("Cost of the covers", *columns)
    for name in present:
        stream, best = read_stream(str(workloads.DATA / name), hypergraph=True), OPTIMA[name]
        row(name, "optimum", f"{best:,}", "", "", "", "")
        greedy = greedy_cost(stream)
        row("", "OR-Tools' greedy, static", f"{greedy:,.0f}", "", f"{greedy / best:.2f}", "", "")
        for label, make, target in (
            ("dead-weight-cover", DeadWeightCover, QUALITY_TARGETS.get(name)),
            ("dead-weight-cover, epsilon=1/10", partial(DeadWeightCover, epsilon="1/10"), None),
            ("level-cover", LevelCover, QUALITY_TARGETS.get(name)),
        ):
            twin = make(len(stream.labels), **stream.shape())
            twin.apply(stream.updates())
            minimal = int(twin.cost(minimal=True))
            figures = f"{int(twin.cost()):,}", f"{minimal:,}", f"{minimal / best:.2f}"
            verdict = against(minimal / best, target, at_most=True)
            row("", label, *figures, f"{int(twin.lower_bound()):,}", verdict)


def main() -> None:
    for graph in workloads.real_graphs():
        speed(graph, workloads.with_ids(graph), rounds=15)
    graph = workloads.large()
    hypergraph = workloads.with_ids(graph)
    speed(graph, hypergraph, rounds=5)
    if sys.platform == "linux":
        memory(hypergraph)
    work()
    quality()


if __name__ == "__main__":
    main()
