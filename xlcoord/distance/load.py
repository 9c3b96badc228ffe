"""The load that a distance relay must carry without tripping."""

import cmath
import math
from dataclasses import replace
from typing import NamedTuple

from xlcoord.core.checks import Check, Rule
from xlcoord.core.results import Typed
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.records import DistanceRelay
from xlcoord.distance.zones import LOAD_DEG, Zone

ENCROACHMENT = Rule("load-encroachment")
_NEAR = Rule("load-encroachment", "warning")
_CT_OVERLOAD, _CONDUCTOR_OVERLOAD = 1.2, 1.3
_HEADROOM = 0.95  # of the load's impedance, which a proposed zone may reach
_SLACK = 1.01  # a setting rounded to the relay's step is still the setting meant


class Load(NamedTuple):
    ohm: float  # the least impedance that it shows, primary
    is_prc023: bool  # else it follows the eastern 115 kV study
    blinder_ohm: float | None  # within the load's angles, no phase zone operates beyond this

    @property
    def is_blinded(self) -> bool:
        return self.blinder_ohm is not None and self.blinder_ohm < self.ohm


def prc023_ohm(relay: DistanceRelay, kv: float, criteria: DistanceCriteria, work: Working) -> float:
    assert relay.ct_ratio
    terms, typed = {}, {}
    if relay.max_load_a:
        terms["I_op"], typed["I_op"] = relay.max_load_a, Typed(relay.max_load_a, "max_load_a")
    if relay.rating_a:
        terms["f * I_r"] = criteria.prc023_rating_factor * relay.rating_a
        typed |= {
            "f": Typed(criteria.prc023_rating_factor, "prc023_rating_factor"),
            "I_r": Typed(relay.rating_a, "rating_a"),
        }
    if not terms:
        work.assume(Text("distance.load_from_ct"))
        terms[f"{_CT_OVERLOAD} * I_CT"] = _CT_OVERLOAD * relay.ct_ratio.primary
        typed["I_CT"] = Typed(relay.ct_ratio.primary, "ct_ratio.primary")
    formula = f"max({', '.join(terms)})" if len(terms) > 1 else next(iter(terms))
    load_a = work.step(Text("distance.prc023_load"), "I_load", formula, max(terms.values()), "A", **typed)
    if relay.max_load_a and relay.max_load_a > (limit_a := min(_limits_a(relay).values())):
        work.warn("load-above-rating", Text("distance.load_above_rating", load=relay.max_load_a, limit=limit_a))
    return _load_ohm(kv, load_a, Typed(criteria.prc023_voltage_factor, "prc023_voltage_factor"), work)


def least_of_three_ohm(relay: DistanceRelay, kv: float, criteria: DistanceCriteria, work: Working) -> float:
    assert relay.ct_ratio
    terms, typed = _limits_a(relay), {"I_CT": Typed(relay.ct_ratio.primary, "ct_ratio.primary")}
    if relay.rating_a:
        typed["I_r"] = Typed(relay.rating_a, "rating_a")
    if relay.max_load_a:
        if relay.max_load_a > min(terms.values()):
            message = Text("distance.load_more_ct_conductor", load=relay.max_load_a, limit=min(terms.values()))
            work.warn("load-above-rating", message)
        terms["I_op"], typed["I_op"] = relay.max_load_a, Typed(relay.max_load_a, "max_load_a")
    else:
        work.assume(Text("distance.no_maximum_load_typed"))
    formula = f"min({', '.join(terms)})" if len(terms) > 1 else next(iter(terms))
    load_a = work.step(Text("distance.largest_load_ct_conductor"), "I_load", formula, min(terms.values()), "A", **typed)
    return _load_ohm(kv, load_a, Typed(criteria.load_voltage_factor, "load_voltage_factor"), work)


def _limits_a(relay: DistanceRelay) -> dict[str, float]:
    assert relay.ct_ratio
    limits = {f"{_CT_OVERLOAD} * I_CT": _CT_OVERLOAD * relay.ct_ratio.primary}
    return limits | ({f"{_CONDUCTOR_OVERLOAD} * I_r": _CONDUCTOR_OVERLOAD * relay.rating_a} if relay.rating_a else {})


def _load_ohm(kv: float, load_a: float, voltage: Typed, work: Working) -> float:
    ohm = voltage.value * 1000 * kv / (math.sqrt(3) * load_a)
    label = Text("distance.least_load_impedance")
    return work.step(label, "Z_load", "v * 1000 * U / (sqrt(3) * I_load)", ohm, "Ω", v=voltage, U=kv)


def into_load_ohm(zone: Zone) -> float:
    """The furthest that a zone reaches at the angles of load: at the edge, or else at its own furthest point."""
    furthest = zone.reach if zone.is_mho else zone.reach + (zone.resistive_ohm or 0.0)
    angles = (LOAD_DEG, min(LOAD_DEG, math.degrees(cmath.phase(furthest))))
    return max(map(zone.reach_ohm, angles))


def clear_of_load(zone: Zone, load: Load) -> Zone:
    """As large a zone as keeps out of the load. A quadrilateral gives up resistive reach before it gives up reach."""
    most_ohm = _HEADROOM * load.ohm
    if load.is_blinded or into_load_ohm(zone) <= most_ohm:
        return zone
    if zone.resistive_ohm:
        edge = cmath.rect(most_ohm, math.radians(LOAD_DEG))
        if math.degrees(cmath.phase(zone.reach)) > 1.5 * LOAD_DEG:
            return replace(zone, resistive_ohm=min(zone.resistive_ohm, zone.sideways_ohm(edge)))
        room_ohm = math.sqrt(max(0.0, most_ohm**2 - zone.top_ohm**2)) - zone.reach.real
        if room_ohm > zone.resistive_ohm / 4:
            return replace(zone, resistive_ohm=room_ohm)
    factor = most_ohm / into_load_ohm(zone)
    return replace(zone.scaled(factor), resistive_ohm=zone.resistive_ohm and zone.resistive_ohm * factor)


def check_load(zones: tuple[Zone, ...], load: Load, relay: DistanceRelay, criteria: DistanceCriteria) -> list[Check]:
    """One check, of the zone that comes nearest to the load."""
    reaches = {zone: _tested_ohm(zone, load, relay, criteria) for zone in zones}
    checks = []
    if None in reaches.values() and not load.is_blinded:
        checks.append(ENCROACHMENT.not_made("existing_resistive_ohm"))
    zone = max(reaches, key=lambda each: reaches[each] or 0.0)
    if (reach_ohm := reaches[zone]) is None:
        return checks
    reach_ohm = min(reach_ohm, load.blinder_ohm or math.inf)
    percent = round(100 * reach_ohm / load.ohm)
    message = Text("distance.zone_reaches_load", zone=zone.number, reach=reach_ohm, percent=percent, load=load.ohm)
    check = ENCROACHMENT.at_most(reach_ohm, load.ohm, "Ω", message, cure=Text("distance.cure_load"))
    if not (check.fails or load.is_prc023):
        check = _NEAR.at_most(reach_ohm, _SLACK * criteria.load_reach_factor * load.ohm, "Ω", message)
    return [*checks, check]


def _tested_ohm(zone: Zone, load: Load, relay: DistanceRelay, criteria: DistanceCriteria) -> float | None:
    """None where a quadrilateral's resistive reach would decide, and is not known."""
    if criteria.distance_practice == "older" or not (load.is_prc023 or zone.is_mho):
        return max(abs(zone.reach), (zone.resistive_ohm or 0.0) / math.cos(math.radians(LOAD_DEG)))
    if zone.is_mho or zone.resistive_ohm:
        return into_load_ohm(zone)
    as_mho_ohm = into_load_ohm(replace(zone, is_mho=True))
    return as_mho_ohm if relay.shape is None and as_mho_ohm > load.ohm else None
