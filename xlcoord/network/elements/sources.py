"""Grid supplies."""

import math
from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.results import Typed
from xlcoord.core.rows import InputError, require, require_order
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.paths import (
    CASES,
    GROUND_ASSUMED,
    REACTANCE,
    RESISTANCE,
    Impedances,
    one_path,
    voltage_factor,
)
from xlcoord.network.records import (
    BUS,
    NEUTRAL_R,
    NEUTRAL_X,
    Switched,
    quantity,
)


def _fault_mva(label: Text, help_text: Text) -> Column:
    return quantity(label, help_text, "MVA", 1e6)


def _at_minimum(symbol: str, positive: bool = False) -> Column:
    return quantity(
        Text("network.kind_minimum", kind=symbol), Text("network.least_three_phase_level.help"), "", 1e4, positive
    )


_EARTHED_THROUGH = 0.3  # a ground level under this part of the three-phase one tells of a neutral impedance
_EARTHING = Column(
    Text("network.earthing"),
    Text("network.earthing.help"),
    kind="choice",
    choices={
        "earthed": Text("network.earthed"),
        "unearthed": Text("network.unearthed"),
        "unknown": Text("network.unknown"),
    },
    synonyms={"earthed": ("grounded",), "unearthed": ("ungrounded", "isolated")},
)


class Source(Switched):
    bus: Annotated[str, BUS] = ""
    fault_3ph_mva: Annotated[
        float | None, _fault_mva(Text("network.three_phase_level"), Text("network.three_phase_level.help"))
    ] = None
    fault_1ph_mva: Annotated[
        float | None, _fault_mva(Text("network.ground_level"), Text("network.ground_level.help"))
    ] = None
    rx_ratio: Annotated[float | None, quantity(literal("R/X"), Text("network.r_x.help"), "", 1000, False)] = None
    fault_3ph_min_mva: Annotated[
        float | None, _fault_mva(Text("network.least_three_phase_level"), Text("network.least_three_phase_level.help"))
    ] = None
    fault_1ph_min_mva: Annotated[
        float | None, _fault_mva(Text("network.least_ground_level"), Text("network.least_ground_level.help"))
    ] = None
    x0_x1_ratio: Annotated[float | None, quantity(literal("X0/X1"), Text("network.x0_x1.help"), "", 1e4)] = None
    r0_x0_ratio: Annotated[float | None, quantity(literal("R0/X0"), Text("network.r0_x0.help"), "", 1e4, False)] = None
    earthing: Annotated[str, _EARTHING] = "earthed"
    neutral_r_ohm: Annotated[float, NEUTRAL_R] = 0.0
    neutral_x_ohm: Annotated[float, NEUTRAL_X] = 0.0
    rx_min_ratio: Annotated[float | None, _at_minimum("R/X")] = None
    x0_x1_min_ratio: Annotated[float | None, _at_minimum("X0/X1", positive=True)] = None
    r0_x0_min_ratio: Annotated[float | None, _at_minimum("R0/X0")] = None


def source_impedances(source: Source, kv: float, settings: NetworkCriteria, work: Working) -> Impedances:
    require(source, "fault_3ph_mva")
    require_order(source, "fault_3ph_min_mva", "fault_3ph_mva")
    require_order(source, "fault_1ph_min_mva", "fault_1ph_mva" if source.fault_1ph_mva else "fault_3ph_mva")
    _require_one_earthing(source)
    assert source.fault_3ph_mva
    rx = 0.1 if source.rx_ratio is None else source.rx_ratio
    if source.rx_ratio is None:
        work.assume(Text("network.r_x_taken_0"))
    elif rx > 1:
        work.warn("rx-ratio", Text("network.r_x_x_r", rx=rx, inverse=1 / rx))
    work.given(Text("network.voltage"), "U", kv, "kV")
    least_mva, unseen = source.fault_3ph_min_mva or source.fault_3ph_mva, Working()
    c, least_c = (voltage_factor(kv, case, settings) for case in CASES)
    ohm = _positive_ohm(source.fault_3ph_mva, rx, kv, c, work)
    unseen.given(Text("network.voltage"), "U", kv, "kV")
    least_ohm = _positive_ohm(least_mva, _either(source.rx_min_ratio, rx), kv, least_c, unseen)
    found = Impedances(one_path(ohm, least_ohm))
    if source.earthing != "earthed":
        return found.lacks_zero(((0,),), "earthing") if source.earthing == "unknown" else found
    neutral = 3 * complex(source.neutral_r_ohm, source.neutral_x_ohm)
    r0_x0 = _either(source.r0_x0_ratio, rx)
    if source.fault_1ph_mva:
        x0 = _reactance_for(source.fault_1ph_mva, 3 * c * kv**2, 2 * ohm + neutral, r0_x0, "fault_1ph_mva")
        work.given(Text("network.ground_level"), "S_1", source.fault_1ph_mva, "MVA", "fault_1ph_mva")
        formula = None if neutral or r0_x0 != rx else "(3 * c * U**2 / S_1 - 2 * Z_1) / sqrt(1 + k**2)"
        work.step(Text("network.zero_sequence_reactance"), "X_0", formula, x0, "Ω")
        if (
            source.fault_1ph_mva < _EARTHED_THROUGH * source.fault_3ph_mva
            and not neutral
            and source.r0_x0_ratio is None
        ):
            work.warn(GROUND_ASSUMED, Text("network.source_earthing_angle"))
    else:
        ratio = Typed(source.x0_x1_ratio or 1.0, "x0_x1_ratio")
        x0 = work.step(
            Text("network.zero_sequence_reactance"), "X_0", "k_0 * X_1", ratio.value * ohm.imag, "Ω", k_0=ratio
        )
        if source.x0_x1_ratio is None and settings.ground_faults:
            work.assume(Text("network.no_ground_level_z0"))
    least_r0_x0 = _either(source.r0_x0_min_ratio, _either(source.r0_x0_ratio, least_ohm.real / least_ohm.imag))
    if source.fault_1ph_min_mva:
        rest = 2 * least_ohm + neutral
        least_x0 = _reactance_for(source.fault_1ph_min_mva, 3 * least_c * kv**2, rest, least_r0_x0, "fault_1ph_min_mva")
    else:
        least_x0 = least_ohm.imag * (source.x0_x1_min_ratio or x0 / ohm.imag)
    found.zero = one_path(x0 * complex(r0_x0, 1) + neutral, least_x0 * complex(least_r0_x0, 1) + neutral)
    return found


def _either(typed: float | None, otherwise: float) -> float:
    return otherwise if typed is None else typed


def _require_one_earthing(source: Source) -> None:
    for level, ratio in (("fault_1ph_mva", "x0_x1_ratio"), ("fault_1ph_min_mva", "x0_x1_min_ratio")):
        if getattr(source, level) and getattr(source, ratio):
            raise InputError((ratio, Text("network.level_or_ratio")))
    keys = ("fault_1ph_mva", "fault_1ph_min_mva", "neutral_r_ohm", "neutral_x_ohm")
    if source.earthing == "unearthed" and (key := next((key for key in keys if getattr(source, key)), None)):
        raise InputError((key, Text("network.no_earthed_neutral_here")))


def _positive_ohm(mva: float, rx: float, kv: float, c: float, work: Working) -> complex:
    work.given(literal("R/X"), "k", rx, "", "rx_ratio")
    work.given(Text("network.voltage_factor_impedances"), "c", c)
    work.given(Text("network.three_phase_level"), "S_3", mva, "MVA", "fault_3ph_mva")
    z = work.step(Text("network.positive_sequence"), "Z_1", "c * U**2 / S_3", c * kv**2 / mva, "Ω")
    x = work.step(REACTANCE, "X_1", "Z_1 / sqrt(1 + k**2)", z / math.hypot(rx, 1), "Ω")
    return complex(work.step(RESISTANCE, "R_1", "k * X_1", rx * x, "Ω"), x)


def _reactance_for(mva: float, driving: float, rest_ohm: complex, r0_x0: float, key: str) -> float:
    """The X0 at which a ground fault, whose loop also holds `rest_ohm`, draws so many MVA."""
    loop_ohm, size = driving / mva, math.hypot(r0_x0, 1)
    if loop_ohm <= abs(rest_ohm) * (1 + 1e-9):
        raise InputError((key, Text("network.ground_level_too_high", most=driving / abs(rest_ohm))))
    turned = rest_ohm * size / complex(r0_x0, 1)
    return (math.sqrt(loop_ohm**2 - turned.imag**2) - turned.real) / size
