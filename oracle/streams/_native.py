"""Our own stream format, version 1. docs/formats.md specifies it."""

from typing import Final

from dynoracle.invariants._errors import quote

from ._builders import Builder, LineError, Record
from ._words import Lines, rows, whole

PROBLEMS: Final = ("maximal-matching", "matching", "fractional-matching", "cover", "spanner")


def parse_native(lines: Lines, builder: Builder) -> None:
    stream, priced = builder.stream, set()
    for index, (number, (keyword, *rest)) in enumerate(rows(lines, "#")):
        if keyword in ("+", "-"):
            edge_id = rest.pop(0)[:-1] if rest and rest[0].endswith(":") else None
            if edge_id == "":
                raise LineError("an edge id is missing before ':'")
            if any(word.endswith(":") for word in rest):
                raise LineError("':' may only end the first word, which is then the edge's id")
            builder.add(Record(number, keyword == "+", rest, edge_id))
        elif keyword.lower() == "cost":
            if len(rest) != 2:
                raise LineError("a cost line is 'cost VERTEX NUMBER'")
            builder.set_cost(*rest)
            priced.add(rest[0])
        elif keyword.lower() != "dynoracle":
            raise LineError(f"a line starts with '+ ', '- ' or 'cost ', not {quote(keyword)}")
        elif index > 0:
            raise LineError("the header must come before all updates and costs, and only once")
        else:
            header = _parse_header(rest)
            stream.declared_vertices = header.get("vertices")
            stream.declared_rank, stream.seed = header.get("rank"), header.get("seed")
    if idle := sorted(priced.difference(stream.labels)):
        stream.warnings.append(f"some costs are of vertices in no edge: {quote(idle)}")
    used, declared_vertices = len(stream.labels), stream.declared_vertices
    if declared_vertices is not None and used > declared_vertices:
        stream.warnings.append(
            f"the header declares {declared_vertices:,} vertices, but {used:,} are used"
        )


def _parse_header(words: list[str]) -> dict[str, int]:
    if words[:1] != ["1"]:
        found = quote(words[0]) if words else "none"
        raise LineError(f"this release reads version 1 of the format, but the header has {found}")
    numbers = {}
    for word in words[1:]:
        key, _, value = word.lower().partition("=")
        if key == "problem":
            if value not in PROBLEMS:
                choices = ", ".join(PROBLEMS)
                raise LineError(f"unknown problem {quote(value)}: choose from {choices}")
        elif key == "seed" and value.startswith("-"):
            numbers[key] = -whole(value[1:], "seed=")
        elif key in ("vertices", "rank", "seed"):
            numbers[key] = whole(value, f"{key}=")
        else:
            raise LineError(
                f"unknown header field {quote(word)}: "
                "the fields are problem=, vertices=, rank= and seed="
            )
    return numbers
