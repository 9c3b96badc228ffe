"""The inputs of the network that have no impedance, and the columns that its elements share."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import FAULT_1PH, FAULT_3PH, KV, NAME, SCENARIO, SUBSTATION, Column, Record
from xlcoord.core.text import Text


def bus_column(label: Text, *aliases: str) -> Column:
    return Column(label, Text("network.name_buses_sheet"), kind="text", aliases=aliases)


def quantity(label: Text, help_text: Text, unit: str, most: float, positive: bool = True) -> Column:
    return Column(label, help_text, unit, most=most, positive=positive)


BUS = bus_column(Text("network.bus"))
LINE = Column(Text("network.line"), Text("network.line.help"), kind="text")
MVA = quantity(Text("network.rated_power"), Text("network.rated_power.help"), "MVA", 100_000)
RATED_KV = replace(KV, help=Text("network.rated_voltage_empty_bus"))
NEUTRAL_R = quantity(Text("network.neutral_resistance"), Text("network.between_neutral_earth"), "Ω", 1e5, False)
NEUTRAL_X = replace(NEUTRAL_R, label=Text("network.neutral_reactance"))
R_PERCENT = quantity(Text("network.resistance"), Text("network.resistance.help"), "%", 50, False)
POWER_FACTOR = quantity(Text("network.power_factor"), Text("network.power_factor.help"), "", 1)
COUNT = Column(Text("network.count"), Text("network.count.help"), kind="count", least=1, most=1000)
OPEN_AT = Column(Text("network.open_at"), Text("network.open_at.help"), kind="text")
DIFFERENTIAL = quantity(Text("network.differential_time"), Text("network.differential_time.help"), "s", 5, False)
RATING = quantity(Text("network.rating"), Text("network.rating.help"), "A", 100_000)
_IN_SERVICE = Column(
    Text("network.in_service"), Text("network.in_service.help"), kind="flag", aliases=("closed", "cerrado")
)


class Bus(Record):
    name: Annotated[str, replace(NAME, aliases=("bus", "barra"))] = ""
    kv: Annotated[float | None, KV] = None
    substation: Annotated[str, SUBSTATION] = ""
    fault_3ph_a: Annotated[
        float | None,
        replace(
            FAULT_3PH, label=Text("network.published_three_phase_fault"), help=Text("network.optional_where_network_no")
        ),
    ] = None
    fault_1ph_a: Annotated[
        float | None,
        replace(FAULT_1PH, label=Text("network.published_ground_fault"), help=Text("network.optional_shown_diagram")),
    ] = None
    junction: Annotated[bool, Column(Text("network.junction"), Text("network.junction.help"), kind="flag")] = False
    differential_s: Annotated[float | None, DIFFERENTIAL] = None
    same_as: Annotated[str, Column(Text("network.same_as"), Text("network.same_as.help"), kind="text")] = ""


class Switched(Record):
    name: Annotated[str, NAME] = ""
    in_service: Annotated[bool, _IN_SERVICE] = True


class Tie(Switched):
    from_bus: Annotated[str, bus_column(Text("network.from_bus"), "from", "desde")] = ""
    to_bus: Annotated[str, bus_column(Text("network.to_bus"), "to", "hasta")] = ""


class Change(Record):
    scenario: Annotated[str, replace(SCENARIO, help=Text("network.name_repeated_changes"))] = ""
    element: Annotated[str, Column(Text("network.element"), Text("network.element.help"), kind="text")] = ""
    in_service: Annotated[bool | None, replace(_IN_SERVICE, help=Text("network.state_scenario"))] = None


class FaultPoint(Record):
    name: Annotated[str, NAME] = ""
    bus: Annotated[str, replace(BUS, help=Text("network.faulted_bus_line_end"))] = ""
    line: Annotated[str, LINE] = ""
    distance_km: Annotated[
        float | None, quantity(Text("network.distance"), Text("network.distance.help"), "km", 2000, False)
    ] = None
    fault_ohm: Annotated[
        float, quantity(Text("network.fault_resistance"), Text("network.fault_resistance.help"), "Ω", 1e5, False)
    ] = 0.0
    scenario: Annotated[str, replace(SCENARIO, help=Text("network.empty_base_case"))] = ""
