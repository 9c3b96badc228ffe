"""Check a distance relay's settings in service, and its cover of resistive faults."""

import cmath
import math
from itertools import combinations

from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.reaches import LEAST_ZONE2, Zones, criterion
from xlcoord.distance.records import DistanceRelay
from xlcoord.distance.surroundings import Surroundings

LOAD_DEG = 30.0
_SLACK = 0.01  # a setting rounded to the relay's step is still the setting meant
_MOST_ZONE1 = 0.9
_ARC_A = 1000.0


def existing_zones(
    relay: DistanceRelay, line_deg: float, to_primary: float, settings: DistanceCriteria
) -> dict[int, tuple[complex, float]]:
    """Each zone in service: its reach in primary ohms, and its time."""
    zones = {}
    for zone, usual_s in ((1, 0.0), (2, settings.zone2_s), (3, criterion(settings, "zone3_s"))):
        if ohm := getattr(relay, f"existing_zone{zone}_ohm"):
            degrees, time_s = getattr(relay, f"existing_zone{zone}_deg"), getattr(relay, f"existing_zone{zone}_s", None)
            zones[zone] = (
                cmath.rect(ohm * to_primary, math.radians(line_deg if degrees is None else degrees)),
                usual_s if time_s is None else time_s,
            )
    return zones


def check_existing(
    relay: DistanceRelay,
    around: Surroundings,
    existing: dict[int, tuple[complex, float]],
    zones: Zones,
    to_primary: float,
    settings: DistanceCriteria,
    work: Working,
) -> None:
    if len(existing) < 3:
        message = Text("distance.zones_service_not_checked")
        work.note("existing-missing", message(zones=sorted({1, 2, 3} - existing.keys())))
    percents = {}
    for zone, (reach, _) in existing.items():
        label = Text("distance.zone_service_over_line", zone=zone)
        formula = f"100 * {getattr(relay, f'existing_zone{zone}_ohm'):g} * u / Z_L"
        percents[zone] = work.step(label, f"P_{zone}", formula, 100 * abs(reach) / abs(around.ohm), "%")
    share = Text("distance.service_zone_line")
    if (percent := percents.get(1, 0)) >= 100:
        work.fail(
            "zone1-overreach", share(zone=1, percent=round(percent), why=Text("distance.trips_once_faults_beyond"))
        )
    elif percent > 100 * (_MOST_ZONE1 + _SLACK):
        work.warn("zone1-margin", share(zone=1, percent=round(percent), why=Text("distance.above_90_errors_can")))
    if (percent := percents.get(2, math.inf)) < 100 * LEAST_ZONE2 * (1 - _SLACK):
        why = Text("distance.needs_120_sure_far")
        work.find(
            "zone2-underreach", "fail" if percent <= 100 else "warning", share(zone=2, percent=round(percent), why=why)
        )
    _check_order(existing, work)
    for zone, limit in ((2, zones.zone2_limit), (3, zones.transformer_limit)):
        if zone in existing and limit and abs(existing[zone][0]) > limit.ohm * (1 + _SLACK):
            waits = zone == 3 or existing[zone][1] > 1.5 * settings.zone2_s
            message = Text("distance.service_zone_passes_waits")
            work.find(
                "zone-overlap",
                "warning" if waits else "fail",
                message(zone=zone, cause=limit.cause, time=existing[zone][1]),
            )
    _check_load(relay, existing, zones, to_primary, settings, work)


def _check_order(existing: dict[int, tuple[complex, float]], work: Working) -> None:
    faults, harmless = [], True
    for inner, outer in combinations(existing, 2):
        (inner_ohm, inner_s), (outer_ohm, outer_s) = (
            (abs(existing[zone][0]), existing[zone][1]) for zone in (inner, outer)
        )
        if outer_ohm <= inner_ohm * (1 + 1e-9):
            faults.append(Text("distance.zone_reaches_no_further", outer=outer, inner=inner))
            harmless &= inner == 2 and math.isclose(inner_ohm, outer_ohm)  # limits may leave zone 3 no room
        if outer_s <= inner_s:
            faults.append(Text("distance.zone_no_slower_zone", outer=outer, inner=inner))
            harmless = False
    if faults:
        work.find("zone-order", "warning" if harmless else "fail", Text("distance.in_service", faults=faults))


def _check_load(
    relay: DistanceRelay,
    existing: dict[int, tuple[complex, float]],
    zones: Zones,
    to_primary: float,
    settings: DistanceCriteria,
    work: Working,
) -> None:
    reaches: list[tuple[Text, float]] = [
        (Text("distance.zone_zone", zone=zone), abs(reach)) for zone, (reach, _) in existing.items()
    ]
    if relay.existing_resistive_ohm:
        reaches.append(
            (
                Text("distance.resistive_reach"),
                relay.existing_resistive_ohm * to_primary / math.cos(math.radians(LOAD_DEG)),
            )
        )
    name, reach = max(reaches, key=lambda each: each[1], default=(None, 0.0))
    if reach > settings.load_reach_factor * zones.load_ohm * (1 + _SLACK):
        message = Text("distance.service_comes_least_load")
        work.find(
            "load-encroachment",
            "fail" if reach >= zones.load_ohm else "warning",
            message(name=name, percent=round(100 * reach / zones.load_ohm)),
        )


def check_resistive(
    relay: DistanceRelay,
    around: Surroundings,
    zones: Zones,
    shares_a: tuple[float, float] | None,
    settings: DistanceCriteria,
    work: Working,
) -> float:
    """Returns the resistance that a fault through an arc and a tower appears to have, in primary ohms."""
    if shares_a is None:
        work.assume(Text("distance.no_ground_fault_currents"))
    near_a, far_a = shares_a or (_ARC_A, 0.0)
    work.given(Text("distance.ground_fault_end"), "I_near", near_a, "A")
    work.given(Text("distance.far_end"), "I_far", far_a, "A")
    arc_ohm = work.step(
        Text("distance.arc"),
        "R_arc",
        f"28707 * {settings.arc_m} / (I_near + I_far)**1.4",
        28707 * settings.arc_m / math.pow(near_a + far_a, 1.4),
        "Ω",
    )
    label = Text("distance.arc_tower_relay_sees")
    seen = work.step(
        label,
        "R_seen",
        f"(R_arc + {settings.tower_ohm}) * (1 + I_far / I_near)",
        (arc_ohm + settings.tower_ohm) * (1 + far_a / near_a),
        "Ω",
    )
    covered = zones.resistive_ohm
    if relay.shape == "mho":
        line, zone2 = abs(around.ohm), zones.reaches_ohm[1]
        offset = (zones.reaches_ohm[0] - zone2 / 2) * around.ohm / line
        label = Text("distance.resistance_within_zone_2")
        formula = "sqrt((Z_2 / 2)**2 - ((Z_1 - Z_2 / 2) * X_L / Z_L)**2) - (Z_1 - Z_2 / 2) * R_L / Z_L"
        covered = work.step(label, "R_mho", formula, math.sqrt((zone2 / 2) ** 2 - offset.imag**2) - offset.real, "Ω")
    if covered < seen:
        message = Text("distance.proposed_fault_through_arc")
        work.warn("resistive-coverage", message(seen=round(seen, 1), covered=round(covered, 1)))
    return seen
