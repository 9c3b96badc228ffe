"""What a device protects: the currents it must ride through, and those it must clear in time."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from xlcoord.catalog.equipment import equipment_facts
from xlcoord.core.rows import Row, require, require_order
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.curves.time_current import Points
from xlcoord.overcurrent.equipment_record import Equipment

_GROUND_SHARE = 0.58  # of a wye-side ground fault, in the lines on the delta side
_FAULT_MULTIPLE = 5.0  # below it, a transformer's damage curve describes overloads


class Ride(NamedTuple):
    """A current that must not trip the device within a time."""

    label: Text
    current_a: float
    time_s: float
    subject: str


class Withstand(NamedTuple):
    label: Text
    points: Points
    subject: str
    overload_a: float = 0.0  # up to here it is a matter of overload or of weak faults, which no fuse guards against
    is_ground: bool = False
    is_endless: bool = False  # it falls on at any current, so only a fault level says how far to follow it


@dataclass
class Duty:
    rides: list[Ride] = field(default_factory=list)
    withstands: list[Withstand] = field(default_factory=list)
    load_a: float = 0.0  # of its motors
    rated_a: float = 0.0  # of the transformers that it alone protects
    transformers: list[str] = field(default_factory=list)
    through_a: dict[str, float] = field(default_factory=dict)  # for a fault beyond each one that it feeds
    unknown: list[tuple[str, Text]] = field(default_factory=list)  # a subject, and what its damage check lacks


def transformer_damage(kva: float, z: float, source_z: float = 0.0, phases: int = 3) -> list[tuple[float, float]]:
    """C57.109 through-fault points as (times rated current, seconds), for impedances in per unit.

    >>> [(round(i, 2), round(t, 2)) for i, t in transformer_damage(25_000, 0.048, 0.02631)[-3:]]
    [(6.73, 27.61), (6.73, 8.0), (13.46, 2.0)]
    """
    data = equipment_facts().transformer
    category = 1 + sum(kva > limit for limit in data.category_kva[phases])
    most = 1 / (z + source_z if category > 2 else z)
    knee = most * {1: 1.0, 2: 0.7}.get(category, 0.5)
    points = [(multiple, time_s) for multiple, time_s in data.thermal if multiple < knee]
    if knee >= _FAULT_MULTIPLE:
        points.append((knee, min(points[-1][1], data.thermal_i2t / knee**2)))
    else:
        points.append((knee, Points("", [x for x, _ in data.thermal], [t for _, t in data.thermal]).at(knee)))
    if category > 1:
        points += [(knee, min(points[-1][1], 2 * (most / knee) ** 2)), (most, 2.0)]
    return points


def _rated_a(item: Equipment, row: Row, kv: float, index: int, work: Working) -> float:
    assert item.rating_kva
    work.given(Text("overcurrent.rated_power", name=item.name), f"S_{index}", item.rating_kva, "kVA", "rating_kva", row)
    work.given(Text("overcurrent.voltage"), "U", kv, "kV", "kv")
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


def needs_voltage(row: Row[Equipment]) -> bool:
    return row.text("kind") != "conductor"


def duty_of(rows: list[Row[Equipment]], kv: float, is_fuse: bool, work: Working) -> Duty:
    duty, energised = Duty(), []
    for index, row in enumerate(rows, 1):
        item = row.record
        assert item
        if item.kind == "transformer":
            rated_a = _add_transformer(duty, item, row, kv, index, work)
            energised += [] if item.load_side else [(item, f"I_n{index}", rated_a)]
        elif item.kind == "conductor":
            _add_conductor(duty, item, row, index, work)
        else:
            _add_motor(duty, item, row, kv, index, work)
    if energised:
        _add_inrush(duty, energised, is_fuse, work)
    return duty


def _add_inrush(duty: Duty, energised: list[tuple[Equipment, str, float]], is_fuse: bool, work: Working) -> None:
    """One device energises them all together. A fuse heats from the first peak, so it has points of its own."""
    data = equipment_facts().transformer
    items, symbols, rated_a = zip(*energised, strict=True)
    by_size = [next(multiple for up_to, multiple in data.inrush if item.rating_kva <= up_to) for item in items]
    usual = [data.fuse_inrush] * len(items) if is_fuse else by_size
    points = {data.inrush_s: [item.inrush_multiple or each for item, each in zip(items, usual, strict=True)]}
    if is_fuse:
        points[data.first_peak_s] = [max(each, data.first_peak) for each in points[data.inrush_s]]
    names = [item.name for item in items]
    for time_s, multiples in points.items():
        formula = " + ".join(f"{multiple:g} * {symbol}" for multiple, symbol in zip(multiples, symbols, strict=True))
        inrush_a = sum(multiple * each_a for multiple, each_a in zip(multiples, rated_a, strict=True))
        work.step(Text("overcurrent.inrush_for", time=time_s), "I_inrush", formula, inrush_a, "A")
        duty.rides.append(Ride(Text("overcurrent.inrush_of", names=names), inrush_a, time_s, " + ".join(names)))


def _withstand(words: Text, item: Equipment, points: list[tuple[float, float]], scale: float) -> Withstand:
    curve = Points("", [scale * x for x, _ in points], [time_s for _, time_s in points])
    return Withstand(words(name=item.name), curve, item.name)


def _add_transformer(duty: Duty, item: Equipment, row: Row, kv: float, index: int, work: Working) -> float:
    assert item.rating_kva and item.z_percent
    rated_a = _rated_a(item, row, kv, index, work)
    if item.own_protection:
        return rated_a
    points = transformer_damage(
        item.rating_kva, item.z_percent / 100, item.source_z_percent / 100, 1 if item.single_phase else 3
    )
    if not item.load_side:
        duty.through_a[item.name] = 100 * rated_a / (item.z_percent + item.source_z_percent)
    duty.rated_a += rated_a
    duty.transformers.append(item.name)
    overload_a = _FAULT_MULTIPLE * rated_a
    duty.withstands.append(
        _withstand(Text("overcurrent.damage_to"), item, points, rated_a)._replace(overload_a=overload_a)
    )
    if not (item.vector_group or item.load_side or item.single_phase):
        duty.unknown.append((item.name, Text("overcurrent.ground_damage_needs_group")))
    if item.vector_group and item.vector_group[:2] == ("D", "yn") and not item.load_side:
        faults = [point for point in points if point[0] >= min(_FAULT_MULTIPLE, points[-2][0])]
        shifted = _withstand(Text("overcurrent.damage_ground_fault"), item, faults, _GROUND_SHARE * rated_a)
        duty.withstands.append(shifted._replace(overload_a=overload_a, is_ground=True))
    return rated_a


def _temperatures_c(item: Equipment) -> tuple[float, float]:
    usual = equipment_facts().conductor.temperatures_c.get(item.insulation or "", (0.0, 0.0))
    return item.initial_temp_c or usual[0], item.final_temp_c or usual[1]


def _add_conductor(duty: Duty, item: Equipment, row: Row, index: int, work: Working) -> None:
    assert item.area_mm2 and item.material
    data = equipment_facts().conductor
    k, beta = data.metals[item.material].k, data.metals[item.material].beta
    start_c, end_c = _temperatures_c(item)
    if not (item.initial_temp_c and item.final_temp_c):
        message = Text("overcurrent.temperatures_assumed")
        work.assume(message(name=item.name, start=start_c, end=end_c))
    work.given(Text("overcurrent.cross_section", name=item.name), f"A_{index}", item.area_mm2, "mm²", "area_mm2", row)
    one_second_a = work.step(
        Text("overcurrent.withstand_1_s", name=item.name),
        f"I_th{index}",
        f"{k:g} * A_{index} * sqrt(ln(({end_c:g} + {beta:g}) / ({start_c:g} + {beta:g})))",
        k * item.area_mm2 * math.sqrt(math.log((end_c + beta) / (start_c + beta))),
        "A",
    )
    points = [(time_s**-0.5, time_s) for time_s in (data.longest_s, 1e-4)]
    withstand = _withstand(Text("overcurrent.damage_to"), item, points, one_second_a)
    duty.withstands.append(withstand._replace(is_endless=True))


def _add_motor(duty: Duty, item: Equipment, row: Row, kv: float, index: int, work: Working) -> None:
    data = equipment_facts().motor
    if item.full_load_a:
        load_a = work.given(
            Text("overcurrent.full_load", name=item.name), f"I_n{index}", item.full_load_a, "A", "full_load_a", row
        )
    else:
        load_a = _rated_a(item, row, kv, index, work)
    multiple, start_s = (
        item.locked_rotor_multiple or data.locked_rotor,
        item.start_s or data.start_s,
    )
    if not (item.locked_rotor_multiple and item.start_s):
        message = Text("overcurrent.start_assumed")
        work.assume(message(name=item.name, multiple=multiple, time=start_s))
    locked_a = work.step(
        Text("overcurrent.locked_rotor", name=item.name),
        f"I_lr{index}",
        f"{multiple:g} * I_n{index}",
        multiple * load_a,
        "A",
    )
    offset = data.inrush["medium_voltage" if kv > 1 else "low_voltage"]
    duty.load_a += load_a
    duty.rides.append(Ride(Text("overcurrent.start_of", name=item.name), locked_a, start_s, item.name))
    duty.rides.append(Ride(Text("overcurrent.inrush_of", names=item.name), offset * locked_a, 0.1, item.name))
    if item.stall_s:
        stall = [(1.0, item.stall_s), (1 + 1e-6, item.stall_s)]
        duty.withstands.append(_withstand(Text("overcurrent.stall_of"), item, stall, locked_a))
    else:
        duty.unknown.append((item.name, Text("overcurrent.stall_time_not_typed")))
