"""Write outputs whole or not at all."""

import errno
import os
import re
import shutil
import sys
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from xlcoord.core.text import Text

Files = dict[Path, bytes | None]  # what each path is to hold; None removes it
_TEMPORARY = re.compile(r"\.(.+?)(?:\.old)?\.\d+\.tmp")


class OutputError(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


def write_whole(path: Path, content: bytes) -> None:
    replace_together({path: content})


def replace_together(files: Mapping[Path, bytes | None]) -> None:
    """Change all of the files, or none. Even after a kill each is whole, old or new, since it changes by one rename."""
    new = {path: _temporary(path, "") for path, content in files.items() if content is not None}
    old: dict[Path, Path] = {}
    changed: list[Path] = []
    path = Path()
    try:
        for path, temporary in new.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(files[path] or b"")
        for path in filter(Path.is_file, files if len(files) > 1 else ()):
            old[path] = _temporary(path, ".old")
            _duplicate(path, old[path])
        for path in sorted(files, key=old.__contains__):  # new names first: they may be copies of what is replaced
            if path in new:
                new[path].replace(path)
            else:
                path.unlink(missing_ok=True)
            changed.append(path)
    except BaseException as error:  # Ctrl-C too
        for done in reversed(changed):
            with suppress(OSError):
                old[done].replace(done) if done in old else done.unlink()
        if isinstance(error, OSError):
            raise OutputError(cannot_write(path, error)) from error
        raise
    finally:
        for temporary in (*new.values(), *old.values()):
            with suppress(OSError):
                temporary.unlink()


def _temporary(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}{role}.{os.getpid()}.tmp")


def _duplicate(path: Path, copy: Path) -> None:
    # Windows cannot delete any link to a file that is open, so a link there could be left behind.
    if sys.platform != "win32":
        with suppress(OSError):
            return copy.hardlink_to(path)
    shutil.copy2(path, copy)


def leftovers(folder: Path) -> dict[Path, str]:
    """The temporary files of a run that was killed, and the name that each was meant for."""
    try:
        names = os.listdir(folder)  # noqa: PTH208 (a batch asks once a study, and paths are slow to make)
    except OSError:
        return {}
    return {folder / name: match[1] for name in names if (match := _TEMPORARY.fullmatch(name))}


def cannot_write(path: Path, error: OSError) -> Text:
    return Text("outputs.cannot_write", path=path, cure=cure_for(error))


def cure_for(error: OSError) -> Text:
    """The system's own words are left out, since they may be in another language."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return Text("outputs.disk_full")
    if isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY, errno.EROFS):
        return Text("outputs.locked")
    if isinstance(error, FileExistsError | NotADirectoryError | IsADirectoryError):
        return Text("outputs.name_taken")
    return Text("outputs.other_fault", code=errno.errorcode.get(error.errno or 0, "?"))


def file_stem(words: str) -> str:
    """Users' words as part of a file name that any system accepts.

    >>> file_stem("Boyacá: 1/2 → Main (phase)")
    'Boyacá-1-2-Main-phase'
    """
    if sys.getfilesystemencoding() != "utf-8":  # as under a scheduler with no locale
        words = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", words)).encode("ascii", "replace").decode()
    return re.sub(r"\W+", "-", words).strip("-")[:60].rstrip("-")
