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


def digg() -> Workload:
    stream = read_stream(str(DIGG))
    return Workload("Digg", len(stream.labels), np.array(stream.updates(0, len(stream)), np.int32))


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
