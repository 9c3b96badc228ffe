"""Devices as short lines, worst first: all that the summaries need of a study."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlcoord.core.results import Device, Finding, Status
from xlcoord.core.rows import Row
from xlcoord.core.text import Language, Text, show
from xlcoord.report.headroom import Headroom, headroom_of
from xlcoord.review import Review
from xlcoord.tables.result_cells import (
    action_of,
    device_name,
    model_name,
    paired_settings,
    settings_text,
    urgency,
    verdict,
)
from xlcoord.tables.sheets import TABLES

_ADVICE = {"replacement", "recloser-needed", "searched", "sequence", "fault-level-updated", "stable-in-scenario"}
_ADVICE |= {"changed-because", "apply-order"}
_FEW_SETTINGS, _LONGEST = 2, 33


class Item(NamedTuple):
    urgency: tuple[int, bool, float, int]
    status: Status
    existing_status: Status | None
    proposed_status: Status | None
    not_checked: int | None
    study: str
    substation: str
    name: str
    model: str
    action: str | None  # a key of WORDS; a change is one only if it gets a setting sheet
    existing: str
    proposed: str
    moves: list[str]  # of a relay with many settings, each that changes
    findings: list[Finding]
    headroom: Headroom | None

    @property
    def title(self) -> str:
        return f"{self.substation} {self.name}".strip()

    @property
    def short_title(self) -> str:
        return short_title(self.substation, self.name)

    @property
    def gets_sheet(self) -> bool:
        return self.action == "change"

    @property
    def to_do(self) -> Text:
        if self.status == "error":
            return Text("report.do_mend")
        if self.action == "keep":
            return Text("report.do_other_work") if self.status == "fail" else Text("report.do_keep")
        if self.moves:
            return Text("report.do_move", moves=" · ".join(self.moves))
        if self.action == "change":
            words = Text("report.do_change") if self.existing else Text("report.do_set")
            return words(old=self.existing, new=self.proposed)
        if self.action == "replace":
            return Text("report.do_replace", new=f": {self.proposed}" * bool(self.proposed))
        return Text("report.do_nothing_safe") if self.action == "no-safe-setting" else Text("report.do_hold")


def short_title(*names: str) -> str:
    """On one line. Each name is shortened alone, and keeps its end, which often tells it from the next.

    >>> short_title("A very long name for the Northern substation", "F1")
    'A very long name for … substation F1'
    """
    whole = (" ".join(name.split()) for name in names if name)
    return " ".join(name if len(name) <= _LONGEST else f"{name[: _LONGEST - 12]}…{name[-11:]}" for name in whole)


def is_listed(finding: Finding) -> bool:
    """Whether it bears on what to do. The other notes only say how a result was reached."""
    return finding.severity != "note" or finding.holds or finding.code in _ADVICE


def item_of(row: Row, device: Device, study_name: str, lang: Language) -> Item:
    findings, action = list(filter(is_listed, device.remarks())), action_of(device)
    return Item(
        urgency(device),
        device.status,
        device.status_of("existing"),
        device.status_of("proposed"),
        len(device.not_checked) if device.values else None,
        study_name,
        device.substation,
        device_name(device, lang),
        model_name(device, lang),
        action,
        *settings_text(row, device, lang),
        _moves(row, device, lang) if action == "change" else [],
        findings,
        headroom_of(row, device),
    )


def _moves(row: Row, device: Device, lang: Language) -> list[str]:
    """None where there are few settings, or none in service: the whole lines then say more."""
    if len(TABLES[row.layout.table].settings) <= _FEW_SETTINGS or "existing" not in device.checks:
        return []
    moves = []
    for setting, old, new in paired_settings(row, device):
        was, now = ("–" if each is None else show(each, lang) for each in (old, new))
        if was != now and (old is not None or setting.brief):
            label = setting.label.render(lang)
            label = label if label[1:2].isdigit() else label.lower()  # K0 stays as it is
            if old is not None or setting.clears:  # else it is only not on record
                label += f"{':' * label[-1].isdigit()} {was}"
            moves.append(f"{label} → {now} {setting.unit * (new is not None)}".strip())
    return moves


def work_items(review: Review, study_name: str, lang: Language) -> list[Item]:
    return [item_of(row, device, study_name, lang) for row, device in review.by_row.items()]


def worst_first(items: Iterable[Item]) -> list[Item]:
    return sorted(items, key=lambda item: item.urgency)


def counts_text(items: Sequence[Item], problems: int, lang: Language) -> str:
    """Two lines: the statuses, then what follows from them."""
    actions = [item.action for item in items]
    counts = (
        (Text("report.count_no_safe_setting"), actions.count("no-safe-setting")),
        (Text("report.count_on_hold"), actions.count("on-hold")),
        (Text("report.count_replace"), actions.count("replace")),
        (Text("report.count_accepted"), sum(bool(each.accepted) for item in items for each in item.findings)),
        (Text("report.count_problems"), problems),
    )
    parts = [
        Text("report.count_changes", count=actions.count("change")),
        Text("report.count_not_made", count=sum(item.not_checked or 0 for item in items)),
        *(words(count=count) for words, count in counts if count),
    ]
    return f"{verdict([item.status for item in items]).render(lang)}\n{' '.join(each.render(lang) for each in parts)}"
