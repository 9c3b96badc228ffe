"""Generators, motors and converter-fed plant."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import Column
from xlcoord.core.text import Text, literal
from xlcoord.network.records import (
    BUS,
    COUNT,
    MVA,
    NEUTRAL_R,
    NEUTRAL_X,
    POWER_FACTOR,
    R_PERCENT,
    RATED_KV,
    Switched,
    quantity,
)


class Generator(Switched):
    bus: Annotated[str, BUS] = ""
    mva: Annotated[float | None, MVA] = None
    kv: Annotated[float | None, RATED_KV] = None
    xd_percent: Annotated[
        float | None,
        Column(
            Text("network.subtransient_reactance"), Text("network.subtransient_reactance.help"), "%", least=1, most=100
        ),
    ] = None
    r_percent: Annotated[float | None, R_PERCENT] = None
    power_factor: Annotated[float | None, POWER_FACTOR] = None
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
    neutral_r_ohm: Annotated[float, NEUTRAL_R] = 0.0
    neutral_x_ohm: Annotated[float, NEUTRAL_X] = 0.0
    unit_transformer: Annotated[
        str, Column(Text("network.unit_transformer"), Text("network.unit_transformer.help"), kind="text")
    ] = ""
    regulation_percent: Annotated[
        float, quantity(Text("network.regulation"), Text("network.regulation.help"), "%", 20, False)
    ] = 0.0
    count: Annotated[int, COUNT] = 1


class Motor(Switched):
    bus: Annotated[str, BUS] = ""
    mw: Annotated[float | None, quantity(Text("network.shaft_power"), Text("network.shaft_power.help"), "MW", 500)] = (
        None
    )
    kv: Annotated[float | None, RATED_KV] = None
    power_factor: Annotated[float | None, POWER_FACTOR] = None
    efficiency_percent: Annotated[
        float | None,
        Column(
            Text("network.efficiency"),
            Text("network.efficiency.help"),
            "%",
            least=10,
            most=100,
            cure_if_low=Text("network.per_unit_multiply_100"),
        ),
    ] = None
    locked_rotor_ratio: Annotated[
        float | None, Column(Text("network.locked_rotor"), Text("network.locked_rotor.help"), least=1, most=20)
    ] = None
    rx_ratio: Annotated[float | None, quantity(literal("R/X"), Text("network.motor_r_x.help"), "", 10, False)] = None
    count: Annotated[int, COUNT] = 1


class Converter(Switched):
    bus: Annotated[str, BUS] = ""
    mva: Annotated[float | None, replace(MVA, help=Text("network.converter_power.help"))] = None
    current_ratio: Annotated[
        float | None, quantity(Text("network.converter_current"), Text("network.converter_current.help"), "", 20, False)
    ] = None
    count: Annotated[int, COUNT] = 1
