"""Formats of a static graph with a header: DIMACS and METIS."""

from dynoracle.invariants._errors import quote

from ._builders import Builder, CutShortError, LineError, Record
from ._words import Lines, expect_count, label, rows, whole

DIMACS_KINDS = ("edge", "edges", "col")


def parse_dimacs(lines: Lines, builder: Builder) -> None:
    """`p edge vertices edges`; then `e u v`, and `n v weight` for a vertex's cost."""
    body = (row for row in rows(lines, "#") if row[1][0].lower() != "c")
    _, header = next(body, (1, []))
    if len(header) != 4 or header[0].lower() != "p" or header[1].lower() not in DIMACS_KINDS:
        raise LineError("the header is 'p edge vertices edges'")
    vertices, edges = whole(header[2], "the vertex count"), whole(header[3], "the edge count")
    count = 0
    for number, words in body:
        if len(words) != 3 or words[0].lower() not in ("e", "n"):
            raise LineError(f"a line is 'e u v' or 'n v weight', not {quote(' '.join(words))}")
        if words[0].lower() == "n":
            builder.set_cost(label(words[1], at_most=vertices), words[2])
        else:
            builder.add(Record(number, True, [label(word, at_most=vertices) for word in words[1:]]))
            count += 1
    expect_count(edges, count, "edges")


def parse_metis(lines: Lines, builder: Builder) -> None:
    """`vertices edges [fmt [weights]]`; then line i lists the neighbours of i, and may be blank.

    The digits of fmt say whether a line starts with a size, then with weights, and whether each
    neighbour is followed by the weight of its edge.
    """
    numbered = iter(lines)
    start, header = next(rows(numbered, "%"), (1, []))
    fmt = "".join(header[2:3]).zfill(3)
    if not 2 <= len(header) <= 4 or len(fmt) != 3 or fmt.strip("01"):
        raise LineError("the header is 'vertices edges', and perhaps a code such as 0, 1, 10 or 11")
    vertices, edges = whole(header[0], "the vertex count"), whole(header[1], "the edge count")
    sizes, weights, stride = int(fmt[0]), int(fmt[1]), 1 + int(fmt[2])
    weights *= whole(header[3], "the number of weights") if header[3:] else 1
    unanswered: dict[tuple[int, int], int] = {}  # edges listed at their lower end only, by line
    count = 0
    for number, line in numbered:
        if not (words := line.partition("%")[0].split()):
            start += 1  # a comment, which stands for no vertex
            continue
        u, listed = number - start, words[sizes + weights :]
        if u > vertices:
            raise LineError(f"the header promises {vertices:,} vertices, and this is number {u:,}")
        if len(words) < sizes + weights or len(listed) % stride:
            raise LineError(f"a weight is missing, which the header's code {fmt} promises")
        if weights == 1:
            builder.set_cost(str(u), words[sizes])
        for v in (int(label(word, at_most=vertices)) for word in listed[::stride]):
            if u < v and (u, v) not in unanswered:
                unanswered[u, v], count = number, count + 1
                builder.add(Record(number, True, [str(u), str(v)]))
            elif unanswered.pop((v, u), None) is None:
                raise LineError(
                    f"{u} lists {v}, but that is a loop, a repeat, or not listed by {v}"
                )
    for (u, v), number in unanswered.items():
        error = CutShortError(f"{u} lists {v}, but {v} does not list {u}")
        error.line = number
        raise error
    expect_count(edges, count, "edges")
    if stride == 2 or weights > 1:
        unused = "the edges" if weights <= 1 else "the vertices" if stride == 1 else "both kinds"
        builder.stream.warnings.append(f"the weights of {unused} are not used")
