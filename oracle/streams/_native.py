"""Our own stream format, version 1. docs/formats.md specifies it."""

import re
from typing import Final

from dynoracle.invariants._constants import exact
from dynoracle.invariants._errors import quote

from ._stream import LineError, Record, Stream

_PROBLEMS: Final = ("maximal-matching", "matching", "fractional-matching", "cover", "spanner")


class NativeParser:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._started = False
        self._declared_vertices: int | None = None
        self._costs = 0

    @staticmethod
    def recognises(path: str, first_line: str, first_words: list[str]) -> bool:
        keyword = first_words[0].lower()
        return keyword in ("dynoracle", "cost") or keyword[0] in "+-"

    def parse(self, line: str) -> Record | None:
        words = line.partition("#")[0].split()
        if not words:
            return None
        keyword, *rest = words
        is_first, self._started = not self._started, True
        if keyword in ("+", "-"):
            edge_id = rest.pop(0)[:-1] if rest and rest[0].endswith(":") else None
            if edge_id == "":
                raise LineError("an edge id is missing before ':'")
            return Record(keyword == "+", rest, edge_id)
        if keyword.lower() == "cost":
            self._parse_cost(rest)
        elif keyword.lower() != "dynoracle":
            raise LineError(f"a line starts with '+ ', '- ' or 'cost ', not {quote(keyword)}")
        elif is_first:
            self._parse_header(rest)
        else:
            raise LineError("the header must come before all updates and costs, and only once")
        return None

    def finish(self) -> None:
        stream, declared = self._stream, self._declared_vertices
        if declared is not None and len(stream.labels) > declared:
            stream.warnings.append(
                f"the header declares {declared:,} vertices, but {len(stream.labels):,} are used"
            )
        if self._costs:
            stream.warnings.append("this problem has no costs, so the cost lines are not used")

    def _parse_cost(self, words: list[str]) -> None:
        if len(words) != 2:
            raise LineError("a cost line is 'cost VERTEX NUMBER'")
        cost = exact(words[1])
        if cost is None or cost <= 0:
            raise LineError(f"a cost must be a positive number, not {quote(words[1])}")
        self._costs += 1

    def _parse_header(self, words: list[str]) -> None:
        if words[:1] != ["1"]:
            found = quote(words[0]) if words else "none"
            raise LineError(
                f"this release reads version 1 of the format, but the header has {found}"
            )
        for word in words[1:]:
            key, _, value = word.lower().partition("=")
            if key == "problem":
                if value not in _PROBLEMS:
                    choices = ", ".join(_PROBLEMS)
                    raise LineError(f"unknown problem {quote(value)}: choose from {choices}")
            elif key not in ("vertices", "rank", "seed"):
                raise LineError(
                    f"unknown header field {quote(word)}: "
                    "the fields are problem=, vertices=, rank= and seed="
                )
            elif not re.fullmatch(r"-?[0-9]{1,40}" if key == "seed" else r"[0-9]{1,40}", value):
                raise LineError(f"{key}= needs a whole number, not {quote(value)}")
            elif key == "vertices":
                self._declared_vertices = int(value)
            elif key == "seed":
                self._stream.seed = int(value)
