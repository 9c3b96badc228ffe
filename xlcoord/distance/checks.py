"""The checks of a distance relay that need no neighbour, alike for its settings in service and its proposal."""

import cmath
import math
from collections.abc import Iterator
from itertools import combinations

from xlcoord.core.checks import Check, Rule
from xlcoord.core.text import Text
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.infeed import ct_faults
from xlcoord.distance.line import Reached
from xlcoord.distance.load import check_load
from xlcoord.distance.reaches import LEAST_ZONE2, zone1_factor
from xlcoord.distance.setup import Setup
from xlcoord.distance.zones import Setting, Zone

OVERREACH = Rule("zone1-overreach", essential=True)
NEAR_OVERREACH = Rule("zone1-margin", "warning")
SHORT_ZONE1 = Rule("zone1-underreach", "warning")
UNDERREACH = Rule("zone2-underreach", essential=True)
NEAR_UNDERREACH = Rule("zone2-underreach", "warning")
OVERLAP = Rule("zone-overlap", essential=True)
WAITING_OVERLAP = Rule("zone-overlap", "warning")
ORDER = Rule("zone-order")
K0 = Rule("k0", "warning")
RESISTIVE = Rule("resistive-coverage", "warning")
SLACK = 0.01  # a setting rounded to the relay's step is still the setting meant
LEAST_ZONE2_PERCENT = 100 * LEAST_ZONE2 * (1 - SLACK)
_ZONE1_PERCENTS = (50.0, 90.0)
_K0_ERROR = 0.1  # of its size
_WHOLE = 100 * (1 - 1e-6)


def own_checks(setup: Setup, setting: Setting, criteria: DistanceCriteria) -> list[Check]:
    first, second = setting.zone(1), setting.zone(2)
    return [
        *(_zone1(setup, first, setting.k0) if first else [OVERREACH.not_made("existing_zone1_ohm")]),
        *(_zone2(setup, second, setting.k0) if second else [UNDERREACH.not_made("existing_zone2_ohm")]),
        *_order(setup, setting),
        *(check_load(setting.zones, setup.load, setup.relay, criteria) if setting.zones else ()),
        *_transformers(setup, setting, criteria),
        *_k0(setup, setting),
        *_resistive(setup, second, criteria),
        *_current_transformer(setup, first, criteria),
    ]


def cover_percents(zone: Zone, k0: complex | None, terminal: Reached) -> list[float]:
    """Of the line up to a terminal, with no infeed: for phase faults, and for ground faults if K0 is known."""
    seen = [terminal.ohm]
    if k0 is not None and terminal.zero_ohm is not None:
        seen.append((2 * terminal.ohm + terminal.zero_ohm) / (3 * (1 + k0) or 1e-9))
    return [100 / max(zone.share(each), 1e-3) for each in seen]


def _covers(zone: Zone, percents: list[float], percent: float, why: Text) -> Text:
    is_ground_only = abs(percent - percents[0]) > 0.5
    words = Text("distance.zone_covers_for_ground") if is_ground_only else Text("distance.zone_covers")
    return words(zone=zone.number, percent=round(percent), why=why)


def _zone1(setup: Setup, zone: Zone, k0: complex | None) -> Iterator[Check]:
    percents, (least, most) = cover_percents(zone, k0, setup.around.protected.terminals[0]), _ZONE1_PERCENTS
    low, high = min(percents), max(percents)
    yield (check := OVERREACH.at_most(high, _WHOLE, "%", _covers(zone, percents, high, Text("distance.trips_beyond"))))
    if not check.fails:
        message = _covers(zone, percents, high, Text("distance.errors_may_pass_end"))
        yield NEAR_OVERREACH.at_most(high, most + 100 * SLACK, "%", message)
        message = _covers(zone, percents, low, Text("distance.most_faults_wait"))
        yield SHORT_ZONE1.at_least(low, least * (1 - SLACK), "%", message)


def _zone2(setup: Setup, zone: Zone, k0: complex | None) -> Iterator[Check]:
    percents = min((cover_percents(zone, k0, each) for each in setup.around.protected.terminals), key=min)
    message = _covers(zone, percents, min(percents), Text("distance.needs_120"))
    yield (check := UNDERREACH.at_least(min(percents), 100 * (1 + 1e-6), "%", message))
    if not check.fails:
        yield NEAR_UNDERREACH.at_least(min(percents), LEAST_ZONE2_PERCENT, "%", message)


def _order(setup: Setup, setting: Setting) -> Iterator[Check]:
    faults, is_harmless = [], True
    for inner, outer in combinations((each for each in setting.zones if not each.is_reverse), 2):
        numbers, inner_ohm, outer_ohm = (
            {"inner": inner.number, "outer": outer.number},
            abs(inner.reach),
            abs(outer.reach),
        )
        is_level = inner.number == 2 and math.isclose(inner_ohm, outer_ohm)
        # Where the limits leave zone 3 no room, the rules say so themselves.
        if outer_ohm <= inner_ohm * (1 + 1e-9) and not (is_level and _has_no_room(setup, outer_ohm)):
            faults.append(Text("distance.zone_reaches_no_further", **numbers))
            is_harmless &= is_level
        if outer.number == 2 and (inner.resistive_ohm or 0.0) > (outer.resistive_ohm or math.inf) * (1 + SLACK):
            faults.append(Text("distance.zone_2_narrower"))
        if outer.time_s <= inner.time_s:
            faults.append(Text("distance.zone_no_slower", **numbers))
            is_harmless = False
    if faults:
        yield ORDER._replace(severity="warning" if is_harmless else "fail").failed(
            Text("distance.disorder", faults=faults)
        )
    else:
        yield ORDER.passed() if setting.zone(3) else ORDER.not_made("existing_zone3_ohm")


def _has_no_room(setup: Setup, zone3_ohm: float) -> bool:
    return math.isclose(zone3_ohm, abs(setup.rule.setting.zones[2].reach), rel_tol=SLACK)


def _transformers(setup: Setup, setting: Setting, criteria: DistanceCriteria) -> Iterator[Check]:
    """With no infeed. The sweep grades against the devices listed beyond them, so there this only warns."""
    limit, degrees = setup.rule.transformer_limit, math.degrees(cmath.phase(setup.around.ohm))
    for zone in (each for each in setting.zones if limit and each.number > 1 and not each.is_reverse):
        assert limit
        if zone.number == 3 and math.isclose(abs(zone.reach), abs((setting.zone(2) or zone.scaled(0)).reach)):
            continue
        waits = setup.scenario or zone.number == 3 or zone.time_s > 1.5 * criteria.zone2_s
        message = Text("distance.zone_passes", zone=zone.number, cause=limit.cause, time=zone.time_s)
        most_ohm = limit.ohm * (1 + SLACK * (zone.number == 3))
        rule = (WAITING_OVERLAP if waits else OVERLAP)._replace(essential=False)
        yield rule.at_most(zone.reach_ohm(degrees), most_ohm, "Ω", message, setup.around.transformers[0].element.name)


def _k0(setup: Setup, setting: Setting) -> Iterator[Check]:
    if setup.k0 is None or setting.k0 is None:
        yield K0.not_made(why=Text("distance.line_lacks_zero_sequence"))
    elif setting is setup.existing and setup.relay.existing_k0 is None:
        yield K0.not_made("existing_k0")
    else:
        (size, radians), (line_size, line_radians) = cmath.polar(setting.k0), cmath.polar(setup.k0)
        message = Text(
            "distance.k0_differs",
            size=size,
            degrees=round(math.degrees(radians)),
            line_size=round(line_size, 3),
            line_degrees=round(math.degrees(line_radians)),
            percent=round(100 * abs(1 + setup.k0) / max(abs(1 + setting.k0), 1e-3)),
        )
        # A relay that takes no angle is a few degrees out on any overhead line, so its angle has twice the room.
        error = max(abs(size - line_size), abs(setting.k0 - setup.k0) / 2)
        yield K0.at_most(error, _K0_ERROR * max(line_size, 0.1), "", message)


def _resistive(setup: Setup, zone: Zone | None, criteria: DistanceCriteria) -> Iterator[Check]:
    """Whether zone 2 takes in a fault through an arc and a tower at the end of zone 1."""
    if zone is None or not (zone.is_mho or zone.resistive_ohm):
        yield RESISTIVE.not_made("existing_resistive_ohm" if zone else "existing_zone2_ohm")
        return
    covered_ohm, seen_ohm = zone.resistive_ohm or 0.0, setup.fault_resistance_ohm
    if zone.is_mho:
        offset = zone1_factor(setup, criteria) * setup.around.ohm - zone.reach / 2
        covered_ohm = max(0.0, math.sqrt(max(0.0, abs(zone.reach / 2) ** 2 - offset.imag**2)) - offset.real)
    message = Text("distance.resistive_fault_not_covered", seen=round(seen_ohm, 1), covered=round(covered_ohm, 1))
    yield RESISTIVE.at_least(covered_ohm, seen_ohm, "Ω", message)


def _current_transformer(setup: Setup, zone: Zone | None, criteria: DistanceCriteria) -> list[Check]:
    if setup.ct.lacks:  # no need to find the faults
        return setup.ct.check_distance((), (), criteria)
    share = cover_percents(zone, None, setup.around.far)[0] / 100 if zone else zone1_factor(setup, criteria)
    return setup.ct.check_distance(ct_faults(setup, 0.0), ct_faults(setup, min(1.0, share)), criteria)
