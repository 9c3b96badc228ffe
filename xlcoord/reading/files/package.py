"""What .xlsx and .xlsb files share: a zip of related parts, the format stamp, and what number formats mean."""

import datetime
import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any
from xml.etree.ElementTree import fromstring

from xlcoord.core.text import Text
from xlcoord.reading.files.limits import require_unpacked_size
from xlcoord.reading.grid import UnreadableFile, number_marker
from xlcoord.tables.cells import CellError
from xlcoord.tables.sheets import FORMAT, FORMAT_PROPERTY, is_generated

Marker = Callable[[float], Any]
_BUILT_IN = dict.fromkeys((9, 10), "0%") | dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48)), "d")
_NOT_CODES = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]', re.I)
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Package:
    """Parts are found by the last word of their relationship, which Strict Open XML spells as the usual kind does."""

    def __init__(self, content: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(content))
        require_unpacked_size(self.archive)
        self._names = {name.replace("\\", "/").lower(): name for name in self.archive.namelist()}
        top = dict(self._related("").values())
        self.workbook = top["officeDocument"]
        self.related = self._related(self.workbook)
        self.parts = dict(self.related.values())
        custom = top.get("custom-properties") or top.get("customProperties")
        listed = fromstring(self.archive.read(custom)) if custom else ()
        self.stamp = next((each[0].text for each in listed if each.get("name") == FORMAT_PROPERTY), None)
        if int(float(self.stamp or FORMAT)) > FORMAT:
            raise UnreadableFile(Text("reading.workbook_format_newer_xlcoord", stamp=self.stamp))

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """By identifier: the kind and the name of each part that this one refers to."""
        folder, name = posixpath.split(part)
        found = {}
        for link in fromstring(self.archive.read(self._names[posixpath.join(folder, "_rels", f"{name}.rels").lower()])):
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/").lower()
            if target in self._names:
                found[link.get("Id", "")] = link.get("Type", "").rpartition("/")[2], self._names[target]
        return found

    def read(self, kind: str) -> bytes:
        return self.archive.read(self.parts[kind]) if kind in self.parts else b""

    def sheet_part(self, name: str, identifier: str) -> str | None:
        """None for a chart or macro sheet, and for those that xlcoord writes afresh."""
        kind, part = self.related[identifier]
        return part if kind == "worksheet" and not (self.stamp and is_generated(name)) else None


def style_markers(format_ids: Iterable[int], patterns: Mapping[int, str], from_1904: bool) -> dict[int, Marker]:
    """By style: what its number format makes of a number, where that changes the meaning."""
    known = _BUILT_IN | dict(patterns)
    return {style: marker for style, each in enumerate(format_ids) if (marker := _marker(known.get(each), from_1904))}


@lru_cache(maxsize=256)
def _marker(pattern: str | None, from_1904: bool) -> Marker | None:
    if pattern and re.search("[dmyhs]", _NOT_CODES.sub("", pattern).split(";")[0], re.I):
        return partial(_date, from_1904=from_1904)
    return number_marker(pattern) if pattern else None


def _date(days: float, from_1904: bool) -> Any:
    """
    >>> str(_date(36647, False)), str(_date(1, False)), str(_date(0.5, True))
    ('2000-05-01 00:00:00', '1900-01-01 00:00:00', '12:00:00')
    """
    # Excel counts a 29 February 1900.
    start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30 + (days < 60))
    with suppress(OverflowError):
        moment = start + datetime.timedelta(seconds=round(days * 86400))
        return moment.time() if 0 <= days < 1 else moment
    return CellError("#VALUE!")


def unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
