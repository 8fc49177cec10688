"""The dynamic matchings of chszlablib (pip install chszlablib) behind dynoracle's protocol.

dynoracle fuzz matching --ratio 1 -- python3 examples/chszlablib_adapter.py blossom
"""

import sys

import chszlablib


def main(algorithm: str) -> None:
    header = dict(field.split("=") for field in sys.stdin.readline().split()[2:])
    matcher = chszlablib.DynMatching(int(header["vertices"]), algorithm, int(header["seed"]))
    for line in sys.stdin:
        sign, _id, u, v = line.split()
        (matcher.insert_edge if sign == "+" else matcher.delete_edge)(int(u), int(v))
        mates = enumerate(matcher.get_current_solution().matching.tolist())
        # A set, so that a pair counts even if only one of its ends knows of it.
        pairs = {(min(v, w), max(v, w)) for v, w in mates if w >= 0}
        print("=", *(f"{v},{w}" for v, w in pairs), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
