"""A folder of results that several runs may share: whose files are whose, and what a run must leave alone."""

import json
import os
from collections import Counter
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from xlcoord.reading.reader import Source
from xlcoord.report import json_report
from xlcoord.report.files import Files, OutputError, cannot_write
from xlcoord.report.stale import FLEET_REPORT
from xlcoord.tables.sheets import FLEET_FILE, RESULTS_SUFFIX

FLEET_FILES = (FLEET_FILE, FLEET_REPORT, json_report.RESULTS_FILE)
_CARRIED = "earlier_run"


class Owner(NamedTuple):
    """An entry of `outputs` in results.json."""

    name: str  # of its workbook and folder
    source: str  # as in `studies`
    path: str  # from the folder of results


class ResultsFolder:
    def __init__(self, out: Path) -> None:
        self.out = out
        listed = self._read(heading_only=True).get("outputs")
        try:
            owners = [Owner(**each) for each in listed or ()]
        except TypeError:
            owners = []
        if listed is None:  # written by a version that did not list them
            owners = [self.owner(Path(each["source"]).stem, Path(each["source"])) for each in self._studies()]
        self.owners = {each.path: each for each in owners if (out / f"{each.name}{RESULTS_SUFFIX}").exists()}

    def _read(self, heading_only: bool = False) -> dict[str, Any]:
        try:
            with (self.out / json_report.RESULTS_FILE).open("rb") as file:
                first = file.readline()
                is_heading = heading_only and first.rstrip().endswith(b'"studies": [')
                return dict(json.loads(first + (b"]}" if is_heading else file.read())))
        except (OSError, ValueError, TypeError):
            return {}

    def _studies(self) -> list[dict[str, Any]]:
        return [each for each in self._read().get("studies") or () if isinstance(each, dict) and each.get("source")]

    def owner(self, name: str, study: Path) -> Owner:
        try:
            path = Path(os.path.relpath(study.resolve(), self.out.resolve()))
        except ValueError:  # on another drive
            path = study.resolve()
        return Owner(name, str(study), path.as_posix())

    def name_studies(self, sources: Sequence[Source]) -> list[Owner]:
        """A study keeps the name it had. A new name is distinct whatever its case, and never that of an input."""
        counts = Counter(source.name.lower() for source in sources)
        out = self.out.resolve()
        inputs = {
            source.path.name.lower().removesuffix(RESULTS_SUFFIX)
            for source in sources
            if source.path.name.lower().endswith(RESULTS_SUFFIX) and source.path.resolve().parent == out
        }
        others = {each.name.lower() for each in self.owners.values() if (out / each.path).exists()}
        taken, owners = inputs | others, []
        for source in sources:
            stem = source.name or "study"
            owner = self.owner(stem, source.path)
            if (earlier := self.owners.get(owner.path)) and earlier.name.lower() not in inputs:
                name = earlier.name
            else:
                if counts[stem.lower()] > 1 or stem.lower() in others:
                    stem = f"{source.path.resolve().parent.name}-{stem}"
                names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
                name = next(each for each in names if each.lower() not in taken)
            taken.add(name.lower())
            owners.append(owner._replace(name=name))
        return owners

    def others(self, written: Sequence[Owner]) -> list[Owner]:
        """The studies whose files this run leaves as they are."""
        names = {each.name.lower() for each in written}
        return [each for each in self.owners.values() if each.name.lower() not in names]

    def keep_earlier(self, asked: Sequence[Owner], written: Sequence[Owner]) -> tuple[list[bytes], Files]:
        """What the last fleet files say of studies that this run leaves alone.

        Returns the entries that stay in results.json, since this run repeats a part of the last; and copies of the
        files, unless an earlier run has made those already.
        """
        left = {each.source for each in self.others(written)}
        studies = self._studies() if left else []
        repeated = {self.owners[each.path].source for each in asked if each.path in self.owners}
        is_repeat = any(each["source"] in repeated for each in studies)
        others = [each for each in studies if each["source"] in left and (each.get("devices") or each.get("faults"))]
        staying = [each for each in others if is_repeat and each["source"] not in repeated]
        entries = [json_report.dump(each | {_CARRIED: True}).encode() for each in staying]
        return entries, {} if len(others) == sum(_CARRIED in each for each in staying) else self._copies()

    def _copies(self) -> Files:
        folder = next(path for number in count(1) if not (path := self.out / f"earlier-{number}").exists())
        copies: Files = {}
        for path in filter(Path.is_file, (self.out / name for name in FLEET_FILES)):
            try:
                copies[folder / path.name] = path.read_bytes()
            except OSError as error:
                raise OutputError(cannot_write(path, error)) from error
        return copies
