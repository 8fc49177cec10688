"""The streams that the benchmarks run on, as arrays with the rows (1 or 0, u, v)."""

import os
import random
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dynoracle.streams._read import read_stream

DATA = Path(os.environ.get("DYNORACLE_DATA", Path(__file__).parents[2] / "shared" / "data"))
DIGG = DATA / "munmun_digg.undo.0.1.seq"


class Workload(NamedTuple):
    name: str
    n: int
    rows: np.ndarray

    def tuples(self) -> list[tuple[int, int, int]]:
        return list(map(tuple, self.rows.tolist()))

    def live_edges(self) -> int:
        return 2 * int(self.rows[:, 0].sum()) - len(self.rows)


def is_present(path: Path) -> bool:
    if not path.exists():
        print(f"\nSkipping {path}, which is absent. DYNORACLE_DATA names its folder.")
    return path.exists()


def real_graphs() -> list[Workload]:
    if not is_present(DIGG):
        return []
    stream = read_stream(str(DIGG))
    return [Workload("Digg", len(stream.labels), np.array(stream.updates(), np.int32))]


def large(n: int = 100_000, insertions: int = 1_000_000, mixed: int = 1_000_000) -> Workload:
    """Random insertions; then each update inserts or deletes a random edge, at even odds."""
    generator = random.Random(0)
    live: set[tuple[int, int]] = set()
    removable: list[tuple[int, int]] = []
    rows = []
    while len(rows) < insertions + mixed:
        if len(rows) >= insertions and generator.random() < 0.5:
            index = generator.randrange(len(removable))
            removable[index], removable[-1] = removable[-1], removable[index]
            u, v = removable.pop()
            live.remove((min(u, v), max(u, v)))
            rows.append((0, u, v))
            continue
        u = v = 0
        while u == v or (min(u, v), max(u, v)) in live:
            u, v = generator.randrange(n), generator.randrange(n)
        live.add((min(u, v), max(u, v)))
        removable.append((u, v))
        rows.append((1, u, v))
    return Workload("large", n, np.array(rows, np.int32))


def with_ids(workload: Workload) -> Workload:
    """The same graph stream for a cover: the rows are (1 or 0, id, u, v)."""
    ids: dict[frozenset[int], int] = {}
    rows, count = [], 0
    for inserts, u, v in workload.tuples():
        if inserts:
            ids[frozenset((u, v))], count = count, count + 1
        rows.append((inserts, (ids.get if inserts else ids.pop)(frozenset((u, v))), u, v))
    return workload._replace(rows=np.array(rows, np.int32))


def random_hypergraph(edges: int, rank: int, degree: int = 20) -> Workload:
    """Fills to this many edges, replaces a random edge twice as many times, and drains."""
    generator, n = np.random.default_rng(0), edges * rank // degree
    rows = np.full((5 * edges, 2 + rank), -1, np.int32)
    rows[:, 0] = 1
    rows[edges::2, 0] = 0
    rows[:edges, 1] = np.arange(edges)
    rows[edges:, 1] = generator.integers(edges, size=2 * edges).repeat(2)
    rows[rows[:, 0] == 1, 2:] = generator.integers(n, size=(3 * edges, rank))
    drain = np.full((edges, 2 + rank), -1, np.int32)
    drain[:, 0], drain[:, 1] = 0, generator.permutation(edges)
    return Workload(f"{edges:,} edges of rank {rank}", n, np.vstack([rows, drain]))
