"""What new outputs do to the earlier ones: none stays to pass for new, and none that someone has changed is lost."""

import re
import zipfile
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from xlcoord.core.text import Text
from xlcoord.report.files import Files, OutputError, cannot_write, leftovers, replace_together
from xlcoord.tables.sheets import RESULTS_SUFFIX

FLEET_REPORT = "fleet.pdf"


def replace_outputs(files: Files) -> list[Text]:
    """All or none. What someone has edited or signed is kept under another name, and the notes say so."""
    kept: Files = {}
    notes = []
    for path in filter(Path.is_file, files):
        try:
            if path.suffix != ".tmp" and not _is_untouched_output(path):
                kept[copy := _edited_name(path)] = path.read_bytes()
                notes.append(Text("outputs.edited_kept", path=path, kept=copy.name))
        except OSError as error:
            raise OutputError(cannot_write(path, error)) from error
    replace_together(kept | files)
    return notes


def outputs_in(folder: Path) -> Files:
    """The removal of the plots and reports in a study's folder. Other people's files stay."""
    files = [path for pattern in ("*.png", "*.pdf") for path in sorted(folder.glob(pattern)) if path.is_file()]
    ours = [path for path in files if ".edited-" not in path.name and _may_be_ours(path)]
    return dict.fromkeys([*ours, *leftovers(folder)])


def outputs_named(folder: Path, names: Iterable[str]) -> Files:
    """The removal of these files, and of what a killed run left of them."""
    paths = [folder / name for name in names]
    left = [path for path, name in leftovers(folder).items() if folder / name in paths]
    return dict.fromkeys([*filter(Path.is_file, paths), *left])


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


def _edited_name(path: Path) -> Path:
    suffix = RESULTS_SUFFIX if path.name.endswith(RESULTS_SUFFIX) else path.suffix
    names = (path.with_name(f"{path.name.removesuffix(suffix)}.edited-{number}{suffix}") for number in count(1))
    return next(name for name in names if not name.exists())


def _may_be_ours(path: Path) -> bool:
    try:
        return re.search(rb"xlcoord-printout|Software\0xlcoord", path.read_bytes()) is not None
    except OSError:
        return True
