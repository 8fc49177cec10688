"""The one place where the bytes of a file become lines of text."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Final

from ._stream import InputError

MAX_LINE: Final = 2**20

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS: Final = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
# A decoder works on whole blocks, so its own errors name no line. Bad bytes become a NUL instead,
# which no text has, and are reported when their line comes up.
codecs.register_error("dynoracle.nul", lambda error: ("\0", getattr(error, "end", 0)))


def read_lines(path: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers."""
    try:
        with Path(path).open("rb") as binary:
            start = binary.peek(4)
            encoding = next(
                (name for marks, name in _MARKS if start.startswith(marks)), "utf-8-sig"
            )
            with io.TextIOWrapper(binary, encoding, errors="dynoracle.nul") as text:
                for number, line in enumerate(iter(lambda: text.readline(MAX_LINE + 1), ""), 1):
                    if "\0" in line:
                        raise InputError(path, number, "this is not text: save the file as UTF-8")
                    if len(line) > MAX_LINE:
                        raise InputError(path, number, f"a line is over {MAX_LINE:,} characters")
                    if not line.isspace():
                        yield number, line
    except OSError as error:
        raise InputError(path, None, f"cannot read it: {error.strerror}") from None
