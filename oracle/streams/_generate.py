"""Generated streams."""

import random

from dynoracle.invariants._updates import DELETE, INSERT, Edge, edge

from ._stream import Stream


def tides(n: int, length: int, seed: int) -> Stream:
    """Random updates on n >= 2 vertices, under which the graph fills and drains again and again.

    Low ids are likelier, so there are hubs, and vertices pass through every level both ways.
    """
    generator = random.Random(seed)
    stream = Stream(labels=[str(v) for v in range(n)])
    live: set[Edge] = set()
    removable: list[Edge] = []
    while len(stream) < length:
        filling = len(stream) // (5 * n) % 2 == 0
        if removable and generator.random() < (0.15 if filling else 0.85):
            index = generator.randrange(len(removable))
            removable[index], removable[-1] = removable[-1], removable[index]
            live.remove(removable[-1])
            stream.append((DELETE, *removable.pop()), len(stream) + 1)
            continue
        u, v = int(n * generator.random() ** 3), generator.randrange(n)
        if u != v and edge(u, v) not in live:
            live.add(edge(u, v))
            removable.append(edge(u, v))
            stream.append((INSERT, u, v), len(stream) + 1)
    return stream
