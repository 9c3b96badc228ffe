"""From the checks of the settings in service and of the proposal to findings, and to holding a setting sheet."""

from collections.abc import Collection, Iterable, Sequence

from xlcoord.core.checks import Check, Rule, Which
from xlcoord.core.findings import check_name, finding_title
from xlcoord.core.results import Device, Finding
from xlcoord.core.text import Text, literal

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
    failed: dict[tuple[Rule, Text], list[Which]] = {}
    unchecked: list[Which] = []
    for which, checks in device.checks.items():
        for check in checks:
            if check.outcome == "failed":
                found = failed.setdefault((check.rule, check.message or finding_title(check.rule.code)), [])
                found += [which] * (which not in found)
        if not any(check.rule.essential and check.outcome != "not-made" for check in checks):
            unchecked.append(which)
    if unchecked:
        failed[Rule("nothing-checked", "warning"), Text("core.nothing_checked")] = unchecked
    for (rule, message), settings in failed.items():
        if rule.governed:
            message = literal("{label}: {message}", label=SETTINGS_LABELS[tuple(settings)], message=message)
        device.findings.append(Finding(rule.code, rule.severity, message, tuple(settings) if rule.governed else ()))


def blockers(checks: Iterable[Check], accepted: Collection[str] = ()) -> list[Check]:
    """The failures that settings govern and no exception accepts. Settings with none are sound."""
    return [check for check in checks if check.fails and check.rule.governed and check.rule.code not in accepted]


def worsened(existing: Iterable[Check], proposed: Iterable[Check]) -> list[Check]:
    """The proposal's failures that the settings in service pass, or fail by less."""
    before = {(check.rule, check.subject): check for check in existing if check.outcome != "not-made"}
    return [
        check
        for check in blockers(proposed)
        if (old := before.get((check.rule, check.subject)))
        and (not old.fails or (check.spare or 0.0) < (old.spare or 0.0) - _SAME)
    ]


def hold(device: Device, blocking: Sequence[Check]) -> None:
    """Say that there is no safe setting, what blocks it and what would cure it. The device gets no setting sheet."""
    cures = list(dict.fromkeys(check.cure for check in blocking if check.cure))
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
