"""DynMatch's .seq format: `# n count`, then `1 u v` to insert and `0 u v` to delete."""

import re
from typing import Final

from dynoracle.invariants._errors import quote

from ._stream import LineError, Record, Stream

_HEADER: Final = re.compile(r"\s*#\s*[0-9]+\s+([0-9]{1,40})\s*")


class DynMatchParser:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._promised: int | None = None
        self._count = 0

    @staticmethod
    def recognises(path: str, first_line: str, first_words: list[str]) -> bool:
        """Other formats also have three numbers a line, so the header or the name must agree."""
        return bool(_HEADER.fullmatch(first_line)) or path.lower().endswith(".seq")

    def parse(self, line: str) -> Record | None:
        words = line.partition("#")[0].split()
        if not words:
            if self._promised is None and not self._count and (header := _HEADER.fullmatch(line)):
                self._promised = int(header[1])
            return None
        if len(words) != 3 or words[0] not in ("0", "1"):
            raise LineError(f"a line is '1 u v' or '0 u v', not {quote(line.strip())}")
        for word in words[1:]:
            if not (word.isascii() and word.isdigit()):
                raise LineError(f"a vertex must be a whole number, not {quote(word)}")
        self._count += 1
        return Record(words[0] == "1", [word.lstrip("0") or "0" for word in words[1:]])

    def finish(self) -> None:
        # Published files have wrong counts, so this cannot be an error.
        if self._promised not in (None, self._count):
            self._stream.warnings.append(
                f"the header promises {self._promised:,} updates, but the file has {self._count:,}"
            )
