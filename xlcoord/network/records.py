"""The inputs of the network."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import FAULT_1PH, FAULT_3PH, KV, NAME, SCENARIO, SUBSTATION, Column, Record
from xlcoord.core.text import Text, literal
from xlcoord.core.vector_group import VECTOR_GROUP, VectorGroup


def bus_column(label: Text, *aliases: str) -> Column:
    return Column(label, Text("network.name_buses_sheet"), kind="text", aliases=aliases)


def _quantity(label: Text, help_text: Text, unit: str, most: float, positive: bool = True) -> Column:
    return Column(label, help_text, unit, most=most, positive=positive)


def _per_km(symbol: str, help_text: Text) -> Column:
    return _quantity(literal(symbol), help_text, "Ω/km", 1000, False)


def _fault_mva(label: Text, help_text: Text) -> Column:
    return _quantity(label, help_text, "MVA", 1e6)


BUS = bus_column(Text("network.bus"))
LINE = Column(Text("network.line"), Text("network.line.help"), kind="text")
_FROM, _TO = (bus_column(Text("network.from_bus"), "from", "desde"), bus_column(Text("network.to_bus"), "to", "hasta"))
_IN_SERVICE = Column(
    Text("network.in_service"), Text("network.in_service.help"), kind="flag", aliases=("closed", "cerrado")
)
_MVA = _quantity(Text("network.rated_power"), Text("network.rated_power.help"), "MVA", 5000)
_NEUTRAL = Text("network.between_neutral_earth")
_NEUTRAL_R = _quantity(Text("network.neutral_resistance"), _NEUTRAL, "Ω", 1e5, False)
_NEUTRAL_X = _quantity(Text("network.neutral_reactance"), _NEUTRAL, "Ω", 1e5, False)
_R_PERCENT = _quantity(Text("network.resistance"), Text("network.resistance.help"), "%", 50, False)
_PUBLISHED = Text("network.optional_where_network_no")
_POSITIVE, _ZERO = (Text("network.positive_sequence_records"), Text("network.zero_sequence_ground_faults"))


class Bus(Record):
    name: Annotated[str, replace(NAME, aliases=("bus", "barra"))] = ""
    kv: Annotated[float | None, KV] = None
    substation: Annotated[str, SUBSTATION] = ""
    fault_3ph_a: Annotated[
        float | None, replace(FAULT_3PH, label=Text("network.published_three_phase_fault"), help=_PUBLISHED)
    ] = None
    fault_1ph_a: Annotated[
        float | None,
        replace(FAULT_1PH, label=Text("network.published_ground_fault"), help=Text("network.optional_shown_diagram")),
    ] = None


class Switched(Record):
    name: Annotated[str, NAME] = ""
    in_service: Annotated[bool, _IN_SERVICE] = True


class Source(Switched):
    bus: Annotated[str, BUS] = ""
    fault_3ph_mva: Annotated[
        float | None, _fault_mva(Text("network.three_phase_level"), Text("network.three_phase_level.help"))
    ] = None
    fault_1ph_mva: Annotated[
        float | None, _fault_mva(Text("network.ground_level"), Text("network.ground_level.help"))
    ] = None
    rx_ratio: Annotated[float | None, _quantity(literal("R/X"), Text("network.r_x.help"), "", 1000, False)] = None
    fault_3ph_min_mva: Annotated[
        float | None, _fault_mva(Text("network.least_three_phase_level"), Text("network.least_three_phase_level.help"))
    ] = None
    fault_1ph_min_mva: Annotated[
        float | None, _fault_mva(Text("network.least_ground_level"), Text("network.least_ground_level.help"))
    ] = None


class Generator(Switched):
    bus: Annotated[str, BUS] = ""
    mva: Annotated[float | None, _MVA] = None
    kv: Annotated[float | None, replace(KV, help=Text("network.rated_voltage_empty_bus"))] = None
    xd_percent: Annotated[
        float | None,
        Column(
            Text("network.subtransient_reactance"), Text("network.subtransient_reactance.help"), "%", least=1, most=100
        ),
    ] = None
    r_percent: Annotated[float | None, _R_PERCENT] = None
    power_factor: Annotated[
        float | None, _quantity(Text("network.power_factor"), Text("network.power_factor.help"), "", 1)
    ] = None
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
    neutral_r_ohm: Annotated[float, _NEUTRAL_R] = 0.0
    neutral_x_ohm: Annotated[float, _NEUTRAL_X] = 0.0


class Transformer(Switched):
    hv_bus: Annotated[str, bus_column(Text("network.hv_bus"))] = ""
    lv_bus: Annotated[str, bus_column(Text("network.lv_bus"))] = ""
    mva: Annotated[float | None, _MVA] = None
    hv_kv: Annotated[
        float | None,
        replace(KV, label=Text("network.hv_winding"), help=Text("network.rated_voltage_empty_bus"), aliases=()),
    ] = None
    lv_kv: Annotated[
        float | None,
        replace(KV, label=Text("network.lv_winding"), help=Text("network.rated_voltage_empty_bus"), aliases=()),
    ] = None
    z_percent: Annotated[
        float | None,
        Column(
            Text("network.impedance"),
            Text("network.impedance.help"),
            "%",
            least=0.5,
            most=100,
            aliases=("Z", "uk"),
            cure_if_low=Text("network.per_unit_multiply_100"),
        ),
    ] = None
    r_percent: Annotated[float | None, _R_PERCENT] = None
    z0_percent: Annotated[
        float | None,
        Column(
            Text("network.zero_sequence_impedance"),
            Text("network.zero_sequence_impedance.help"),
            "%",
            least=0.5,
            most=10_000,
        ),
    ] = None
    vector_group: Annotated[VectorGroup | None, VECTOR_GROUP] = None
    neutral_r_ohm: Annotated[float, replace(_NEUTRAL_R, help=Text("network.lv_neutral_earthed_else"))] = 0.0
    neutral_x_ohm: Annotated[float, _NEUTRAL_X] = 0.0


class Tie(Switched):
    from_bus: Annotated[str, _FROM] = ""
    to_bus: Annotated[str, _TO] = ""


class Line(Tie):
    length_km: Annotated[float | None, _quantity(Text("network.length"), Text("network.length.help"), "km", 2000)] = (
        None
    )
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


class Change(Record):
    scenario: Annotated[str, replace(SCENARIO, help=Text("network.name_repeated_changes"))] = ""
    element: Annotated[str, Column(Text("network.element"), Text("network.element.help"), kind="text")] = ""
    in_service: Annotated[bool | None, replace(_IN_SERVICE, help=Text("network.state_scenario"))] = None


class FaultPoint(Record):
    name: Annotated[str, NAME] = ""
    bus: Annotated[str, replace(BUS, help=Text("network.faulted_bus_line_end"))] = ""
    line: Annotated[str, LINE] = ""
    distance_km: Annotated[
        float | None, _quantity(Text("network.distance"), Text("network.distance.help"), "km", 2000, False)
    ] = None
    fault_ohm: Annotated[
        float, _quantity(Text("network.fault_resistance"), Text("network.fault_resistance.help"), "Ω", 1e5, False)
    ] = 0.0
    scenario: Annotated[str, replace(SCENARIO, help=Text("network.empty_base_case"))] = ""
