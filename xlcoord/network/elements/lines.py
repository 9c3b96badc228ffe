"""Lines and cables, and the coupling between them."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import Column, Record
from xlcoord.core.text import Text, literal
from xlcoord.network.records import (
    COUNT,
    DIFFERENTIAL,
    LINE,
    OPEN_AT,
    RATING,
    Tie,
    quantity,
)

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
