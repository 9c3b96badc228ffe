"""Clear away earlier outputs before a run, so that none can pass for new if the run fails or is stopped."""

import re
import zipfile
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from xlcoord.core.text import Text
from xlcoord.report.files import cannot_write
from xlcoord.report.json_report import RESULTS_FILE
from xlcoord.tables.sheets import FLEET_FILE, RESULTS_SUFFIX

FLEET_REPORT = "fleet.pdf"
_TEMPORARY = ".*.[0-9]*.tmp"


def _is_untouched_output(path: Path) -> bool:
    """Written by xlcoord, and not saved or signed by anyone since."""
    if path.suffix == ".xlsx":
        try:
            with zipfile.ZipFile(path) as archive:
                core, app = archive.read("docProps/core.xml"), archive.read("docProps/app.xml")
        except (KeyError, zipfile.BadZipFile):
            return False
        dates = set(re.findall(rb"<dcterms:(?:created|modified)[^>]*>([^<]*)", core))
        return len(dates) == 1 and b"xlcoord" in core and b"<Application>Microsoft Excel<" in app
    content = path.read_bytes()
    if path.suffix == ".pdf":
        return b"xlcoord-printout" in content and content.count(b"%%EOF") == 1 and b"/ByteRange" not in content
    return b"Software\0xlcoord" in content[:200] or content.startswith(b'{"format": ')


def _set_aside(path: Path) -> Path:
    suffix = RESULTS_SUFFIX if path.name.endswith(RESULTS_SUFFIX) else path.suffix
    names = (path.with_name(f"{path.name.removesuffix(suffix)}.edited-{number}{suffix}") for number in count(1))
    return path.rename(next(name for name in names if not name.exists()))


def clear_outputs(out: Path, names: Sequence[str], inputs: set[Path]) -> tuple[list[Text], list[Text]]:
    """Returns notes and errors. What someone has changed is renamed, never deleted; their other files stay."""
    own = [out / name for name in (FLEET_FILE, FLEET_REPORT, RESULTS_FILE, *(name + RESULTS_SUFFIX for name in names))]
    within = [path for name in names for path in _outputs_in(out / name)]
    return _clear([path for path in (*own, *out.glob(_TEMPORARY), *within) if path.resolve() not in inputs])


def clear_folder(folder: Path) -> tuple[list[Text], list[Text]]:
    return _clear(_outputs_in(folder))


def _outputs_in(folder: Path) -> list[Path]:
    files = [path for pattern in ("*.png", "*.pdf") for path in sorted(folder.glob(pattern)) if path.is_file()]
    return [path for path in files if ".edited-" not in path.name and _may_be_ours(path)] + list(
        folder.glob(_TEMPORARY)
    )


def _may_be_ours(path: Path) -> bool:
    try:
        return re.search(rb"xlcoord-printout|Software\0xlcoord", path.read_bytes()) is not None
    except OSError:
        return True


def _clear(paths: Sequence[Path]) -> tuple[list[Text], list[Text]]:
    notes, errors = [], []
    for path in filter(Path.is_file, paths):
        try:
            if path.suffix == ".tmp" or _is_untouched_output(path):
                path.unlink()
            else:
                message = Text("report.changed_someone_kept")
                notes.append(message(path=path, kept=_set_aside(path).name))
        except OSError as error:
            message = Text("report.file_out_date")
            errors.append(message(why=cannot_write(path, error)))
    return notes, errors
