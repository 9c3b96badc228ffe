"""All the studies of a run, as the console and the fleet's workbook and report read them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from xlcoord.core.results import Problem
from xlcoord.core.text import Language, Text, name_key
from xlcoord.report.json_report import problem_json
from xlcoord.report.since import Since
from xlcoord.report.work_list import Item
from xlcoord.study import Settings, Study


class Visit(NamedTuple):
    substation: str
    to_set: list[str]
    to_replace: list[str]


@dataclass
class Fleet:
    """Its items are worst first. Problems, notes and digests each come after the name of their file."""

    items: list[Item]
    problems: list[tuple[str, Problem]]
    notes: list[tuple[str, Problem]]
    digests: list[tuple[str, str]]
    settings: list[Settings]
    fault_list: tuple[Study, list[Problem]] | None = None  # and its unmatched rows
    since: Since | None = None

    @cached_property
    def visits(self) -> list[Visit]:
        """Each substation with a setting sheet or a relay to replace, the one with the worst device first."""
        visits: dict[str, Visit] = {}
        for item in self.items:
            if item.gets_sheet or item.action == "replace":
                visit = visits.setdefault(name_key(item.substation), Visit(item.substation, [], []))
                (visit.to_set if item.gets_sheet else visit.to_replace).append(item.name)
        return list(visits.values())

    def add_fault_list(self, fault_list: Study, unmatched: list[Problem]) -> None:
        self.fault_list = (fault_list, unmatched)
        self.problems += [(fault_list.source, problem) for problem in fault_list.problems]
        self.notes += [(fault_list.source, note) for note in (*fault_list.notes, *unmatched)]
        self.digests.append((fault_list.source, fault_list.sha256 or ""))
        if zones := sorted(item.title for item in self._not_updated()):
            message = Text("report.no_new_level_only")
            self.notes.append((fault_list.source, Problem(None, None, message(zones=zones))))

    def _not_updated(self) -> list[Item]:
        return [item for item in self.items if any(each.code == "fault-level-missing" for each in item.findings)]

    def fault_list_json(self, lang: Language) -> dict[str, Any] | None:
        return self.fault_list and {
            "source": self.fault_list[0].source,
            "sha256": self.fault_list[0].sha256,
            "unmatched": [problem_json(problem, lang) for problem in self.fault_list[1]],
            "not_updated": [{"substation": item.substation, "name": item.name} for item in self._not_updated()],
        }

    def since_json(self) -> dict[str, Any] | None:
        if self.since is None:
            return None
        return {"source": self.since.source, "findings": [each._asdict() for each in self.since.changes]}
