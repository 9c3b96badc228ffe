"""What a device protects: the currents it must ride through, and those it must clear in time."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from xlcoord import catalog
from xlcoord.core.rows import require, require_order
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.curves.time_current import Points
from xlcoord.overcurrent.characteristic import Protection
from xlcoord.overcurrent.equipment_record import Equipment
from xlcoord.overcurrent.scan import least

_GROUND_SHARE = 0.58  # of a wye-side ground fault, in the lines on the delta side
_FAULT_MULTIPLE = 5.0  # below it, a transformer's damage curve describes overloads


class Ride(NamedTuple):
    """A current that must not trip the device within a time."""

    label: Text
    current_a: float
    time_s: float


class Withstand(NamedTuple):
    label: Text
    points: Points


@dataclass
class Duty:
    rides: list[Ride] = field(default_factory=list)
    withstands: list[Withstand] = field(default_factory=list)
    load_a: float = 0.0


class Comparison(NamedTuple):
    code: str
    label: Text
    current_a: float
    device_s: float
    limit_s: float


def transformer_damage(kva: float, z: float, source_z: float = 0.0, phases: int = 3) -> list[tuple[float, float]]:
    """C57.109 through-fault points as (times rated current, seconds), for impedances in per unit.

    >>> [(round(i, 2), round(t, 2)) for i, t in transformer_damage(25_000, 0.048, 0.02631)[-3:]]
    [(6.73, 27.61), (6.73, 8.0), (13.46, 2.0)]
    """
    data = catalog.load("equipment")["transformer"]
    category = 1 + sum(kva > limit for limit in data["category_kva"][str(phases)])
    most = 1 / (z + source_z if category > 2 else z)
    knee = most * {1: 1.0, 2: 0.7}.get(category, 0.5)
    points = [(float(multiple), float(time_s)) for multiple, time_s in data["thermal"] if multiple < knee]
    if knee >= _FAULT_MULTIPLE:
        points.append((knee, min(points[-1][1], data["thermal_i2t"] / knee**2)))
    else:
        points.append((knee, Points("", [x for x, _ in data["thermal"]], [t for _, t in data["thermal"]]).at(knee)))
    if category > 1:
        points += [(knee, min(points[-1][1], 2 * (most / knee) ** 2)), (most, 2.0)]
    return points


def _rated_a(item: Equipment, kv: float, index: int, work: Working) -> float:
    assert item.rating_kva
    work.given(Text("overcurrent.rated_power", name=item.name), f"S_{index}", item.rating_kva, "kVA")
    work.given(Text("overcurrent.voltage"), "U", kv, "kV")
    formula, factor = (f"sqrt(3) * S_{index} / U", 3) if item.single_phase else (f"S_{index} / (sqrt(3) * U)", 1)
    label = Text("overcurrent.rated_current", name=item.name)
    return work.step(label, f"I_n{index}", formula, factor * item.rating_kva / (math.sqrt(3) * kv), "A")


def check_inputs(item: Equipment) -> None:
    require(item, "kind", "protected_by")
    if item.kind == "transformer":
        require(item, "rating_kva", "z_percent")
    elif item.kind == "conductor":
        require(item, "area_mm2", "material", *["insulation"] * (not (item.initial_temp_c and item.final_temp_c)))
        start_c, end_c = _temperatures_c(item)
        require_order(
            item.model_copy(update={"initial_temp_c": start_c + 1e-9, "final_temp_c": end_c}),
            "initial_temp_c",
            "final_temp_c",
        )
    elif not item.rating_kva:
        require(item, "full_load_a")


def needs_voltage(item: Equipment) -> bool:
    return item.kind != "conductor"


def duty_of(items: list[Equipment], kv: float, work: Working) -> Duty:
    duty, inrushes = Duty(), []
    data = catalog.load("equipment")["transformer"]
    for index, item in enumerate(items, 1):
        if item.kind == "transformer":
            rated_a = _add_transformer(duty, item, kv, index, work)
            multiple = item.inrush_multiple or next(m for up_to, m in data["inrush"] if item.rating_kva <= up_to)
            if not item.load_side:
                inrushes.append((item.name, f"{multiple} * I_n{index}", multiple * rated_a))
        elif item.kind == "conductor":
            _add_conductor(duty, item, index, work)
        else:
            _add_motor(duty, item, kv, index, work)
    if inrushes:  # one breaker energises them together
        names, terms, currents = zip(*inrushes, strict=True)
        label = Text("overcurrent.inrush_of", names=names)
        work.step(Text("overcurrent.inrush_0_1_s"), "I_inrush", " + ".join(terms), sum(currents), "A")
        duty.rides.append(Ride(label, sum(currents), data["inrush_s"]))
    return duty


def _withstand(label: Text, points: list[tuple[float, float]], scale: float) -> Withstand:
    return Withstand(label, Points("", [scale * x for x, _ in points], [time_s for _, time_s in points]))


def _add_transformer(duty: Duty, item: Equipment, kv: float, index: int, work: Working) -> float:
    assert item.rating_kva and item.z_percent
    rated_a = _rated_a(item, kv, index, work)
    if item.own_protection:
        return rated_a
    points = transformer_damage(
        item.rating_kva, item.z_percent / 100, item.source_z_percent / 100, 1 if item.single_phase else 3
    )
    duty.withstands.append(_withstand(Text("overcurrent.damage_to", name=item.name), points, rated_a))
    if item.vector_group and item.vector_group[:2] == ("D", "yn") and not item.load_side:
        faults = [point for point in points if point[0] >= min(_FAULT_MULTIPLE, points[-2][0])]
        label = Text("overcurrent.damage_ground_fault", name=item.name)
        duty.withstands.append(_withstand(label, faults, _GROUND_SHARE * rated_a))
    return rated_a


def _temperatures_c(item: Equipment) -> tuple[float, float]:
    usual = catalog.load("equipment")["conductor"]["temperatures_c"].get(item.insulation, (0, 0))
    return float(item.initial_temp_c or usual[0]), float(item.final_temp_c or usual[1])


def _add_conductor(duty: Duty, item: Equipment, index: int, work: Working) -> None:
    assert item.area_mm2
    data = catalog.load("equipment")["conductor"]
    k, beta = (data["metals"][item.material][key] for key in ("k", "beta"))
    start_c, end_c = _temperatures_c(item)
    if not (item.initial_temp_c and item.final_temp_c):
        message = Text("overcurrent.may_heat_c")
        work.assume(message(name=item.name, start=start_c, end=end_c))
    work.given(Text("overcurrent.cross_section", name=item.name), f"A_{index}", item.area_mm2, "mm²")
    one_second_a = work.step(
        Text("overcurrent.withstand_1_s", name=item.name),
        f"I_th{index}",
        f"{k} * A_{index} * sqrt(ln(({end_c:g} + {beta}) / ({start_c:g} + {beta})))",
        k * item.area_mm2 * math.sqrt(math.log((end_c + beta) / (start_c + beta))),
        "A",
    )
    points = [(time_s**-0.5, float(time_s)) for time_s in (data["longest_s"], 1e-4)]
    duty.withstands.append(_withstand(Text("overcurrent.damage_to", name=item.name), points, one_second_a))


def _add_motor(duty: Duty, item: Equipment, kv: float, index: int, work: Working) -> None:
    data = catalog.load("equipment")["motor"]
    if item.full_load_a:
        load_a = work.given(Text("overcurrent.full_load", name=item.name), f"I_n{index}", item.full_load_a, "A")
    else:
        load_a = _rated_a(item, kv, index, work)
    multiple, start_s = (
        item.locked_rotor_multiple or float(data["locked_rotor"]),
        item.start_s or float(data["start_s"]),
    )
    if not (item.locked_rotor_multiple and item.start_s):
        message = Text("overcurrent.starts_times_full_load")
        work.assume(message(name=item.name, multiple=multiple, time=start_s))
    locked_a = work.step(
        Text("overcurrent.locked_rotor", name=item.name),
        f"I_lr{index}",
        f"{multiple} * I_n{index}",
        multiple * load_a,
        "A",
    )
    offset = data["inrush"]["medium_voltage" if kv > 1 else "low_voltage"]
    duty.load_a += load_a
    duty.rides.append(Ride(Text("overcurrent.start_of", name=item.name), locked_a, start_s))
    duty.rides.append(Ride(Text("overcurrent.inrush_of", names=item.name), offset * locked_a, 0.1))
    if item.stall_s:
        stall = [(1.0, item.stall_s), (1 + 1e-6, item.stall_s)]
        duty.withstands.append(_withstand(Text("overcurrent.stall_of", name=item.name), stall, locked_a))


def comparisons(duty: Duty, protection: Protection, fault_max_a: float | None) -> list[Comparison]:
    """Each limit beside the device's time, at the current where they are closest."""
    found = []
    if fastest := protection.fastest:
        found += [
            Comparison("inrush", ride.label, ride.current_a, fastest.time_s(ride.current_a), ride.time_s)
            for ride in duty.rides
        ]
    curve = protection.clearing
    for label, points in duty.withstands:
        low, high = points.corners[0], min(points.corners[-1], fault_max_a or math.inf)
        if low <= high:
            corners = [*points.corners, *curve.corners]
            _, current_a = least(lambda x: points.at(x) / max(1e-9, curve.time_s(x)), low, high, corners)  # noqa: B023
            found.append(Comparison("damage", label, current_a, curve.time_s(current_a), points.at(current_a)))
    return found


def is_breached(each: Comparison) -> bool:
    return each.device_s <= each.limit_s if each.code == "inrush" else each.device_s > each.limit_s


def breaches(duty: Duty, protection: Protection, fault_max_a: float | None) -> list[Comparison]:
    return list(filter(is_breached, comparisons(duty, protection, fault_max_a)))
