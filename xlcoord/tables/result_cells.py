"""A row's results as the words and numbers that every face shows."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from operator import attrgetter

from xlcoord.core.checks import Check, Which
from xlcoord.core.results import STATUS_ORDER, Device, Finding
from xlcoord.core.rows import Row
from xlcoord.core.text import Language, Text, format_number, literal, show
from xlcoord.core.verdicts import BOTH, check_title
from xlcoord.review import Review
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import WORDS, Output, Setting

_GROUND, _NO_MARK = Text("tables.ground"), literal("")
_KEY = attrgetter("key")
PICKUP = Setting(Text("overcurrent.pickup"), "existing_pickup_a", "pickup_a", "A", "named")


def findings_text(findings: Sequence[Finding], lang: Language) -> str:
    return "\n".join([f"{WORDS[finding_word(each)].render(lang)}: {each.words.render(lang)}" for each in findings])


def finding_word(finding: Finding) -> str:
    if "bad-input" in finding.code:
        return "error"
    return (
        "accepted" if finding.accepted else "held" if finding.holds and finding.severity == "note" else finding.severity
    )


def paired_checks(checks: Mapping[Which, Sequence[Check]]) -> list[tuple[Check | None, Check | None]]:
    """Each check of the settings in service beside the same check of the proposal."""
    sides: list[dict[object, Check]] = []
    for which in BOTH:
        seen: Counter[object] = Counter()
        sides.append({})
        for check in checks.get(which, ()):
            seen[key := (check.rule.code, check.subject)] += 1
            sides[-1][key, seen[key]] = check
    return [(sides[0].get(key), sides[1].get(key)) for key in sides[0] | sides[1]]


def limit_text(check: Check, lang: Language) -> str:
    """
    >>> from xlcoord.core.checks import Rule
    >>> limit_text(Rule("a").at_least(155.0, 162.7, "V", None), "es")
    '≥ 162,7 V'
    """
    if check.value is None or check.limit is None or check.spare is None:
        return ""
    sign = "" if not check.spare else "≥" if (check.value > check.limit) == (check.spare > 0) else "≤"
    return f"{sign} {format_number(check.limit, lang)} {check.unit}".strip()


def not_made_text(row: Row, check: Check) -> Text:
    """A check that was not made, and what it lacks."""
    is_common = not (check.subject or (check.message and check.message.values))
    return (_common_not_made_text if is_common else _not_made_text)(check, row.layout.table)


def _not_made_text(check: Check, table: str) -> Text:
    labels = [TABLES[table].columns[key].label for key in check.needs]
    lacks = check.message
    if labels:
        needs = Text("tables.needs", columns=[Text("tables.quoted", words=label) for label in labels])
        lacks = literal("{needs} ({why})", needs=needs, why=lacks) if lacks else needs
    return literal("{check}: {lacks}.", check=check_title(check), lacks=lacks or "")


_common_not_made_text = lru_cache(maxsize=512)(_not_made_text)  # most devices of a study lack the same inputs


@cache
def words_in(lang: Language) -> dict[object, str]:
    return {key: text.render(lang) for key, text in WORDS.items()}


def action_of(device: Device) -> str | None:
    """A key of WORDS. A change is called one only if it gets a setting sheet."""
    action = device.values.get("action")
    if action != "replace" and any(each.code == "no-safe-setting" for each in device.findings):
        return "no-safe-setting"
    if action == "change" and device.is_held:
        return "no-safe-setting" if device.status_of("proposed") == "fail" else "on-hold"
    return str(action) if action else None


def result_cells(review: Review, row: Row, outputs: Sequence[Output], lang: Language) -> list[float | str | None]:
    device, words = review.result_of(row), words_in(lang)
    cells: dict[str, float | str | None] = {}
    if device:
        not_made = [f"{words['not-made']}: {not_made_text(row, each).render(lang)}" for each in device.not_checked]
        remarks = device.remarks()
        cells = {
            **device.values,
            "status": device.status,
            "action": action_of(device),
            "existing_status": device.status_of("existing"),
            "proposed_status": device.status_of("proposed"),
            "not_checked": len(not_made) if device.values else None,
            "findings": "\n".join([findings_text(remarks, lang), *not_made] if remarks else not_made),
            "assumptions": " ".join([text.render(lang) for text in device.assumptions()]),
        }
    elif problems := review.ledger.problems_of(row):
        cells = {"status": "error", "findings": "\n".join(problem.message.render(lang) for problem in problems)}
    for key in ("status", "existing_status", "proposed_status", "action", "governing_fault", "line_class", "scheme"):
        if word := cells.get(key):
            cells[key] = words[word]
    return list(map(cells.get, map(_KEY, outputs)))


def existing_settings(row: Row, device: Device) -> list[object]:
    values = row.values | {"existing_curve": device.values.get("existing_curve")}
    return [values.get(setting.existing) for setting in TABLES[row.layout.table].settings]


def paired_settings(row: Row, device: Device) -> list[tuple[Setting, object, object]]:
    """Each setting, as it is in service and as proposed. The primary pickup stands in for a tap that is not known."""
    values = device.values
    paired: list[tuple[Setting, object, object]] = []
    for setting, old in zip(TABLES[row.layout.table].settings, existing_settings(row, device), strict=True):
        new = values.get(setting.proposed)
        if setting.proposed == "tap" and (new is None or (old is None and values.get(PICKUP.existing))):
            setting, old, new = PICKUP, values.get(PICKUP.existing), values.get(PICKUP.proposed)
        paired.append((setting, old, new))
    return paired


def settings_text(row: Row, device: Device, lang: Language) -> tuple[str, str]:
    """The settings in service and those proposed, each on one line."""
    existing: list[str] = []
    proposed: list[str] = []
    for setting, old, new in paired_settings(row, device):
        name = setting.label.render(lang).lower() if setting.brief == "named" else ""
        for parts, value in ((existing, old), (proposed, new)):
            if value is not None and setting.brief:
                parts.append(f"{name} {show(value, lang)} {setting.unit}".strip())
    if replacement_v := device.number("replacement_v"):
        proposed = [f"SEL-587Z {show(replacement_v, lang)} V"]
    return " · ".join(existing), " · ".join(proposed)


def urgency(device: Device) -> tuple[int, bool, float, int]:
    """A sort key that puts the worst first: by status, then settings that must change, the shortest first."""
    must_change = device.status == "fail" and device.values.get("action") != "keep"
    failures = sum(finding.severity == "fail" for finding in device.findings)
    margin = device.number("margin_percent")
    return STATUS_ORDER.index(device.status), not must_change, 0.0 if margin is None else margin, -failures


def verdict(statuses: Sequence[str]) -> Text:
    return Text(
        "tables.checked_fail_warning_ok",
        total=len(statuses),
        **{status: statuses.count(status) for status in STATUS_ORDER},
    )


def element_mark(element: str | None) -> Text:
    return _GROUND if element == "ground" else _NO_MARK


def device_name(device: Device, lang: Language) -> str:
    """Its name, marked if it is a ground element."""
    return device.name + element_mark(device.element).render(lang)


def model_name(device: Device, lang: Language) -> str:
    """Where a row has no model, its sheet's name stands for one."""
    return TABLES[device.model].sheet.render(lang) if device.model in TABLES else device.model
