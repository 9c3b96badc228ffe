"""Search the settings of several relays together: for the fewest changes that make room, or for the fastest set.

Each device keeps, for every choice, only the dials that buy a cheaper set below it. In a tree that makes the result
exact over the choices offered, without trying their combinations. It is only a hint: the checks then judge it.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from xlcoord.core.verdicts import blockers
from xlcoord.overcurrent.characteristic import Curve, Protection, RelayCurve
from xlcoord.overcurrent.checks.own import own_checks, pickup_checks
from xlcoord.overcurrent.checks.pairs import checks_under, pair_checks
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.grading import demand_of, is_inverted
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.proposing.choices import choices, departures, first_choices
from xlcoord.overcurrent.proposing.dials import riding_dial, with_dial
from xlcoord.overcurrent.proposing.relay import checks_of

# A set costs its total time in seconds, and these, each of which outweighs all that follow it.
_FAILURE, _SOUND_CHANGED, _FAILING_CHANGED, _INVERSION = 1e9, 3e5, 1e5, 1e3
_DEPARTURE_KEEPING, _DEPARTURE = 10.0, 1e-7
MOST_UNASKED = 60  # devices searched at once to make room
Start = Mapping[Node, Protection | None]


class Option(NamedTuple):
    cost: float  # with all below it
    protection: Protection
    below: "tuple[Option, ...]" = ()
    stays: bool = True


def room_for(failing: list[Node], start: Start, criteria: OvercurrentCriteria) -> list[Node]:
    """The devices worth searching for these failures: those nearest to each, below it and above it, loads first."""
    if criteria.grading == "single-point":
        return []
    found = dict.fromkeys(node for node in failing if _may_be_helped(node, start[node], criteria))
    pending = [(node, is_up) for node in found for is_up in (False, True)]
    for node, is_up in pending:  # grows as it goes
        near = [link.up for link in node.backups] if is_up else [link.down for link in node.links]
        for each in near:
            if each in start and each not in found and len(found) < MOST_UNASKED:
                found[each] = None
                pending.append((each, is_up))
    scope = set(list(found)[:MOST_UNASKED])
    return [node for node in start if node in scope] if any(node.is_free for node in scope) else []


def _may_be_helped(node: Node, now: Protection | None, criteria: OvercurrentCriteria) -> bool:
    """Whether its neighbours have any part in its failure."""
    over = checks_of(node, node.settings["proposed"], "proposed", criteria)
    own = own_checks(node, node.settings["proposed"], criteria)
    if blockers(over[len(own) :], node.accepted):
        return True
    return bool(node.is_free and (node.links or node.backups) and any(_usable_choices(node, now, criteria)))


def _usable_choices(node: Node, now: Protection | None, criteria: OvercurrentCriteria) -> Iterator[RelayCurve]:
    for choice in choices(node, criteria, now.relay if now else None) if node.is_free and not node.is_barred else ():
        if not blockers(pickup_checks(node, with_dial(node, choice, choice.dial), criteria), node.accepted):
            yield choice


def search(scope: list[Node], start: Start, criteria: OvercurrentCriteria) -> dict[Node, Protection]:
    """Devices outside the scope are taken as they are proposed."""
    options: dict[Node, list[Option]] = {}
    for node in scope:
        below = [options.get(link.down) or [Option(0.0, link.down.settings["proposed"])] for link in node.links]
        found = [_as_it_is(node, start[node], below, criteria), *_changed(node, start[node], below, criteria)]
        options[node] = sorted(found, key=lambda option: option.cost)
    offered: dict[Node, list[Option]] = {}
    hints = {}
    for node in reversed(scope):
        # Of the picks of several backups, the fastest is the likeliest to suit them all.
        picks = offered.get(node) or [_best_on_top(node, options[node], start, criteria)]
        option = min(picks, key=lambda each: _time_s(node, each.protection))
        hints[node] = option.protection
        for link, pick in zip(node.links, option.below, strict=True):
            offered.setdefault(link.down, []).append(pick)
    return hints


def _best_on_top(node: Node, options: list[Option], start: Start, criteria: OvercurrentCriteria) -> Option:
    limits = [link for link in node.backups if link.up not in start and "proposed" in link.up.settings]
    fitting = (each for each in options if not any(checks_under(limits, each.protection, criteria)))
    return next(fitting, options[0])


def _time_s(node: Node, protection: Protection) -> float:
    time_s = protection.clearing.time_s(node.record.fault_max_a or 0.0)
    return time_s if time_s < math.inf else 0.0


def _priced(link: Link, options: list[Option], up: Curve) -> list[Option]:
    """Cheapest first, under this backup."""
    priced = (
        option._replace(cost=option.cost + _INVERSION) if is_inverted(link, option.protection.clearing, up) else option
        for option in options
    )
    return sorted(priced, key=lambda option: option.cost)


def _as_it_is(node: Node, now: Protection | None, below: list[list[Option]], criteria: OvercurrentCriteria) -> Option:
    """A margin may fail only where neither device changes. With no settings known, staying is itself a failure."""
    protection = now or node.settings["proposed"]
    cost = _FAILURE * (len(blockers(own_checks(node, now, criteria), node.accepted)) if now else 1)
    picks = []
    for link, options in zip(node.links, below, strict=True):
        if now is None:  # so nothing is gained by fitting the others to it
            picks.append(options[0])
            continue
        allowed = []
        for option in _priced(link, options, protection.clearing):
            count = len(blockers(pair_checks(link, option.protection, protection, criteria), node.accepted))
            if not count or option.stays:
                allowed.append(option._replace(cost=option.cost + _FAILURE * count))
            if not count:
                break
        picks.append(min(allowed, key=lambda option: option.cost))
    return Option(cost + _time_s(node, protection) + sum(pick.cost for pick in picks), protection, tuple(picks))


def _changed(
    node: Node, now: Protection | None, below: list[list[Option]], criteria: OvercurrentCriteria
) -> Iterator[Option]:
    if not (node.unit and node.is_free):
        return
    best, visit, departure = first_choices(node, criteria, now.relay if now else None)[0], 0.0, _DEPARTURE
    if criteria.keeps_sound:
        departure = _DEPARTURE_KEEPING
        if now:
            is_failing = blockers(checks_of(node, now, "existing", criteria), node.accepted)
            visit = _FAILING_CHANGED if is_failing else _SOUND_CHANGED
    if (key := (now, node.beyond_a)) not in node.usable:
        node.usable[key] = list(_usable_choices(node, now, criteria))
    for choice in node.usable[key]:
        offers = [_offers(link, options, choice, criteria) for link, options in zip(node.links, below, strict=True)]
        if not all(offers):
            continue
        riding = node.unit.dials_for(choice.shape).fit(riding_dial(node, choice), "up")
        floor, cheapest = max([riding, *(each[-1][0] for each in offers)]), math.inf
        for dial in sorted({floor, *(dial for each in offers for dial, _ in each if dial > floor)}):
            protection = with_dial(node, choice, dial)
            picks = [next(option for needed, option in each if needed <= dial) for each in offers]
            cost = visit + departure * departures(choice, best) + _time_s(node, protection)
            cost += sum(pick.cost for pick in picks)
            if cost < cheapest and not blockers(own_checks(node, protection, criteria), node.accepted):
                cheapest = cost
                yield Option(cost, protection, tuple(picks), stays=False)


def _offers(
    link: Link, options: list[Option], choice: RelayCurve, criteria: OvercurrentCriteria
) -> list[tuple[float, Option]]:
    """For one device below: each option, with the dial it asks, that no cheaper one beats. The dials fall."""
    assert link.up.unit
    dials, case = link.up.unit.dials_for(choice.shape), link.cases[0]
    offers: list[tuple[float, Option]] = []
    lowest, probes = math.inf, {link.high_a}
    for option in _priced(link, options, choice):
        down = option.protection.clearing
        if criteria.grading == "full-range":  # two currents show, without a scan, that most options ask too much
            _, low, high = next(link.spans(down, choice))
            at_least = max(
                choice.dial_for(link.needed_s(down.time_s(x)), x * case.ratio) for x in probes if low <= x <= high
            )
            if at_least < math.inf and (at_least > dials.most + 1e-9 or dials.fit(at_least, "up") >= lowest):
                continue
        demand = demand_of(link, option.protection, choice, criteria)
        probes = {link.high_a, demand.current_a}
        if demand.is_met(dial := dials.fit(demand.dial, "up")) and dial < lowest:
            offers.append((lowest := dial, option))
            if dial == dials.least:
                break
    return offers
