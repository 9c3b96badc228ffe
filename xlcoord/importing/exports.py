"""Read an exported network, in whichever format its name tells."""

import hashlib
from collections.abc import Container
from pathlib import Path

from xlcoord.core.text import Text, literal
from xlcoord.importing.assemble import Imported, assemble
from xlcoord.importing.dgs.topology import read_dgs
from xlcoord.reading.grid import UnreadableFile
from xlcoord.reading.reader import read_bytes


def read_export(path: Path, ties: Container[str] = ()) -> Imported:
    """`ties` are the keys of the switches to keep as rows even when closed. A file that is refused raises."""
    content, suffix = read_bytes(path), path.suffix.lower()
    if not content.strip():
        raise UnreadableFile(Text("importing.empty_file"))
    if suffix == ".dgs":
        draft = read_dgs(content)
    elif suffix == ".json":
        from xlcoord.importing.pandapower.topology import read_pandapower  # loads pandas

        draft = read_pandapower(content)
    else:
        raise UnreadableFile(Text("importing.wrong_format"))
    draft.notes.append(("file", literal("SHA-256 {digest}", digest=hashlib.sha256(content).hexdigest())))
    return assemble(draft, path.name, ties)
