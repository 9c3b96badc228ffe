"""Devices as short lines, worst first: all that the console and the fleet summary need of a study."""

from collections.abc import Iterable
from typing import NamedTuple

from xlcoord.core.results import Finding, Status
from xlcoord.core.text import Language
from xlcoord.report.headroom import Headroom, headroom_of
from xlcoord.review import Review
from xlcoord.tables.result_cells import device_name, model_name, settings_text, urgency

_ADVICE = ("replacement", "recloser-needed", "searched", "sequence", "fault-level-updated", "stable-in-scenario")


class Item(NamedTuple):
    urgency: tuple[int, bool, float, int]
    status: Status
    study: str
    substation: str
    name: str
    model: str
    action: str | None
    existing: str
    proposed: str
    findings: list[Finding]
    headroom: Headroom | None

    @property
    def title(self) -> str:
        return f"{self.substation} {self.name}".strip()


def work_items(review: Review, study_name: str, lang: Language) -> list[Item]:
    items = []
    for row, device in review.by_row.items():
        existing, proposed = settings_text(row, device, lang)
        action = device.values.get("action")
        items.append(
            Item(
                urgency(device),
                device.status,
                study_name,
                device.substation,
                device_name(device, lang),
                model_name(device, lang),
                str(action) if action else None,
                existing,
                proposed,
                [each for each in device.remarks() if each.severity != "note" or each.code in _ADVICE],
                headroom_of(row, device),
            )
        )
    return items


def worst_first(items: Iterable[Item]) -> list[Item]:
    return sorted(items, key=lambda item: item.urgency)
