"""The best setting for one relay, with its neighbours as they stand."""

from collections.abc import Iterator, Sequence

from xlcoord.core.checks import Check
from xlcoord.core.verdicts import blockers, worsened
from xlcoord.overcurrent.characteristic import Protection, RelayCurve
from xlcoord.overcurrent.checks import rules
from xlcoord.overcurrent.checks.own import own_checks, pickup_checks
from xlcoord.overcurrent.checks.pairs import checks_under, pair_checks
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.grading import is_plainly_short
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.proposing.choices import choices
from xlcoord.overcurrent.proposing.dials import demands, highest_step, lowest_dial, with_dial


def checks_of(node: Node, protection: Protection, which: str, criteria: OvercurrentCriteria) -> list[Check]:
    """Those that can fail, over the devices below with the settings named."""
    checks = list(own_checks(node, protection, criteria))
    for link in node.links:
        if down := link.down.settings.get(which):
            checks += pair_checks(link, down, protection, criteria)
    return checks


def failures(node: Node, protection: Protection, criteria: OvercurrentCriteria) -> list[Check]:
    return blockers(checks_of(node, protection, "proposed", criteria), node.accepted)


def sound_setting(
    node: Node,
    now: Protection | None,
    limits: Sequence[Link],
    criteria: OvercurrentCriteria,
    hint: Protection | None = None,
) -> Protection | None:
    """The first that fails nothing and stays under the backups in `limits`.

    Failing that, the first whose failures are all accepted, and if possible no worse than in service. Else None.
    """
    if hint and _failed_if_allowed(node, hint, limits, criteria) is None:
        hint = None
    below = tuple(link.down.settings.get("proposed") for link in node.links)
    above = tuple((link.up.row, link.up.settings["proposed"]) for link in limits)
    key = (now, hint, below, above, node.beyond_a, criteria.keeps_sound, criteria.search)
    if key not in node.sound:
        node.sound[key] = _first_sound(node, now, limits, criteria, hint)
    return node.sound[key]


def _failed_if_allowed(
    node: Node, protection: Protection, limits: Sequence[Link], criteria: OvercurrentCriteria
) -> tuple[list[Check], list[Check]] | None:
    """Its own failures and those under its backups; None unless exceptions accept them all."""
    failed = blockers(checks_of(node, protection, "proposed", criteria))
    if blockers(failed, node.accepted):
        return None
    lost = list(checks_under(limits, protection, criteria))
    return None if blockers(lost, node.accepted) else (failed, lost)


def _first_sound(
    node: Node, now: Protection | None, limits: Sequence[Link], criteria: OvercurrentCriteria, hint: Protection | None
) -> Protection | None:
    accepted, worse, existing = None, None, node.settings.get("existing")
    for protection in _candidates(node, now, limits, criteria, hint):
        if (allowed := _failed_if_allowed(node, protection, limits, criteria)) is None:
            continue
        failed, lost = allowed
        if not (failed or lost):
            return protection
        if not (existing and worsened(checks_of(node, existing, "existing", criteria), failed)):
            accepted = accepted or protection
        elif protection != existing:  # else it is a device below that would make things worse
            worse = worse or protection
    return accepted or worse


def _candidates(
    node: Node, now: Protection | None, limits: Sequence[Link], criteria: OvercurrentCriteria, hint: Protection | None
) -> Iterator[Protection]:
    assert node.unit
    if hint:
        yield hint
    if now and criteria.keeps_sound and (node.accepted or not _is_plainly_too_fast(node, now)):
        yield now
    for choice in choices(node, criteria, now.relay if now else None):
        if blockers(pickup_checks(node, node.unit.protection(choice), criteria), node.accepted):
            continue
        yield (protection := dialled(node, choice, now, limits, criteria))
        if criteria.grading == "single-point" and _suits_textbook(node, protection, criteria):
            break  # that is its answer, whatever the full-range check says
    if now:
        yield now


def _is_plainly_too_fast(node: Node, protection: Protection) -> bool:
    return any(is_plainly_short(link, link.down.settings["proposed"], protection) for link in node.links)


def _suits_textbook(node: Node, protection: Protection, criteria: OvercurrentCriteria) -> bool:
    curve = protection.relay
    is_graded = curve and all(demand.is_met(curve.dial) for demand in demands(node, curve, criteria))
    return bool(is_graded) and not blockers(own_checks(node, protection, criteria), node.accepted)


def dialled(
    node: Node, choice: RelayCurve, now: Protection | None, limits: Sequence[Link], criteria: OvercurrentCriteria
) -> Protection:
    """With the lowest dial that serves; or, where sound settings are kept, the one nearest to that in service."""
    assert node.unit
    dials = node.unit.dials_for(choice.shape)
    low = high = lowest_dial(node, choice, criteria)
    if criteria.keeps_sound and now and now.relay and now.relay.shape.name == choice.shape.name:
        high = max(low, min(now.relay.dial, dials.most))
    if rules.MARGIN.code in node.accepted:
        low = dials.least

    def is_quick_enough(dial: float) -> bool:
        protection = with_dial(node, choice, dial)
        damage = (check for check in own_checks(node, protection, criteria) if check.rule == rules.DAMAGE)
        return not (blockers(damage) or blockers(checks_under(limits, protection, criteria), node.accepted))

    return with_dial(node, choice, highest_step(dials, low, high, is_quick_enough))
