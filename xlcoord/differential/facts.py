"""The shapes of the catalog's facts about bus relays and their CT circuits."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from xlcoord import catalog


class Facts(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Variant(Facts):
    aliases: tuple[str, ...] = ()


class PvdVariant(Variant):
    settings_v: tuple[float, ...] = ()  # where they are not the model's
    has_high_set: bool = True
    high_set_a: tuple[float, float] = (0.0, float("inf"))
    stacks: int = 1


class SbdVariant(Variant):
    withstand_a: float  # rms, fully offset for two cycles


class KCurve(Facts):
    polynomial: tuple[float, ...]
    held_beyond: float
    assumed: bool = False


class Stack(Facts):
    volts: float
    exponent: float
    assumed: bool = False


class HighSetCurve(Facts):
    slope_v: float
    offset_v: float
    valid_to_v: float


class HighSetSteps(Facts):
    steps: tuple[tuple[float, float], ...]


class Model(Facts):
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
    variants: dict[str, Variant] = {}


class SelModel(Model):
    family: Literal["sel"]
    relay_ohm: float
    range_v: tuple[float, float]
    step_v: float
    variants: dict[str, Variant] = {}


BusModel = Annotated[PvdModel | SbdModel | CagModel | SelModel, Field(discriminator="family")]


class Copper(Facts):
    origin: str
    reference_awg: int
    reference_ohm_per_km: float
    reference_temp_c: float
    per_degree: float
    default_temp_c: float


class BushingCt(Facts):
    c: float
    d: float
    q: float
    lead_ohm: float


class BushingCts(Facts):
    origin: str
    breakers: dict[str, BushingCt]


class Metrosil(Facts):
    name: str
    ct_secondary_a: float
    c: float
    highest_setting_v: float
    one_second_a: float


class Metrosils(Facts):
    origin: str
    leakage_1a_ct_a: float
    leakage_5a_ct_a: float
    greatest_fault_a: float
    types: tuple[Metrosil, ...]


class CtCircuits(Facts):
    copper: Copper
    bushing_cts: BushingCts
    metrosils: Metrosils


CT_CIRCUITS = catalog.read("ct_circuits", CtCircuits)
MODELS = catalog.read("bus_relays", dict[str, BusModel])
