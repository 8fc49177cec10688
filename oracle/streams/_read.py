"""Reading a file in any format that we know."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Final

from dynoracle.invariants._errors import ParameterError, quote

from ._builders import (
    Builder,
    CutShortError,
    GraphBuilder,
    HypergraphBuilder,
    LineError,
    NotAGraphError,
)
from ._edge_lists import lookalike_of_hmetis, parse_hmetis, parse_pace
from ._graph_files import DIMACS_KINDS, parse_dimacs, parse_metis
from ._lines import read_lines
from ._native import parse_native
from ._or_library import parse_rail, parse_scp
from ._scholp import is_scholp, parse_scholp, scholp_files, scholp_lines
from ._sequences import comment_numbers, parse_dynamic_set_cover, parse_dynmatch
from ._stream import InputError, Stream
from ._traces import is_timed_edge_list, parse_one, parse_snap
from ._words import Lines, is_whole

FORMATS: Final[dict[str, Callable[[Lines, Builder], None]]] = {
    "dynoracle": parse_native,
    "dynmatch": parse_dynmatch,
    "dynamic-set-cover": parse_dynamic_set_cover,
    "one": parse_one,
    "snap": parse_snap,
    "dimacs": parse_dimacs,
    "metis": parse_metis,
    "pace": parse_pace,
    "hmetis": parse_hmetis,
    "scp": parse_scp,
    "rail": parse_rail,
    "scholp": parse_scholp,
}
_SAME_HEADER: Final = ("hmetis", "scp", "rail")


def read_stream(
    path: str,
    format_name: str | None = None,
    *,
    hypergraph: bool | None = False,
    strict: bool = False,
    window: int | None = None,
    progress: Callable[[Lines], Lines] = iter,
) -> Stream:
    """Read the whole file, so that a bad line is reported before a long run starts.

    If `hypergraph` is None, the file is a graph unless it has an edge without exactly two labels,
    parallel edges with their own ids, or a declared rank other than 2.
    """
    if format_name is not None and format_name not in FORMATS:
        choices = ", ".join(FORMATS)
        raise ParameterError(f"unknown format {quote(format_name)}: choose from {choices}")
    if window is not None and window < 1:
        raise ParameterError(f"the window must hold at least 1 record, not {window}")
    if format_name is None and is_scholp(path):
        format_name = "scholp"
    lines: Lines = scholp_lines(path) if format_name == "scholp" else read_lines(path)
    if format_name is None:
        format_name, lines = _detect(path, iter(lines), hypergraph)
    builder: Builder | None = None
    if hypergraph is None:
        lines = list(lines)
        hypergraph, builder = _try_as_a_graph(format_name, progress(lines))
    if builder is None or strict or window is not None:
        builder = (HypergraphBuilder if hypergraph else GraphBuilder)(strict=strict, window=window)
        try:
            _parse(format_name, progress(lines), builder)
        except LineError as error:
            files = scholp_files(path) if format_name == "scholp" else [path]
            raise InputError(path if path in files else files[0], error.line, str(error)) from None
    builder.stream.format = format_name
    return builder.finish()


def _parse(format_name: str, lines: Lines, builder: Builder) -> None:
    """Gives every LineError a line."""
    current = 1

    def followed() -> Iterator[tuple[int, str]]:
        nonlocal current
        for numbered in lines:
            current = numbered[0]
            yield numbered

    try:
        FORMATS[format_name](followed(), builder)
    except LineError as error:
        error.line = error.line or current
        raise


def _try_as_a_graph(format_name: str, lines: Lines) -> tuple[bool, Builder | None]:
    """Whether the file needs a hypergraph; and if not, perhaps the graph."""
    builder = GraphBuilder(strict=False, window=None)
    try:
        _parse(format_name, lines, builder)
    except NotAGraphError:
        return True, None
    except LineError:  # the real reading reports it, if it is a fault there too
        whole = False
    else:
        whole = True
    needs = builder.has_parallel_ids or builder.stream.declared_rank not in (None, 2)
    return needs, builder if whole and not needs else None


def _detect(
    path: str, lines: Iterator[tuple[int, str]], hypergraph: bool | None
) -> tuple[str, Lines]:
    """The format, and the lines again from the start."""
    seen: list[tuple[int, str]] = []
    words: list[str] = []
    for number, line in lines:
        seen.append((number, line))
        words = line.lower().partition("#")[0].split()
        if words and words[0] != "c" and words[0][0] != "%":
            break
        words = []
    again = chain(seen, lines)
    header = comment_numbers(seen[0][1]) if seen else []
    if words and (words[0] in ("dynoracle", "cost") or words[0][0] in "+-"):
        return "dynoracle", again
    if words[:1] == ["p"]:
        return "dimacs" if words[1:2] and words[1] in DIMACS_KINDS else "pace", again
    if words[1:2] == ["conn"]:
        return "one", again
    # Other formats also have three numbers a line, so for these the header or the name must agree.
    if len(header) == 4:
        return "dynamic-set-cover", again
    if len(header) == 2 or path.lower().endswith(".seq"):
        return "dynmatch", again
    if not words:
        return "dynoracle", again
    if len(words) >= 2 and all(map(is_whole, words[:2])):
        everything = list(again)
        # A METIS file often fits hMETIS too, but only by chance would that list every edge twice.
        named = path.lower().endswith((".graph", ".metis"))
        if named or (not hypergraph and _fault("metis", everything) is None):
            return "metis", everything
        return _tell_apart(path, everything), everything
    raise InputError(
        path,
        seen[-1][0],
        f"cannot tell the format from {quote(seen[-1][1].strip())}: write updates as '+ a b' and "
        f"'- a b', or give --format ({', '.join(FORMATS)})",
    )


def _tell_apart(path: str, lines: list[tuple[int, str]]) -> str:
    """Among the formats that start with two counts, the only one that fits the whole file."""
    refuse = partial(InputError, path, lines[0][0])
    errors = {name: error for name in _SAME_HEADER if (error := _fault(name, lines))}
    fitting = [name for name in _SAME_HEADER if name not in errors]
    if not fitting:
        if _fault("metis", lines) is None:
            return "metis"
        if is_timed_edge_list(lines):
            return "snap"
        name = max(
            errors, key=lambda each: (errors[each].line, type(errors[each]) is CutShortError)
        )
        cause = f"no format fits; read as {name}, {errors[name]} (--format chooses another)"
        raise InputError(path, errors[name].line, cause)
    if len(fitting) > 1:
        raise refuse(f"this could be {' or '.join(fitting)}: say which with --format")
    if fitting == ["hmetis"] and (other := lookalike_of_hmetis(path, lines)):
        raise refuse(f"this looks like {other}; if it is in hMETIS format, give --format hmetis")
    return fitting[0]


def _fault(format_name: str, lines: Lines) -> LineError | None:
    try:
        _parse(format_name, lines, HypergraphBuilder(strict=False, window=None))
    except LineError as error:
        return error
    return None
