"""The shapes of the catalog's facts about bus relays and their CT circuits."""

from typing import Annotated, Literal

from pydantic import Field

from xlcoord import catalog
from xlcoord.catalog.entries import Entry


class Variant(Entry):
    aliases: tuple[str, ...] = ()


class PvdVariant(Variant):
    settings_v: tuple[float, ...] = ()  # where they are not the model's
    has_high_set: bool = True
    high_set_a: tuple[float, float] = (0.0, float("inf"))
    stacks: int = 1


class SbdVariant(Variant):
    withstand_a: float  # rms, fully offset for two cycles


class KCurve(Entry):
    polynomial: tuple[float, ...]
    held_beyond: float
    assumed: bool = False


class Stack(Entry):
    volts: float
    exponent: float
    assumed: bool = False


class HighSetCurve(Entry):
    slope_v: float
    offset_v: float
    valid_to_v: float


class HighSetSteps(Entry):
    steps: tuple[tuple[float, float], ...]


class Model(Entry):
    maker: str
    origin: str
    default_variant: str = ""


class PvdModel(Model):
    family: Literal["pvd"]
    safety_factor: float
    relay_ohm: float
    settings_v: tuple[float, ...]
    k: KCurve
    varistor: Stack
    high_set: HighSetCurve | HighSetSteps
    variants: dict[str, PvdVariant]


class SbdModel(Model):
    family: Literal["sbd"]
    safety_factor: float
    relay_ohm: float
    settings_v: tuple[float, ...]
    with_arresters_a: float
    without_arresters_a: float
    variants: dict[str, SbdVariant]


class CagModel(Model):
    family: Literal["cag"]
    safety_factor: float
    burden_va: float
    taps_a: tuple[float, ...]
    lowest_made_tap_a: float
    peak_limit_v: float
    variants: dict[str, Variant] = Field(default_factory=dict)


class SelModel(Model):
    family: Literal["sel"]
    relay_ohm: float
    range_v: tuple[float, float]
    step_v: float
    variants: dict[str, Variant] = Field(default_factory=dict)


BusModel = Annotated[PvdModel | SbdModel | CagModel | SelModel, Field(discriminator="family")]


class Copper(Entry):
    origin: str
    reference_awg: int
    reference_ohm_per_km: float
    reference_temp_c: float
    per_degree: float
    default_temp_c: float


class BushingCt(Entry):
    c: float
    d: float
    q: float
    lead_ohm: float


class BushingCts(Entry):
    origin: str
    breakers: dict[str, BushingCt]


class Metrosil(Entry):
    name: str
    ct_secondary_a: float
    c: float
    highest_setting_v: float
    one_second_a: float


class Metrosils(Entry):
    origin: str
    leakage_1a_ct_a: float
    leakage_5a_ct_a: float
    greatest_fault_a: float
    types: tuple[Metrosil, ...]


class CtCircuits(Entry):
    copper: Copper
    bushing_cts: BushingCts
    metrosils: Metrosils


CT_CIRCUITS = catalog.read("ct_circuits", CtCircuits)
MODELS = catalog.read("bus_relays", dict[str, BusModel])
