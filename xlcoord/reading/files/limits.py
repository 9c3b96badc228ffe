"""The most that is read, and refusals that come before the work."""

import re
import zipfile
from collections.abc import Iterator
from itertools import islice

from xlcoord.core.text import Text
from xlcoord.reading.grid import UnreadableFile

MOST_FILE_MB, MOST_UNPACKED_MB, MOST_ROWS = 100, 500, 200_000
MOST_CELLS = 100 * MOST_ROWS
_CHUNK = 1 << 22


def require_file_size(size: int) -> None:
    if size > MOST_FILE_MB * 1e6:
        message = Text("reading.file_over_limit_mb")
        raise UnreadableFile(message(most=MOST_FILE_MB))


def require_unpacked_size(archive: zipfile.ZipFile) -> None:
    # zipfile never gives more of a part than its stated size, so that size can be trusted.
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_MB * 1e6:
        message = Text("reading.unpacked_workbook_over_limit")
        raise UnreadableFile(message(most=MOST_UNPACKED_MB))


def require_row_count(filled: int, cells: int = 0) -> None:
    if filled > MOST_ROWS + 1:  # one is the header
        message = Text("reading.table_over_limit_rows")
        raise UnreadableFile(message(most=MOST_ROWS))
    if cells > MOST_CELLS:
        raise UnreadableFile(Text("reading.sheet_spreads_over_too"))


def require_line_count(content: bytes) -> None:
    if len(content) > MOST_ROWS:
        require_row_count(sum(1 for _ in islice(re.finditer(rb"[0-9A-Za-z][^\r\n]*", content), MOST_ROWS + 2)))


def split_part(archive: zipfile.ZipFile, name: str, separator: bytes) -> Iterator[list[bytes]]:
    """A part of an archive in batches of pieces that each ended with `separator`; the last batch is what is left."""
    rest = b""
    with archive.open(name) as part:
        while chunk := part.read(_CHUNK):
            *pieces, rest = (rest + chunk).split(separator)
            if len(rest) > _CHUNK:  # rows that hold only a height have no end tag; a few are kept, to be counted
                rest = rest[: _CHUNK // 8] + re.sub(rb"<row [^<>]*/>", b"", rest[_CHUNK // 8 :])
                require_row_count(0, len(rest) // 4)
            yield pieces
    yield [rest]
