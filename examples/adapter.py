"""A maximal matching behind dynoracle's protocol (docs/protocol.md). Put your own in its place.

dynoracle fuzz maximal-matching -- python3 examples/adapter.py
dynoracle fuzz maximal-matching --python examples/adapter.py:Matcher
"""

import sys


class Matcher:
    def __init__(self, n: int) -> None:
        self.neighbours: list[set[int]] = [set() for _ in range(n)]
        self.mate: dict[int, int] = {}

    def insert(self, u: int, v: int) -> None:
        self.neighbours[u].add(v)
        self.neighbours[v].add(u)
        if u not in self.mate and v not in self.mate:
            self.mate[u], self.mate[v] = v, u

    def delete(self, u: int, v: int) -> None:
        self.neighbours[u].remove(v)
        self.neighbours[v].remove(u)
        if self.mate.get(u) == v:
            del self.mate[u], self.mate[v]
            self.rematch(u)
            self.rematch(v)

    def rematch(self, v: int) -> None:
        for w in self.neighbours[v]:
            if w not in self.mate:
                self.mate[v], self.mate[w] = w, v
                return

    def matching(self) -> list[tuple[int, int]]:
        return [(u, v) for u, v in self.mate.items() if u < v]


def main() -> None:
    header = dict(field.split("=") for field in sys.stdin.readline().split()[2:])
    matcher = Matcher(int(header["vertices"]))
    for line in sys.stdin:
        sign, _id, u, v = line.split()  # such as "+ 7: 2 4"
        (matcher.insert if sign == "+" else matcher.delete)(int(u), int(v))
        print("=", *(f"{u},{v}" for u, v in matcher.matching()), flush=True)


if __name__ == "__main__":
    main()
