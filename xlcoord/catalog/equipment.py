"""What transformers, motors and conductors withstand and draw, and the standard CT ratings."""

from functools import cache

from xlcoord import catalog
from xlcoord.catalog.entries import Entry, Sourced

Pairs = tuple[tuple[float, float], ...]


class _Transformer(Sourced):
    thermal: Pairs
    thermal_i2t: float
    category_kva: dict[int, tuple[float, float, float]]
    inrush_s: float
    inrush: Pairs
    fuse_inrush: float
    first_peak: float
    first_peak_s: float


class _Motor(Sourced):
    locked_rotor: float
    start_s: float
    inrush: dict[str, float]


class _Metal(Entry):
    k: float
    beta: float


class _Conductor(Sourced):
    longest_s: float
    metals: dict[str, _Metal]
    temperatures_c: dict[str, tuple[float, float]]


class _Ct(Sourced):
    primaries_a: tuple[float, ...]


class EquipmentFacts(Entry):
    transformer: _Transformer
    motor: _Motor
    conductor: _Conductor
    ct: _Ct


@cache
def equipment_facts() -> EquipmentFacts:
    return catalog.read("equipment", EquipmentFacts)
