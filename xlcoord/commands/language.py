"""The language to speak in: by the flag, else the study, else the system."""

from collections.abc import Sequence
from pathlib import Path

from xlcoord.core.messages import Language
from xlcoord.reading.reader import read_study
from xlcoord.reading.sources import find_sources
from xlcoord.system import system_language


def language_for(asked: Language | None, paths: Sequence[Path]) -> Language:
    """For a command that has not read its study yet. The first study decides."""
    studies = (read_study(source) for source in find_sources(paths[:1])[:1]) if not asked else ()
    return asked or next((study.settings.language for study in studies), None) or system_language()
