"""The text of a PowerFactory DGS export, as objects by their IDs."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress

from xlcoord.core.text import Text
from xlcoord.importing.entry import Entry
from xlcoord.reading.files.csv_file import decode
from xlcoord.reading.files.limits import MOST_ROWS
from xlcoord.reading.grid import UnreadableFile

MOST_LINES = 10 * MOST_ROWS  # a bus comes with its cubicles, switches and drawing
_READ = ("Elm", "Typ", "Sta", "Rel")  # the other classes are drawings, folders and time series
_HEADER = re.compile(r"\$\$\s*(\w+)\s*;(.*)")
_NOT_DGS = Text("importing.not_dgs")


def read_objects(content: bytes) -> tuple[dict[str, Entry], Entry | None]:
    """The objects; and the last one if no line end follows it, since its last number may then be cut short."""
    if max(content.count(b"\n"), content.count(b"\r")) > MOST_LINES:
        raise UnreadableFile(Text("importing.too_many_lines", most=MOST_LINES))
    try:
        text = decode(content)[0].rstrip("\x1a")
    except UnreadableFile as error:
        raise UnreadableFile(_NOT_DGS) from error
    if not re.search(r"\$\$\s*\w+\s*;", text[:1_000_000]):
        raise UnreadableFile(_NOT_DGS)
    if "\x00" in text:
        raise UnreadableFile(Text("importing.zero_bytes", number=text.count("\n", 0, text.index("\x00")) + 1))
    lines = re.split(r"\r*\n|\r", text)
    objects: dict[str, Entry] = {}
    unended = None
    for number, entry in _entries(lines):
        if entry.text("OP").upper() in ("D", "I"):  # to be deleted, or ignored
            continue
        if not entry.id or objects.setdefault(entry.id, entry) is not entry:
            raise UnreadableFile(Text("importing.repeated_id", number=number, id=entry.id[:40]))
        unended = entry if number == len(lines) else None
    return objects, unended


def _entries(lines: list[str]) -> Iterator[tuple[int, Entry]]:
    kind, keys = "", [""]
    for number, line in enumerate(map(str.strip, lines), 1):
        if line.startswith("$"):
            if not (header := _HEADER.fullmatch(line)) or line.count("(") != line.count(")"):
                raise UnreadableFile(Text("importing.broken_header", number=number))
            kind, keys = header[1], [part.partition("(")[0].strip() for part in header[2].rstrip("; ").split(";")]
        elif kind.startswith(_READ) and line.strip("; ") and not line.startswith("*"):
            fields = _fields(line, keys)
            if len(fields) != len(keys):
                message = Text("importing.broken_row")
                raise UnreadableFile(message(number=number, kind=kind, found=len(fields), expected=len(keys)))
            attributes = dict(zip(keys, fields, strict=True))
            yield (
                number,
                Entry(kind, (attributes.get("ID") or attributes.get("FID", "")).strip(), attributes, "loc_name"),
            )


def _fields(line: str, keys: list[str]) -> list[str]:
    """
    >>> _fields('1;"A;B";;', ["ID", "loc_name", "fold_id"]), _fields("1;1;2;8;9;x", ["ID", "GPS:MATRIX", "loc_name"])
    (['1', 'A;B', ''], ['1', '', 'x'])
    """
    fields = line.split(";")
    if '"' in line:
        with suppress(csv.Error):  # a lone quotation mark is part of a name
            fields = next(csv.reader([line], delimiter=";", strict=True, skipinitialspace=True))
    if (surplus := len(fields) - len(keys)) > 0:
        matrices = [index for index, key in enumerate(keys) if key.endswith(":MATRIX")]
        if len(matrices) == 1:  # one heading for any number of fields
            fields[matrices[0] : matrices[0] + surplus + 1] = [""]
        elif not "".join(fields[-surplus:]).strip():
            del fields[-surplus:]
    return fields
