"""The sequence impedances of each kind of element, with their working."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from xlcoord.core.rows import InputError, require, require_order
from xlcoord.core.text import Text, literal
from xlcoord.core.vector_group import is_same_level
from xlcoord.core.working import Working
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.lines import Line
from xlcoord.network.elements.machines import Generator
from xlcoord.network.elements.nameplate import Transformer
from xlcoord.network.elements.sources import Source

Case = Literal["max", "min"]
CASES: tuple[Case, ...] = ("max", "min")
# Geometric mean radius over radius, by strands. La Yaguara study; a solid wire's is e^(-1/4).
GMR_FACTORS = {1: 0.7788, 7: 0.726, 19: 0.758, 37: 0.768, 61: 0.772, 91: 0.774, 127: 0.776}
_TIE_OHM_PER_KV2 = 1e-9j
_RESISTANCE, _REACTANCE = Text("network.resistance"), Text("network.reactance")
_NO_ZERO = Text("network.empty_ground_faults_here")


class Path(NamedTuple):
    """An impedance from an element's end `near` to its end `far`, or to earth. `ratio` is an ideal transformer at
    the near end, and the ohms are on its far side."""

    near: int
    far: int | None
    ohm: complex
    ratio: float = 1.0


@dataclass(slots=True)
class Impedances:
    positive: dict[Case, Path]
    zero: dict[Case, Path] = field(default_factory=dict)  # empty where zero sequence cannot flow
    zero_missing: tuple[tuple[str, Text], ...] = ()  # the cells that would give it


def voltage_factor(kv: float, case: Case, settings: NetworkCriteria) -> float:
    if settings.fault_method == "classical":
        return 1.0
    return {"max": 1.1, "min": 1.0}[case] if kv > 1 else {"max": 1.05, "min": 0.95}[case]


def tie_impedances(kv: float) -> Impedances:
    paths = dict.fromkeys(CASES, Path(0, 1, _TIE_OHM_PER_KV2 * kv**2))
    return Impedances(paths, paths)


def source_impedances(source: Source, kv: float, settings: NetworkCriteria, work: Working) -> Impedances:
    require(source, "fault_3ph_mva")
    require_order(source, "fault_3ph_min_mva", "fault_3ph_mva")
    require_order(source, "fault_1ph_min_mva", "fault_1ph_mva" if source.fault_1ph_mva else "fault_3ph_mva")
    assert source.fault_3ph_mva
    rx = 0.1 if source.rx_ratio is None else source.rx_ratio
    if source.rx_ratio is None:
        work.assume(Text("network.r_x_taken_0"))
    elif rx > 1:
        work.warn("rx-ratio", Text("network.r_x_x_r", rx=rx, inverse=1 / rx))
    if source.fault_1ph_mva is None and settings.ground_faults:
        work.assume(Text("network.no_ground_level_z0"))
    work.given(literal("R/X"), "k", rx)
    direction = complex(rx, 1) / math.hypot(rx, 1)
    least_mva = source.fault_3ph_min_mva or source.fault_3ph_mva
    ground_mva = source.fault_1ph_mva or source.fault_3ph_mva
    levels = {
        "max": (source.fault_3ph_mva, ground_mva),
        "min": (least_mva, source.fault_1ph_min_mva or ground_mva * least_mva / source.fault_3ph_mva),
    }
    found = Impedances({})
    for case in reversed(CASES):
        three_mva, one_mva = levels[case]
        if one_mva >= 1.5 * three_mva:
            message = Text("network.cannot_reach_1_5")
            raise InputError(
                ("fault_1ph_min_mva" if case == "min" and source.fault_1ph_min_mva else "fault_1ph_mva", message)
            )
        shown = work if case == "max" else Working()
        shown.given(Text("network.voltage"), "U", kv, "kV")
        c = shown.given(Text("network.voltage_factor_impedances"), "c", voltage_factor(kv, case, settings))
        shown.given(Text("network.three_phase_level"), "S_3", three_mva, "MVA")
        shown.given(Text("network.ground_level"), "S_1", one_mva, "MVA")
        z1 = shown.step(Text("network.positive_sequence"), "Z_1", "c * U**2 / S_3", c * kv**2 / three_mva, "Ω")
        z0 = shown.step(
            Text("network.zero_sequence"), "Z_0", "3 * c * U**2 / S_1 - 2 * Z_1", 3 * c * kv**2 / one_mva - 2 * z1, "Ω"
        )
        found.positive[case], found.zero[case] = Path(0, None, z1 * direction), Path(0, None, z0 * direction)
    work.step(_REACTANCE, "X_1", "Z_1 / sqrt(1 + k**2)", found.positive["max"].ohm.imag, "Ω")
    work.step(_RESISTANCE, "R_1", "k * X_1", found.positive["max"].ohm.real, "Ω")
    return found


def _winding_kv(typed_kv: float | None, bus_kv: float, key: str) -> float:
    if typed_kv and not is_same_level(typed_kv, bus_kv):
        message = Text("network.kv_far_bus_kv")
        raise InputError((key, message(typed=typed_kv, bus=bus_kv)))
    return typed_kv or bus_kv


def _base_ohm(kv: float, mva: float, work: Working) -> float:
    work.given(Text("network.rated_voltage"), "U", kv, "kV")
    work.given(Text("network.rated_power"), "S", mva, "MVA")
    return work.step(Text("network.base_impedance"), "Z_b", "U**2 / S", kv**2 / mva, "Ω")


def _resistance(r_percent: float | None, work: Working) -> float:
    if r_percent is None:
        work.assume(Text("network.resistance_taken_0"))
    return work.given(Text("network.resistance_per_unit"), "r", (r_percent or 0.0) / 100)


def generator_impedances(generator: Generator, bus_kv: float, settings: NetworkCriteria, work: Working) -> Impedances:
    require(generator, "mva", "xd_percent")
    assert generator.mva and generator.xd_percent
    kv = _winding_kv(generator.kv, bus_kv, "kv")
    base_ohm = _base_ohm(kv, generator.mva, work)
    r, x = (
        _resistance(generator.r_percent, work),
        work.given(Text("network.x_d_per_unit"), "x", generator.xd_percent / 100),
    )
    factor, formula = 1.0, None
    if settings.fault_method == "iec60909":
        if generator.power_factor is None:
            work.assume(Text("network.power_factor_taken_0"))
        power_factor, c = generator.power_factor or 0.85, voltage_factor(bus_kv, "max", settings)
        factor = bus_kv / kv * c / (1 + x * math.sqrt(1 - power_factor**2))
        formula = f"{bus_kv} / U * {c} / (1 + x * sqrt(1 - {power_factor}**2))"
    work.step(Text("network.correction"), "K_G", formula, factor)
    ohm = complex(
        work.step(_RESISTANCE, "R_1", "K_G * r * Z_b", factor * r * base_ohm, "Ω"),
        work.step(_REACTANCE, "X_1", "K_G * x * Z_b", factor * x * base_ohm, "Ω"),
    )
    found = Impedances(dict.fromkeys(CASES, Path(0, None, ohm)))
    if generator.x0_percent:
        neutral_ohm = complex(generator.neutral_r_ohm, generator.neutral_x_ohm)
        found.zero = dict.fromkeys(
            CASES, Path(0, None, factor * complex(r, generator.x0_percent / 100) * base_ohm + 3 * neutral_ohm)
        )
    elif generator.neutral_r_ohm or generator.neutral_x_ohm:
        found.zero_missing = (("x0_percent", _NO_ZERO),)
    else:
        work.assume(Text("network.neutral_not_earthed"))
    return found


def transformer_impedances(
    unit: Transformer, buses_kv: list[float], settings: NetworkCriteria, work: Working
) -> Impedances:
    require(unit, "mva", "z_percent")
    require_order(unit, "r_percent", "z_percent")
    assert unit.mva and unit.z_percent
    hv_kv, lv_kv = _winding_kv(unit.hv_kv, buses_kv[0], "hv_kv"), _winding_kv(unit.lv_kv, buses_kv[1], "lv_kv")
    if buses_kv[0] < buses_kv[1]:
        raise InputError(("hv_bus", Text("network.voltage_below_lv_bus")))
    base_ohm, ratio = _base_ohm(lv_kv, unit.mva, work), hv_kv / lv_kv
    z = work.given(Text("network.impedance_per_unit"), "z", unit.z_percent / 100)
    r = _resistance(unit.r_percent, work)
    x = work.step(Text("network.reactance_per_unit"), "x", "sqrt(z**2 - r**2)", math.sqrt(z**2 - r**2))
    c = voltage_factor(buses_kv[1], "max", settings)
    iec = settings.fault_method == "iec60909"
    label = Text("network.correction_maximum_faults")
    factors = {
        "max": work.step(
            label, "K_T", f"0.95 * {c} / (1 + 0.6 * x)" if iec else None, 0.95 * c / (1 + 0.6 * x) if iec else 1.0
        ),
        "min": 1.0,
    }
    work.step(Text("network.resistance_lv_side"), "R_1", "K_T * r * Z_b", factors["max"] * r * base_ohm, "Ω")
    work.step(Text("network.reactance_lv_side"), "X_1", "K_T * x * Z_b", factors["max"] * x * base_ohm, "Ω")
    found = Impedances({case: Path(0, 1, factors[case] * complex(r, x) * base_ohm, ratio) for case in CASES})
    group = unit.vector_group
    if group is None or (group[:2] in (("Y", "yn"), ("YN", "y")) and unit.z0_percent is None):
        found.zero_missing = (("z0_percent" if group else "vector_group", _NO_ZERO),)
    elif group.high == "YN" or group.low == "yn":
        if unit.z0_percent is None:
            work.assume(Text("network.z0_equals_z1"))
        z0 = (unit.z0_percent or unit.z_percent) / 100
        if z0 < r:
            require_order(unit, "r_percent", "z0_percent")
        neutral_ohm = 3 * complex(unit.neutral_r_ohm, unit.neutral_x_ohm)
        for case in CASES:
            ohm = factors[case] * complex(r, math.sqrt(z0**2 - r**2)) * base_ohm
            if group.low != "yn":
                found.zero[case] = Path(0, None, ohm * ratio**2 + neutral_ohm)
            else:
                found.zero[case] = (
                    Path(0, 1, ohm + neutral_ohm, ratio) if group.high == "YN" else Path(1, None, ohm + neutral_ohm)
                )
    return found


def reactance_ohm_per_km(
    radius_mm: float, strands: int, spacings_m: tuple[float, ...], hz: float, work: Working
) -> float:
    """X = 4πf·10⁻⁴·ln(GMD / GMR).

    >>> round(reactance_ohm_per_km(6.6294, 7, (0.9, 1.3, 2.2), 60, Working()), 3)
    0.426
    """
    if strands not in GMR_FACTORS:
        raise InputError(("strands", Text("network.type_one", counts=list(GMR_FACTORS))))
    if len(spacings_m) not in (1, 3):
        raise InputError(("spacings_m", Text("network.type_three_distances_0")))
    spacings_m = (spacings_m * 3)[:3]
    gmd = work.step(
        Text("network.mean_spacing"),
        "GMD",
        f"({' * '.join(map(str, spacings_m))})**(1 / 3)",
        math.cbrt(math.prod(spacings_m)),
        "m",
    )
    gmr = work.step(
        Text("network.mean_radius"),
        "GMR",
        f"{GMR_FACTORS[strands]} * {radius_mm} / 1000",
        GMR_FACTORS[strands] * radius_mm / 1000,
        "m",
    )
    return work.step(
        _REACTANCE, "x_1", f"0.00125664 * {hz:g} * ln(GMD / GMR)", 4e-4 * math.pi * hz * math.log(gmd / gmr), "Ω/km"
    )


def line_impedances(line: Line, settings: NetworkCriteria, work: Working) -> Impedances:
    by_geometry = line.x1_ohm_per_km is None and (line.radius_mm or line.spacings_m)
    require(line, "length_km", "r1_ohm_per_km", *(("radius_mm", "strands") if by_geometry else ("x1_ohm_per_km",)))
    assert line.length_km
    km = work.given(Text("network.length"), "L", line.length_km, "km")
    r1 = work.given(_RESISTANCE, "r_1", line.r1_ohm_per_km or 0.0, "Ω/km")
    if by_geometry:
        x1 = reactance_ohm_per_km(
            line.radius_mm or 0.0, line.strands or 0, line.spacings_m, float(settings.frequency_hz), work
        )
    else:
        x1 = work.given(_REACTANCE, "x_1", line.x1_ohm_per_km or 0.0, "Ω/km")
    no_impedance = Text("network.line_no_impedance")
    if km * math.hypot(r1, x1) < 1e-9:
        raise InputError(("x1_ohm_per_km", no_impedance))
    ohm = complex(
        work.step(_RESISTANCE, "R_1", "r_1 * L", r1 * km, "Ω"), work.step(_REACTANCE, "X_1", "x_1 * L", x1 * km, "Ω")
    )
    heating = {"max": 1.0, "min": 1 + 0.004 * ((line.end_temp_c or 20) - 20)}

    def paths(cold: complex) -> dict[Case, Path]:
        return {case: Path(0, 1, complex(heating[case] * cold.real, cold.imag)) for case in CASES}

    found = Impedances(paths(ohm))
    if line.r0_ohm_per_km is not None and line.x0_ohm_per_km is not None:
        if km * math.hypot(line.r0_ohm_per_km, line.x0_ohm_per_km) < 1e-9:
            found.zero_missing = (("x0_ohm_per_km", no_impedance),)
        else:
            found.zero = paths(km * complex(line.r0_ohm_per_km, line.x0_ohm_per_km))
    elif line.z0_factor:
        found.zero = paths(line.z0_factor * ohm)
    else:
        found.zero_missing = tuple(
            (key, _NO_ZERO) for key in ("r0_ohm_per_km", "x0_ohm_per_km") if getattr(line, key) is None
        )
    return found
