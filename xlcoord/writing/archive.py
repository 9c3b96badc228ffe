"""A workbook zipped quickly. XlsxWriter's own compression takes a tenth of a large run, for a file a fifth smaller."""

import io
import zipfile
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.packager import Packager


class _HeldParts(Packager):  # type: ignore[misc]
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
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            while self.parts:
                content, name, is_binary = self.parts.pop(0)
                method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
                data = content.getvalue() if is_binary else content.getvalue().encode()
                archive.writestr(zipfile.ZipInfo(name), data, method, compresslevel=1)
        return buffer.getvalue()
