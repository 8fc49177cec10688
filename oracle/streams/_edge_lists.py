"""Formats with a header and one edge a line: hMETIS and PACE."""

from dynoracle.invariants._errors import quote

from ._builders import Builder, LineError, Record
from ._words import Lines, expect_count, label, rows, whole


def parse_hmetis(lines: Lines, builder: Builder) -> None:
    """`edges vertices [fmt]`. With fmt 1 or 11 an edge starts with its weight; with 10 or 11 the
    vertices' weights, which are their costs, follow the edges."""
    body = rows(lines, "%")
    _, header = next(body, (1, []))
    if len(header) not in (2, 3) or header[2:] not in ([], ["0"], ["1"], ["10"], ["11"]):
        raise LineError("the header is 'edges vertices', and perhaps 0, 1, 10 or 11")
    edges, vertices = whole(header[0], "the edge count"), whole(header[1], "the vertex count")
    has_costs, first = divmod(int(header[2]) if header[2:] else 0, 10)
    count = 0
    for number, words in body:
        count += 1
        if count <= edges:
            members = [label(word, at_most=vertices) for word in words[first:]]
            builder.add(Record(number, True, members))
        elif has_costs and len(words) == 1 and count <= edges + vertices:
            builder.set_cost(str(count - edges), words[0])
        else:
            raise LineError(f"the header promises {edges:,} edges, and this line is one too many")
    expect_count(edges + has_costs * vertices, count, "lines" if has_costs else "edges")
    if first:
        builder.stream.warnings.append("the weights of the edges are not used")


def lookalike_of_hmetis(path: str, lines: Lines) -> str | None:
    """What else a file that fits hMETIS may well be."""
    header, *body = (words for _, words in rows(lines, "%"))
    # METIS has the same header, and lists on line i the neighbours of i, with weights if fmt is 1.
    stride = 2 if header[2:] == ["1"] else 1
    arcs = {(str(v), word) for v, words in enumerate(body, 1) for word in words[::stride]}
    if arcs and all(u != v and (v, u) in arcs for u, v in arcs):
        return "a METIS graph (--format metis)"
    if all(len(words) == 2 for words in (header, *body)) and not path.lower().endswith(".hgr"):
        return "a list of edges without a header (--format snap)"
    return None


def parse_pace(lines: Lines, builder: Builder) -> None:
    """`p td vertices edges` for a graph, or `p hs vertices edges` for a hypergraph."""
    body = (row for row in rows(lines, "#") if row[1][0].lower() != "c")
    _, header = next(body, (1, []))
    if len(header) != 4 or " ".join(header[:2]).lower() not in ("p td", "p hs"):
        raise LineError("the header is 'p td vertices edges' or 'p hs vertices edges'")
    vertices, edges = whole(header[2], "the vertex count"), whole(header[3], "the edge count")
    count = 0
    for number, words in body:
        if header[1].lower() == "td" and len(words) != 2:
            raise LineError(f"a line is 'u v', not {quote(' '.join(words))}")
        builder.add(Record(number, True, [label(word, at_most=vertices) for word in words]))
        count += 1
    expect_count(edges, count, "edges")
