"""A workbook zipped quickly. XlsxWriter's own compression takes a tenth of a large run, for a file a fifth smaller."""

import io
import zipfile
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.packager import Packager

_PIECES_AT_ONCE = 1000


class _Pieces(io.StringIO):
    """XML kept as it was written. Joining a large sheet's, and encoding that, would hold it three times over."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self.write = self.pieces.append  # type: ignore[assignment,method-assign]


class _HeldParts(Packager):  # type: ignore[misc]
    def _filename(self, xml_filename: str) -> _Pieces:
        self.filenames.append((part := _Pieces(), xml_filename, False))
        return part

    def _create_package(self) -> list[Any]:
        self.workbook.parts = super()._create_package()
        return []


class QuickWorkbook(Workbook):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(io.BytesIO(), {"in_memory": True, "remove_timezone": True})
        self.parts: list[tuple[Any, str, bool]] = []

    def _get_packager(self) -> Packager:
        return _HeldParts()

    def to_bytes(self) -> bytes:
        self.close()
        with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for content, name, is_binary in self.parts:
                if is_binary:
                    method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
                    archive.writestr(zipfile.ZipInfo(name), content.getvalue(), method, compresslevel=1)
                    continue
                with archive.open(name, "w") as member:
                    for start in range(0, len(content.pieces), _PIECES_AT_ONCE):
                        member.write("".join(content.pieces[start : start + _PIECES_AT_ONCE]).encode())
                content.pieces.clear()
        for sheet in self.worksheets():  # which only the collector would free
            sheet.table.clear()
        return buffer.getvalue()
