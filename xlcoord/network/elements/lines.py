"""Lines and cables, and the coupling between them."""

import math
from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import Column, Record
from xlcoord.core.results import Typed
from xlcoord.core.rows import InputError, require
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.paths import (
    CASES,
    EITHER_END,
    REACTANCE,
    RESISTANCE,
    Impedances,
    Model,
    Path,
    Paths,
    in_parallel,
    one_path,
)
from xlcoord.network.records import (
    COUNT,
    DIFFERENTIAL,
    LINE,
    OPEN_AT,
    RATING,
    Tie,
    quantity,
)

# Geometric mean radius over radius, by strands. La Yaguara study; a solid wire's is e^(-1/4).
GMR_FACTORS = {1: 0.7788, 7: 0.726, 19: 0.758, 37: 0.768, 61: 0.772, 91: 0.774, 127: 0.776}
LEAST_OHM = 1e-9
NO_IMPEDANCE = Text("network.no_impedance")
_POSITIVE, _ZERO = Text("network.positive_sequence_records"), Text("network.zero_sequence_ground_faults")


def _per_km(symbol: str, help_text: Text) -> Column:
    return quantity(literal(symbol), help_text, "Ω/km", 1000, False)


class Line(Tie):
    length_km: Annotated[float | None, quantity(Text("network.length"), Text("network.length.help"), "km", 2000)] = None
    r1_ohm_per_km: Annotated[float | None, _per_km("R1", _POSITIVE)] = None
    x1_ohm_per_km: Annotated[float | None, _per_km("X1", Text("network.positive_sequence_empty_conductor_spacing"))] = (
        None
    )
    r0_ohm_per_km: Annotated[float | None, _per_km("R0", _ZERO)] = None
    x0_ohm_per_km: Annotated[float | None, _per_km("X0", _ZERO)] = None
    radius_mm: Annotated[
        float | None,
        Column(Text("network.conductor_radius"), Text("network.conductor_radius.help"), "mm", least=0.5, most=50),
    ] = None
    strands: Annotated[
        int | None, Column(Text("network.strands"), Text("network.strands.help"), kind="count", least=1, most=127)
    ] = None
    spacings_m: Annotated[
        tuple[float, ...],
        Column(
            Text("network.phase_spacings"), Text("network.phase_spacings.help"), "m", "numbers", least=0.05, most=50
        ),
    ] = ()
    z0_factor: Annotated[
        float | None, Column(Text("network.z0_over_z1"), Text("network.z0_over_z1.help"), least=0.5, most=20)
    ] = None
    end_temp_c: Annotated[
        float | None,
        Column(
            Text("network.temperature_after_fault"),
            Text("network.temperature_after_fault.help"),
            "°C",
            least=20,
            most=400,
        ),
    ] = None
    rating_a: Annotated[float | None, RATING] = None
    differential_s: Annotated[float | None, DIFFERENTIAL] = None
    c0_nf_per_km: Annotated[float | None, quantity(literal("C0"), Text("network.c0.help"), "nF/km", 1e5, False)] = None
    count: Annotated[int, COUNT] = 1
    open_at: Annotated[str, OPEN_AT] = ""


class Coupling(Record):
    line: Annotated[str, LINE] = ""
    other_line: Annotated[str, replace(LINE, label=Text("network.other_line"))] = ""
    r0m_ohm_per_km: Annotated[float | None, _per_km("R0m", Text("network.mutual.help"))] = None
    x0m_ohm_per_km: Annotated[float | None, _per_km("X0m", Text("network.mutual.help"))] = None
    length_km: Annotated[
        float | None, quantity(Text("network.coupled_length"), Text("network.coupled_length.help"), "km", 2000)
    ] = None
    opposed: Annotated[bool | None, Column(Text("network.opposed"), Text("network.opposed.help"), kind="flag")] = None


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
    a, b, c = (spacings_m * 3)[:3]
    gmd = work.step(
        Text("network.mean_spacing"), "GMD", "(a * b * c)**(1 / 3)", math.cbrt(a * b * c), "m", a=a, b=b, c=c
    )
    factor, radius = GMR_FACTORS[strands], Typed(radius_mm, "radius_mm")
    gmr = work.step(
        Text("network.mean_radius"), "GMR", "k * r / 1000", factor * radius_mm / 1000, "m", k=factor, r=radius
    )
    x = 4e-4 * math.pi * hz * math.log(gmd / gmr)
    return work.step(REACTANCE, "x_1", "0.00125663706144 * f * ln(GMD / GMR)", x, "Ω/km", f=Typed(hz, "frequency_hz"))


def capacitance_ohm(nanofarads: float, settings: NetworkCriteria) -> complex:
    return -1j / (2e-9 * math.pi * settings.frequency_hz * nanofarads)


def line_impedances(line: Line, settings: NetworkCriteria, work: Working) -> Impedances:
    by_geometry = line.x1_ohm_per_km is None and (line.radius_mm or line.spacings_m)
    require(line, "length_km", "r1_ohm_per_km", *(("radius_mm", "strands") if by_geometry else ("x1_ohm_per_km",)))
    assert line.length_km
    km = work.given(Text("network.length"), "L", line.length_km, "km", "length_km") / line.count
    r1 = work.given(RESISTANCE, "r_1", line.r1_ohm_per_km or 0.0, "Ω/km", "r1_ohm_per_km")
    if by_geometry:
        x1 = reactance_ohm_per_km(
            line.radius_mm or 0.0, line.strands or 0, line.spacings_m, settings.frequency_hz, work
        )
    else:
        x1 = work.given(REACTANCE, "x_1", line.x1_ohm_per_km or 0.0, "Ω/km", "x1_ohm_per_km")
    if km * math.hypot(r1, x1) < LEAST_OHM:
        raise InputError(("x1_ohm_per_km", NO_IMPEDANCE))
    each = in_parallel(line.count, work)
    ohm = complex(
        work.step(RESISTANCE, "R_1", "r_1 * L" + each, r1 * km, "Ω"),
        work.step(REACTANCE, "X_1", "x_1 * L" + each, x1 * km, "Ω"),
    )
    heating = 1 + 0.004 * ((line.end_temp_c or 20) - 20)

    def paths(cold: complex) -> dict[Model, Paths]:
        return one_path(cold, complex(heating * cold.real, cold.imag), far=1)

    found = Impedances(paths(ohm))
    if line.r0_ohm_per_km is not None and line.x0_ohm_per_km is not None:
        zero_ohm = km * complex(line.r0_ohm_per_km, line.x0_ohm_per_km)
    else:
        zero_ohm = (line.z0_factor or 0) * ohm
    if abs(zero_ohm) < LEAST_OHM:
        keys = ("r0_ohm_per_km", "x0_ohm_per_km")
        lacking = [key for key in keys if getattr(line, key) is None] or keys[1:]
        return found.lacks_zero(EITHER_END if line.c0_nf_per_km else ((0, 1),), *lacking)
    found.zero = paths(zero_ohm)
    if line.c0_nf_per_km:
        half_ohm = capacitance_ohm(line.c0_nf_per_km * line.length_km * line.count / 2, settings)
        for case in CASES:
            found.zero[case] += (Path(0, None, half_ohm), Path(1, None, half_ohm))
    return found
