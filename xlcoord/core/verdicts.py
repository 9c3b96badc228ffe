"""From the checks of the settings in service and of the proposal to findings, and to holding a setting sheet."""

import math
from collections.abc import Collection, Iterable, Sequence

from xlcoord.core.checks import Check, Rule, Which
from xlcoord.core.findings import check_name, finding_title
from xlcoord.core.results import Device, Finding
from xlcoord.core.text import Text, literal, name_key

BOTH: tuple[Which, ...] = ("existing", "proposed")
SETTINGS_LABELS: dict[tuple[Which, ...], Text] = {
    ("existing",): Text("core.in_service"),
    ("proposed",): Text("core.proposed"),
    BOTH: Text("core.in_service_and_proposed"),
}
_SAME = 1e-6


def judge(device: Device, existing: Sequence[Check] | None, proposed: Sequence[Check] | None) -> None:
    """Give a device its checks, and a finding for each that failed. None stands for no such settings."""
    device.checks = {which: made for which, made in zip(BOTH, (existing, proposed), strict=True) if made is not None}
    failed: dict[tuple[Rule, Text, str], list[Which]] = {}
    unchecked: list[Which] = []
    for which, checks in device.checks.items():
        is_checked = False
        for check in checks:
            is_checked = is_checked or (check.rule.essential and check.outcome != "not-made")
            if check.outcome == "failed":
                message = check.message or finding_title(check.rule.code)
                found = failed.setdefault((check.rule, message, check.subject), [])
                found += [which] * (which not in found)
        if not is_checked:
            unchecked.append(which)
    if unchecked:
        failed[Rule("nothing-checked", "warning"), Text("core.nothing_checked"), ""] = unchecked
    for (rule, message, subject), settings in failed.items():
        if rule.governed:
            message = literal("{label}: {message}", label=SETTINGS_LABELS[tuple(settings)], message=message)
        about = tuple(settings) if rule.governed else ()
        device.findings.append(Finding(rule.code, rule.severity, message, about, subject=subject))


def acceptance(code: str, subject: str = "") -> str:
    """How a set of accepted codes holds one that is accepted against a single subject."""
    return f"{code} {name_key(subject)}" if subject else code


def is_accepted(check: Check, accepted: Collection[str]) -> bool:
    code = check.rule.code
    return bool(accepted) and (code in accepted or acceptance(code, check.subject) in accepted)


def blockers(checks: Iterable[Check], accepted: Collection[str] = ()) -> list[Check]:
    """The failures that settings govern and no exception accepts. Settings with none are sound."""
    failed = [check for check in checks if check.outcome == "failed"]  # seldom any, and quicker to tell than `fails`
    return failed and [each for each in failed if each.fails and each.rule.governed and not is_accepted(each, accepted)]


def worsened(existing: Iterable[Check], proposed: Iterable[Check]) -> list[Check]:
    """The proposal's failures that the settings in service pass, or fail by less."""
    before: dict[tuple[str, str], float] = {}  # the least to spare among the fails of each code and subject
    for check in existing:
        if check.outcome != "not-made":
            key, spare = (check.rule.code, check.subject), (check.spare or 0.0) if check.fails else math.inf
            before[key] = min(spare, before.get(key, spare))
    return [
        check
        for check in blockers(proposed)
        if (check.spare or 0.0) < before.get((check.rule.code, check.subject), -math.inf) - _SAME
    ]


def hold(device: Device, blocking: Sequence[Check], first_cure: Text | None = None) -> None:
    """Say that there is no safe setting, what blocks it and what would cure it. The device gets no setting sheet."""
    cures = list(dict.fromkeys(filter(None, [first_cure, *(check.cure for check in blocking)])))
    cure = Text("core.cure", cures=cures) if cures else ""
    message = Text("core.no_safe_setting", blockers=_named(blocking), cure=cure)
    device.findings.append(Finding("no-safe-setting", "note", message, ("proposed",), holds=True))


def say_why_changed(device: Device, forcing: Sequence[Check]) -> None:
    message = Text("core.changed_because", failures=_named(forcing))
    device.findings.append(Finding("changed-because", "note", message, ("proposed",)))


def check_title(check: Check) -> Text:
    """What a check is about, whatever its outcome."""
    return literal(
        "{name} ({subject})" if check.subject else "{name}", name=check_name(check.rule.code), subject=check.subject
    )


def _named(checks: Iterable[Check]) -> list[Text]:
    """With the codes that an exception would name."""
    return list(
        dict.fromkeys(literal("{title} [{code}]", title=check_title(each), code=each.rule.code) for each in checks)
    )
