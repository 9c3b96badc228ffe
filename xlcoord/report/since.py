"""Each finding of this review and of the last: new, still open or mended."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from xlcoord.core.results import INCOMPLETE
from xlcoord.core.text import Language, Text, name_key
from xlcoord.core.version import __version__
from xlcoord.engine import review_study
from xlcoord.reading.frames import criteria_rows, python_sheet
from xlcoord.reading.reader import read_sheets
from xlcoord.report.differences import Studies, matched_devices
from xlcoord.report.json_report import study_json
from xlcoord.report.work_list import Item
from xlcoord.study import Study
from xlcoord.tables.result_cells import element_mark

State = Literal["new", "open", "mended", "accepted", "withdrawn", "unchecked"]
STATES: dict[State, Text] = {
    "new": Text("report.new"),
    "open": Text("report.still_open"),
    "mended": Text("report.mended"),
    "accepted": Text("report.now_accepted"),
    "withdrawn": Text("report.withdrawn"),
    "unchecked": Text("report.not_checked_again"),
}


class Change(NamedTuple):
    substation: str
    name: str
    element: str | None
    code: str
    severity: str
    state: State

    def device(self, lang: Language) -> str:
        return self.name + element_mark(self.element).render(lang)


@dataclass
class Since:
    source: str
    changes: list[Change]
    lang: Language

    @cached_property
    def _new(self) -> set[tuple[str, str, str]]:
        return {(each.substation, each.device(self.lang), each.code) for each in self.changes if each.state == "new"}

    def is_new(self, item: Item, code: str) -> bool:
        return (item.substation, item.name, code) in self._new

    def failures(self) -> dict[State, list[Change]]:
        """The rarer states only where there are any."""
        found = {
            state: [each for each in self.changes if (each.state, each.severity) == (state, "fail")] for state in STATES
        }
        return {state: listed for state, listed in found.items() if listed or state in ("new", "open", "mended")}


def compare(source: str, last: Studies, this: Studies, lang: Language) -> Since:
    changes = []
    today = {
        id(old): again
        for study in filter(is_of_other_version, last)
        for old, again in matched_devices([study], [_by_present_rules(study, lang)])
    }
    for old, new in matched_devices(last, this):
        was, now, device = _standing(old), _standing(new), new or old
        states: list[tuple[str, str, State]] = [
            (code, severity, "open" if was.get(code) in ("fail", severity) else "new") for code, severity in now.items()
        ]
        states += [
            (code, severity, _fate(code, severity, old, today.get(id(old), old), new))
            for code, severity in was.items()
            if now.get(code) not in ("fail", severity)
        ]
        changes += [Change(device["substation"], device["name"], device["element"], *each) for each in states]
    return Since(source, sorted(changes, key=lambda each: (each.severity, list(STATES).index(each.state))), lang)


def is_of_other_version(study: Mapping[str, Any]) -> bool:
    return study.get("version") != __version__


def _by_present_rules(recorded: Mapping[str, Any], lang: Language) -> dict[str, Any]:
    """Its results again, from the inputs that it records."""
    tables = {table: list(rows) for table, rows in recorded["inputs"].items()}
    for device in recorded["devices"]:
        tables.setdefault(device["table"], []).append(device["inputs"])
    tables["Study"] = [row for criteria in tables.get("Study", ()) for row in criteria_rows(criteria)]
    study = read_sheets([python_sheet(table, rows) for table, rows in tables.items()], Study())
    return study_json(review_study(study), lang)


def _standing(device: Mapping[str, Any]) -> dict[str, str]:
    """The gravest severity of each code. What only a proposal fails is no fault of what is in service."""
    findings = [
        each
        for each in device.get("findings", ())
        if each["severity"] != "note" and not each.get("accepted") and each.get("settings") != ["proposed"]
    ]
    return {each["code"]: each["severity"] for each in sorted(findings, key=lambda each: each["severity"] == "fail")}


def _compared(device: Mapping[str, Any], code: str, *outcomes: str) -> set[str]:
    """The other devices and equipment against which its settings in service had that check."""
    checks = (each for each in device.get("checks") or () if (each["code"], each["settings"]) == (code, "existing"))
    return {name_key(each["subject"]) for each in checks if each["subject"] and each["outcome"] in outcomes}


def _fate(code: str, severity: str, old: Mapping[str, Any], again: Mapping[str, Any], new: Mapping[str, Any]) -> State:
    """`again` is the device as it was, by today's rules. What they would not have found, nobody has mended."""
    if _standing(again).get(code) in ("fail", severity):
        return _why_gone(code, again, new)
    if (state := _why_gone(code, old, new)) != "mended":
        return state
    return "withdrawn" if again and again["status"] != "error" else "unchecked"


def _why_gone(code: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> State:
    """A finding is mended only if its check was made again. Emptying `upstream` mends no margin."""
    if not new or new["status"] == "error":
        return "unchecked"
    if any(each["code"] == code and each["accepted"] for each in new["findings"]):
        return "accepted"
    if "bad-input" in code:
        return "mended"
    if any(each["code"] == INCOMPLETE for each in new["findings"]):
        return "unchecked"
    if new["checks"] is not None and (failed := _compared(old, code, "failed")):
        return "mended" if failed <= _compared(new, code, "passed", "failed") else "unchecked"
    not_made = {each["code"] for each in new["not_checked"] if "existing" in each["settings"]}
    return "unchecked" if not_made & {code, "existing-missing"} else "mended"
