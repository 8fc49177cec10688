"""Reading a file in any format that we know."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Final, Protocol

from dynoracle.invariants._errors import ParameterError, quote

from ._dynmatch import DynMatchParser
from ._lines import read_lines
from ._native import NativeParser
from ._stream import GraphBuilder, InputError, LineError, Record, Stream

_Line = tuple[int, str]


class _Parser(Protocol):
    def __init__(self, stream: Stream) -> None: ...

    @staticmethod
    def recognises(path: str, first_line: str, first_words: list[str]) -> bool:
        """`first_words` are those of the first line that is no comment."""

    def parse(self, line: str) -> Record | None:
        """The update on this line, if any. Raises LineError."""

    def finish(self) -> None:
        """Add warnings about the file as a whole to the stream."""


FORMATS: Final[dict[str, type[_Parser]]] = {"dynoracle": NativeParser, "dynmatch": DynMatchParser}


def read_stream(
    path: str,
    format_name: str | None = None,
    *,
    strict: bool = False,
    progress: Callable[[Iterator[_Line]], Iterator[_Line]] = iter,
) -> Stream:
    """Read the whole file, so that a bad line is reported before a long run starts."""
    if format_name is not None and format_name not in FORMATS:
        raise ParameterError(
            f"unknown format {quote(format_name)}: choose from {', '.join(FORMATS)}"
        )
    lines = read_lines(path)
    if format_name is None:
        format_name, lines = _detect(path, lines)
    builder = GraphBuilder(strict=strict)
    builder.stream.format = format_name
    parser = FORMATS[format_name](builder.stream)
    for number, line in progress(lines):
        try:
            if (record := parser.parse(line)) is not None:
                builder.add(record, number)
        except LineError as error:
            raise InputError(path, number, str(error)) from None
    parser.finish()
    return builder.stream


def _detect(path: str, lines: Iterator[_Line]) -> tuple[str, Iterator[_Line]]:
    """The format, and the lines again from the start."""
    seen: list[_Line] = []
    for number, line in lines:
        seen.append((number, line))
        if words := line.partition("#")[0].split():
            for name, parser in FORMATS.items():
                if parser.recognises(path, seen[0][1], words):
                    return name, chain(seen, lines)
            raise InputError(
                path,
                number,
                f"cannot tell the format from {quote(line.strip())}: write updates as '+ a b' and "
                f"'- a b', or give --format ({', '.join(FORMATS)})",
            )
    # No update at all. A lone DynMatch header still promises some.
    only_header = seen and DynMatchParser.recognises(path, seen[0][1], [])
    return "dynmatch" if only_header else "dynoracle", iter(seen)
