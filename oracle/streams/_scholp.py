"""ScHoLP's timed hyperedges, which come as three files with one number a line."""

import re
from itertools import islice
from pathlib import Path
from typing import Final

from ._builders import Builder, LineError, Record
from ._lines import read_lines
from ._stream import InputError
from ._words import Lines, whole

_PARTS: Final = ("nverts", "simplices", "times")
_NAME: Final = re.compile(rf"(.*)-(?:{'|'.join(_PARTS)})(\.txt)?", re.DOTALL)


def scholp_files(path: str) -> list[str]:
    """The three files, if the path is one of them or their common prefix; else none."""
    match = _NAME.fullmatch(path)
    prefix, suffix = (match[1], match[2] or "") if match else (path, ".txt")
    files = [f"{prefix}-{part}{suffix}" for part in _PARTS]
    return files if match or (not _exists(path) and any(map(_exists, files))) else []


def is_scholp(path: str) -> bool:
    """A name alone could be chance, so another of the three files must exist."""
    return any(file != path and _exists(file) for file in scholp_files(path))


def scholp_lines(path: str) -> Lines:
    """Each hyperedge as one line of vertices, in order of time, and of the files between equals.

    A line's number is that of the hyperedge in the file that `path` names, or else in nverts.
    """
    if not (files := scholp_files(path)):
        names = ", ".join(f"NAME-{part}.txt" for part in _PARTS)
        raise InputError(path, None, f"the ScHoLP format needs three files: {names}")
    sizes, vertices, times = map(_numbers, files, ("a number of vertices", "a vertex", "a time"))
    for line, size in sizes:
        if not size:
            raise InputError(files[0], line, "an edge needs a vertex")
    _expect(files[1], vertices, sum(size for _, size in sizes), "vertices", files[0])
    _expect(files[2], times, len(sizes), "times", files[0])
    records, rest = [], iter(vertices)
    for (size_line, size), (time_line, time) in zip(sizes, times, strict=True):
        members = list(islice(rest, size))
        line = {files[1]: members[0][0], files[2]: time_line}.get(path, size_line)
        records.append((time, line, " ".join(str(v) for _, v in members)))
    return [(line, text) for _, line, text in sorted(records)]


def parse_scholp(lines: Lines, builder: Builder) -> None:
    for number, line in lines:
        builder.add(Record(number, True, line.split()))


def _exists(path: str) -> bool:
    try:
        return Path(path).exists()
    except OSError:  # reading it reports the cause
        return False


def _numbers(path: str, what: str) -> list[tuple[int, int]]:
    """The number on each line, with that line. Only a time may be negative."""
    numbers = []
    for line, text in read_lines(path):
        word = text.strip()
        sign = -1 if what == "a time" and word.startswith("-") else 1
        try:
            numbers.append((line, sign * whole(word[sign < 0 :], what)))
        except LineError as error:
            raise InputError(path, line, str(error)) from None
    return numbers


def _expect(path: str, found: list[tuple[int, int]], count: int, what: str, source: str) -> None:
    if len(found) != count:
        line = found[min(count, len(found) - 1)][0] if found else 1
        cause = f"{Path(source).name} calls for {count:,} {what}, but this file has {len(found):,}"
        raise InputError(path, line, cause)
