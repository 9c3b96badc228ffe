"""A distance relay's result: its proposal in secondary ohms, and the verdict on both sets of settings."""

import cmath
import math
from collections.abc import Collection, Mapping, Sequence

from xlcoord.core.checks import Check, Which
from xlcoord.core.results import Finding, Value
from xlcoord.core.text import Text
from xlcoord.core.verdicts import blockers, hold, judge, say_why_changed
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.infeed import ct_faults
from xlcoord.distance.setup import Setup
from xlcoord.distance.zones import Zone

_STARTING = (1.3, 2.0)  # of the older practice: times zone 3, and seconds
RESISTIVE_KEYS = ("resistive_reach_ohm", "zone2_resistive_ohm", "zone3_resistive_ohm")


def finish(
    setup: Setup,
    checks: Mapping[Which, Sequence[Check]],
    criteria: DistanceCriteria,
    accepted: Collection[str],
    is_from_rule: bool,
    makes_room_for: Sequence[str],
) -> None:
    """Fills in the setup's device."""
    device, work, is_kept = setup.device, setup.work, setup.proposal is setup.existing
    values = setup.values | {"line_ohm": _secondary(setup, Text("distance.line"), "Z_L", abs(setup.around.ohm))}
    for zone, ruled in zip(setup.proposal.zones, setup.rule.setting.zones, strict=True):
        values |= _zone_values(setup, zone, ruled)
    if criteria.distance_practice == "older":
        ohm = _STARTING[0] * abs(setup.proposal.zones[2].reach)
        work.step(Text("distance.starting"), "Z_start", f"{_STARTING[0]} * Z_3", ohm, "Ω")
        values |= {"starting_ohm": ohm / setup.to_primary, "starting_s": _STARTING[1]}
    values |= setup.ct.values(() if setup.ct.lacks else ct_faults(setup, 0.0), criteria.frequency_hz, work)
    device.values, device.steps = values | {"action": "keep" if is_kept else "change"}, work.steps
    judge(device, checks.get("existing"), checks["proposed"])
    if blocking := blockers(checks["proposed"], accepted):
        hold(device, blocking)
    elif setup.existing and not is_kept:
        if forcing := blockers(checks["existing"]):
            say_why_changed(device, forcing)
        else:
            why = (
                Text("distance.makes_room", names=list(makes_room_for)) if makes_room_for else Text("distance.by_rule")
            )
            why = why if len(setup.existing.zones) == len(setup.proposal.zones) else Text("distance.zones_missing")
            device.findings.append(Finding("changed-because", "note", why, ("proposed",)))
    if is_kept and not (setup.is_mho or setup.proposal.zones[0].resistive_ohm):
        work.assume(Text("distance.resistive_reach_by_rule"))
    device.findings += [*(setup.rule.findings if is_from_rule else ()), *work.findings]


def _secondary(setup: Setup, label: Text, symbol: str, ohm: float) -> float:
    label = Text("distance.secondary", label=label)
    return setup.work.step(label, f"{symbol}s", f"{symbol} / u", ohm / setup.to_primary, "Ω")


def _zone_values(setup: Setup, zone: Zone, ruled: Zone) -> dict[str, Value]:
    """Where zone 1's resistive reach is not known, or it is a mho, the rule's is shown."""
    work, number, label = setup.work, zone.number, Text("distance.zone", zone=zone.number)
    in_service = setup.existing and setup.existing.zone(number)
    recorded = setup.rule.worked_ohm
    if not math.isclose(abs(zone.reach), recorded[f"Z_{number}"]):
        is_kept = in_service and zone.reach == in_service.reach
        words = Text("distance.as_in_service") if is_kept else Text("distance.as_limited")
        work.found(words(label=label), f"Z_{number}", abs(zone.reach), "Ω")
    values: dict[str, Value] = {
        f"zone{number}_ohm": _secondary(setup, label, f"Z_{number}", abs(zone.reach)),
        f"zone{number}_deg": math.degrees(cmath.phase(zone.reach)),
    }
    ohm, symbol, label = (
        zone.resistive_ohm or ruled.resistive_ohm or recorded["R_r"],
        "R_r",
        Text("distance.zone_resistive", zone=number),
    )
    if not math.isclose(ohm, recorded["R_r"]):
        is_kept = in_service and ohm == in_service.resistive_ohm
        words = Text("distance.as_in_service") if is_kept else Text("distance.as_limited")
        work.found(words(label=label), symbol := f"R_{number}", ohm, "Ω")
    is_worked = symbol != "R_r" or number == 1
    values[RESISTIVE_KEYS[number - 1]] = _secondary(setup, label, symbol, ohm) if is_worked else ohm / setup.to_primary
    if number > 1 and zone.resistive_ohm is None:
        values[RESISTIVE_KEYS[number - 1]] = None
    return values | ({f"zone{number}_s": zone.time_s} if number > 1 else {})
