"""The file that a command reads: its arguments, and opening it.

The readers are imported only when a file is opened, so that `--help` stays quick.
"""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ._text import progress_bar, warn

if TYPE_CHECKING:
    from dynoracle.streams._stream import Stream


def add_input_arguments(parser: ArgumentParser) -> None:
    """The positional FILE, and the flags that say how to read it."""
    parser.add_argument(
        "file", metavar="FILE", help="lines such as '+ a b' and '- a b', or another known format"
    )
    add = parser.add_argument_group("reading the file").add_argument
    add("--format", metavar="F", help="such as dynmatch or scp; default: told from the content")
    add("--window", type=int, metavar="N", help="keep the last N records of an insert-only file")
    add("--strict", action="store_true", help="refuse loops, repeats and absent edges")


def open_stream(arguments: Namespace, *, hypergraph: bool | None) -> "Stream":
    """Read the file, and print its warnings. If `hypergraph` is None, the file decides."""
    from dynoracle.streams._read import read_stream

    stream = read_stream(
        arguments.file,
        arguments.format,
        hypergraph=hypergraph,
        strict=arguments.strict,
        window=arguments.window,
        progress=lambda lines: iter(progress_bar(lines, desc="reading", unit=" lines")),
    )
    for warning in stream.warnings:
        warn(f"warning: {arguments.file}: {warning}")
    return stream


def input_flags(arguments: Namespace, stream: "Stream") -> list[str]:
    """The flags with which another command reads the file in the same way."""
    window = [] if arguments.window is None else [f"--window={arguments.window}"]
    return [f"--format={stream.format}", *window]


def check_output_path(output: str, source: str) -> None:
    """Refuse, before a long run, an output that cannot be written or that is the input."""
    from dynoracle.streams._scholp import scholp_files
    from dynoracle.streams._stream import InputError
    from dynoracle.streams._write import check_writable

    check_writable(output)
    for path in source, *scholp_files(source):
        with suppress(OSError):  # one of the two does not exist
            if Path(output).samefile(path):
                raise InputError(output, None, "writing it would overwrite the input")
