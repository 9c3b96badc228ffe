"""Write outputs whole or not at all."""

import errno
import os
import re
import sys
import unicodedata
from pathlib import Path

from xlcoord.core.text import Text


class OutputError(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


def write_whole(path: Path, content: bytes) -> None:
    """Write under a temporary name, then rename."""
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            temporary.write_bytes(content)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(cannot_write(path, error)) from error


def cannot_write(path: Path, error: OSError) -> Text:
    if error.errno == errno.ENOSPC:
        cure = Text("report.disk_full_free_some")
    elif isinstance(error, PermissionError):
        cure = Text("report.open_excel_another_program")
    else:
        cure = Text("report.choose_another_name_folder")
    message = Text("report.cannot_write")
    return message(path=path, reason=error.strerror, cure=cure)


def file_stem(words: str) -> str:
    """Users' words as part of a file name that any system accepts.

    >>> file_stem("Boyacá: 1/2 → Main (phase)")
    'Boyacá-1-2-Main-phase'
    """
    if sys.getfilesystemencoding() != "utf-8":  # as under a scheduler with no locale
        words = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", words)).encode("ascii", "replace").decode()
    return re.sub(r"\W+", "-", words).strip("-")[:60].rstrip("-")
