"""Fault currents from the sequence impedances at the fault. The negative sequence equals the positive."""

import math
from typing import Any, NamedTuple

from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.network.elements.paths import EQUIVALENT_FREQUENCY

KINDS = {
    "three_phase": Text("network.three_phase"),
    "line_line": Text("network.phase_phase"),
    "ground": Text("network.phase_ground"),
    "double_ground": Text("network.two_phases_ground_earth"),
}
TO_GROUND = ("ground", "double_ground")
CASE_WORDS = {"max": Text("network.maximum_faults"), "min": Text("network.minimum_faults")}
_FORMULAS = {
    "three_phase": ("I_3", "E / sqrt((R_1 + R_f)**2 + X_1**2)"),
    "line_line": ("I_2", "sqrt(3) * E / sqrt((2 * R_1 + R_f)**2 + (2 * X_1)**2)"),
    "ground": ("I_1", "3 * E / sqrt((2 * R_1 + R_0 + 3 * R_g)**2 + (2 * X_1 + X_0)**2)"),
    "double_ground": ("I_2g", "3 * E / sqrt((R_1 + 2 * R_0 + 6 * R_g)**2 + (X_1 + 2 * X_0)**2)"),
}
_PARTS = {
    "R_1": Text("network.network_resistance_positive_sequence"),
    "X_1": Text("network.its_reactance"),
    "R_0": Text("network.network_resistance_zero_sequence"),
    "X_0": Text("network.its_reactance"),
}


def sequence_currents(kind: str, volts: Any, z1: Any, z0: Any, ohm: Any) -> tuple[Any, Any, Any]:
    """Zero, positive and negative, of numbers or arrays. `ohm` is in each phase, between the two, or to earth."""
    if kind == "three_phase":
        return 0j, volts / (z1 + ohm), 0j
    if kind == "line_line":
        return 0j, (positive := volts / (2 * z1 + ohm)), -positive
    if kind == "ground":
        return (volts / (2 * z1 + z0 + 3 * ohm),) * 3
    zero = -volts / (z1 + 2 * (z0 + 3 * ohm))
    negative = zero * (z0 + 3 * ohm) / z1
    return zero, -zero - negative, negative


def level_a(kind: str, volts: Any, z1: Any, z0: Any, ohm: Any) -> Any:
    """The current that a fault is known by: in a faulted phase, or in the earth."""
    zero, positive, _ = sequence_currents(kind, volts, z1, z0, ohm)
    return 3 * abs(zero) if kind in TO_GROUND else abs(positive) * (math.sqrt(3) if kind == "line_line" else 1)


class Thevenin(NamedTuple):
    """The network as one fault sees it."""

    kv: float
    c: float
    ohm: complex
    zero_ohm: complex | None  # None if there is no earth, or it is not known
    converters_v: float = 0.0


def fault_currents(
    seen: Thevenin, work: Working, case: str = "max", fault_ohm: float = 0.0, ground_ohm: float = 0.0
) -> dict[str, float | None]:
    """Amperes for each of KINDS, with their working.

    >>> found = fault_currents(Thevenin(13.8, 1, 1.00436j, 0.92840j), Working(), ground_ohm=20)
    >>> [round(each) for each in found.values()][:3]
    [7933, 6870, 398]
    """
    kv, c, z1, z0, converters_v = seen
    work.given(Text("network.voltage_factor", case=CASE_WORDS[case]), "c", c)
    if converters_v:
        work.found(Text("network.converters_voltage"), "E_c", converters_v, "V")
    volts = c * 1000 * kv / math.sqrt(3) + converters_v
    work.step(
        Text("network.driving_voltage"), "E", "c * U / sqrt(3)" + " + E_c" * bool(converters_v), volts, "V", U=1000 * kv
    )
    parts = (z1.real, z1.imag, *((z0.real, z0.imag) if z0 else ()))
    for (symbol, label), part in zip(_PARTS.items(), parts, strict=False):
        work.found(label, symbol, round(part, 12) + 0.0, "Ω")
    if fault_ohm:
        work.given(Text("network.fault_resistance"), "R_f", fault_ohm, "Ω", "fault_ohm")
    if z0:
        work.given(Text("network.ground_fault_resistance"), "R_g", ground_ohm, "Ω", "fault_ohm" * bool(ground_ohm))
    found: dict[str, float | None] = dict.fromkeys(KINDS)
    for kind, (symbol, formula) in _FORMULAS.items():
        if z0 or kind not in TO_GROUND:
            amperes = level_a(kind, volts, z1, z0, ground_ohm if kind in TO_GROUND else fault_ohm)
            found[kind] = work.step(
                KINDS[kind], symbol, formula if fault_ohm else formula.replace(" + R_f", ""), amperes, "A"
            )
    return found


def rx_for_peak(slowed_ohm: Any) -> Any:
    """IEC 60909's method C, from the impedance at the equivalent frequency."""
    return abs(slowed_ohm.real) / (abs(slowed_ohm.imag) + 1e-15) * EQUIVALENT_FREQUENCY


def peak_factor(rx: Any) -> Any:
    return 1.02 + 0.98 * math.e ** (-3 * rx)


def record_peak(rx: float, peak_a: float, has_converters: bool, work: Working) -> None:
    """After the maximum faults' working. A converter's current has no offset."""
    work.found(Text("network.r_x_method_c"), "k_rx", rx)
    work.step(Text("network.peak_factor"), "k", "1.02 + 0.98 * exp(-3 * k_rx)", peak_factor(rx))
    formula = "(k * (E - E_c) + E_c) / E * sqrt(2) * I_3" if has_converters else "k * sqrt(2) * I_3"
    work.step(Text("network.peak_current"), "I_peak", formula, peak_a, "A")
