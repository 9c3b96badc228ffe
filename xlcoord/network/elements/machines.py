"""Generators, motors and converter-fed plant."""

import math
from dataclasses import replace
from typing import Annotated, NamedTuple

from xlcoord.core.columns import Column, columns_of
from xlcoord.core.results import Typed
from xlcoord.core.rows import require
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.nameplate import Transformer
from xlcoord.network.elements.paths import (
    REACTANCE,
    RESISTANCE,
    Impedances,
    Model,
    Path,
    base_ohm,
    in_parallel,
    one_path,
    rated_kv,
    resistance_per_unit,
    slowed,
    voltage_factor,
)
from xlcoord.network.records import (
    BUS,
    COUNT,
    MVA,
    NEUTRAL_R,
    NEUTRAL_X,
    POWER_FACTOR,
    R_PERCENT,
    RATED_KV,
    Switched,
    quantity,
)

_USUAL_POWER_FACTOR = 0.85


class Generator(Switched):
    bus: Annotated[str, BUS] = ""
    mva: Annotated[float | None, MVA] = None
    kv: Annotated[float | None, RATED_KV] = None
    xd_percent: Annotated[
        float | None,
        Column(
            Text("network.subtransient_reactance"), Text("network.subtransient_reactance.help"), "%", least=1, most=100
        ),
    ] = None
    r_percent: Annotated[float | None, R_PERCENT] = None
    power_factor: Annotated[float | None, POWER_FACTOR] = None
    x0_percent: Annotated[
        float | None,
        Column(
            Text("network.zero_sequence_reactance"),
            Text("network.zero_sequence_reactance.help"),
            "%",
            least=0.5,
            most=100,
        ),
    ] = None
    neutral_r_ohm: Annotated[float, NEUTRAL_R] = 0.0
    neutral_x_ohm: Annotated[float, NEUTRAL_X] = 0.0
    unit_transformer: Annotated[
        str, Column(Text("network.unit_transformer"), Text("network.unit_transformer.help"), kind="text")
    ] = ""
    regulation_percent: Annotated[
        float, quantity(Text("network.regulation"), Text("network.regulation.help"), "%", 20, False)
    ] = 0.0
    count: Annotated[int, COUNT] = 1


class Motor(Switched):
    bus: Annotated[str, BUS] = ""
    mw: Annotated[float | None, quantity(Text("network.shaft_power"), Text("network.shaft_power.help"), "MW", 500)] = (
        None
    )
    kv: Annotated[float | None, RATED_KV] = None
    power_factor: Annotated[float | None, POWER_FACTOR] = None
    efficiency_percent: Annotated[
        float | None,
        Column(
            Text("network.efficiency"),
            Text("network.efficiency.help"),
            "%",
            least=10,
            most=100,
            cure_if_low=Text("network.per_unit_multiply_100"),
        ),
    ] = None
    locked_rotor_ratio: Annotated[
        float | None, Column(Text("network.locked_rotor"), Text("network.locked_rotor.help"), least=1, most=20)
    ] = None
    rx_ratio: Annotated[float | None, quantity(literal("R/X"), Text("network.motor_r_x.help"), "", 10, False)] = None
    count: Annotated[int, COUNT] = 1
    pole_pairs: Annotated[
        int, Column(Text("network.pole_pairs"), Text("network.pole_pairs.help"), kind="count", least=1, most=50)
    ] = 1


class Converter(Switched):
    bus: Annotated[str, BUS] = ""
    mva: Annotated[float | None, replace(MVA, help=Text("network.converter_power.help"))] = None
    current_ratio: Annotated[
        float | None, quantity(Text("network.converter_current"), Text("network.converter_current.help"), "", 20, False)
    ] = None
    count: Annotated[int, COUNT] = 1


class Unit(NamedTuple):
    """A power-station unit: a generator and its own transformer, which IEC 60909 corrects as one."""

    generator: Generator
    transformer: Transformer
    high_bus_kv: float
    low_bus_kv: float

    def correction(self, settings: NetworkCriteria, work: Working) -> float:
        """K_S with an on-load tap changer, else K_SO."""
        machine, unit = self.generator, self.transformer
        assert machine.xd_percent and unit.z_percent
        own = {
            "U_Q": self.high_bus_kv,
            "U_G": machine.kv or self.low_bus_kv,
            "U_HV": unit.hv_kv or self.high_bus_kv,
            "U_LV": unit.lv_kv or self.low_bus_kv,
            "c": voltage_factor(self.high_bus_kv, "max", settings),
            "x_d": machine.xd_percent / 100,
            "s": _sine(machine),
        }
        turns = own["U_Q"] * own["U_LV"] / (own["U_G"] * own["U_HV"])
        if unit.on_load_taps:
            own["x_T"] = math.sqrt(max(0.0, unit.z_percent**2 - (unit.r_percent or 0.0) ** 2)) / 100
            formula = "(U_Q * U_LV / (U_G * U_HV))**2 * c / (1 + abs(x_d - x_T) * s)"
            factor = turns**2 * own["c"] / (1 + abs(own["x_d"] - own["x_T"]) * own["s"])
        else:
            own |= {"p_G": machine.regulation_percent / 100, "p_T": unit.tap_percent / 100}
            formula = "U_Q * U_LV / (U_G * U_HV) * (1 - p_T) / (1 + p_G) * c / (1 + x_d * s)"
            factor = turns * (1 - own["p_T"]) / (1 + own["p_G"]) * own["c"] / (1 + own["x_d"] * own["s"])
        return work.step(Text("network.unit_correction"), "K", formula, factor, **own)


def _sine(generator: Generator) -> float:
    return math.sqrt(1 - (generator.power_factor or _USUAL_POWER_FACTOR) ** 2)


def generator_impedances(
    generator: Generator, bus_kv: float, settings: NetworkCriteria, work: Working, unit: Unit | None = None
) -> Impedances:
    require(generator, "mva", "xd_percent")
    assert generator.mva and generator.xd_percent
    kv = rated_kv(generator.kv, bus_kv, "kv")
    base = base_ohm(kv, "kv", generator.mva, generator.count, work)
    r = resistance_per_unit(generator.r_percent, work)
    x = work.given(Text("network.x_d_per_unit"), "x", generator.xd_percent / 100, "", "xd_percent")
    c, raised, peak_r = voltage_factor(bus_kv, "max", settings), generator.regulation_percent / 100, r
    own_factor = c / (1 + x * _sine(generator))
    if settings.fault_method == "classical":
        factor = work.given(Text("network.correction"), "K", 1.0)
    else:
        # The fictitious resistance that gives the decay of the first half cycle.
        peak_r = x * (0.15 if kv <= 1 else 0.07 if generator.mva < 100 else 0.05)
        if generator.power_factor is None:
            work.assume(Text("network.power_factor_taken_0"))
        factor = (
            unit.correction(settings, work)
            if unit
            else work.step(
                Text("network.correction"),
                "K",
                "U_n / (U * (1 + p_G)) * c / (1 + x * sqrt(1 - f**2))",
                bus_kv / (kv * (1 + raised)) * own_factor,
                U_n=bus_kv,
                p_G=Typed(raised, "regulation_percent"),
                c=c,
                f=Typed(generator.power_factor or _USUAL_POWER_FACTOR, "power_factor"),
            )
        )
    work.step(RESISTANCE, "R_1", "K * r * Z_b", factor * r * base, "Ω")
    work.step(REACTANCE, "X_1", "K * x * Z_b", factor * x * base, "Ω")
    plain: dict[Model, complex] = {"max": complex(r, x), "min": complex(r, x), "peak": slowed(complex(peak_r, x))}
    found = Impedances({model: (Path(0, None, factor * each * base),) for model, each in plain.items()}, rated_kv=(kv,))
    found.rated_mva = generator.mva * generator.count
    if unit:
        inside = own_factor if unit.transformer.on_load_taps else own_factor / (1 + raised)
        found.inside_ohm = {model: (inside - factor) * each * base for model, each in plain.items()}
    neutral = 3 * complex(generator.neutral_r_ohm, generator.neutral_x_ohm) / generator.count
    if generator.x0_percent:
        found.zero = one_path(factor * complex(r, generator.x0_percent / 100) * base + neutral)
    elif neutral:
        found.lacks_zero(((0,),), "x0_percent")
    else:
        work.assume(Text("network.neutral_not_earthed"))
    return found


def motor_impedances(motor: Motor, bus_kv: float, work: Working) -> Impedances:
    """A motor feeds maximum faults only, and its neutral is not earthed."""
    require(motor, "mw", "locked_rotor_ratio")
    assert motor.mw and motor.locked_rotor_ratio
    kv = rated_kv(motor.kv, bus_kv, "kv")
    usual_rx = 0.42 if kv <= 1 else 0.15 if motor.mw < motor.pole_pairs else 0.1  # IEC 60909-0
    rx = usual_rx if motor.rx_ratio is None else motor.rx_ratio
    used = {
        "power_factor": motor.power_factor or _USUAL_POWER_FACTOR,
        "efficiency_percent": motor.efficiency_percent or 95.0,
    }
    for key, value in (used | {"rx_ratio": rx}).items():
        if getattr(motor, key) is None:
            column = columns_of(Motor)[key]
            work.assume(Text("network.taken_as", label=column.label, value=value, unit=f" {column.unit}".rstrip()))
    work.given(Text("network.rated_voltage"), "U", kv, "kV", "kv")
    work.given(Text("network.shaft_power"), "P", motor.mw, "MW", "mw")
    f = work.given(Text("network.power_factor"), "f", used["power_factor"], "", "power_factor")
    e = work.given(Text("network.efficiency"), "e", used["efficiency_percent"] / 100, "", "efficiency_percent")
    work.given(Text("network.locked_rotor"), "i_LR", motor.locked_rotor_ratio, "", "locked_rotor_ratio")
    work.given(literal("R/X"), "k", rx, "", "rx_ratio")
    z = kv**2 * e * f / (motor.mw * motor.locked_rotor_ratio * motor.count)
    work.step(Text("network.impedance"), "Z_1", "U**2 * e * f / (P * i_LR)" + in_parallel(motor.count, work), z, "Ω")
    x = work.step(REACTANCE, "X_1", "Z_1 / sqrt(1 + k**2)", z / math.hypot(rx, 1), "Ω")
    paths = one_path(complex(work.step(RESISTANCE, "R_1", "k * X_1", rx * x, "Ω"), x))
    return Impedances(paths | {"min": ()}, rated_kv=(kv,), rated_mva=motor.count * motor.mw / (e * f))


def converter_impedances(converter: Converter, kv: float, work: Working) -> Impedances:
    """A source of positive-sequence current, with no impedance of its own."""
    if converter.current_ratio is None:
        work.warn("left-out", Text("network.converter_left_out"))
        return Impedances()
    require(converter, "mva")
    assert converter.mva
    work.given(Text("network.voltage"), "U", kv, "kV")
    work.given(Text("network.rated_power"), "S", converter.mva, "MVA", "mva")
    work.given(Text("network.converter_current"), "k", converter.current_ratio, "", "current_ratio")
    work.given(Text("network.count"), "n", converter.count, "", "count")
    amperes = 1000 * converter.count * converter.current_ratio * converter.mva / (math.sqrt(3) * kv)
    return Impedances(
        injected_a=work.step(Text("network.source_current"), "I", "1000 * n * k * S / (sqrt(3) * U)", amperes, "A")
    )
