"""Fault currents from the sequence impedances at the fault. The negative sequence equals the positive."""

import math

from xlcoord.core.text import Text
from xlcoord.core.working import Working

KINDS = {
    "three_phase": Text("network.three_phase"),
    "line_line": Text("network.phase_phase"),
    "ground": Text("network.phase_ground"),
    "double_ground": Text("network.two_phases_ground_earth"),
}
_FACTOR = Text("network.voltage_factor")
_CASES = {"max": Text("network.maximum_faults"), "min": Text("network.minimum_faults")}
_SOURCE = Text("network.driving_voltage")
_PARTS = {
    "R_1": Text("network.network_resistance_positive_sequence"),
    "X_1": Text("network.its_reactance"),
    "R_0": Text("network.network_resistance_zero_sequence"),
    "X_0": Text("network.its_reactance"),
}
_FAULT = Text("network.fault_resistance")
_GROUND_FAULT = Text("network.ground_fault_resistance")


def fault_currents(
    kv: float,
    c: float,
    z1: complex,
    z0: complex | None,
    work: Working,
    case: str = "max",
    fault_ohm: float = 0.0,
    ground_ohm: float = 0.0,
) -> dict[str, float | None]:
    """Amperes for each of KINDS. `fault_ohm` is in each phase, or between the two; `ground_ohm` is to earth.

    >>> [round(each) for each in fault_currents(13.8, 1, 1.00436j, 0.92840j, Working(), ground_ohm=20).values()][:3]
    [7933, 6870, 398]
    """
    work.given(_FACTOR(case=_CASES[case]), "c", c)
    volts = work.step(_SOURCE, "E", f"c * {1000 * kv:.9g} / sqrt(3)", c * 1000 * kv / math.sqrt(3), "V")
    for (symbol, label), part in zip(
        _PARTS.items(), (z1.real, z1.imag, *((z0.real, z0.imag) if z0 else ())), strict=False
    ):
        work.given(label, symbol, abs(round(part, 12)), "Ω")
    fault = " + R_f" if fault_ohm else ""
    if fault_ohm:
        work.given(_FAULT, "R_f", fault_ohm, "Ω")
    found: dict[str, float | None] = dict.fromkeys(KINDS)
    rules = [
        ("I_3", f"E / sqrt((R_1{fault})**2 + X_1**2)", volts / abs(z1 + fault_ohm)),
        (
            "I_2",
            f"sqrt(3) * E / sqrt((2 * R_1{fault})**2 + (2 * X_1)**2)",
            math.sqrt(3) * volts / abs(2 * z1 + fault_ohm),
        ),
    ]
    if z0:
        work.given(_GROUND_FAULT, "R_g", ground_ohm, "Ω")
        rules += [
            (
                "I_1",
                "3 * E / sqrt((2 * R_1 + R_0 + 3 * R_g)**2 + (2 * X_1 + X_0)**2)",
                3 * volts / abs(2 * z1 + z0 + 3 * ground_ohm),
            ),
            (
                "I_2g",
                "3 * E / sqrt((R_1 + 2 * R_0 + 6 * R_g)**2 + (X_1 + 2 * X_0)**2)",
                3 * volts / abs(z1 + 2 * z0 + 6 * ground_ohm),
            ),
        ]
    for (kind, label), (symbol, formula, amperes) in zip(KINDS.items(), rules, strict=False):
        found[kind] = work.step(label, symbol, formula, amperes, "A")
    return found


def peak_a(three_phase_a: float, z1: complex, kv: float, meshed: bool, work: Working) -> float:
    """IEC 60909: κ from R/X at the fault, raised by 15 % in a meshed network (its method b)."""
    formula, kappa = (
        "1.02 + 0.98 * exp(-3 * R_1 / X_1)",
        1.02 + 0.98 * math.exp(-3 * max(0.0, z1.real) / max(z1.imag, 1e-12)),
    )
    if meshed:
        most = 2.0 if kv > 1 else 1.8
        formula, kappa = f"min({most}, 1.15 * ({formula}))", min(most, 1.15 * kappa)
    work.step(Text("network.peak_factor"), "k", formula if z1.imag > 1e-9 else None, kappa)
    return work.step(
        Text("network.peak_current"), "I_peak", "k * sqrt(2) * I_3", kappa * math.sqrt(2) * three_phase_a, "A"
    )
