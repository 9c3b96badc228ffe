"""The checks between a device and its backup."""

import math
from collections.abc import Iterable, Iterator

from xlcoord.core.checks import Check
from xlcoord.core.text import Text
from xlcoord.core.verdicts import blockers, is_accepted, worsened
from xlcoord.overcurrent.characteristic import Curve, Protection
from xlcoord.overcurrent.checks import rules
from xlcoord.overcurrent.checks.reclosing import sequence_checks
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.explain import FAULT_KINDS
from xlcoord.overcurrent.grading import hasty, is_inverted, is_plainly_short, least_margin, tightest
from xlcoord.overcurrent.node import Gap, Link, Node


def checks_over(node: Node, protection: Protection, which: str, criteria: OvercurrentCriteria) -> list[Check]:
    """Over each device directly below, with that device's settings of the kind named."""
    checks = []
    for link in node.links:
        name, down = link.down.name, link.down.settings.get(which)
        checks += (
            pair_checks(link, down, protection, criteria) if down else _overreach(link, None, protection, criteria)
        )
        if down is None or link.down.is_unset:
            checks.append(rules.MARGIN.not_made(subject=name, why=Text("overcurrent.its_settings_not_typed")))
    return checks


def pair_checks(link: Link, down: Protection, up: Protection, criteria: OvercurrentCriteria) -> list[Check]:
    """They are the backup's, with the other device as their subject."""
    if (checks := link.checked.get(key := (down.clearing, up.clearing))) is None:
        assert up.waiting
        checks = link.checked[key] = [
            *_margin(link, down, up.waiting, criteria),
            *_overreach(link, down, up, criteria),
            *sequence_checks(link, down, up, criteria),
        ]
    return checks


def is_lost(link: Link, down: Protection, up: Protection, criteria: OvercurrentCriteria) -> bool:
    """Whether any check of the pair fails."""
    return is_plainly_short(link, down, up) or any(check.fails for check in pair_checks(link, down, up, criteria))


def _margin(link: Link, down: Protection, up: Curve, criteria: OvercurrentCriteria) -> Iterator[Check]:
    name, gap = link.down.name, least_margin(link, down, up)
    if gap.up_s == math.inf:  # an infinite margin is the least only where it never trips
        rule = rules.NO_BACKUP if link.down.element == link.up.element else rules.NO_GROUND_BACKUP
        yield rule.failed(Text("overcurrent.does_not_back_up", name=name), name)
        return
    figures = (gap.margin_s, None if gap.margin_s is None else link.needed_s(gap.down_s) - gap.down_s, "s", gap.spare_s)
    if not gap.ok:
        is_textbook = criteria.grading == "single-point"
        cure = Text("overcurrent.cure_single_point") if is_textbook else Text("overcurrent.cure_margin", name=name)
        yield Check(rules.MARGIN, "failed", name, *figures, short_margin(link, gap), cure)
        return
    yield Check(rules.MARGIN, "passed", name, *figures)
    yield from near_checks(link, gap.margin_s, down.clearing, up, criteria)
    if down.relay and (flat := down.relay.if_flat(link.high_a)) and not (gap := tightest(link, flat, up)).ok:
        yield rules.ESTIMATED.failed(Text("overcurrent.short_if_flat", name=name, short=short_margin(link, gap)), name)


def near_checks(
    link: Link, margin_s: float | None, down: Curve, up: Curve, criteria: OvercurrentCriteria
) -> Iterator[Check]:
    """The warnings of a pair that keeps its margin."""
    name, opening_s = link.down.name, criteria.interrupting_s(link.down.is_recloser)
    if link.down.unit and margin_s is not None and link.interval.basis == "margin" and margin_s < opening_s:
        message = Text("overcurrent.margin_under_opening", name=name, margin=round(margin_s, 3), time=opening_s)
        yield rules.NEAR_MARGIN.failed(message, name)
    if is_inverted(link, down, up):
        yield rules.PICKUP_ORDER.failed(Text("overcurrent.picks_up_below", name=name), name)


def short_margin(link: Link, gap: Gap) -> Text:
    name = link.down.name
    if gap.margin_s is None:
        rule = Text("overcurrent.it_picks_up_first")
    elif link.interval.basis == "fuses":
        rule = Text("overcurrent.fuse_over_fuse_rule")
    elif link.interval.basis == "sequence":
        times, needed = (round(time_s / max(gap.down_s, 1e-9), 2) for time_s in (gap.up_s, link.needed_s(gap.down_s)))
        rule = Text("overcurrent.fuse_over_recloser_rule", times=times, needed=needed)
    else:
        needed_s = round(link.needed_s(gap.down_s) - gap.down_s, 3)
        rule = Text("overcurrent.margin_and_required", margin=round(gap.margin_s, 3), needed=needed_s)
    return Text(
        "overcurrent.both_times",
        current=gap.current_a,
        kind=FAULT_KINDS[gap.case.kind],
        where="" if gap.case.ratio == 1 else Text("overcurrent.through_name", name=name),
        up=rules.trips_in(gap.up_s),
        name=name,
        down=rules.trips_in(gap.down_s),
        rule=rule,
    )


def _overreach(link: Link, down: Protection | None, up: Protection, criteria: OvercurrentCriteria) -> list[Check]:
    if up.relay is None or not (stages := list(hasty(link, down, up.relay))):
        return []
    setting_a, fault_a = min(stages, key=lambda stage: stage[0] / stage[1])
    name, multiple = link.down.name, setting_a / fault_a
    words = (
        Text("overcurrent.instantaneous_too_near") if multiple > 1 else Text("overcurrent.instantaneous_overreaches")
    )
    cure = Text("overcurrent.cure_overreach", amperes=math.ceil(criteria.instantaneous_rule_factor * fault_a))
    checks = []
    for rule, least in (
        (rules.OVERREACH, criteria.instantaneous_least_factor),
        (rules.NEAR_OVERREACH, criteria.instantaneous_factor),
    ):
        message = words(setting=setting_a, name=name, fault=fault_a, multiple=multiple, least=least)
        checks.append(rule.at_least(multiple, least, "", message, name, cure))
        if checks[-1].fails:
            break
    return checks


def lost_under(link: Link, down: Protection, criteria: OvercurrentCriteria) -> list[Check]:
    """The backup's failures, as it will be set, that forbid giving the device below these settings.

    One that the backup has an exception for, or that is its instantaneous element's doing, forbids only worsening it.
    """
    up, existing = link.up.settings["proposed"], link.down.settings.get("existing")
    failed = blockers(pair_checks(link, down, up, criteria))
    excused = [check for check in failed if check.rule == rules.OVERREACH or is_accepted(check, link.up.accepted)]
    worse = worsened(pair_checks(link, existing, up, criteria), excused) if existing and excused else []
    return [check for check in failed if check not in excused or check in worse]


def checks_under(backups: Iterable[Link], protection: Protection, criteria: OvercurrentCriteria) -> Iterator[Check]:
    """Whether a device may be given these settings, with its backups as they will be."""
    for link in backups:
        name = link.up.name
        if lost := lost_under(link, protection, criteria):
            message = Text("overcurrent.backup_would_fail", name=name, failure=lost[0].message)
            yield rules.CHANGED_UNDER_BACKUP.failed(message, name, Text("overcurrent.cure_backup", name=name))


def seen_from_below(node: Node, protection: Protection, which: str, criteria: OvercurrentCriteria) -> Iterator[Check]:
    """How each margin over the device stands. It counts as a check of this device, but fails only the backup."""
    for link in node.backups:
        name, up = link.up.name, link.up.settings.get(which)
        if up is None:
            yield rules.UNDER_BACKUP.not_made(subject=name, why=Text("overcurrent.its_settings_not_typed"))
        elif pair_checks(link, protection, up, criteria)[0].fails:
            yield rules.UNDER_BACKUP.failed(Text("overcurrent.backup_does_not_wait", name=name), name)
        else:
            yield rules.UNDER_BACKUP.passed(name)
