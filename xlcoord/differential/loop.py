"""The voltage across the relay during a through fault, for one circuit and for the worst of a zone."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlcoord.core.columns import FAULT_1PH, FAULT_3PH
from xlcoord.core.results import Typed
from xlcoord.core.rows import InputError, Row
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.differential.facts import CT_CIRCUITS
from xlcoord.differential.leads import record_lead, typed_at
from xlcoord.differential.records import Circuit, CtCircuit, Zone

_TURNS = Text("differential.ct_turns_ratio")
_CT_RESISTANCE = Text("differential.ct_resistance")
_LOOP = Text("differential.loop_voltage")


def loop_voltage_v(fault_a: float, turns: float, ct_ohm: float, loop_ohm: float) -> float:
    """Voltage across the relay while one CT is fully saturated: V = (If / N)(Rs + Rloop).

    >>> round(loop_voltage_v(28508, 400, 0.688, 0.5488), 1)
    88.1
    """
    return fault_a / turns * (ct_ohm + loop_ohm)


@dataclass(slots=True)
class Loop:
    name: str
    turns: float
    ct_ohm: float
    lead_ohm: float
    knee_v: float | None
    knee_excitation_a: float | None  # known only for a bushing CT
    fault_3ph_a: float | None
    fault_1ph_a: float | None
    three_phase_v: float = field(init=False)
    ground_v: float = field(init=False)
    voltage_v: float = field(init=False)

    def __post_init__(self) -> None:
        self.three_phase_v = loop_voltage_v(self.fault_3ph_a or 0.0, self.turns, self.ct_ohm, self.lead_ohm)
        self.ground_v = loop_voltage_v(self.fault_1ph_a or 0.0, self.turns, self.ct_ohm, 2 * self.lead_ohm)
        self.voltage_v = max(self.three_phase_v, self.ground_v)

    @property
    def governing_fault(self) -> str:
        return "3ph" if self.three_phase_v >= self.ground_v else "1ph"

    @property
    def fault_a(self) -> float:
        return max(self.fault_3ph_a or 0.0, self.fault_1ph_a or 0.0)


def inherit(circuit: Circuit, zone: Zone) -> Circuit:
    """A circuit with its empty cells filled from the zone's row, unless it describes the same thing another way."""
    own = {key for key in CtCircuit.model_fields if getattr(circuit, key) is not None}
    for alternatives in ({"lead_length_m", "lead_resistance_ohm"}, {"lead_gauge", "lead_ohm_per_km"}):
        if own & alternatives:
            own |= alternatives
    if circuit.breaker_type:
        own |= {"ct_resistance_ohm", "ct_knee_v"}
    return circuit.model_copy(update={key: getattr(zone, key) for key in CtCircuit.model_fields.keys() - own})


def require_loop_inputs(circuit: CtCircuit) -> None:
    """No safety input has a default."""
    faults = []
    if circuit.ct_ratio is None:
        faults.append(("ct_ratio", Text("differential.empty_type_2000_5")))
    elif circuit.ct_full_ratio and circuit.ct_full_ratio.turns < circuit.ct_ratio.turns:
        message = Text("differential.below_ratio_use")
        faults.append(("ct_full_ratio", message))
    if circuit.ct_resistance_ohm is None and circuit.breaker_type is None:
        message = Text("differential.empty_type_breaker_type")
        faults.append(("ct_resistance_ohm", message))
    if circuit.lead_resistance_ohm is None and circuit.lead_length_m is None:
        message = Text("differential.empty_type_lead_length")
        faults.append(("lead_resistance_ohm", message))
    if circuit.fault_3ph_a is None and circuit.fault_1ph_a is None:
        message = Text("differential.empty_type_three_phase")
        faults.append(("fault_3ph_a", message))
    if faults:
        raise InputError(*faults)


def record_circuit(circuit: CtCircuit, name: str, row: Row | None, work: Working) -> Loop:
    require_loop_inputs(circuit)
    assert circuit.ct_ratio
    ratio, turns = circuit.ct_ratio, circuit.ct_ratio.turns
    if work.is_kept:
        ratio_row = typed_at("ct_ratio", row)[1]
        primary = Typed(ratio.primary, "ct_ratio.primary", ratio_row)
        secondary = Typed(ratio.secondary, "ct_ratio.secondary", ratio_row)
        work.step(_TURNS, "N", "I_pn / I_sn", turns, "", I_pn=primary, I_sn=secondary)
    ct_ohm, knee_v, knee_excitation_a = circuit.ct_resistance_ohm, circuit.ct_knee_v, None
    if ct_ohm is not None:
        work.given(_CT_RESISTANCE, "R_s", ct_ohm, "Ω", *typed_at("ct_resistance_ohm", row))
    if circuit.breaker_type:
        ct = CT_CIRCUITS.bushing_cts.breakers[circuit.breaker_type]
        work.assume(Text("differential.ct_data_left_empty", breaker=circuit.breaker_type))
        if ct_ohm is None:
            formula = f"{ct.q} * N + 1.25 * {ct.lead_ohm}"
            ct_ohm = work.step(_CT_RESISTANCE, "R_s", formula, ct.q * turns + 1.25 * ct.lead_ohm, "Ω")
        if knee_v is None:
            label = Text("differential.bushing_ct_knee")
            knee_v = work.step(label, "E_s", f"{ct.c:g} * N / 20", ct.c * turns / 20, "V")
        label = Text("differential.bushing_ct_excitation_knee")
        knee_excitation_a = work.step(label, "I_ek", f"{ct.d:g} / (20 * N)", ct.d / (20 * turns), "A")
    assert ct_ohm is not None
    lead_ohm = record_lead(circuit, row, work)
    loop = Loop(name, turns, ct_ohm, lead_ohm, knee_v, knee_excitation_a, circuit.fault_3ph_a, circuit.fault_1ph_a)
    _record_voltage(loop, row, work)
    return loop


def _record_voltage(loop: Loop, row: Row | None, work: Working) -> None:
    if not work.is_kept:
        return
    if loop.fault_3ph_a:
        work.given(FAULT_3PH.label, "I_3", loop.fault_3ph_a, "A", *typed_at("fault_3ph_a", row))
        label = Text("differential.loop_voltage_three_phase")
        work.step(label, "V_3", "(R_s + R_L) * I_3 / N", loop.three_phase_v, "V")
    if loop.fault_1ph_a:
        work.given(FAULT_1PH.label, "I_1", loop.fault_1ph_a, "A", *typed_at("fault_1ph_a", row))
        label = Text("differential.loop_voltage_ground_fault")
        work.step(label, "V_1", "(R_s + 2 * R_L) * I_1 / N", loop.ground_v, "V")
    formula = "max(V_3, V_1)" if loop.fault_3ph_a and loop.fault_1ph_a else "V_3" if loop.fault_3ph_a else "V_1"
    work.step(_LOOP, "V_loop", formula, loop.voltage_v, "V")


def worst_loop(loops: Sequence[Loop], work: Working) -> Loop:
    """The exact method: each circuit with its own data."""
    worst = max(loops, key=lambda loop: loop.voltage_v)
    for loop in loops:
        if not (loop.fault_3ph_a and loop.fault_1ph_a):
            message = Text(
                "differential.not_given_stability_checked",
                missing=Text("differential.ground_fault")
                if loop.fault_3ph_a
                else Text("differential.three_phase_fault"),
            )
            work.warn("fault-data-missing", message)
    if len(loops) > 1:
        _restate(worst, Text("differential.worst_circuit", name=worst.name), work)
        work.given(_LOOP, "V_loop", worst.voltage_v, "V")
    return worst


def conservative_loop(loops: Sequence[Loop], zone: Zone, work: Working) -> Loop:
    """The breaker's rating as a ground fault on the longest lead, and never less than the real faults."""
    if zone.breaker_rating_ka is None:
        message = Text("differential.empty_but_conservative_method")
        raise InputError(("breaker_rating_ka", message))
    loop = replace(
        loops[0],
        name="",
        turns=min(loop.turns for loop in loops),
        ct_ohm=max(loop.ct_ohm for loop in loops),
        lead_ohm=max(loop.lead_ohm for loop in loops),
        fault_3ph_a=max(loop.fault_3ph_a or 0.0 for loop in loops) or None,
        fault_1ph_a=max(zone.breaker_rating_ka * 1000, *(loop.fault_1ph_a or 0.0 for loop in loops)),
    )
    work.assume(Text("differential.conservative_method_ground_fault", fault=loop.fault_1ph_a))
    _restate(loop, Text("differential.conservative_method"), work)
    _record_voltage(loop, None, work)
    return loop


def _restate(loop: Loop, case: Text, work: Working) -> None:
    work.given(literal("{case}: {what}", case=case, what=_TURNS), "N", loop.turns)
    work.given(_CT_RESISTANCE, "R_s", loop.ct_ohm, "Ω")
    work.given(Text("differential.lead_resistance"), "R_L", loop.lead_ohm, "Ω")
