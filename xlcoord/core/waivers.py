"""The `Exceptions` table: findings that someone has approved for a while, so that they do not bury new ones."""

import datetime
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Annotated, NamedTuple

from xlcoord.core.columns import ELEMENT, ELEMENTS, NAME, SUBSTATION, Column, Record
from xlcoord.core.findings import finding_titles
from xlcoord.core.ledger import Ledger
from xlcoord.core.results import INCOMPLETE, OUT_OF_DATE, Device, Finding, Problem
from xlcoord.core.rows import InputError, Row, require
from xlcoord.core.text import Text, fold, literal, name_key, suggestion
from xlcoord.core.verdicts import acceptance, check_title, worsened

_BAD_INPUT = ("bad-input", "depends-on-bad-input", INCOMPLETE)
_NO_EVIDENCE = ("nothing-checked", "no-fault-level", "knee-missing")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})([ T][\d:.]+)?")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})")
Place = tuple[str, str]


class Waiver(Record):
    substation: Annotated[str, SUBSTATION] = ""
    name: Annotated[str, replace(NAME, help=Text("core.waiver_name.help"), aliases=(*NAME.aliases, "bus", "barra"))] = (
        ""
    )
    finding: Annotated[str, Column(Text("core.waiver_finding"), Text("core.waiver_finding.help"), kind="text")] = ""
    reason: Annotated[str, Column(Text("core.waiver_reason"), Text("core.waiver_reason.help"), kind="text")] = ""
    approved_by: Annotated[str, Column(Text("core.approved_by"), Text("core.approved_by.help"), kind="text")] = ""
    until: Annotated[str, Column(Text("core.until"), Text("core.until.help"), kind="date")] = ""
    # These narrow it, so that it cannot bury a new or graver finding of the same code.
    element: Annotated[str | None, replace(ELEMENT, help=Text("core.waiver_element.help"))] = None
    against: Annotated[str, Column(Text("core.waiver_against"), Text("core.waiver_against.help"), kind="text")] = ""
    warning_only: Annotated[bool, Column(Text("core.warning_only"), Text("core.warning_only.help"), kind="flag")] = (
        False
    )


class _Entry(NamedTuple):
    waiver: Waiver
    code: str
    in_force: bool

    def covers(self, finding: Finding) -> bool:
        waiver = self.waiver
        return (
            finding.code == self.code
            and not (waiver.warning_only and finding.severity == "fail")
            and name_key(waiver.against) in ("", name_key(finding.subject))
        )


@dataclass
class Waivers:
    ledger: Ledger
    entries: dict[Row, _Entry] = field(default_factory=dict)
    in_force: dict[Place, list[_Entry]] = field(default_factory=dict)

    def codes(self, substation: str, name: str, element: str | None = None) -> frozenset[str]:
        """The codes whose fails are accepted on a device, for `blockers`."""
        entries = self.in_force.get(_place(substation, name), ()) if self.in_force else ()
        own = (each for each in entries if each.waiver.element in (None, element) and not each.waiver.warning_only)
        return frozenset(acceptance(each.code, each.waiver.against) for each in own)


def _place(substation: str, name: str) -> Place:
    return name_key(substation), name_key(name)


def possible_dates(words: str) -> list[datetime.date]:
    """What a typed date may mean, earliest first.

    >>> [list(map(str, possible_dates(each))) for each in ("2027-3-31", "31/03/2027", "1/2/2027", "March")]
    [['2027-03-31'], ['2027-03-31'], ['2027-01-02', '2027-02-01'], []]
    """
    readings = []
    if parts := _YEAR_FIRST.fullmatch(words):
        readings = [parts.group(1, 2, 3)]
    elif parts := _YEAR_LAST.fullmatch(words):
        readings = [parts.group(3, 2, 1), parts.group(3, 1, 2)]
    dates = set()
    for reading in readings:
        with suppress(ValueError):
            dates.add(datetime.date(*map(int, reading)))
    return sorted(dates)


def collect_waivers(earlier: Ledger, study_date: str, today: datetime.date) -> Waivers:
    """A bad row accepts nothing, so no result depends on it."""
    waivers = Waivers(ledger := earlier.next_stage())
    rows = ledger.study.rows_of(Waiver, "Exceptions")
    # Of two readings of the study's date, the later accepts less.
    judged_on = max(possible_dates(study_date), default=today)
    if rows and study_date and len(possible_dates(study_date)) != 1:
        ledger.notes.append(Problem(None, None, Text("core.study_date_unclear", typed=study_date, date=judged_on)))
    for row in rows:
        with ledger.attempt(row):
            waiver = ledger.need(row)
            require(waiver, "finding", "reason", "approved_by", "until")
            entry = waivers.entries[row] = _Entry(waiver, _code(waiver.finding), judged_on <= _last_day(waiver.until))
            if entry.in_force:
                waivers.in_force.setdefault(_place(waiver.substation, waiver.name), []).append(entry)
    return waivers


def _code(typed: str) -> str:
    """A finding by its code or by its title in any language. An unknown one stays, to match nothing."""
    named = (code for code, title in finding_titles().items() if fold(typed) in map(fold, (code, *title.spellings)))
    code = next(named, typed)
    if code in _BAD_INPUT:
        raise InputError(("finding", Text("core.bad_input_not_accepted")))
    if code in _NO_EVIDENCE:
        raise InputError(("finding", Text("core.no_evidence_not_accepted")))
    if code == "no-safe-setting":
        raise InputError(("finding", Text("core.accept_the_blocker")))
    return code


def _last_day(typed: str) -> datetime.date:
    if len(dates := possible_dates(typed)) != 1:
        raise InputError(("until", Text("core.date_unclear", typed=typed)))
    return dates[0]


class Accepted(NamedTuple):
    ledger: Ledger
    devices: dict[Row, Device]
    results: dict[Row, Device]  # of the exceptions' own rows


def accept_findings(waivers: Waivers, reviewed: Mapping[Row, Device]) -> Accepted:
    ledger, devices, results = waivers.ledger.next_stage(), dict(reviewed), {}
    rows_at: dict[Place, list[Row]] = {}
    for row, device in devices.items() if waivers.entries else ():
        rows_at.setdefault(_place(device.substation, device.name), []).append(row)
    for row in ledger.study.rows("Exceptions"):
        result = results[row] = Device(row.text("substation"), row.text("name"), "Exceptions")
        if entry := waivers.entries.get(row):
            named = rows_at.get(_place(result.substation, result.name), [])
            named = [each for each in named if entry.waiver.element in (None, devices[each].element)]
            matched = [each for each in named if any(map(entry.covers, devices[each].findings))]
            result.values["until"] = entry.waiver.until
            waiting = [found for each in named for found in devices[each].findings if found.code == OUT_OF_DATE]
            result.findings += waiting[:1]  # whether it matches a finding is not known yet
            if warning := _warning(entry, bool(matched or waiting), bool(named), reviewed):
                result.findings.append(warning)
                said = literal("{word}: {message}", word=Text("tables.warning"), message=warning.message)
                ledger.notes.append(row.problem("finding" if entry.in_force else "until", said))
            elif breadth := _breadth(entry, [devices[each] for each in matched]):
                ledger.notes.append(row.problem("finding", breadth))
            for each in matched or named:
                old = devices[each]
                devices[each] = replace(old, findings=[*old.findings, warning]) if warning else _accepted(old, entry)
        ledger.close(row, result)
    return Accepted(ledger, devices, results)


def _accepted(device: Device, entry: _Entry) -> Device:
    """What was approved is most likely the finding in service, so a sheet that makes it graver says so."""
    waiver = entry.waiver
    by = Text("core.accepted_by", approver=waiver.approved_by, until=waiver.until, reason=waiver.reason)
    device = replace(
        device, findings=[each._replace(accepted=by) if entry.covers(each) else each for each in device.findings]
    )
    worse = worsened(device.checks.get("existing", ()), device.checks.get("proposed", ())) if device.gets_sheet else []
    if titles := [check_title(each) for each in worse if each.rule.code == entry.code and device.accepts(each)]:
        message = Text("core.accepted_but_worse", checks=titles, approver=waiver.approved_by)
        device.findings.append(Finding("accepted-worse", "warning", message, ("proposed",)))
    return device


def _breadth(entry: _Entry, devices: list[Device]) -> Text | None:
    """One row that accepts several findings may be burying a new one."""
    covered = dict.fromkeys(
        (each.element, found.subject) for each in devices for found in filter(entry.covers, each.findings)
    )
    if len(covered) < 2:
        return None
    parts = [
        literal("{element} {subject}" if name else "{element}", element=ELEMENTS[element], subject=name)
        if element in ELEMENTS
        else name
        for element, name in covered
    ]
    return Text("core.exception_covers_several", code=entry.code, name=devices[0].title, findings=parts)


def _warning(entry: _Entry, is_matched: bool, is_named: bool, devices: Mapping[Row, Device]) -> Finding | None:
    waiver = entry.waiver
    title = f"{waiver.substation} {waiver.name}".strip()
    if not entry.in_force:
        message = Text("core.exception_expired", code=entry.code, name=title, until=waiver.until)
        return Finding("exception-expired", "warning", message)
    if is_matched:
        return None
    if is_named:
        hint = "" if entry.code in finding_titles() else suggestion(entry.code, finding_titles())
        message = Text("core.exception_no_finding", code=entry.code, name=title, hint=hint)
    else:
        hint = suggestion(title, (device.title for device in devices.values()))
        message = Text("core.exception_no_device", name=title, hint=hint)
    return Finding("exception-unused", "warning", message)
