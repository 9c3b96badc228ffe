"""Resistance of CT leads."""

import math

from xlcoord.core.rows import Row
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.differential.facts import CT_CIRCUITS
from xlcoord.differential.records import CtCircuit

COPPER = CT_CIRCUITS.copper
_MISMATCH = 0.25


def awg_area_mm2(gauge: float) -> float:
    """
    >>> round(awg_area_mm2(10), 2)
    5.26
    """
    return math.pi / 4 * (0.127 * math.pow(92, (36 - gauge) / 39)) ** 2


def gauge_ohm_per_km(gauge: str) -> float:
    """Copper at 25 °C, for a gauge written as the reader gives it: “12 AWG” or “6 mm²”.

    >>> gauge_ohm_per_km("10 AWG"), round(gauge_ohm_per_km("4 mm²"), 2)
    (3.544, 4.66)
    """
    size, unit = gauge.split()
    area_mm2 = awg_area_mm2(float(size)) if unit == "AWG" else float(size)
    return COPPER.reference_ohm_per_km * (awg_area_mm2(COPPER.reference_awg) / area_mm2)


def lead_resistance_ohm(length_m: float, ohm_per_km: float, temp_c: float) -> float:
    """One way: RL = r·L·(1 + 0.00385·(T − 25)).

    >>> round(lead_resistance_ohm(65, 3.544, 75), 4)
    0.2747
    """
    return ohm_per_km * length_m / 1000 * (1 + COPPER.per_degree * (temp_c - COPPER.reference_temp_c))


def typed_at(key: str, row: Row | None) -> tuple[str, Row | None]:
    """Where an input was typed: on its circuit's row, else on the zone's."""
    return key, row if row and key in row.values else None


def record_lead(circuit: CtCircuit, row: Row | None, work: Working) -> float:
    """The one-way lead resistance of a circuit that gives a resistance, a length or both."""
    typed_ohm = circuit.lead_resistance_ohm
    if typed_ohm is None:
        return _from_length(circuit, row, "R_L", work)
    if circuit.lead_length_m is not None:
        length_ohm = _from_length(circuit, row, "R_len", work)
        if abs(typed_ohm - length_ohm) > _MISMATCH * length_ohm:
            work.warn("lead-mismatch", _mismatch(typed_ohm, length_ohm, circuit.lead_length_m))
    return work.given(
        Text("differential.lead_resistance_one_way"), "R_L", typed_ohm, "Ω", *typed_at("lead_resistance_ohm", row)
    )


def _from_length(circuit: CtCircuit, row: Row | None, symbol: str, work: Working) -> float:
    gauge = circuit.lead_gauge or f"{COPPER.reference_awg} AWG"
    temp_c = COPPER.default_temp_c if circuit.lead_temp_c is None else circuit.lead_temp_c
    if circuit.lead_ohm_per_km is None and circuit.lead_gauge is None:
        work.assume(Text("differential.lead_gauge_not_given"))
    if circuit.lead_temp_c is None:
        work.assume(Text("differential.leads_assumed_c", temp=temp_c))
    length_m = work.given(
        Text("differential.lead_length"), "L", circuit.lead_length_m or 0.0, "m", *typed_at("lead_length_m", row)
    )
    per_km = circuit.lead_ohm_per_km or gauge_ohm_per_km(gauge)
    work.given(Text("differential.lead_25_c"), "r", per_km, "Ω/km", *typed_at("lead_ohm_per_km", row))
    work.given(Text("differential.lead_temperature"), "T", temp_c, "°C", *typed_at("lead_temp_c", row))
    return work.step(
        Text("differential.lead_resistance_length"),
        symbol,
        f"r * L / 1000 * (1 + {COPPER.per_degree} * (T - {COPPER.reference_temp_c:g}))",
        lead_resistance_ohm(length_m, per_km, temp_c),
        "Ω",
    )


def _mismatch(typed_ohm: float, length_ohm: float, length_m: float) -> Text:
    ratio = typed_ohm / length_ohm if length_ohm else math.inf
    if 1.8 <= ratio <= 2.2:
        hint = Text("differential.looks_like_whole_loop")
    elif 0.08 <= ratio <= 0.125 or 8 <= ratio <= 12.5:
        hint = Text("differential.one_two_looks_ten")
    else:
        hint = Text("differential.check_length_gauge_resistance")
    return Text(
        "differential.typed_lead_resistance_used", typed=typed_ohm, length=length_m, computed=length_ohm, hint=hint
    )
